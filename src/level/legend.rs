use super::{Error, Flaw, Grid};
use serde::{Deserialize, Serialize};

/// What a tile is to a game. It decides the collider and the marker that the tile is spawned with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Meaning {
    /// Floor or air.
    Open,
    /// Blocks from every side.
    Solid,
    /// Can be stood on, and jumped through from below.
    OneWay,
    /// Hurts or kills on touch.
    Hazard,
    /// Where the player starts.
    Player,
    /// Ends the level when it is reached.
    Goal,
    /// Leads out of a room.
    Door,
    /// Opens a door.
    Key,
    /// Where an enemy starts.
    Enemy,
    /// Something to collect.
    Treasure,
    /// Restores stamina.
    Food,
    /// Must be touched before the goal opens.
    Switch,
    /// A player's home on a strategy map.
    Base,
    /// Something for players to fight over on a strategy map.
    Resource,
}

impl Meaning {
    /// Whether the tile is part of the ground, rather than a thing that stands on it.
    pub fn is_terrain(self) -> bool {
        matches!(self, Self::Open | Self::Solid | Self::OneWay)
    }
}

/// One entry of a [`Legend`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Tile {
    /// Its character in text and in a [`Grid`].
    pub symbol: char,
    /// What it is to a game.
    pub meaning: Meaning,
    /// Its name, which also picks its picture. Empty means the usual picture for its meaning.
    #[serde(default)]
    pub name: String,
}

impl Tile {
    /// A tile with its character, meaning and name.
    pub fn new(symbol: char, meaning: Meaning, name: impl Into<String>) -> Self {
        Self { symbol, meaning, name: name.into() }
    }
}

/// The tiles that a level may hold.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Legend(Vec<Tile>);

impl Legend {
    /// The entries, in order.
    pub fn tiles(&self) -> &[Tile] {
        &self.0
    }

    /// The entry for a character.
    pub fn get(&self, symbol: char) -> Option<&Tile> {
        self.0.iter().find(|tile| tile.symbol == symbol)
    }

    /// What a character means.
    pub fn meaning(&self, symbol: char) -> Option<Meaning> {
        self.get(symbol).map(|tile| tile.meaning)
    }

    /// The first entry with a meaning.
    pub fn first(&self, meaning: Meaning) -> Option<&Tile> {
        self.0.iter().find(|tile| tile.meaning == meaning)
    }

    /// Refuses a legend that lists a character twice.
    pub fn validate(&self) -> Result<(), Error> {
        let mut seen = rustc_hash::FxHashSet::default();
        match self.0.iter().find(|tile| !seen.insert(tile.symbol)) {
            Some(tile) => Err(Error::setting("rules", format!("the tile {:?} is listed twice", tile.symbol))),
            None => Ok(()),
        }
    }

    /// Finds the first tile of `grid` that is not listed, as the flaw `unknown_tile`.
    pub fn check(&self, grid: &Grid) -> Result<(), Flaw> {
        match grid.iter().find(|&(_, &symbol)| self.get(symbol).is_none()) {
            Some((pos, &symbol)) => Err(Flaw::new("unknown_tile", self.unknown(symbol)).at(pos)),
            None => Ok(()),
        }
    }

    pub(crate) fn unknown(&self, symbol: char) -> String {
        let known: Vec<String> = self.0.iter().map(|tile| tile.symbol.to_string()).collect();
        format!("unknown tile {symbol:?}; the tiles are {}", known.join(" "))
    }
}

impl FromIterator<Tile> for Legend {
    fn from_iter<I: IntoIterator<Item = Tile>>(tiles: I) -> Self {
        Self(tiles.into_iter().collect())
    }
}
