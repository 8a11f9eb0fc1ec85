use super::{Room, Tile, chart};
use crate::level::{Pos, Size};
use serde::{Deserialize, Serialize};

/// A tile of the world in which rooms are placed: `x` runs right and `y` runs down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "(i32, i32)", into = "(i32, i32)")]
pub struct Point {
    /// The column.
    pub x: i32,
    /// The row.
    pub y: i32,
}

impl Point {
    /// The tile in column `x` of row `y`.
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }

    pub(super) fn plus(self, pos: Pos) -> Self {
        Self::new(self.x.saturating_add(pos.x as i32), self.y.saturating_add(pos.y as i32))
    }

    /// Its place in a rectangle whose top left tile is `corner`, if it lies inside.
    pub(super) fn within(self, corner: Self, size: Size) -> Option<Pos> {
        let along = |to: i32, from: i32| usize::try_from(to.checked_sub(from)?).ok();
        Some(Pos::new(along(self.x, corner.x)?, along(self.y, corner.y)?)).filter(|&pos| size.contains(pos))
    }
}

impl From<(i32, i32)> for Point {
    fn from((x, y): (i32, i32)) -> Self {
        Self { x, y }
    }
}

impl From<Point> for (i32, i32) {
    fn from(point: Point) -> Self {
        (point.x, point.y)
    }
}

/// A tile of one room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Spot {
    /// The room's index in [`Level::rooms`].
    pub room: usize,
    /// The tile, from the room's top left.
    pub pos: Pos,
}

impl Spot {
    /// The tile `pos` of room number `room`.
    pub const fn new(room: usize, pos: Pos) -> Self {
        Self { room, pos }
    }
}

/// Two doors that lead to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Connection {
    /// One door.
    pub from: Spot,
    /// The other.
    pub to: Spot,
}

impl Connection {
    /// The door at the far end from `door`, if that is one of the two.
    pub fn beyond(&self, door: Spot) -> Option<Spot> {
        (door == self.from).then_some(self.to).or((door == self.to).then_some(self.from))
    }
}

/// A room with its place in the world.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Placed {
    /// Where its top left tile lies.
    pub place: Point,
    /// The room.
    pub room: Room,
}

/// A dungeon or a single room, finished or not.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Level {
    pub(super) rooms: Vec<Placed>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) connections: Vec<Connection>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) passages: Vec<Point>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) start: Option<Spot>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) goal: Option<Spot>,
    /// The size of its grid, from the world's (0, 0). Without one the grid fits around the rooms.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) size: Option<Size>,
}

impl Level {
    /// The rooms.
    pub fn rooms(&self) -> &[Placed] {
        &self.rooms
    }

    /// The pairs of doors that lead to each other.
    pub fn connections(&self) -> &[Connection] {
        &self.connections
    }

    /// The tiles dug between rooms.
    pub fn passages(&self) -> &[Point] {
        &self.passages
    }

    /// Where the player starts.
    pub fn start(&self) -> Option<Spot> {
        self.start
    }

    /// Where the dungeon ends.
    pub fn goal(&self) -> Option<Spot> {
        self.goal
    }

    /// The tile of a room that lies at a point of the world.
    pub fn spot_at(&self, point: Point) -> Option<Spot> {
        let mut rooms = self.rooms.iter().enumerate();
        rooms.find_map(|(index, placed)| Some(Spot::new(index, point.within(placed.place, placed.room.size())?)))
    }

    /// Where in the world a tile of a room lies, if there is such a tile.
    pub fn point_of(&self, spot: Spot) -> Option<Point> {
        self.tile(spot).map(|_| self.rooms[spot.room].place.plus(spot.pos))
    }

    /// The point of the world at the top left of the level's grid, in which proofs and flaws are placed.
    pub fn origin(&self) -> Point {
        chart::extent(self).map_or(Point::default(), |(origin, _)| origin)
    }

    pub(super) fn tile(&self, spot: Spot) -> Option<Tile> {
        self.rooms.get(spot.room)?.room.tiles.get(spot.pos).copied()
    }

    /// The room of a level that is nothing more.
    pub(super) fn lone_room(&self) -> Option<&Placed> {
        let bare = self.connections.is_empty() && self.passages.is_empty() && self.start.or(self.goal).is_none();
        self.rooms.first().filter(|_| bare && self.rooms.len() == 1 && self.size.is_none())
    }

    /// The start and the goal, where they lie in a room.
    pub(super) fn marks(&self, room: usize) -> Vec<Pos> {
        let marks = [self.start, self.goal].into_iter().flatten();
        marks.filter(|&spot| spot.room == room && self.tile(spot).is_some()).map(|spot| spot.pos).collect()
    }
}

impl From<Room> for Level {
    fn from(room: Room) -> Self {
        Self { rooms: vec![Placed { place: Point::default(), room }], ..Self::default() }
    }
}
