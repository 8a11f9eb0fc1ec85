//! Edits that keep a level consistent. One that is refused changes nothing.

use super::{Connection, Level, Placed, Point, Room, Spot, Tile, genome::Genome, limits::Limits, passages};
use crate::level::{Error, Grid, Pos, Size};

/// How far from the world's (0, 0) a room may be put, which keeps the level's grid within bounds.
const REACH: i32 = 1000;

impl Level {
    /// Adds a room with its top left tile at `place`, and gives its index.
    pub fn add_room(&mut self, place: Point, room: Room) -> Result<usize, Error> {
        Room::allow(room.size()).map_err(Error::input)?;
        self.has_space(None, place, room.size())?;
        self.rooms.push(Placed { place, room });
        passages::dig(self);
        Ok(self.rooms.len() - 1)
    }

    /// Moves a room. A connection that is left with no space for its passage becomes a flaw.
    pub fn move_room(&mut self, index: usize, place: Point) -> Result<(), Error> {
        self.has_space(Some(index), place, self.room(index)?.size())?;
        self.rooms[index].place = place;
        passages::dig(self);
        Ok(())
    }

    /// Moves a room's right and bottom edges. Doors, the start and the goal move to stay in it.
    pub fn resize_room(&mut self, index: usize, size: Size) -> Result<(), Error> {
        let old = self.room(index)?;
        Room::allow(size).map_err(Error::input)?;
        self.has_space(Some(index), self.rooms[index].place, size)?;
        let inside = |pos: Pos| Pos::new(pos.x.min(size.width - 1), pos.y.min(size.height - 1));
        let with_edge = |pos: Pos| {
            let along = |at: usize, old: usize, new: usize| if at == old - 1 { new - 1 } else { at.min(new - 1) };
            Pos::new(along(pos.x, old.size().width, size.width), along(pos.y, old.size().height, size.height))
        };
        let kept = |pos| old.tiles.get(pos).copied().filter(|&tile| tile != Tile::Door).unwrap_or_default();
        let mut room = Room { tiles: Grid::from_fn(size, kept), locks: Grid::from_fn(size, |pos| old.is_locked(pos)) };
        let doors = old.doors().map(|door| (with_edge(door), Tile::Door));
        let mut taken = Vec::new();
        for (pos, tile) in doors.chain(self.marks(index).into_iter().map(|mark| (inside(mark), Tile::Floor))) {
            if taken.contains(&pos) {
                return Err(Error::input("two doors, or the start or the goal, would land on one tile"));
            }
            taken.push(pos);
            room.tiles[pos] = tile;
        }
        if old.tiles.iter().any(|(pos, tile)| old.is_locked(pos) && room.tiles.get(pos) != Some(tile)) {
            return Err(Error::input("that size would change a locked tile"));
        }
        let mut resized = self.clone();
        let ends = resized.connections.iter_mut().flat_map(|connection| [&mut connection.from, &mut connection.to]);
        ends.filter(|end| end.room == index).for_each(|end| end.pos = with_edge(end.pos));
        let marks = resized.start.iter_mut().chain(&mut resized.goal);
        marks.filter(|mark| mark.room == index).for_each(|mark| mark.pos = inside(mark.pos));
        resized.rooms[index].room = room;
        passages::dig(&mut resized);
        *self = resized;
        Ok(())
    }

    /// Removes a room with its connections. Later rooms move down one index.
    pub fn remove_room(&mut self, index: usize) -> Result<(), Error> {
        self.room(index)?;
        while let Some(gone) = self.connections.iter().position(|c| c.from.room == index || c.to.room == index) {
            self.unlink(gone);
        }
        self.rooms.remove(index);
        self.start = self.start.filter(|spot| spot.room != index);
        self.goal = self.goal.filter(|spot| spot.room != index);
        let ends = self.connections.iter_mut().flat_map(|connection| [&mut connection.from, &mut connection.to]);
        for spot in ends.chain(&mut self.start).chain(&mut self.goal) {
            spot.room -= usize::from(spot.room > index);
        }
        passages::dig(self);
        Ok(())
    }

    /// Turns a border tile of each of two rooms into a door, and digs a passage between them.
    pub fn connect(&mut self, from: Spot, to: Spot) -> Result<(), Error> {
        if from.room == to.room {
            return Err(Error::input("a connection joins two different rooms"));
        }
        if self.is_connected(from) || self.is_connected(to) {
            return Err(Error::input("that door is connected already"));
        }
        let mut joined = self.clone();
        joined.paint(from, Tile::Door)?;
        joined.paint(to, Tile::Door)?;
        joined.connections.push(Connection { from, to });
        if passages::dig(&mut joined).last() != Some(&true) {
            return Err(Error::input("no passage fits: line the doors up, or leave three tiles between the rooms"));
        }
        *self = joined;
        Ok(())
    }

    /// Removes a connection. Its doors become floor, unless they are locked.
    pub fn disconnect(&mut self, index: usize) -> Result<(), Error> {
        if index >= self.connections.len() {
            return Err(Error::input(format!("there is no connection {index}")));
        }
        self.unlink(index);
        passages::dig(self);
        Ok(())
    }

    /// Puts the start on a tile, which becomes floor.
    pub fn set_start(&mut self, spot: Spot) -> Result<(), Error> {
        self.clear_for_mark(spot, self.goal)?;
        self.start = Some(spot);
        Ok(())
    }

    /// Puts the goal on a tile, which becomes floor.
    pub fn set_goal(&mut self, spot: Spot) -> Result<(), Error> {
        self.clear_for_mark(spot, self.start)?;
        self.goal = Some(spot);
        Ok(())
    }

    /// Changes a tile, unless it is locked, a connected door, the start or the goal.
    pub fn paint(&mut self, spot: Spot, tile: Tile) -> Result<(), Error> {
        if self.existing(spot)? == tile {
            return Ok(());
        }
        let room = &self.rooms[spot.room].room;
        let refusal = if room.is_locked(spot.pos) {
            "that tile is locked"
        } else if self.is_connected(spot) {
            "that door is connected to another room"
        } else if self.marks(spot.room).contains(&spot.pos) && tile != Tile::Floor {
            "that tile holds the start or the goal"
        } else if tile == Tile::Door && !room.size().on_border(spot.pos) {
            "a door must be on the border of its room"
        } else {
            self.rooms[spot.room].room.tiles[spot.pos] = tile;
            return Ok(());
        };
        Err(Error::input(refusal))
    }

    /// Locks or unlocks a tile.
    pub fn lock(&mut self, spot: Spot, locked: bool) -> Result<(), Error> {
        self.existing(spot)?;
        self.rooms[spot.room].room.locks[spot.pos] = locked;
        Ok(())
    }

    /// Gives a room the tiles of a suggestion, unless that would change a door or a locked tile, or
    /// cut a route between its doors, the start and the goal.
    pub fn apply(&mut self, index: usize, suggestion: &Room) -> Result<(), Error> {
        let limits = Limits::of(self, index)?;
        let (room, marks) = (self.room(index)?, self.marks(index));
        if suggestion.size() != room.size() || !suggestion.doors().eq(room.doors()) {
            return Err(Error::input("the suggestion was made for another size or other doors"));
        }
        let is_fixed = |pos| room.is_locked(pos) || marks.contains(&pos);
        if room.tiles.iter().any(|(pos, &tile)| is_fixed(pos) && suggestion.tiles[pos] != tile) {
            return Err(Error::input("the suggestion would change a locked tile, the start or the goal"));
        }
        if !limits.frame.survey(Genome::of(suggestion, &limits.frame.board).walls).feasible {
            return Err(Error::input("the suggestion would cut a route through the room"));
        }
        self.rooms[index].room.tiles = suggestion.tiles.clone();
        Ok(())
    }

    pub(super) fn room(&self, index: usize) -> Result<&Room, Error> {
        let placed = self.rooms.get(index).ok_or_else(|| Error::input(format!("there is no room {index}")))?;
        Ok(&placed.room)
    }

    fn existing(&self, spot: Spot) -> Result<Tile, Error> {
        let Spot { room, pos } = spot;
        self.tile(spot).ok_or_else(|| Error::input(format!("there is no tile ({}, {}) in room {room}", pos.x, pos.y)))
    }

    fn is_connected(&self, door: Spot) -> bool {
        self.connections.iter().any(|connection| connection.beyond(door).is_some())
    }

    fn unlink(&mut self, index: usize) {
        let Connection { from, to } = self.connections.remove(index);
        for door in [from, to] {
            // Refused for a door that is locked or still connected, which then stays.
            self.paint(door, Tile::Floor).ok();
        }
    }

    fn clear_for_mark(&mut self, spot: Spot, other: Option<Spot>) -> Result<(), Error> {
        if other == Some(spot) || self.existing(spot)? == Tile::Door {
            return Err(Error::input("the start and the goal each need a tile of their own, and not a door"));
        }
        self.paint(spot, Tile::Floor)
    }

    fn has_space(&self, moving: Option<usize>, place: Point, size: Size) -> Result<(), Error> {
        if ![place.x, place.y].iter().all(|at| (-REACH..=REACH).contains(at)) {
            return Err(Error::input(format!("a room must lie within {REACH} tiles of the middle of the world")));
        }
        let end = place.plus(Pos::new(size.width, size.height));
        let touches = |other: &Placed| {
            let other_end = other.place.plus(Pos::new(other.room.size().width, other.room.size().height));
            place.x <= other_end.x && other.place.x <= end.x && place.y <= other_end.y && other.place.y <= end.y
        };
        if self.rooms.iter().enumerate().any(|(index, other)| Some(index) != moving && touches(other)) {
            return Err(Error::input("rooms need a tile of rock between them"));
        }
        Ok(())
    }
}
