//! Derives a runner's jumps by flying them with the controller's own kinematics.

use super::moves::{Motion, Need};
use crate::kinds::platformer::{
    Jump,
    kinematics::{Kinematics, SIZE, TICK},
};

/// The clearance kept all around the body, in tiles.
const MARGIN: f32 = 0.12;
/// How far from the middle of a tile a landing may be. The edge is at 0.83.
const LANDING_SLACK: f32 = 0.45;
/// Within this of the middle, the body and its margin fit in one column.
const CENTRED: f32 = 0.5 - SIZE[0] / 2.0 - MARGIN - 0.001;
/// The deepest landing that a jump is steered to. Below it the runner falls straight.
const DEEPEST: i32 = -5;
/// How long the button is held, and when steering starts, as shares of the time to the top.
const HOLDS: [f32; 5] = [1.0, 0.6, 0.35, 0.15, 0.0];
const DELAYS: [f32; 6] = [0.0, 0.25, 0.5, 0.75, 1.0, 1.4];

/// Every jump to the right or straight up that needs tiles which no other to its tile does without.
pub(super) fn derive(kinematics: Kinematics) -> Vec<Motion> {
    let ticks = |share: f32| (share * kinematics.rise() / TICK) as u16;
    let mut all = Vec::new();
    for (delay, hold) in DELAYS.into_iter().flat_map(|delay| HOLDS.map(|hold| (delay, hold))) {
        let jump = Jump { hold: ticks(hold).max(1), delay: ticks(delay) };
        for column in 0..40 {
            let known = all.len();
            fly(kinematics, jump, column, &mut all);
            if all.len() == known && column > 1 {
                break;
            }
        }
    }
    all.sort_by_key(|motion| (motion.to, motion.needs.len()));
    let mut kept: Vec<Motion> = Vec::new();
    for motion in all {
        let implied = |&(x, y, need): &(i32, i32, Need)| {
            motion.needs.contains(&(x, y, need)) || (need == Need::Clear && motion.needs.contains(&(x, y, Need::Empty)))
        };
        let mut rivals = kept.iter().rev().take_while(|rival| rival.to == motion.to);
        // A hop to the next tile is never better than a step.
        let steps = motion.to.0 <= 1 && motion.to.1 == 0;
        if !steps && !rivals.any(|rival| rival.needs.iter().all(implied)) {
            kept.push(motion);
        }
    }
    kept
}

/// Flies one jump from rest on the tile (0, 0), and adds a motion for each tile that it can land on.
fn fly(kinematics: Kinematics, jump: Jump, column: i32, motions: &mut Vec<Motion>) {
    let (mut at, mut velocity) = ([0.0, 0.0], [0.0, kinematics.take_off]);
    let mut path = vec![at];
    let mut peak = 0.0_f32;
    while at[1] > DEEPEST as f32 {
        let elapsed = (path.len() - 1) as f32 * TICK;
        let (run, holding) = kinematics.fly(jump, elapsed, column as f32 - at[0], TICK);
        let moved = kinematics.advance(&mut velocity, run, holding, TICK);
        let before = at;
        at = [at[0] + moved[0], at[1] + moved[1]];
        path.push(at);
        peak = peak.max(at[1]);
        let off_centre = (column as f32 - before[0]).abs();
        let crossed = (at[1].ceil() as i32..before[1].ceil() as i32).rev();
        for row in crossed.filter(|&row| off_centre <= LANDING_SLACK && peak >= row as f32 + MARGIN) {
            let mut needs = swept(&path, row);
            let centred = off_centre <= CENTRED;
            if !centred {
                needs.push((column, row - 1, Need::Support));
            }
            // Dearer than walking the same way, so that routes keep to the ground where they can.
            let cost = (1.5 * path.len() as f32 * TICK * kinematics.speed) as u32 + 2;
            motions.push(Motion { to: (column, row), needs, jump: Some(jump), cost });
            if centred {
                // From here on it is a plain fall.
                return;
            }
        }
    }
}

/// The tiles that the body and its margin touch on a path that ends on top of the row under `landing`.
fn swept(path: &[[f32; 2]], landing: i32) -> Vec<(i32, i32, Need)> {
    let mut needs = Vec::new();
    let mut add = |need| {
        if need != (0, 0, Need::Clear) && !needs.contains(&need) {
            needs.push(need);
        }
    };
    for pair in path.windows(2) {
        let ([left, from], [right, to]) = (pair[0], pair[1]);
        let reach = SIZE[0] / 2.0 + MARGIN;
        let columns = (left - reach + 0.5).floor() as i32..=(right + reach + 0.5).floor() as i32;
        let falling = to <= from;
        let lowest = ((from.min(to) - MARGIN).floor() as i32).max(if falling { landing } else { 0 });
        let highest = (from.max(to) + SIZE[1] + MARGIN).floor() as i32;
        for column in columns {
            (lowest..=highest).for_each(|row| add((column, row, Need::Clear)));
            if falling {
                // A one-way platform whose top the feet pass on the way down would end the jump early.
                let tops = ((to - MARGIN).ceil() as i32).max(landing + 1)..=(from + MARGIN).floor() as i32;
                tops.for_each(|top| add((column, top - 1, Need::Empty)));
            }
        }
    }
    needs
}
