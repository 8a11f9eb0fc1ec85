//! Gram-Elites: MAP-Elites over segments, with operators that keep every segment generable.

use super::grams::Grams;
use crate::{
    kinds::platformer::{
        Measure,
        agent::{self, Effort},
        game::Game,
        measure::measure,
        slice::Slice,
    },
    level::{ArchiveView, Grid, Measure as _, Pos, Rng, Size},
    search::{MapElites, Parents, Problem, Score, Settings},
};
use std::sync::Arc;

/// Segments kept in a cell.
const DEPTH: usize = 4;
/// The chance that a child is mutated.
pub(super) const MUTATION: f64 = 0.02;

#[derive(Clone)]
pub(super) struct GramElites {
    pub game: Arc<Game>,
    pub slices: Vec<Slice>,
    pub grams: Grams,
    pub mutation: f64,
}

impl GramElites {
    /// A search that starts from `initial` samples and makes `batch` crossovers a step.
    pub fn search(self, initial: usize, batch: usize, seed: u64) -> MapElites<Self> {
        let cells = side(&self.game).pow(2);
        // As in the paper, segments that cannot be finished share the archive, and breed too.
        let settings = Settings { infeasible_cells: 0, depth: DEPTH, initial, batch, ..Settings::new(cells) };
        MapElites::new(self, settings, seed)
    }

    fn slices<'a>(&'a self, segment: &'a [u32]) -> impl Iterator<Item = &'a Slice> + Clone {
        segment.iter().map(|&slice| &self.slices[slice as usize])
    }

    fn cut(&self, rng: &mut Rng) -> usize {
        rng.between(self.grams.order - 1, self.game.rules.segments.length.saturating_sub(self.grams.order + 2))
    }

    fn child(&self, left: &[u32], right: &[u32], rng: &mut Rng) -> Option<Vec<u32>> {
        let mut child = self.grams.connect(left, right)?;
        if rng.chance(self.mutation) {
            let (left, right) = child.split_at(self.cut(rng));
            let left = [left, &[self.grams.follower(left, rng)?]].concat();
            child = self.grams.connect(&left, &right[1..])?;
        }
        child.truncate(self.game.rules.segments.length);
        Some(child)
    }
}

impl Problem for GramElites {
    type Solution = Vec<u32>;

    fn create(&self, rng: &mut Rng) -> Vec<u32> {
        self.grams.sample(self.game.rules.segments.length, rng)
    }

    fn breed(&self, parents: &Parents<'_, Vec<u32>>, rng: &mut Rng, children: &mut Vec<Vec<u32>>) {
        let (a, b, cut) = (parents.pick(rng), parents.pick(rng), self.cut(rng));
        for (left, right) in [(a, b), (b, a)] {
            let Some(child) = self.child(&left[..cut], &right[cut..], rng) else { continue };
            // Playing a child is the dear part, and is skipped when no result could earn it a place.
            let rivals = parents.archive().cell(cell(&self.game, self.slices(&child)));
            let settled = rivals.get(DEPTH - 1).is_some_and(|worst| worst.fitness == 1.0);
            if !settled && rivals.iter().all(|rival| rival.solution != child) {
                children.push(child);
            }
        }
    }

    fn score(&self, segment: &Vec<u32>, _: &mut Rng) -> Score {
        let slices: Vec<Slice> = self.slices(segment).cloned().collect();
        Score::feasible(cell(&self.game, slices.iter()), fitness(&self.game, &slices))
    }

    fn duplicates(&self, a: &Vec<u32>, b: &Vec<u32>) -> bool {
        a == b
    }
}

/// 1 for a segment that can be used, and less the further it is from that.
pub(super) fn fitness(game: &Arc<Game>, segment: &[Slice]) -> f64 {
    let (first, last) = (&segment[0], &segment[segment.len() - 1]);
    let progress = if needs_frame(game) {
        let opening = game.fitted(&game.rules.frame.opening, first.tiles.len());
        agent::progress(game, &[&opening, segment, &game.closing(last)].concat(), Effort::Quick)
    } else {
        agent::progress(game, segment, Effort::Quick)
    };
    let (before, after) = game.rules.segments.plain_ends;
    let bare = |end: &Slice, slice: &Slice| end.is_plain() && slice == end;
    let missing = before - segment.iter().take(before).take_while(|slice| bare(first, slice)).count() + after
        - segment.iter().rev().take(after).take_while(|slice| bare(last, slice)).count();
    progress / (1.0 + missing as f64 / 8.0)
}

/// Whether a segment is played inside the frame, because it may have no ground at its own ends.
pub(super) fn needs_frame(game: &Game) -> bool {
    let (before, after) = game.rules.segments.plain_ends;
    game.shows_frame() && !(game.is_horizontal() && before > 0 && after > 0)
}

/// Cells along each axis.
pub(super) fn side(game: &Game) -> usize {
    game.rules.segments.resolution + 1
}

/// A segment's cell: its step of leniency times [`side`], plus its step of the other measure.
pub(super) fn cell<'a>(game: &Arc<Game>, segment: impl Iterator<Item = &'a Slice> + Clone) -> usize {
    let settings = &game.rules.segments;
    let step = |which, top: f64| {
        let value = measure(game, segment.clone(), which).min(top);
        (((100.0 * value / top) / (100.0 / settings.resolution as f64)) as usize).min(settings.resolution)
    };
    step(Measure::Leniency, settings.hardest) * side(game) + step(settings.shape.0, settings.shape.1)
}

/// A picture of an archive, from each cell's best segment and its fitness.
pub(super) fn view(game: &Game, best: impl Fn(usize) -> Option<(Vec<Slice>, f64)>) -> ArchiveView<Grid> {
    let side = side(game);
    let cell = |pos: Pos| best(pos.y * side + pos.x).map(|(slices, fitness)| (game.grid(&slices), fitness));
    ArchiveView::new(game.rules.segments.shape.0.name(), "leniency", Grid::from_fn(Size::new(side, side), cell))
}
