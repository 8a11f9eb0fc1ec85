use crate::level::{Error, Grid, Pos, Size};
use serde::{Deserialize, Serialize};
use std::{fmt, ops::RangeInclusive, str::FromStr};

/// What a tile of a room holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Tile {
    /// Nothing.
    #[default]
    Floor,
    /// The only tile that cannot be walked on.
    Wall,
    /// Something to collect.
    Treasure,
    /// Something to fight.
    Enemy,
    /// A way in and out, on the border.
    Door,
}

impl Tile {
    /// Its digit in text.
    pub fn symbol(self) -> char {
        char::from(b'0' + self as u8)
    }

    pub(super) fn from_symbol(symbol: char) -> Option<Self> {
        match symbol {
            '0' => Some(Self::Floor),
            '1' => Some(Self::Wall),
            '2' => Some(Self::Treasure),
            '3' => Some(Self::Enemy),
            // Old rooms of the Evolutionary Dungeon Designer write their entrance as 5.
            '4' | '5' => Some(Self::Door),
            _ => None,
        }
    }
}

/// A rectangle of tiles with no frame: all around it counts as wall. As text it is a line of digits
/// for each row.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Room {
    pub(super) tiles: Grid<Tile>,
    pub(super) locks: Grid<bool>,
}

impl Room {
    /// The widths and heights that a playable room may have.
    pub const SIDES: RangeInclusive<usize> = 3..=20;

    /// A room of floor.
    pub fn new(size: Size) -> Result<Self, Error> {
        Self::allow(size).map_err(|cause| Error::setting("size", cause))?;
        Ok(Self::of(Grid::filled(size, Tile::Floor)))
    }

    /// Columns and rows.
    pub fn size(&self) -> Size {
        self.tiles.size()
    }

    /// Its tiles.
    pub fn tiles(&self) -> &Grid<Tile> {
        &self.tiles
    }

    /// Its tiles as digits.
    pub fn to_grid(&self) -> Grid {
        self.tiles.map(|tile| tile.symbol())
    }

    /// Its doors, in reading order.
    pub fn doors(&self) -> impl Iterator<Item = Pos> {
        self.tiles.iter().filter(|&(_, &tile)| tile == Tile::Door).map(|(pos, _)| pos)
    }

    /// Whether a tile is kept from changing, by edits and by suggestions alike.
    pub fn is_locked(&self, pos: Pos) -> bool {
        self.locks.get(pos) == Some(&true)
    }

    pub(super) fn of(tiles: Grid<Tile>) -> Self {
        Self { locks: Grid::filled(tiles.size(), false), tiles }
    }

    pub(super) fn from_digits(grid: &Grid) -> Result<Self, Error> {
        match grid.iter().find(|&(_, &symbol)| Tile::from_symbol(symbol).is_none()) {
            Some((pos, symbol)) => {
                Err(Error::input(format!("unknown tile {symbol:?}; a room's tiles are 0 1 2 3 4"))
                    .at(pos.y + 1, pos.x + 1))
            }
            None => Ok(Self::of(grid.map(|&symbol| Tile::from_symbol(symbol).unwrap_or_default()))),
        }
    }

    pub(super) fn count(&self, tile: Tile) -> usize {
        self.tiles.cells().iter().filter(|&&other| other == tile).count()
    }

    pub(super) fn allow(size: Size) -> Result<(), String> {
        if Self::SIDES.contains(&size.width) && Self::SIDES.contains(&size.height) {
            return Ok(());
        }
        let (least, most) = Self::SIDES.into_inner();
        Err(format!("a room is from {least}x{least} to {most}x{most}, not {size}"))
    }
}

impl FromStr for Room {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_digits(&text.parse()?)
    }
}

impl fmt::Display for Room {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_grid().fmt(f)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Room", deny_unknown_fields)]
struct Stored {
    tiles: Grid,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    locks: Vec<Pos>,
}

impl From<Room> for Stored {
    fn from(room: Room) -> Self {
        Self { tiles: room.to_grid(), locks: room.size().positions().filter(|&pos| room.is_locked(pos)).collect() }
    }
}

impl TryFrom<Stored> for Room {
    type Error = String;

    fn try_from(Stored { tiles, locks }: Stored) -> Result<Self, String> {
        let mut room = Self::from_digits(&tiles).map_err(|error| format!("in a room's tiles, {error}"))?;
        for pos in locks {
            if !room.size().contains(pos) {
                return Err(format!("the lock at ({}, {}) is outside its {} room", pos.x, pos.y, room.size()));
            }
            room.locks[pos] = true;
        }
        Ok(room)
    }
}
