use super::{Runner, RunnerInput, course::Course, runner::Body};
use bevy::prelude::*;

/// How near a waypoint counts as being on it, in tiles.
const NEAR: f32 = 0.01;
/// How near in height, which is found by collision and so is less exact.
const LEVEL: f32 = 0.06;

/// Writes a [`Runner`]'s input so that it follows its level's proof.
///
/// A runner that is not on the route, as after a player has moved it, is first put on the nearest
/// point of it.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[require(RunnerInput)]
pub struct Autopilot {
    /// The leg that was last completed, counting those that the course has dropped.
    leg: Option<u64>,
    /// Seconds since the take-off of the jump under way.
    flight: Option<f32>,
}

impl Autopilot {
    fn input(&mut self, body: &mut Body, course: &Course, seconds: f32) -> RunnerInput {
        let known = self.leg.filter(|_| body.is_on_route).and_then(|leg| leg.checked_sub(course.dropped));
        let mut done = known.map_or_else(|| self.join(body, course), |leg| leg as usize);
        let input = loop {
            let Some(&next) = course.route.get(done + 1) else { break RunnerInput::default() };
            let from = course.route[done].to;
            let is_step = |leg: usize| {
                let (from, leg) = (course.route[leg - 1].to, course.route[leg]);
                leg.jump.is_none() && (leg.to.x - from.x).abs() > course.tile / 2.0
            };
            // Steps in one direction are one run.
            let onward = |leg: usize| (course.route[leg].to.x > course.route[leg - 1].to.x) == (next.to.x > from.x);
            let steps = (done + 1..course.route.len()).take_while(|&leg| is_step(leg) && onward(leg)).count();
            let last = done + steps.max(1);
            let left = (course.route[last].to - body.feet) / course.tile;
            let centred = left.x.abs() < NEAR && body.velocity.x.abs() * seconds < NEAR;
            let down = left.y > -LEVEL && body.velocity.y <= 0.0;
            if centred && down && (next.jump.is_none() || self.flight.is_some()) {
                (done, self.flight) = (last, None);
                continue;
            }
            let (run, jump) = match next.jump {
                Some(jump) if self.flight.is_some() || body.is_grounded => {
                    let elapsed = self.flight.unwrap_or(0.0);
                    self.flight = Some(elapsed + seconds);
                    course.kinematics.fly(jump, elapsed, left.x, seconds)
                }
                Some(_) => (0.0, false),
                None => (course.kinematics.steer(left.x, seconds), false),
            };
            // A long run is not done yet, but its first steps are, and an endless level may drop them.
            done += (done + 1..last).take_while(|&leg| (course.route[leg].to.x - body.feet.x) * left.x < 0.0).count();
            break RunnerInput { run, jump };
        };
        self.leg = Some(course.dropped + done as u64);
        input
    }

    fn join(&mut self, body: &mut Body, course: &Course) -> usize {
        let distance = |leg: usize| course.route[leg].to.distance_squared(body.feet);
        let nearest = (0..course.route.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        body.put(course.route[nearest].to);
        (body.is_on_route, self.flight) = (true, None);
        nearest
    }
}

pub(super) fn steer(
    mut runners: Query<(&mut Runner, &mut Autopilot, &mut RunnerInput)>,
    courses: Query<&Course>,
    time: Res<Time>,
) {
    for (mut runner, mut autopilot, mut input) in &mut runners {
        if let (Ok(course), Some(body)) = (courses.get(runner.level), &mut runner.body) {
            *input = autopilot.input(body, course, time.delta_secs());
        }
    }
}
