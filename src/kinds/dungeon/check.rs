use super::{
    Level, Placed, Room, Rules, Spot, Tile,
    bits::Board,
    chart::{self, Chart},
    genome::Genome,
};
use crate::level::{Flaw, Grid, Pos, Size};
use serde::{Deserialize, Serialize};

/// A walk through a dungeon or a room.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Proof {
    /// Tiles of the level's grid from the start to the goal; in a single room, from its first door
    /// to the farthest door that this reaches.
    pub route: Vec<Pos>,
}

pub fn check(level: &Level, rules: &Rules) -> Result<Proof, Flaw> {
    let chart = sound(level, rules)?;
    let route = route(level, &chart).ok_or_else(|| Flaw::new("cut_off", "the goal cannot be reached"))?;
    Ok(Proof { route })
}

pub fn replay(level: &Level, rules: &Rules, Proof { route }: &Proof) -> Result<(), Flaw> {
    let chart = sound(level, rules)?;
    let bad = |cause: &str| Flaw::new("bad_route", format!("the route {cause}"));
    if route.is_empty() || route.first().copied() != entry(level, &chart) {
        return Err(bad("does not begin at the start"));
    }
    for step in route.windows(2) {
        if !chart.grid.get(step[1]).is_some_and(|&symbol| chart::is_open(symbol)) || step[0].steps_to(step[1]) != 1 {
            return Err(bad("takes a step that cannot be walked").at(step[0]));
        }
    }
    let end = match (level.lone_room(), level.goal) {
        (Some(_), _) => Tile::Door.symbol(),
        (None, Some(_)) => chart::GOAL,
        (None, None) => chart::START,
    };
    let last = route[route.len() - 1];
    if chart.grid[last] == end { Ok(()) } else { Err(bad("stops short").at(last)) }
}

/// The shortest walk that a [`Proof`] asks for, if there is one.
pub fn route(level: &Level, chart: &Chart) -> Option<Vec<Pos>> {
    let from = entry(level, chart)?;
    let distances = chart.walk(from);
    let to = match (level.lone_room(), level.goal) {
        (Some(lone), _) => lone.room.doors().max_by_key(|&door| distances.to(door))?,
        (None, Some(goal)) => chart.locate(level, goal)?,
        (None, None) => from,
    };
    distances.route_to(to)
}

fn entry(level: &Level, chart: &Chart) -> Option<Pos> {
    match level.lone_room() {
        Some(lone) => lone.room.doors().next(),
        None => chart.locate(level, level.start?),
    }
}

/// Looks for every flaw that a route cannot rule out.
fn sound(level: &Level, rules: &Rules) -> Result<Chart, Flaw> {
    if level.rooms.is_empty() {
        return Err(Flaw::new("no_rooms", "the dungeon has no rooms"));
    }
    let chart = Chart::of(level).ok_or_else(|| {
        Flaw::new("too_large", format!("the dungeon spreads over more than {} tiles", Size::MAX_TILES))
    })?;
    // One room with a start is entered there, and can do without doors.
    let needs_doors = level.rooms.len() > 1 || level.start.is_none();
    for Placed { place, room } in &level.rooms {
        if let Some((flaw, pos)) = room_flaw(room, needs_doors) {
            return Err(flaw.at(chart.pos(place.plus(pos)).unwrap_or_default()));
        }
    }
    if level.lone_room().is_none() {
        apart(level, &chart)?;
        connected(level, &chart)?;
        reachable(level, rules, &chart)?;
    }
    Ok(chart)
}

fn room_flaw(room: &Room, needs_doors: bool) -> Option<(Flaw, Pos)> {
    if let Err(cause) = Room::allow(room.size()) {
        return Some((Flaw::new("room_size", cause), Pos::default()));
    }
    if let Some(door) = room.doors().find(|&door| !room.size().on_border(door)) {
        return Some((Flaw::new("door_off_border", "a door is not on the border of its room"), door));
    }
    if !needs_doors {
        return None;
    }
    let board = Board::new(room.size());
    let (open, doors) = (board.all - Genome::of(room, &board).walls, board.of(room.doors()));
    if doors.is_empty() {
        return Some((Flaw::new("no_door", "a room has no door"), Pos::default()));
    }
    let lost = (open - board.flood(doors, open)).first()?;
    Some((Flaw::new("cut_off", "part of a room cannot be reached from any of its doors"), board.pos(lost)))
}

fn apart(level: &Level, chart: &Chart) -> Result<(), Flaw> {
    let size = chart.grid.size();
    let mut owners = Grid::filled(size, None);
    for (index, Placed { place, room }) in level.rooms.iter().enumerate() {
        for pos in room.size().positions().filter_map(|pos| chart.pos(place.plus(pos))) {
            if size.neighbours(pos).chain([pos]).any(|near| owners[near].is_some_and(|owner| owner != index)) {
                return Err(Flaw::new("overlap", "two rooms overlap or touch").at(pos));
            }
            owners[pos] = Some(index);
        }
    }
    match level.passages.iter().filter_map(|&point| chart.pos(point)).find(|&pos| owners[pos].is_some()) {
        Some(pos) => Err(Flaw::new("overlap", "a passage runs through a room").at(pos)),
        None => Ok(()),
    }
}

fn connected(level: &Level, chart: &Chart) -> Result<(), Flaw> {
    let mut passages = Grid::filled(chart.grid.size(), None);
    for (index, passage) in chart::groups(&chart.grid, |symbol| symbol == chart::PASSAGE).into_iter().enumerate() {
        passage.into_iter().for_each(|pos| passages[pos] = Some(index));
    }
    let beside = |door: Pos| passages.size().neighbours(door).filter_map(|pos| passages[pos]);
    for (index, connection) in level.connections.iter().enumerate() {
        let door = |spot: Spot| {
            let door = chart.locate(level, spot).filter(|_| level.tile(spot) == Some(Tile::Door));
            door.ok_or_else(|| Flaw::new("bad_connection", format!("connection {} does not end at a door", index + 1)))
        };
        let (from, to) = (door(connection.from)?, door(connection.to)?);
        if !beside(from).any(|passage| beside(to).any(|other| other == passage)) {
            return Err(Flaw::new("no_passage", "no passage joins two connected doors").at(from));
        }
    }
    Ok(())
}

fn reachable(level: &Level, rules: &Rules, chart: &Chart) -> Result<(), Flaw> {
    let shown = |spot: Option<Spot>, symbol| chart.locate(level, spot?).filter(|&pos| chart.grid[pos] == symbol);
    if level.goal.is_some() && level.goal == level.start {
        return Err(Flaw::new("no_goal", "the goal lies on the start"));
    }
    let start = shown(level.start, chart::START)
        .ok_or_else(|| Flaw::new("no_start", "the dungeon has no start on a floor tile"))?;
    if shown(level.goal, chart::GOAL).is_none() && (level.goal.is_some() || !rules.edd) {
        return Err(Flaw::new("no_goal", "the dungeon has no goal on a floor tile"));
    }
    let distances = chart.walk(start);
    match chart.grid.iter().find(|&(pos, &symbol)| chart::is_open(symbol) && distances.to(pos).is_none()) {
        Some((pos, _)) => Err(Flaw::new("cut_off", "part of the dungeon cannot be reached from the start").at(pos)),
        None => Ok(()),
    }
}
