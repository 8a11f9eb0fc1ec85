//! Levels as sentences. A word says what to drop and where; heights follow from the dropping.

mod rows;
mod runs;

use crate::kinds::physics::{Body, Form, Level, Material, Piece, PigSize};
use serde::{Deserialize, Serialize};
use std::str::FromStr;

/// A body whose underside is more than this above the previous one's begins a new row.
const ROW_GAP: f32 = 0.1;

/// How a level is cut into words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Encoding {
    /// The paper's: each row across the whole level is a word.
    Rows,
    /// Structure by structure, the like pieces of each row are a word. Such words recur, so a
    /// model can learn how they fit together.
    Runs,
}

/// A piece without its scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Item {
    Platform,
    Block(Form, Material),
    Pig(PigSize),
    Tnt,
}

/// One step of building a level.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Word {
    /// Items with their cell of the mesh, and whether they are upright.
    Row(Vec<(i16, Item, bool)>),
    /// Begins a structure, this many quarter units after the last.
    Gap(i16),
    /// Like items, each with its offset from the structure's middle and its degrees.
    Run(Item, Vec<(i16, i16)>),
    /// Platforms, which are not dropped: offset, height, scale across, scale up, degrees.
    Slabs(Vec<[i16; 5]>),
}

impl Encoding {
    #[cfg_attr(not(feature = "train"), expect(dead_code, reason = "only training reads levels"))]
    pub fn encode(self, level: &Level) -> Vec<Word> {
        match self {
            Self::Rows => rows::encode(level),
            Self::Runs => runs::encode(level),
        }
    }

    /// The level that any sentence stands for, with no birds.
    pub fn decode<'a>(self, sentence: impl IntoIterator<Item = &'a Word>) -> Level {
        let mut room = Level::MAX_BODIES;
        let fitting =
            sentence.into_iter().take_while(|word| room.checked_sub(word.bodies()).map(|left| room = left).is_some());
        let bodies = match self {
            Self::Rows => rows::decode(fitting),
            Self::Runs => runs::decode(fitting),
        };
        Level { bodies, ..Level::default() }
    }
}

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "rows" => Ok(Self::Rows),
            "runs" => Ok(Self::Runs),
            _ => Err("it is `rows` or `runs`"),
        }
    }
}

impl Word {
    fn bodies(&self) -> usize {
        match self {
            Self::Row(items) => items.len(),
            Self::Gap(_) => 0,
            Self::Run(_, places) => places.len(),
            Self::Slabs(slabs) => slabs.len(),
        }
    }
}

impl Item {
    fn of(piece: Piece) -> Self {
        match piece {
            Piece::Block(form, material) => Self::Block(form, material),
            Piece::Pig(size) => Self::Pig(size),
            Piece::Tnt => Self::Tnt,
            Piece::Platform(..) => Self::Platform,
        }
    }

    fn piece(self) -> Piece {
        match self {
            Self::Block(form, material) => Piece::Block(form, material),
            Self::Pig(size) => Piece::Pig(size),
            Self::Tnt => Piece::Tnt,
            Self::Platform => Piece::Platform(1.0, 1.0),
        }
    }
}

/// Bodies in rows from the bottom up, by the height that `underside` gives each.
fn in_rows(bodies: impl IntoIterator<Item = Body>, underside: impl Fn(&Body) -> f32) -> Vec<Vec<Body>> {
    let mut sorted: Vec<(f32, Body)> = bodies.into_iter().map(|body| (underside(&body), body)).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    sorted.chunk_by(|a, b| b.0 - a.0 <= ROW_GAP).map(|row| row.iter().map(|&(_, body)| body).collect()).collect()
}

/// The height at which a body was meant to rest.
fn underside(body: &Body) -> f32 {
    // Other generators lay TNT out as if it were 0.55 across.
    body.bounds()[0][1] + if body.piece == Piece::Tnt { 0.055 } else { 0.0 }
}

#[cfg(all(test, feature = "train"))]
mod tests;
