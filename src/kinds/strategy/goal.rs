//! How far a map is from the one that a request hopes for.

use super::{Measure, Strategy, layout::Layout, survey::Survey};
use crate::level::{Grid, Request};
use std::borrow::Borrow;

/// Lower is better, compared field by field.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Cost {
    /// How far outside the targets it lies; infinite if it is not playable.
    pub miss: f64,
    /// How far it is from the middle of its targets and from being fair.
    pub blemish: f64,
    /// The request's preference, negated.
    dislike: f64,
    /// How far it is from looking good, when a preference counts for more than that.
    plainness: f64,
}

/// A span that a measure should lie in if nothing forbids it. Any value inside is as good as
/// another, so maps stay varied.
#[derive(Clone, Copy)]
struct Wish {
    measure: Measure,
    low: f64,
    high: f64,
    weight: f64,
}

#[derive(Clone)]
pub(super) struct Goal {
    request: Request<Strategy>,
    needs: Vec<Wish>,
    looks: Vec<Wish>,
}

impl Goal {
    pub fn new(request: &Request<Strategy>, layout: &Layout) -> Self {
        let tiles = layout.size.area() as f64;
        let wish = |measure, low, high, weight| Wish { measure, low, high, weight };
        let (mut needs, mut looks) = (Vec::new(), Vec::new());
        if request.options.fair {
            let spacing = layout.spacing() as f64 / (tiles - 1.0);
            let most_islands = 2.0 * (0.6 * tiles.sqrt()).ceil() / tiles;
            needs = vec![
                wish(Measure::BaseDistance, spacing, 1.0, 1.0 / spacing),
                wish(Measure::ResourceFairness, 0.9, 1.0, 1.0),
                wish(Measure::BaseSafetyBalance, 0.85, 1.0, 1.0),
                wish(Measure::ExplorationBalance, 0.85, 1.0, 1.0),
            ];
            looks = vec![
                wish(Measure::WallShare, 0.18, 0.38, 2.0),
                wish(Measure::WallIslands, 6.0 / tiles, most_islands, tiles / 40.0),
                wish(Measure::ResourceSafety, 0.3, 0.7, 0.5),
                wish(Measure::ReachableShare, 1.0, 1.0, 4.0),
            ];
        }
        for target in &request.targets {
            let overruled = match target.measure {
                Measure::FloorShare => Measure::WallShare,
                Measure::ResourceSafetyBalance => Measure::ResourceSafety,
                measure => measure,
            };
            needs.retain(|wish| wish.measure != overruled);
            looks.retain(|wish| wish.measure != overruled);
        }
        for target in &request.targets {
            // One step or island is all that a count may be off by, however large the map.
            let slack =
                if target.measure.is_scale_free() { 0.4 * target.tolerance } else { target.tolerance / 0.05 / tiles };
            let weight = if target.measure.is_scale_free() { 4.0 } else { tiles.sqrt() / 2.0 };
            needs.push(wish(target.measure, target.value - slack, target.value + slack, weight));
        }
        if !request.has_preference() {
            needs.append(&mut looks);
        }
        Self { request: request.clone(), needs, looks }
    }

    /// For a playable map. `grid` is called only for a preference.
    pub fn cost<G: Borrow<Grid>>(&self, survey: &Survey, grid: impl FnOnce() -> G) -> Cost {
        let shortfall = |wishes: &[Wish]| {
            wishes.iter().fold(0.0, |sum, wish| {
                let value = survey.measure(wish.measure);
                sum + wish.weight * ((wish.low - value).max(value - wish.high) - 1e-9).max(0.0)
            })
        };
        let targets = self.request.targets.iter();
        let miss = targets.fold(0.0, |sum, target| sum + target.miss(survey.measure(target.measure)));
        let asks = miss == 0.0 && self.request.has_preference();
        let dislike = if asks { -self.request.preference(grid().borrow()) } else { 0.0 };
        Cost { miss, blemish: shortfall(&self.needs), dislike, plainness: shortfall(&self.looks) }
    }

    /// For a map with the right counts, connected or not.
    pub fn cost_of(&self, map: &Grid) -> Cost {
        let survey = Survey::of(map);
        if survey.connection() < 1.0 {
            return Cost { miss: f64::INFINITY, ..Cost::default() };
        }
        self.cost(&survey, || map)
    }

    /// Whether no map could be better.
    pub fn is_met(&self, cost: Cost) -> bool {
        cost == Cost::default() && !self.request.has_preference()
    }

    /// How many times dearer than usual a map is to judge.
    pub fn expense(&self) -> usize {
        if self.request.target_on(Measure::Diameter).is_some() { 3 } else { 1 }
    }
}
