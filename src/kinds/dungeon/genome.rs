use super::{
    Room, Tile,
    bits::{Bits, Board, WIDE},
};
use crate::level::Grid;

/// The part of a room that evolves. The three sets never overlap, and hold no door.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Genome<const N: usize = WIDE> {
    pub walls: Bits<N>,
    pub treasures: Bits<N>,
    pub enemies: Bits<N>,
}

impl Genome {
    /// The tiles of a room that lie on a board.
    pub fn of(room: &Room, board: &Board) -> Self {
        let all = |kind| board.of(room.tiles.iter().filter(|&(_, &tile)| tile == kind).map(|(pos, _)| pos));
        Self { walls: all(Tile::Wall), treasures: all(Tile::Treasure), enemies: all(Tile::Enemy) }
    }

    pub fn to_room(self, frame: &Frame) -> Room {
        let sets = [
            (frame.doors, Tile::Door),
            (self.walls, Tile::Wall),
            (self.treasures, Tile::Treasure),
            (self.enemies, Tile::Enemy),
        ];
        Room::of(Grid::from_fn(frame.board.size, |pos| {
            sets.iter().find(|(set, _)| set.has(frame.board.tile(pos))).map_or(Tile::Floor, |&(_, tile)| tile)
        }))
    }

    pub fn map<const M: usize>(&self, change: impl Fn(Bits) -> Bits<M>) -> Genome<M> {
        Genome { walls: change(self.walls), treasures: change(self.treasures), enemies: change(self.enemies) }
    }

    pub fn paint(&mut self, area: Bits, tile: Tile) {
        *self = self.map(|set| set - area);
        match tile {
            Tile::Wall => self.walls |= area,
            Tile::Treasure => self.treasures |= area,
            Tile::Enemy => self.enemies |= area,
            Tile::Floor | Tile::Door => {}
        }
    }

    /// Takes the tiles of an area from another genome.
    pub fn take(&mut self, area: Bits, other: &Self) {
        self.walls ^= (self.walls ^ other.walls) & area;
        self.treasures ^= (self.treasures ^ other.treasures) & area;
        self.enemies ^= (self.enemies ^ other.enemies) & area;
    }

    pub fn differences(&self, other: &Self) -> Bits {
        (self.walls ^ other.walls) | (self.treasures ^ other.treasures) | (self.enemies ^ other.enemies)
    }

    /// Every tile but floor and doors.
    pub fn filled(&self) -> Bits {
        self.walls | self.treasures | self.enemies
    }
}

/// The part of a room that does not evolve.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub board: Board,
    pub doors: Bits,
    /// Groups of tiles that must stay joined. Every open tile must be joined to one of them.
    pub routes: Vec<Bits>,
}

/// How a room's walls leave its routes.
pub struct Survey {
    pub reached: Bits,
    pub feasible: bool,
}

impl Frame {
    /// The paper's rule: doors need not reach each other.
    pub fn loose(room: &Room) -> Self {
        let board = Board::new(room.size());
        let doors = board.of(room.doors());
        Self { board, doors, routes: doors.tiles().map(Bits::one).collect() }
    }

    pub fn survey(&self, walls: Bits) -> Survey {
        let open = self.board.all - walls;
        let (mut reached, mut joined) = (Bits::NONE, true);
        for &route in &self.routes {
            if route.count() > 1 || !reached.meets(route) {
                let region = self.board.flood(route.head(), open);
                joined &= (route - region).is_empty();
                reached |= region;
            }
        }
        Survey { reached, feasible: joined && reached == open && !open.is_empty() }
    }
}
