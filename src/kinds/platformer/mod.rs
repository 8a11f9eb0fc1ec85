//! Platformer levels: short segments, linked into whole or endless levels that can be finished.
//!
//! After Biemer and Cooper, "On Linking Level Segments" (IEEE CoG 2022), and Biemer, Hervella and
//! Cooper, "Gram-Elites: N-Gram Based Quality-Diversity Search" (2021).

mod agent;
mod game;
pub(crate) mod kinematics;
mod linker;
mod making;
mod measure;
mod proof;
mod rules;
mod seam;
mod slice;
mod structures;
mod validate;

pub use linker::{Linked, Linker};
#[cfg(feature = "train")]
pub(crate) use making::neighbours;
pub use making::{Piece, Stream};
pub use measure::Measure;
pub use proof::{Jump, Proof, Waypoint};
pub use rules::{Danger, Direction, Frame, Linking, Movement, Rules, Segments};

use crate::level::{Error, Flaw, Generator, Grid, Kind, Legend, Request};
use game::Game;
use serde::{Deserialize, Serialize};
use slice::Slice;
use std::{borrow::Cow, sync::Arc};

/// Levels that run one way, from left to right or from the bottom up.
#[derive(Clone, Copy, Debug, Default)]
pub struct Platformer;

/// Settings of a request for a platformer level.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The number of segments, in place of a size. Six by default.
    pub segments: Option<usize>,
    /// Difficulties from 0 to 1, spread evenly from the first segment to the last and joined by
    /// straight lines. Every segment lies within 0.15 of that curve.
    pub difficulty: Vec<f64>,
    /// Puts at least one linking slice between every two segments.
    pub forced: bool,
    /// Crossovers that the generator `gram-elites` makes. 2,000 by default.
    pub iterations: Option<usize>,
}

impl Options {
    /// Asks for a number of segments.
    #[must_use]
    pub fn segments(self, segments: usize) -> Self {
        Self { segments: Some(segments), ..self }
    }

    /// Asks for a difficulty curve.
    #[must_use]
    pub fn difficulty(self, curve: impl Into<Vec<f64>>) -> Self {
        Self { difficulty: curve.into(), ..self }
    }
}

impl Kind for Platformer {
    const NAME: &'static str = "platformer";
    const GENERATORS: &'static [&'static str] = &["walk", "gram-elites"];
    const RULES: &'static [&'static str] = &["default", "tower", "mario", "icarus", "dungeongrams"];

    type Level = Grid;
    type Rules = Rules;
    type Options = Options;
    type Proof = Proof;
    type Measure = Measure;

    fn check(level: &Grid, rules: &Rules) -> Result<Proof, Flaw> {
        let (game, slices) = read(level, rules)?;
        unbroken(&game, &slices)?;
        Ok(Proof { route: agent::prove(&game, &slices)? })
    }

    fn replay(level: &Grid, rules: &Rules, proof: &Proof) -> Result<(), Flaw> {
        let (game, slices) = read(level, rules)?;
        unbroken(&game, &slices)?;
        agent::replay(&game, &slices, &proof.route)
    }

    fn measure(level: &Grid, rules: &Rules, which: Measure) -> f64 {
        read(level, rules).map_or(0.0, |(game, slices)| measure::measure(&game, slices.iter(), which))
    }

    fn measure_proved(level: &Grid, rules: &Rules, _: &Proof, which: Measure) -> f64 {
        if which == Measure::Progress { 1.0 } else { Self::measure(level, rules, which) }
    }

    fn generator(name: &str, request: &Request<Self>) -> Result<Box<dyn Generator<Self>>, Error> {
        making::generator(name, request)
    }

    fn verdicts(level: &Grid, rules: &Rules) -> Vec<(&'static str, bool)> {
        let (whole, completable) = read(level, rules).map_or((false, false), |(game, slices)| {
            (unbroken(&game, &slices).is_ok(), agent::completes(&game, &slices).is_ok())
        });
        vec![("unbroken", whole), ("completable", completable)]
    }

    fn rules_named(name: &str) -> Option<Rules> {
        Rules::named(name)
    }

    fn validate_rules(rules: &Rules) -> Result<(), Error> {
        Game::of(rules).map(drop)
    }

    fn legend(rules: &Rules) -> Legend {
        rules.tiles.clone()
    }

    fn to_grid(level: &Grid) -> Option<Cow<'_, Grid>> {
        Some(Cow::Borrowed(level))
    }

    fn from_grid(grid: Grid, _: &Rules) -> Result<Grid, Error> {
        Ok(grid)
    }
}

fn read(level: &Grid, rules: &Rules) -> Result<(Arc<Game>, Vec<Slice>), Flaw> {
    let game = Game::of(rules).map_err(|error| Flaw::new("invalid_rules", error.to_string()))?;
    let slices = game.slices(level)?;
    Ok((game, slices))
}

fn unbroken(game: &Game, slices: &[Slice]) -> Result<(), Flaw> {
    structures::first_break(game, slices).map_or(Ok(()), |spot| {
        let pos = game.pos(game.size(slices.len(), slices[0].tiles.len()), spot);
        Err(Flaw::new("broken_structure", "this tile is not part of a whole structure").at(pos))
    })
}
