//! The paper's coverage: the share of a plot's hexagons that hold a room.

use crate::kinds::dungeon::{Measure, study::Log};
use rustc_hash::FxHashSet;

/// The 21 pairs of dimensions, each as x and y.
pub fn pairs() -> impl Iterator<Item = [Measure; 2]> {
    let all = Measure::DIMENSIONS;
    (0..all.len()).flat_map(move |x| (x + 1..all.len()).map(move |y| [all[x], all[y]]))
}

pub fn coverage(log: &Log, [x, y]: [Measure; 2]) -> f64 {
    let held: FxHashSet<_> =
        log.rooms.iter().map(|(_, values)| hexagon(values[x as usize], values[y as usize])).collect();
    // Meso-patterns take only seven values in the paper's room, and so reach fewer hexagons.
    let reachable = match [x, y] {
        [Measure::MesoPatterns, _] => 133,
        [_, Measure::MesoPatterns] => 122,
        _ => 332,
    };
    held.len() as f64 / f64::from(reachable)
}

pub fn mean_coverage(log: &Log) -> f64 {
    pairs().map(|pair| coverage(log, pair)).sum::<f64>() / pairs().count() as f64
}

/// Twice the coordinates of the nearest centre, on a lattice of 20 by 11 from -0.1 to 1.1.
fn hexagon(x: f64, y: f64) -> (i32, i32) {
    let (u, v) = ((x + 0.1) * 20.0 / 1.2, (y + 0.1) * 11.0 / 1.2);
    let (whole, half) = ((u.round(), v.round()), (u.floor() + 0.5, v.floor() + 0.5));
    let distance = |(a, b): (f64, f64)| (u - a).powi(2) + 3.0 * (v - b).powi(2);
    let (a, b) = if distance(whole) < distance(half) { whole } else { half };
    ((2.0 * a) as i32, (2.0 * b) as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_unit_square_reaches_about_as_many_hexagons_as_the_paper_divides_by() {
        let values = || (0..=100).map(|step| f64::from(step) / 100.0);
        let reached: FxHashSet<_> = values().flat_map(|x| values().map(move |y| hexagon(x, y))).collect();
        assert_eq!((reached.len(), pairs().count()), (332, 21));
    }
}
