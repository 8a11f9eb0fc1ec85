//! Rules prepared for use: tile tables, patterns and the agent's moves.

use super::{
    Danger, Direction, Movement, Rules,
    agent::Moves,
    slice::{MAX_BREADTH, MAX_LENGTH, Slice, Spot, Tiles},
    structures::Pattern,
    validate,
};
use crate::level::{Error, Flaw, Grid, Meaning, Pos, Size};
use std::sync::{Arc, Mutex, PoisonError};

/// Prepared rule sets that are kept, since deriving jumps costs more than checking a level.
const REMEMBERED: usize = 8;
const NO_TILE: u8 = u8::MAX;

pub(super) struct Game {
    pub rules: Rules,
    pub moves: Arc<Moves>,
    pub structures: Vec<Pattern>,
    pub ornaments: Vec<Pattern>,
    /// The background tile.
    pub open: u8,
    ascii: [u8; 128],
    traits: Vec<Traits>,
}

#[derive(Clone, Copy)]
struct Traits {
    symbol: char,
    meaning: Meaning,
    structure: bool,
    dangers: u8,
}

impl Game {
    /// Validates and prepares rules, or finds them prepared.
    pub fn of(rules: &Rules) -> Result<Arc<Self>, Error> {
        static RECENT: Mutex<Vec<Arc<Game>>> = Mutex::new(Vec::new());
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(game) = recent().iter().find(|game| game.rules == *rules) {
            return Ok(game.clone());
        }
        validate::rules(rules)?;
        let game = Arc::new(Self::prepare(rules.clone()));
        let mut recent = recent();
        recent.truncate(REMEMBERED - 1);
        recent.insert(0, game.clone());
        Ok(game)
    }

    fn prepare(rules: Rules) -> Self {
        let traits = rules.tiles.tiles().iter().map(|tile| Traits {
            symbol: tile.symbol,
            meaning: tile.meaning,
            structure: rules.structures.iter().flatten().any(|row| row.contains(tile.symbol)),
            dangers: danger_bits(
                &rules,
                |danger| matches!(danger, Danger::Tiles(tiles) if tiles.contains(tile.symbol)),
            ),
        });
        let traits: Vec<Traits> = traits.collect();
        let index = |wanted: &dyn Fn(&Traits) -> bool| traits.iter().position(wanted).map_or(NO_TILE, |at| at as u8);
        let mut game = Self {
            moves: Arc::new(Moves::of(&rules)),
            structures: Vec::new(),
            ornaments: Vec::new(),
            open: index(&|tile| tile.meaning == Meaning::Open),
            ascii: std::array::from_fn(|code| index(&|tile| tile.symbol as usize == code)),
            traits,
            rules,
        };
        let patterns = |blocks: &[Vec<String>]| -> Vec<Pattern> {
            let slices = blocks.iter().filter_map(|rows| game.slices(&Grid::from_rows(rows).ok()?).ok());
            slices.map(Pattern::new).collect()
        };
        (game.structures, game.ornaments) = (patterns(&game.rules.structures), patterns(&game.rules.ornaments));
        game
    }

    pub fn is_horizontal(&self) -> bool {
        self.rules.direction == Direction::Horizontal
    }

    /// Whether the frame is part of a level, rather than padding for the agent.
    pub fn shows_frame(&self) -> bool {
        matches!(self.rules.movement, Movement::Run { .. })
    }

    pub fn tile(&self, symbol: char) -> Option<u8> {
        match self.ascii.get(symbol as usize) {
            Some(&tile) => (tile != NO_TILE).then_some(tile),
            None => self.traits.iter().position(|tile| tile.symbol == symbol).map(|at| at as u8),
        }
    }

    pub fn meaning(&self, tile: u8) -> Meaning {
        self.traits[usize::from(tile)].meaning
    }

    pub fn is_structure(&self, tile: u8) -> bool {
        self.traits[usize::from(tile)].structure
    }

    pub fn slice(&self, tiles: Tiles) -> Slice {
        let mut slice = Slice::default();
        for (across, &tile) in tiles.iter().enumerate() {
            let (traits, bit) = (self.traits[usize::from(tile)], 1 << across);
            slice.dangers |= traits.dangers;
            slice.structure |= u64::from(traits.structure) << across;
            match traits.meaning {
                Meaning::Solid => slice.solid |= bit,
                Meaning::OneWay => slice.one_way |= bit,
                Meaning::Hazard => slice.hazard |= bit,
                Meaning::Enemy => slice.enemy |= bit,
                Meaning::Treasure => slice.treasure |= bit,
                Meaning::Food => slice.food |= bit,
                Meaning::Switch => slice.switch |= bit,
                Meaning::Player => slice.start |= bit,
                Meaning::Goal => slice.goal |= bit,
                _ => {}
            }
        }
        if slice.solid & 1 == 0 {
            slice.dangers |= danger_bits(&self.rules, |danger| *danger == Danger::Gap);
        }
        Slice { tiles, ..slice }
    }

    /// Slices of the rules, cut to `breadth` or filled up to it with their last tile.
    pub fn fitted(&self, texts: &[String], breadth: usize) -> Vec<Slice> {
        let fit = |text: &String| {
            let mut tiles: Tiles = text.chars().filter_map(|symbol| self.tile(symbol)).collect();
            tiles.resize(breadth, tiles.last().copied().unwrap_or(self.open));
            self.slice(tiles)
        };
        texts.iter().map(fit).collect()
    }

    /// The frame's slices after a level that ends with `last`.
    pub fn closing(&self, last: &Slice) -> Vec<Slice> {
        let mut closing = vec![last.clone(); self.rules.frame.repeat_last];
        closing.extend(self.fitted(&self.rules.frame.closing, last.tiles.len()));
        closing
    }

    /// The slices and the tiles in each, for a level of `size`.
    pub fn length_and_breadth(&self, size: Size) -> (usize, usize) {
        if self.is_horizontal() { (size.width, size.height) } else { (size.height, size.width) }
    }

    pub fn size(&self, length: usize, breadth: usize) -> Size {
        if self.is_horizontal() { Size::new(length, breadth) } else { Size::new(breadth, length) }
    }

    /// The column and row of a tile, which may lie outside a level of `size`.
    pub fn place(&self, size: Size, along: i32, across: i32) -> (i32, i32) {
        let (x, up) = if self.is_horizontal() { (along, across) } else { (across, along) };
        (x, size.height as i32 - 1 - up)
    }

    /// The reverse of [`Game::place`].
    pub fn along_and_across(&self, size: Size, x: i64, y: i64) -> (i64, i64) {
        let up = size.height as i64 - 1 - y;
        if self.is_horizontal() { (x, up) } else { (up, x) }
    }

    /// The tile of a level of `size` that is nearest to a spot.
    pub fn pos(&self, size: Size, spot: Spot) -> Pos {
        let (x, up) = if self.is_horizontal() { (spot.along, spot.across) } else { (spot.across, spot.along) };
        Pos::new(x.min(size.width - 1), (size.height - 1).saturating_sub(up))
    }

    /// A level's slices in play order. There is at least one.
    pub fn slices(&self, grid: &Grid) -> Result<Vec<Slice>, Flaw> {
        let size = grid.size();
        let (length, breadth) = self.length_and_breadth(size);
        if !(1..=MAX_BREADTH).contains(&breadth) || !(1..=MAX_LENGTH).contains(&length) {
            let largest = self.size(MAX_LENGTH, MAX_BREADTH);
            return Err(Flaw::new("bad_size", format!("the level is {size}, but must be from 1x1 to {largest}")));
        }
        let mut slices = Vec::with_capacity(length);
        for along in 0..length {
            let mut tiles = Tiles::new();
            for across in 0..breadth {
                let pos = self.pos(size, Spot { along, across });
                let unknown = || Flaw::new("unknown_tile", self.rules.tiles.unknown(grid[pos])).at(pos);
                tiles.push(self.tile(grid[pos]).ok_or_else(unknown)?);
            }
            slices.push(self.slice(tiles));
        }
        Ok(slices)
    }

    pub fn grid(&self, slices: &[Slice]) -> Grid {
        let size = self.size(slices.len(), slices.first().map_or(0, |slice| slice.tiles.len()));
        Grid::from_fn(size, |pos| {
            let (along, across) = self.along_and_across(size, pos.x as i64, pos.y as i64);
            self.traits[usize::from(slices[along as usize].tiles[across as usize])].symbol
        })
    }

    pub fn text(&self, slice: &Slice) -> String {
        slice.tiles.iter().map(|&tile| self.traits[usize::from(tile)].symbol).collect()
    }
}

fn danger_bits(rules: &Rules, applies: impl Fn(&Danger) -> bool) -> u8 {
    rules.dangers.iter().enumerate().map(|(index, danger)| u8::from(applies(danger)) << index).sum()
}
