//! What the tiles of a room mean.

use crate::level::{Error, Grid, Legend, Meaning, Tile};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The tiles of a room. The default is GVGAI's legend, with `_` added for openings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// It needs an `Open`, a `Solid`, a `Player`, a `Key` and a `Door` tile, and may have any number
    /// of each, and of `Enemy`, `Hazard`, `Treasure` and `Food`. Routes go around hazards. An `Open`
    /// tile named `opening` may stand in the border.
    pub legend: Legend,
}

impl Default for Rules {
    fn default() -> Self {
        let tiles = [
            ('.', Meaning::Open, "floor"),
            ('w', Meaning::Solid, "wall"),
            ('g', Meaning::Door, "door"),
            ('+', Meaning::Key, "key"),
            ('1', Meaning::Enemy, "enemy_quick"),
            ('2', Meaning::Enemy, "enemy"),
            ('3', Meaning::Enemy, "enemy_slow"),
            ('A', Meaning::Player, "player"),
            ('_', Meaning::Open, "opening"),
        ];
        Self::new(tiles.into_iter().map(|(symbol, meaning, name)| Tile::new(symbol, meaning, name)).collect())
    }
}

impl Rules {
    /// Rules with a game's own tiles.
    pub fn new(legend: Legend) -> Self {
        Self { legend }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        self.legend.validate()?;
        if let Some(Tile { symbol, meaning, .. }) = self.legend.tiles().iter().find(|tile| Role::of(tile).is_none()) {
            return Err(Error::setting("rules", format!("zelda rooms have no use for {symbol:?}, a {meaning:?} tile")));
        }
        let palette = Palette::of(self);
        let needed = [
            (Role::Floor, Meaning::Open),
            (Role::Wall, Meaning::Solid),
            (Role::Player, Meaning::Player),
            (Role::Key, Meaning::Key),
            (Role::Door, Meaning::Door),
        ];
        match needed.into_iter().find(|&(role, _)| palette.all(role).next().is_none()) {
            Some((_, meaning)) => Err(Error::setting("rules", format!("the legend has no {meaning:?} tile"))),
            None => Ok(()),
        }
    }
}

/// The part that a tile plays in a room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Role {
    Floor,
    Wall,
    /// Blocks a route, but is no wall. Tiles outside the legend count as this.
    Hazard,
    Opening,
    Player,
    Key,
    Door,
    Enemy,
    Loot,
}

impl Role {
    fn of(tile: &Tile) -> Option<Self> {
        Some(match tile.meaning {
            Meaning::Open if tile.name == "opening" => Self::Opening,
            Meaning::Open => Self::Floor,
            Meaning::Solid => Self::Wall,
            Meaning::Hazard => Self::Hazard,
            Meaning::Player => Self::Player,
            Meaning::Key => Self::Key,
            Meaning::Door => Self::Door,
            Meaning::Enemy => Self::Enemy,
            Meaning::Treasure | Meaning::Food => Self::Loot,
            _ => return None,
        })
    }

    pub fn blocks(self) -> bool {
        matches!(self, Self::Wall | Self::Hazard)
    }

    /// Whether a player with no key can step on it.
    pub fn is_walkable(self) -> bool {
        !self.blocks() && self != Self::Door
    }

    /// Whether it stands on the floor.
    pub fn is_thing(self) -> bool {
        matches!(self, Self::Player | Self::Key | Self::Door | Self::Enemy | Self::Loot)
    }
}

/// A legend arranged for quick look-up in both directions.
#[derive(Clone)]
pub(super) struct Palette {
    tiles: Vec<(char, Role)>,
    ascii: [Role; 128],
    others: BTreeMap<char, Role>,
}

impl Palette {
    pub fn of(rules: &Rules) -> Self {
        let tiles = rules.legend.tiles().iter().filter_map(|tile| Some((tile.symbol, Role::of(tile)?))).collect();
        let mut palette = Self { tiles, ascii: [Role::Hazard; 128], others: BTreeMap::new() };
        for &(symbol, role) in &palette.tiles {
            match palette.ascii.get_mut(symbol as usize) {
                Some(entry) => *entry = role,
                None => _ = palette.others.insert(symbol, role),
            }
        }
        palette
    }

    #[inline]
    pub fn role(&self, symbol: char) -> Role {
        self.ascii.get(symbol as usize).or_else(|| self.others.get(&symbol)).copied().unwrap_or(Role::Hazard)
    }

    pub fn roles(&self, grid: &Grid) -> Grid<Role> {
        grid.map(|&symbol| self.role(symbol))
    }

    /// The tiles with a role, in the legend's order.
    pub fn all(&self, role: Role) -> impl Iterator<Item = char> {
        self.tiles.iter().filter(move |tile| tile.1 == role).map(|tile| tile.0)
    }

    /// The usual tile for one of the roles that valid rules always have.
    pub fn first(&self, role: Role) -> char {
        self.all(role).next().expect("the rules have been validated")
    }
}
