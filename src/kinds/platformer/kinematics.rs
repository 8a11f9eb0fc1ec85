//! How a runner moves through the air. The agent's jumps and the character controller share this
//! code, which is why a proof holds in the game.

use super::{Jump, Movement};

/// The runner's width and height, in tiles.
pub(crate) const SIZE: [f32; 2] = [0.66, 0.8];
/// The step at which jumps are worked out: Bevy's default fixed step.
pub(crate) const TICK: f32 = 1.0 / 64.0;
/// Seconds from standing to full speed.
const RUN_UP: f32 = 0.07;
/// How many times stronger gravity is on a rising runner who has let go of the button.
const RELEASED_GRAVITY: f32 = 4.0;
/// The fastest fall, as a multiple of the take-off speed.
const TERMINAL: f32 = 1.25;
/// The share of its grip that a pilot counts on for stopping, so that it never overshoots.
const BRAKING: f32 = 0.6;

/// In tiles and seconds, with y up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Kinematics {
    pub speed: f32,
    pub take_off: f32,
    gravity: f32,
}

impl Kinematics {
    pub fn of(movement: &Movement) -> Option<Self> {
        let &Movement::Run { jump_height, jump_distance, run_speed } = movement else { return None };
        let rise = jump_distance / run_speed / 2.0;
        let take_off = 2.0 * jump_height / rise;
        Some(Self { speed: run_speed, take_off, gravity: take_off / rise })
    }

    /// Seconds from take-off to the top of a full jump.
    pub fn rise(self) -> f32 {
        self.take_off / self.gravity
    }

    /// Changes `velocity` as the inputs ask, and gives the distance to move.
    pub fn advance(self, velocity: &mut [f32; 2], run: f32, holding_jump: bool, seconds: f32) -> [f32; 2] {
        let grip = self.speed / RUN_UP * seconds;
        velocity[0] += (run.clamp(-1.0, 1.0) * self.speed - velocity[0]).clamp(-grip, grip);
        let before = velocity[1];
        let pull = self.gravity * seconds;
        let released = if holding_jump { 0.0 } else { (pull * (RELEASED_GRAVITY - 1.0)).min((before - pull).max(0.0)) };
        velocity[1] = (before - pull - released).max(-TERMINAL * self.take_off);
        [velocity[0] * seconds, (before + velocity[1]) / 2.0 * seconds]
    }

    /// The run input that comes to rest exactly `distance` further right, as soon as it can.
    pub fn steer(self, distance: f32, seconds: f32) -> f32 {
        let stoppable = (2.0 * BRAKING * self.speed / RUN_UP * distance.abs()).sqrt();
        (stoppable.min(BRAKING * distance.abs() / seconds) / self.speed).min(1.0).copysign(distance)
    }

    /// The run input and the jump button, `elapsed` seconds into a jump with `distance` left to go.
    pub fn fly(self, jump: Jump, elapsed: f32, distance: f32, seconds: f32) -> (f32, bool) {
        let past = |ticks: u16| elapsed + seconds / 2.0 > f32::from(ticks) * TICK;
        (if past(jump.delay) { self.steer(distance, seconds) } else { 0.0 }, !past(jump.hold))
    }
}
