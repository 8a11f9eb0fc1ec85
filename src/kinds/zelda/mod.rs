//! Rooms in which a player fetches a key and leaves by a door, as in the GVGAI game `zelda`.
//!
//! ```
//! use bevy_levelforge::{kinds::zelda::{Measure, Zelda}, level::Request};
//!
//! let room = Request::<Zelda>::seed(7).target(Measure::Enemies, 6.0).generate()?;
//! assert_eq!(room.measure(Measure::Enemies), 6.0);
//! # Ok::<(), bevy_levelforge::level::Error>(())
//! ```

mod brief;
mod check;
mod furnish;
mod gan;
mod masonry;
mod rules;
mod search;
mod survey;

pub use brief::{Objective, Options};
pub use check::Proof;
#[cfg(feature = "train")]
pub(crate) use gan::{BUILT_IN, LATENT, Sampler, examples};
pub use rules::Rules;
pub use survey::Measure;

use crate::level::{self, Error, Flaw, Generator, Grid, Kind, Legend, Request};
use rules::Palette;
use std::borrow::Cow;
use survey::Survey;

/// The kind of walled rooms with one player, one key, one door and some enemies.
#[derive(Clone, Copy, Debug, Default)]
pub struct Zelda;

impl Kind for Zelda {
    const NAME: &'static str = "zelda";
    const GENERATORS: &'static [&'static str] = &["gan", "search"];

    type Level = Grid;
    type Rules = Rules;
    type Options = Options;
    type Proof = Proof;
    type Measure = Measure;

    fn check(level: &Grid, rules: &Rules) -> Result<Proof, Flaw> {
        check::prove(level, rules)
    }

    fn replay(level: &Grid, rules: &Rules, proof: &Proof) -> Result<(), Flaw> {
        check::replay(level, rules, proof)
    }

    fn measure(level: &Grid, rules: &Rules, measure: Measure) -> f64 {
        Survey::of(level, &Palette::of(rules)).measure(measure)
    }

    fn measures(level: &Grid, rules: &Rules) -> Vec<(Measure, f64)> {
        let survey = Survey::of(level, &Palette::of(rules));
        <Measure as level::Measure>::ALL.iter().map(|&measure| (measure, survey.measure(measure))).collect()
    }

    fn generator(name: &str, request: &Request<Self>) -> Result<Box<dyn Generator<Self>>, Error> {
        if name == "gan" { gan::start(request) } else { Ok(Box::new(search::Search::start(request)?)) }
    }

    fn default_generator(request: &Request<Self>) -> &'static str {
        let needs_model = request.model.is_some() || !request.options.latent.is_empty();
        if needs_model || request.size.is_none_or(|size| size == brief::USUAL_SIZE) { "gan" } else { "search" }
    }

    fn validate_rules(rules: &Rules) -> Result<(), Error> {
        rules.validate()
    }

    fn legend(rules: &Rules) -> Legend {
        rules.legend.clone()
    }

    fn to_grid(level: &Grid) -> Option<Cow<'_, Grid>> {
        Some(Cow::Borrowed(level))
    }

    fn from_grid(grid: Grid, _rules: &Rules) -> Result<Grid, Error> {
        Ok(grid)
    }
}
