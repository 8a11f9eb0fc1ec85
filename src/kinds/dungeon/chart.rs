//! A level as one grid of characters, and back.

use super::{Connection, Level, Placed, Point, Room, Spot, Tile};
use crate::level::{Distances, Error, Grid, Pos, Size};

pub const ROCK: char = '#';
pub const PASSAGE: char = '+';
pub const START: char = 'S';
pub const GOAL: char = 'G';

/// The tiles that a player would walk on.
pub struct Chart {
    pub origin: Point,
    pub grid: Grid,
}

impl Chart {
    /// Draws a level, unless it is too large for a grid.
    pub fn of(level: &Level) -> Option<Self> {
        let (origin, size) = extent(level)?;
        let mut chart = Self { origin, grid: Grid::filled(size, ROCK) };
        level.passages.iter().for_each(|&point| chart.draw(point, PASSAGE));
        for Placed { place, room } in &level.rooms {
            room.tiles.iter().for_each(|(pos, tile)| chart.draw(place.plus(pos), tile.symbol()));
        }
        for (spot, symbol) in [(level.start, START), (level.goal, GOAL)] {
            let spot = spot.filter(|&spot| level.tile(spot) == Some(Tile::Floor));
            if let Some(point) = spot.and_then(|spot| level.point_of(spot)) {
                chart.draw(point, symbol);
            }
        }
        Some(chart)
    }

    pub fn pos(&self, point: Point) -> Option<Pos> {
        point.within(self.origin, self.grid.size())
    }

    pub fn locate(&self, level: &Level, spot: Spot) -> Option<Pos> {
        self.pos(level.point_of(spot)?)
    }

    pub fn walk(&self, from: Pos) -> Distances {
        walk(&self.grid, from)
    }

    fn draw(&mut self, point: Point, symbol: char) {
        if let Some(pos) = self.pos(point) {
            self.grid[pos] = symbol;
        }
    }
}

pub fn is_open(symbol: char) -> bool {
    symbol != ROCK && symbol != Tile::Wall.symbol()
}

pub fn walk(grid: &Grid, from: Pos) -> Distances {
    Distances::from(grid.size(), from, |pos| is_open(grid[pos]))
}

/// The top left point and the size of a level's grid, unless it is too large.
pub fn extent(level: &Level) -> Option<(Point, Size)> {
    if let Some(Placed { place, room }) = level.lone_room() {
        return around(level, 0).map(|_| (*place, room.size()));
    }
    let holds_all = |&size: &Size| {
        (1..=Size::MAX_TILES).contains(&size.area())
            && corners(level).all(|point| point.within(Point::default(), size).is_some())
    };
    level.size.filter(holds_all).map(|size| (Point::default(), size)).or_else(|| around(level, 1))
}

/// The rectangle that holds all rooms and passages with a margin, unless it is too large.
pub fn around(level: &Level, margin: i32) -> Option<(Point, Size)> {
    let span = |along: fn(Point) -> i32| {
        let low = corners(level).map(along).min().unwrap_or(0).checked_sub(margin)?;
        let end = corners(level).map(along).max().unwrap_or(0).checked_add(margin + 1)?;
        Some((low, end.checked_sub(low)? as usize))
    };
    let ((x, width), (y, height)) = (span(|point| point.x)?, span(|point| point.y)?);
    Some((Point::new(x, y), Size::new(width, height))).filter(|(_, size)| size.area() <= Size::MAX_TILES)
}

fn corners(level: &Level) -> impl Iterator<Item = Point> {
    let rooms = level.rooms.iter().flat_map(|Placed { place, room }| {
        [*place, place.plus(Pos::new(room.size().width.saturating_sub(1), room.size().height.saturating_sub(1)))]
    });
    rooms.chain(level.passages.iter().copied())
}

/// The connected groups of tiles that pass a test, each beginning with its first in reading order.
pub fn groups(grid: &Grid, test: impl Fn(char) -> bool) -> Vec<Vec<Pos>> {
    let mut left = grid.map(|&symbol| test(symbol));
    let mut groups = Vec::new();
    for first in grid.size().positions() {
        if !std::mem::take(&mut left[first]) {
            continue;
        }
        let (mut group, mut visited) = (vec![first], 0);
        while let Some(&here) = group.get(visited) {
            group.extend(grid.size().neighbours(here).filter(|&next| std::mem::take(&mut left[next])));
            visited += 1;
        }
        groups.push(group);
    }
    groups
}

/// The level that a grid shows. Doors on one passage are connected to the first of them.
pub fn read(grid: &Grid) -> Result<Level, Error> {
    if grid.cells().is_empty() {
        return Err(Error::input("the grid has no tiles"));
    }
    if !grid.cells().iter().any(|symbol| [ROCK, PASSAGE, START, GOAL].contains(symbol)) {
        return Room::from_digits(grid).map(Level::from);
    }
    let mut level = Level { size: Some(grid.size()), ..Level::default() };
    let mut doors = Grid::filled(grid.size(), None);
    for tiles in groups(grid, |symbol| symbol != ROCK && symbol != PASSAGE) {
        let corner = tiles[0];
        let mut room = Room::of(Grid::filled(rectangle(&tiles)?, Tile::Floor));
        for at in tiles {
            let spot = Spot::new(level.rooms.len(), Pos::new(at.x - corner.x, at.y - corner.y));
            let refuse = |cause: &str| Error::input(cause).at(at.y + 1, at.x + 1);
            match grid[at] {
                START if level.start.replace(spot).is_some() => return Err(refuse("this is a second start")),
                GOAL if level.goal.replace(spot).is_some() => return Err(refuse("this is a second goal")),
                START | GOAL => {}
                symbol => {
                    let tile = Tile::from_symbol(symbol).ok_or_else(|| refuse(&format!("unknown tile {symbol:?}")))?;
                    room.tiles[spot.pos] = tile;
                    doors[at] = (tile == Tile::Door).then_some(spot);
                }
            }
        }
        level.rooms.push(Placed { place: Point::default().plus(corner), room });
    }
    for passage in groups(grid, |symbol| symbol == PASSAGE) {
        let beside = passage.iter().flat_map(|&pos| grid.size().neighbours(pos));
        let mut ends: Vec<Spot> = beside.filter_map(|pos| doors[pos]).collect();
        ends.sort_by_key(|spot| (spot.room, spot.pos));
        ends.dedup();
        level.connections.extend(ends.iter().skip(1).map(|&to| Connection { from: ends[0], to }));
        level.passages.extend(passage.into_iter().map(|pos| Point::default().plus(pos)));
    }
    Ok(level)
}

/// The size of the rectangle that a group of tiles fills.
fn rectangle(tiles: &[Pos]) -> Result<Size, Error> {
    let corner = tiles[0];
    let end = tiles.iter().fold(corner, |end, pos| Pos::new(end.x.max(pos.x), end.y.max(pos.y)));
    let size = Size::new(end.x - corner.x + 1, end.y - corner.y + 1);
    if size.area() == tiles.len() && tiles.iter().all(|pos| pos.x >= corner.x) {
        return Ok(size);
    }
    let cause = format!("the room that begins here is not a rectangle with `{ROCK}` or `{PASSAGE}` all around it");
    Err(Error::input(cause).at(corner.y + 1, corner.x + 1))
}
