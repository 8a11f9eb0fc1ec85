//! Measures of a map, from bitboards where it is 8x8 with two bases and from queues otherwise.

use super::{
    BASE, FLOOR, Measure, RESOURCE, WALL, bitboard,
    field::Field,
    measure::FEATURES,
    sketch::{self, Sketch},
    symmetry::Flip,
};
use crate::level::{Grid, Measure as _, Size};
use std::cell::OnceCell;

/// A map's measures, worked out when they are asked for.
pub(super) struct Survey<'a> {
    map: Map<'a>,
    size: Size,
    contest: OnceCell<Contest>,
}

enum Map<'a> {
    Sketch(Sketch),
    Field(Field<'a>),
}

/// All that follows from walking out of each base. The default is for a map with under two.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Contest {
    /// In steps, between the nearest two that are connected.
    pub base_distance: usize,
    pub resource_safety: f64,
    pub resource_safety_balance: f64,
    pub base_safety: f64,
    pub base_safety_balance: f64,
    pub exploration: f64,
    pub exploration_balance: f64,
    pub resource_fairness: f64,
    pub reachable_share: f64,
}

impl<'a> Survey<'a> {
    pub fn of(grid: &'a Grid) -> Self {
        match Sketch::from_grid(grid).filter(|sketch| sketch.count(BASE) == 2) {
            Some(sketch) => Self::of_sketch(sketch),
            None => Self { map: Map::Field(Field::new(grid)), size: grid.size(), contest: OnceCell::new() },
        }
    }

    /// For a sketch with two bases.
    pub fn of_sketch(sketch: Sketch) -> Self {
        Self { map: Map::Sketch(sketch), size: sketch::SIZE, contest: OnceCell::new() }
    }

    /// See [`connection`].
    pub fn connection(&self) -> f64 {
        self.either(Sketch::connection, Field::connection)
    }

    pub fn features(&self) -> [f64; FEATURES] {
        std::array::from_fn(|index| self.measure(Measure::ALL[index]))
    }

    pub fn measure(&self, measure: Measure) -> f64 {
        let tiles = self.size.area() as f64;
        let share = |tile| ratio(self.either(|sketch| sketch.count(tile), |field| field.count(tile)) as f64, tiles);
        let contest = || self.contest.get_or_init(|| self.either(Sketch::contest, Field::contest));
        match measure {
            Measure::FloorShare => share(FLOOR),
            Measure::WallShare => share(WALL),
            Measure::ResourceShare => share(RESOURCE),
            Measure::LeftRightSymmetry => self.symmetry(Flip::LeftRight),
            Measure::TopBottomSymmetry => self.symmetry(Flip::TopBottom),
            Measure::DiagonalSymmetry => self.symmetry(Flip::Diagonal),
            Measure::AntidiagonalSymmetry => self.symmetry(Flip::Antidiagonal),
            Measure::RotationalSymmetry => self.symmetry(Flip::HalfTurn),
            Measure::WallIslands => {
                let islands = self.either(|sketch| bitboard::islands(sketch.walls), Field::wall_islands);
                ratio(2.0 * f64::from(islands), tiles).min(1.0)
            }
            Measure::Diameter => {
                ratio(f64::from(self.either(|sketch| bitboard::diameter(!sketch.walls), Field::diameter)), tiles - 1.0)
            }
            Measure::BaseDistance => ratio(contest().base_distance as f64, tiles - 1.0),
            Measure::ResourceSafety => contest().resource_safety,
            Measure::ResourceSafetyBalance => contest().resource_safety_balance,
            Measure::BaseSafety => contest().base_safety,
            Measure::BaseSafetyBalance => contest().base_safety_balance,
            Measure::Exploration => contest().exploration,
            Measure::ExplorationBalance => contest().exploration_balance,
            Measure::ResourceFairness => contest().resource_fairness,
            Measure::ReachableShare => contest().reachable_share,
        }
    }

    fn symmetry(&self, flip: Flip) -> f64 {
        let Size { width, height } = self.size;
        if flip.is_diagonal() && width != height {
            return 0.0;
        }
        let compared = self.size.area() - if flip.is_diagonal() { width } else { 0 };
        let mismatches = self.either(|sketch| sketch.mismatches(flip), |field| field.mismatches(flip));
        1.0 - ratio(mismatches as f64, compared as f64)
    }

    #[inline]
    fn either<T>(&self, small: impl FnOnce(&Sketch) -> T, large: impl FnOnce(&Field<'a>) -> T) -> T {
        match &self.map {
            Map::Sketch(sketch) => small(sketch),
            Map::Field(field) => large(field),
        }
    }
}

/// A quotient, or 0 when there is nothing to divide by.
pub(super) fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}

/// The least amount over the greatest, or 1 when all are 0.
pub(super) fn evenness(amounts: &[f64]) -> f64 {
    let (least, most) = amounts.iter().fold((f64::MAX, 0.0f64), |(least, most), &x| (least.min(x), most.max(x)));
    if most > 0.0 { least / most } else { 1.0 }
}

/// The paper's nearness to feasibility: half for the pairs of bases that are connected, and half
/// for the pairs of base and resource. `regions` counts the bases and resources of each region.
pub(super) fn connection(regions: impl IntoIterator<Item = [usize; 2]>, bases: usize, resources: usize) -> f64 {
    let (mut base_pairs, mut resource_pairs) = (0.0, 0.0);
    for [bases, resources] in regions {
        base_pairs += bases as f64 * (bases as f64 - 1.0);
        resource_pairs += bases as f64 * resources as f64;
    }
    let (bases, resources) = (bases as f64, resources as f64);
    let half = |pairs: f64, all: f64| if all > 0.0 { pairs / (2.0 * all) } else { 0.5 };
    half(base_pairs, bases * (bases - 1.0)) + half(resource_pairs, bases * resources)
}
