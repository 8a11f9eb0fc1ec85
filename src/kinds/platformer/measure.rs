use super::{agent, game::Game, slice::Slice};
use std::sync::Arc;

crate::level::measures! {
    /// How far the height of the ground strays from a straight line. Higher is rougher.
    Linearity = ("linearity", 0.0, 1.0, 0.03),
    /// The share of tiles that are solid.
    Density = ("density", 0.0, 1.0, 0.02),
    /// The mean share of the rules' dangers that a slice has. As in the paper, higher is more dangerous.
    Leniency = ("leniency", 0.0, 1.0, 0.02),
    /// Leniency as a share of the rules' `hardest`, up to 1.
    Difficulty = ("difficulty", 0.0, 1.0, 0.05),
    /// Runs of columns whose bottom tile is not solid. Vertical levels have none.
    Gaps = ("gaps", 0.0, f64::INFINITY, 1.0),
    /// Hazard tiles.
    Hazards = ("hazards", 0.0, f64::INFINITY, 1.0),
    /// Enemies.
    Enemies = ("enemies", 0.0, f64::INFINITY, 1.0),
    /// Coins and other treasure.
    Treasures = ("treasures", 0.0, f64::INFINITY, 3.0),
    /// How far the agent gets: 1 if it finishes.
    Progress = ("progress", 0.0, 1.0, 0.0),
}

/// Measures some slices, of which there is at least one.
pub(super) fn measure<'a>(game: &Arc<Game>, slices: impl Iterator<Item = &'a Slice> + Clone, which: Measure) -> f64 {
    let length = slices.clone().count();
    let breadth = slices.clone().next().map_or(1, |slice| slice.tiles.len());
    let count = |mask: fn(&Slice) -> u64| slices.clone().map(|slice| f64::from(mask(slice).count_ones())).sum::<f64>();
    match which {
        Measure::Linearity => {
            let roughest = breadth / 2 * length.div_ceil(2) + (breadth / 2).saturating_sub(1) * (length / 2);
            (residuals(slices) / roughest.max(1) as f64).min(1.0)
        }
        Measure::Density => count(|slice| slice.solid) / (length * breadth) as f64,
        Measure::Leniency => {
            // Added part by part, as the authors do: the rounding decides some segments' cells.
            let part = 1.0 / game.rules.dangers.len() as f64;
            let parts = slices.flat_map(|slice| std::iter::repeat_n(part, slice.dangers.count_ones() as usize));
            (parts.fold(0.0, |sum, part| sum + part) / length as f64).min(1.0)
        }
        Measure::Difficulty => (measure(game, slices, Measure::Leniency) / game.rules.segments.hardest).min(1.0),
        Measure::Gaps if game.is_horizontal() => {
            let open = slices.map(|slice| slice.solid & 1 == 0);
            [false].into_iter().chain(open.clone()).zip(open).filter(|&(before, here)| here && !before).count() as f64
        }
        Measure::Gaps => 0.0,
        Measure::Hazards => count(|slice| slice.hazard),
        Measure::Enemies => count(|slice| slice.enemy),
        Measure::Treasures => count(|slice| slice.treasure),
        Measure::Progress => agent::progress(game, &slices.cloned().collect::<Vec<_>>(), agent::Effort::Full),
    }
}

/// The summed distance of the ground's heights from their least-squares line.
fn residuals<'a>(slices: impl Iterator<Item = &'a Slice> + Clone) -> f64 {
    let height = |solid: u64| solid.trailing_zeros() + (solid >> solid.trailing_zeros()).trailing_ones() - 1;
    let heights = slices.filter(|slice| slice.solid != 0).map(|slice| f64::from(height(slice.solid)));
    let points = heights.enumerate().map(|(x, y)| (x as f64, y));
    let (count, xs, ys, xxs, xys) = points.clone().fold((0.0, 0.0, 0.0, 0.0, 0.0), |sums, (x, y)| {
        (sums.0 + 1.0, sums.1 + x, sums.2 + y, sums.3 + x * x, sums.4 + x * y)
    });
    if count < 2.0 {
        return ys;
    }
    let slope = (count * xys - xs * ys) / (count * xxs - xs * xs);
    let intercept = (ys - slope * xs) / count;
    points.map(|(x, y)| (y - slope * x - intercept).abs()).sum()
}
