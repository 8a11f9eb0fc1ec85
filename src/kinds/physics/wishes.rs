//! What a request wants of a level before it has been played.

use super::{Bird, Level, Material, Measure, Physics, Piece, Proof};
use crate::level::{Error, Measure as _, Request, Rng, Target};

/// No generated level takes more shots than this.
pub(super) const MAX_SHOTS: usize = 12;

/// A request, as generators consult it.
#[derive(Clone)]
pub(super) struct Wishes {
    pub request: Request<Physics>,
}

impl Wishes {
    pub fn new(request: &Request<Physics>) -> Self {
        Self { request: request.clone() }
    }

    /// Each target that needs no play, with the level's value and its miss in tolerances.
    fn misses(&self, level: &Level) -> impl Iterator<Item = (&Target<Measure>, f64, f64)> {
        self.request.targets.iter().filter(|target| target.measure != Measure::Shots).map(|target| {
            let value = target.measure.of(level, &Proof::default());
            (target, value, target.miss(value) / target.measure.tolerance().max(0.5))
        })
    }

    /// How far a level is from the targets and from having a pig: 0 if it meets them.
    pub fn miss(&self, level: &Level) -> f64 {
        let no_pig = !level.bodies.iter().any(|body| body.piece.is_pig());
        self.misses(level).map(|(.., miss)| miss).sum::<f64>() + f64::from(u8::from(no_pig))
    }

    /// Names the target that the nearest level missed most.
    pub fn refusal(&self, generator: &str, nearest: &Level) -> Error {
        match self.misses(nearest).filter(|miss| miss.2 > 0.0).max_by(|a, b| a.2.total_cmp(&b.2)) {
            Some((Target { measure, value, tolerance, .. }, found, _)) => Error::setting(
                measure.name(),
                format!("{value} ± {tolerance} was asked for, and the nearest that `{generator}` came was {found}"),
            ),
            None => Error::setting("generator", format!("`{generator}` made no level that stands and has a pig")),
        }
    }

    /// The most shots that a win of this level may take.
    pub fn max_shots(&self, level: &Level) -> usize {
        let pigs = Measure::Pigs.of(level, &Proof::default());
        let most = self.request.target_on(Measure::Shots).map(|target| target.value + target.tolerance);
        (most.unwrap_or(3.0 + pigs / 2.0) as usize).min(MAX_SHOTS)
    }

    /// Gives a level all the birds that it could need, favouring those that suit its materials.
    pub fn add_birds(&self, level: &mut Level, rng: &mut Rng) {
        let share = |wanted| {
            let made_of = level.bodies.iter().filter(|body| matches!(body.piece, Piece::Block(_, of) if of == wanted));
            made_of.count() as f64 / level.bodies.len().max(1) as f64
        };
        let allowed = &self.request.options.birds;
        let odds = allowed.iter().map(|bird| match bird {
            Bird::Red => 0.4,
            Bird::Blue => 0.02 + 0.8 * share(Material::Ice),
            Bird::Yellow => 0.05 + 0.8 * share(Material::Wood),
            Bird::Black => 0.05 + 0.8 * share(Material::Stone),
            Bird::White => 0.15,
        });
        let count = self.max_shots(level) + self.request.options.spare_birds;
        let birds = (0..count).filter_map(|_| rng.weighted(odds.clone())).map(|kind| allowed[kind]).collect();
        level.birds = birds;
    }
}
