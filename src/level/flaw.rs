use super::Pos;
use serde::Serialize;
use std::fmt;

/// Why a level is not playable, and where.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Flaw {
    /// A stable name for programs to match on, such as `unstable`. Each kind's page lists its own.
    pub code: &'static str,
    /// The cause, for people.
    pub message: String,
    /// Where it lies.
    pub place: Place,
}

/// The part of a level that a [`Flaw`] is about.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Place {
    /// The level as a whole.
    Level,
    /// One tile.
    Tile(Pos),
    /// Bodies of a physics level, by index.
    Bodies(Vec<usize>),
}

impl Flaw {
    /// A flaw of the whole level.
    pub fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), place: Place::Level }
    }

    /// Places the flaw on a tile.
    #[must_use]
    pub fn at(self, pos: Pos) -> Self {
        Self { place: Place::Tile(pos), ..self }
    }

    /// Places the flaw on some bodies.
    #[must_use]
    pub fn on_bodies(self, bodies: Vec<usize>) -> Self {
        Self { place: Place::Bodies(bodies), ..self }
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        match &self.place {
            Place::Tile(pos) => write!(f, " (row {}, column {})", pos.y + 1, pos.x + 1),
            Place::Level | Place::Bodies(_) => Ok(()),
        }
    }
}

impl std::error::Error for Flaw {}
