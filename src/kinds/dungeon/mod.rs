//! Dungeons of connected rooms, and rooms that evolve while a designer edits them.
//!
//! The patterns, fitness, dimensions and search follow Alvarez, Dahlskog, Font and Togelius,
//! "Interactive Constrained MAP-Elites" (arXiv 2003.03377).

mod bits;
mod breeder;
mod chart;
mod check;
mod edit;
mod evolution;
mod generate;
mod genome;
#[cfg(any(test, feature = "editor"))]
mod inspect;
mod level;
mod limits;
mod measure;
mod meso;
mod mutate;
mod niches;
#[cfg(feature = "train")]
mod paper;
mod passages;
mod room;
mod score;
mod spatial;
mod spread;
#[cfg(feature = "train")]
pub(crate) mod study;

pub use check::Proof;
pub use evolution::Evolution;
#[cfg(feature = "editor")]
pub(crate) use inspect::{Pattern, PatternKind};
pub use level::{Connection, Level, Placed, Point, Spot};
pub use measure::Measure;
pub use room::{Room, Tile};

use crate::level::{self as shared, Error, Flaw, Generator, Grid, Kind, Legend, Meaning, Pos, Request};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Rooms joined by passages, with a start and a goal; or a single room.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dungeon;

/// How rooms are judged.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// Follows the Evolutionary Dungeon Designer's program, quirks included.
    pub edd: bool,
    /// The room that fitness and the two similarities compare with.
    pub target: Option<Room>,
}

impl Rules {
    /// The rules of the Evolutionary Dungeon Designer.
    pub fn edd() -> Self {
        Self { edd: true, target: None }
    }

    /// Compares rooms with `target`.
    #[must_use]
    pub fn with_target(self, target: Room) -> Self {
        Self { target: Some(target), ..self }
    }
}

/// Settings of a request for a dungeon or a room.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// For `dungeon`: danger from 0 to 1 at evenly spaced points from start to goal. Empty means `[0, 1]`.
    pub difficulty: Vec<f64>,
    /// For `room`: its doors, on the border. Empty leaves them to the pins, the target room or chance.
    pub doors: Vec<Pos>,
}

impl Options {
    /// Sets the danger at evenly spaced points from start to goal.
    #[must_use]
    pub fn with_difficulty(self, curve: impl Into<Vec<f64>>) -> Self {
        Self { difficulty: curve.into(), ..self }
    }

    /// Sets the doors of a single room.
    #[must_use]
    pub fn with_doors(self, doors: impl IntoIterator<Item = impl Into<Pos>>) -> Self {
        Self { doors: doors.into_iter().map(Into::into).collect(), ..self }
    }
}

impl Kind for Dungeon {
    const NAME: &'static str = "dungeon";
    const GENERATORS: &'static [&'static str] = &["dungeon", "room"];
    const RULES: &'static [&'static str] = &["default", "edd"];

    type Level = Level;
    type Rules = Rules;
    type Options = Options;
    type Proof = Proof;
    type Measure = Measure;

    fn check(level: &Level, rules: &Rules) -> Result<Proof, Flaw> {
        check::check(level, rules)
    }

    fn replay(level: &Level, rules: &Rules, proof: &Proof) -> Result<(), Flaw> {
        check::replay(level, rules, proof)
    }

    fn measure(level: &Level, rules: &Rules, measure: Measure) -> f64 {
        measure::one(level, rules, measure)
    }

    fn measures(level: &Level, rules: &Rules) -> Vec<(Measure, f64)> {
        measure::all(level, rules)
    }

    fn generator(name: &str, request: &Request<Self>) -> Result<Box<dyn Generator<Self>>, Error> {
        generate::start(name, request)
    }

    fn rules_named(name: &str) -> Option<Rules> {
        match name {
            "default" => Some(Rules::default()),
            "edd" => Some(Rules::edd()),
            _ => None,
        }
    }

    fn validate_rules(rules: &Rules) -> Result<(), Error> {
        let size = rules.target.as_ref().map_or(Ok(()), |target| Room::allow(target.size()));
        size.map_err(|cause| Error::setting("rules", format!("the target room does not fit: {cause}")))
    }

    fn legend(_: &Rules) -> Legend {
        [
            (Tile::Floor.symbol(), Meaning::Open, "floor"),
            (Tile::Wall.symbol(), Meaning::Solid, "wall"),
            (Tile::Treasure.symbol(), Meaning::Treasure, "treasure"),
            (Tile::Enemy.symbol(), Meaning::Enemy, "enemy"),
            (Tile::Door.symbol(), Meaning::Door, "door"),
            (chart::ROCK, Meaning::Solid, "void"),
            (chart::PASSAGE, Meaning::Open, "passage"),
            (chart::START, Meaning::Player, "player"),
            (chart::GOAL, Meaning::Goal, "goal"),
        ]
        .into_iter()
        .map(|(symbol, meaning, name)| shared::Tile::new(symbol, meaning, name))
        .collect()
    }

    fn to_grid(level: &Level) -> Option<Cow<'_, Grid>> {
        chart::Chart::of(level).map(|chart| Cow::Owned(chart.grid))
    }

    fn from_grid(grid: Grid, _: &Rules) -> Result<Level, Error> {
        chart::read(&grid)
    }
}
