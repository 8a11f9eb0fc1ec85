//! Maps for strategy games: bases and resources that can all reach each other between walls.
//!
//! ```
//! use bevy_levelforge::kinds::strategy::{Measure, Rules, Strategy};
//! use bevy_levelforge::level::Request;
//!
//! let request = Request::<Strategy>::seed(7).size(24, 24).rules(Rules::players(4));
//! let map = request.target(Measure::WallShare, 0.3).generate()?;
//! println!("{}", map.level());
//! # Ok::<(), bevy_levelforge::level::Error>(())
//! ```

mod bitboard;
mod brush;
mod check;
mod dataset;
mod detail;
mod evolution;
mod expansion;
mod explorer;
mod field;
mod goal;
mod layout;
mod maze;
mod measure;
mod noise;
mod options;
mod polish;
mod rules;
pub(crate) mod sketch;
#[cfg(feature = "train")]
pub(crate) mod statistics;
mod survey;
mod symmetry;
pub(crate) mod transformer;

pub use check::Proof;
pub use dataset::Dataset;
pub use evolution::Method;
pub use expansion::expand;
pub use measure::Measure;
pub use options::Options;
pub use rules::Rules;
pub use symmetry::Symmetry;

use crate::level::{Error, Flaw, Generator, Grid, Kind, Legend, Meaning, Measure as _, Request, Tile};
use std::borrow::Cow;
use survey::Survey;

const FLOOR: char = '.';
const WALL: char = '#';
const RESOURCE: char = 'R';
const BASE: char = 'B';

/// Maps for strategy games, as grids of `.` floor, `#` wall, `R` resource and `B` base.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strategy;

impl Kind for Strategy {
    const NAME: &'static str = "strategy";
    const GENERATORS: &'static [&'static str] = &["fi-cpa", "fins", "fi-random", transformer::NAME];
    const RULES: &'static [&'static str] =
        &["default", "2-players", "3-players", "4-players", "5-players", "6-players", "7-players", "8-players"];

    type Level = Grid;
    type Rules = Rules;
    type Options = Options;
    type Proof = Proof;
    type Measure = Measure;

    fn check(level: &Grid, rules: &Rules) -> Result<Proof, Flaw> {
        check::check(level, rules)
    }

    fn replay(level: &Grid, rules: &Rules, proof: &Proof) -> Result<(), Flaw> {
        check::replay(level, rules, proof)
    }

    fn measure(level: &Grid, _: &Rules, measure: Measure) -> f64 {
        Survey::of(level).measure(measure)
    }

    fn measures(level: &Grid, _: &Rules) -> Vec<(Measure, f64)> {
        let survey = Survey::of(level);
        Measure::ALL.iter().map(|&measure| (measure, survey.measure(measure))).collect()
    }

    fn generator(name: &str, request: &Request<Self>) -> Result<Box<dyn Generator<Self>>, Error> {
        request.options.validate()?;
        if request.options.detail > 1 {
            return Ok(Box::new(detail::Detailed::new(name, request)?));
        }
        if name == transformer::NAME {
            return Ok(Box::new(transformer::Writer::new(request)?));
        }
        explorer::generator(name.parse()?, request)
    }

    fn default_generator(request: &Request<Self>) -> &'static str {
        if request.model.is_some() { transformer::NAME } else { Self::GENERATORS[0] }
    }

    fn rules_named(name: &str) -> Option<Rules> {
        let index = Self::RULES.iter().position(|&known| known == name)?;
        Some(Rules::players((index + 1).max(2)))
    }

    fn validate_rules(rules: &Rules) -> Result<(), Error> {
        rules.validate()
    }

    fn legend(_: &Rules) -> Legend {
        Legend::from_iter([
            Tile::new(FLOOR, Meaning::Open, "floor"),
            Tile::new(WALL, Meaning::Solid, "wall"),
            Tile::new(RESOURCE, Meaning::Resource, "resource"),
            Tile::new(BASE, Meaning::Base, "base"),
        ])
    }

    fn to_grid(level: &Grid) -> Option<Cow<'_, Grid>> {
        Some(Cow::Borrowed(level))
    }

    fn from_grid(grid: Grid, _: &Rules) -> Result<Grid, Error> {
        Ok(grid)
    }
}

/// Whether a tile is a base or a resource.
fn is_special(tile: char) -> bool {
    tile == BASE || tile == RESOURCE
}
