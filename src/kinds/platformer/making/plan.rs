//! A request, checked and turned into what a walk needs to know.

use super::{chooser::measure_all, library::Library};
use crate::{
    kinds::platformer::{Measure, Platformer, slice::MAX_LENGTH},
    level::{Error, Pin, Request, Target},
};

/// Segments in a level that is given no size.
const USUAL_SEGMENTS: usize = 6;
/// How far a segment's difficulty may be from a curve that was asked for.
pub(super) const CURVE_TOLERANCE: f64 = 0.15;

#[derive(Clone)]
pub(super) struct Plan {
    pub seed: u64,
    /// The segments in the level, or about as many as fill `room`.
    pub segments: usize,
    /// The slices before the closing ones, where the size is fixed.
    pub room: Option<usize>,
    pub curve: Vec<f64>,
    /// Whether the curve was asked for, and not merely the rules' habit.
    pub strict: bool,
    pub forced: bool,
    pub pins: Vec<Pin>,
    pub targets: Vec<Target<Measure>>,
}

/// A target, as something to ask of each segment.
pub(super) struct Aim {
    pub target: Target<Measure>,
    /// What the segments should come to. It drifts from the target to make up for frame and linkers.
    pub value: f64,
    of_segments: Vec<f64>,
    spread: f64,
}

impl Plan {
    pub fn new(request: &Request<Platformer>, library: &Library) -> Result<Self, Error> {
        let (game, options) = (&library.game, &request.options);
        let (frame, each) = (&game.rules.frame, library.stored.segments[0].len());
        let (opening, closing) =
            if game.shows_frame() { (frame.opening.len(), frame.repeat_last + frame.closing.len()) } else { (0, 0) };
        // Leaves room for the longest linkers.
        let most = MAX_LENGTH / (each + 32);
        let segments = options.segments.unwrap_or(USUAL_SEGMENTS);
        if options.segments.is_some() && request.size.is_some() {
            return Err(Error::setting("segments", "ask for either a size or a number of segments"));
        }
        if !(1..=most).contains(&segments) {
            return Err(Error::setting("segments", format!("{segments} is not from 1 to {most}")));
        }
        let usual = game.size(opening + segments * each + closing, library.breadth());
        let size = request.size.or((!request.pins.is_empty()).then_some(usual));
        let length = size.map(|size| game.length_and_breadth(size).0);
        let least = opening + closing + 1;
        if let Some(length) = length.filter(|length| !(least..=MAX_LENGTH).contains(length)) {
            let cause = format!("levels are from {least} to {MAX_LENGTH} tiles long, not {length}");
            return Err(Error::setting("size", cause));
        }
        if let Some(Pin { pos, .. }) = request.pins.iter().find(|pin| !size.unwrap_or(usual).contains(pin.pos)) {
            let cause = format!("({}, {}) is outside a level of the usual size, {usual}", pos.x, pos.y);
            return Err(Error::setting("pins", cause));
        }
        if let Some(point) = options.difficulty.iter().find(|point| !(0.0..=1.0).contains(*point)) {
            return Err(Error::setting("difficulty", format!("{point} is not from 0 to 1")));
        }
        let strict = !options.difficulty.is_empty();
        let habit = if request.targets.is_empty() { &game.rules.segments.curve[..] } else { &[] };
        Ok(Self {
            seed: request.seed,
            segments: length.map_or(segments, |length| ((length - least + each / 2) / each).max(1)),
            room: length.map(|length| length - closing),
            curve: if strict { options.difficulty.clone() } else { habit.to_vec() },
            strict,
            forced: options.forced,
            pins: request.pins.clone(),
            targets: request.targets.clone(),
        })
    }

    /// The difficulty wanted of a segment, by its place in the level.
    pub fn difficulty(&self, segment: usize) -> Option<f64> {
        let last = self.curve.len().checked_sub(1)?;
        let share = if self.segments > 1 { (segment as f64 / (self.segments - 1) as f64).min(1.0) } else { 0.5 };
        let place = share * last as f64;
        let (from, to) = (self.curve[place as usize], self.curve[(place as usize + 1).min(last)]);
        Some(from + (to - from) * place.fract())
    }

    /// Refuses a curve that leaves the range of some segments' difficulties.
    pub fn check_curve(&self, difficulties: &[f64]) -> Result<(), Error> {
        let nearest = |wanted: f64| {
            difficulties.iter().copied().min_by(|a, b| (a - wanted).abs().total_cmp(&(b - wanted).abs())).unwrap_or(0.0)
        };
        match self.curve.iter().find(|&&point| self.strict && (nearest(point) - point).abs() > CURVE_TOLERANCE) {
            Some(&point) => {
                let cause = format!("{point} was asked for, but the nearest segment has {:.2}", nearest(point));
                Err(Error::setting("difficulty", cause))
            }
            None => Ok(()),
        }
    }

    pub fn aims(&self, library: &Library) -> Vec<Aim> {
        let aim = |&target: &Target<Measure>| {
            let of_segments = measure_all(library, target.measure);
            let (low, high) = of_segments.iter().fold((f64::MAX, 0.0_f64), |(low, high), &v| (low.min(v), high.max(v)));
            Aim { target, value: target.value, of_segments, spread: (high - low).max(1e-6) }
        };
        self.targets.iter().filter(|target| target.measure != Measure::Progress).map(aim).collect()
    }
}

impl Aim {
    pub fn of(&self, segment: usize) -> f64 {
        self.of_segments[segment]
    }

    /// How badly a segment suits the aim, in a level of `segments` of which `placed` come to `sum`.
    pub fn cost(&self, segment: usize, sum: f64, placed: usize, segments: usize) -> f64 {
        let is_count =
            matches!(self.target.measure, Measure::Gaps | Measure::Hazards | Measure::Enemies | Measure::Treasures);
        let segments = segments.max(placed + 1);
        let total = if is_count { self.value } else { self.value * segments as f64 };
        (self.of(segment) - (total - sum) / (segments - placed) as f64).abs() / self.spread
    }
}
