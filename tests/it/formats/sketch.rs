//! A kind whose tiles are whatever its rules say, and ways to read it.

use bevy_levelforge::{
    formats::{self, Document, Reader},
    level::{Error, Flaw, Generator, Grid, Kind, Legend, Meaning, Measure, Pos, Request, Tile},
};
use serde::{Deserialize, Serialize};
use std::{borrow::Cow, fmt::Debug, io, path::Path};

/// Playable when it has a player.
#[derive(Clone, Debug)]
pub struct Sketch;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Rules {
    pub tiles: Legend,
    pub gravity: f32,
}

impl Default for Rules {
    fn default() -> Self {
        let tiles = [
            Tile::new('.', Meaning::Open, "floor"),
            Tile::new('#', Meaning::Solid, "wall"),
            Tile::new('^', Meaning::Hazard, "spike"),
            Tile::new('@', Meaning::Player, "player"),
            Tile::new('e', Meaning::Enemy, "enemy_quick"),
            Tile::new('=', Meaning::OneWay, "platform"),
        ];
        Self { tiles: tiles.into_iter().collect(), gravity: 9.81 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Width;

impl Measure for Width {
    const ALL: &'static [Self] = &[Self];

    fn name(self) -> &'static str {
        "width"
    }

    fn tolerance(self) -> f64 {
        0.0
    }
}

impl Kind for Sketch {
    const NAME: &'static str = "sketch";
    const GENERATORS: &'static [&'static str] = &[];

    type Level = Grid;
    type Rules = Rules;
    type Options = ();
    type Proof = Pos;
    type Measure = Width;

    fn check(level: &Grid, _: &Rules) -> Result<Pos, Flaw> {
        let player = level.iter().find(|&(_, &tile)| tile == '@');
        player.map(|(pos, _)| pos).ok_or_else(|| Flaw::new("no_player", "there is no player"))
    }

    fn replay(level: &Grid, _: &Rules, proof: &Pos) -> Result<(), Flaw> {
        (level.get(*proof) == Some(&'@')).then_some(()).ok_or_else(|| Flaw::new("bad_proof", "no player is there"))
    }

    fn measure(level: &Grid, _: &Rules, _: Width) -> f64 {
        level.width() as f64
    }

    fn generator(name: &str, _: &Request<Self>) -> Result<Box<dyn Generator<Self>>, Error> {
        Err(Error::unknown("generator", name, []))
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

pub const ROOM: &str = "####\n#@e#\n#.^#\n";

pub fn document(text: &str) -> Document<Sketch> {
    Document::new(text.parse().unwrap(), Rules::default())
}

/// The level in a file's bytes, as text.
pub fn decode(name: &str, bytes: impl AsRef<[u8]>) -> Result<String, Error> {
    formats::decode::<Sketch>(bytes.as_ref(), Path::new(name), None).map(|document| document.level.to_string())
}

/// A reader whose rules file has some more fields.
pub fn reader(fields: &str) -> Result<Reader<Sketch>, Error> {
    Reader::from_rules_file(format!("(version: 1, kind: \"sketch\", {fields})").as_bytes(), Path::new("rules.ron"))
}

/// The level in the first of some files, as text.
pub fn decode_among(aliases: &str, files: &[(&str, &str)]) -> Result<String, Error> {
    let mut open = |path: &Path| match files.iter().find(|(name, _)| Path::new(name) == path) {
        Some((_, text)) => Ok(text.as_bytes().to_vec()),
        None => Err(Error::io(path, &io::ErrorKind::NotFound.into())),
    };
    let (name, text) = files[0];
    let document = reader(&format!("aliases: {{{aliases}}}"))?.decode(text.as_bytes(), Path::new(name), &mut open)?;
    Ok(document.level.to_string())
}

#[track_caller]
pub fn assert_refused<T: Debug>(result: Result<T, Error>, parts: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} lacks one of {parts:?}");
}
