//! Turns a request for a whole dungeon into numbers, or refuses it.

use super::{count, require};
use crate::{
    kinds::dungeon::{Dungeon, Measure, Room, chart},
    level::{Error, Pin, Request, Size},
};

/// The space that a room and the rock beside it take, where nothing else decides.
const SLOT: Size = Size::new(15, 11);
/// The smallest room with a tile of rock.
const LEAST_SLOT: usize = *Room::SIDES.start() + 1;
const LONGEST_SIDE: usize = 256;
const MOST_ROOMS: usize = 300;
const USUAL_ROOMS: usize = 10;
/// The steps that a route gains, on average, from one more room.
const STEPS_PER_ROOM: f64 = 9.0;

/// Rooms lie in a lattice of slots, at most one in each.
#[derive(Clone, Debug)]
pub struct Plan {
    pub size: Size,
    pub lattice: Size,
    pub rooms: usize,
    /// The loops that it must have, if the request says.
    pub loops: Option<usize>,
    pub enemies: Option<usize>,
    pub treasures: Option<usize>,
    pub route: Option<f64>,
    pub pins: Vec<Pin>,
    pub curve: Vec<f64>,
}

impl Plan {
    pub fn new(request: &Request<Dungeon>) -> Result<Self, Error> {
        if !request.options.doors.is_empty() {
            return Err(Error::setting("doors", "a dungeon's doors follow from its layout; this option is for `room`"));
        }
        let curve = &request.options.difficulty;
        if let Some(value) = curve.iter().find(|value| !(0.0..=1.0).contains(*value)) {
            return Err(Error::setting("difficulty", format!("{value} is not from 0 to 1")));
        }
        let capacity = request.size.map_or(Ok(MOST_ROOMS), capacity)?;
        let rooms = count(request, Measure::Rooms, [2, capacity], "no more fit, and `room` makes single rooms")?;
        let loops = count(request, Measure::Loops, [0, most_loops(rooms.unwrap_or(capacity))], "more need more rooms")?;
        let route = request.target_on(Measure::RouteLength).map(|target| target.value);
        let rooms = rooms.unwrap_or_else(|| {
            let usual = match (request.size, route) {
                (Some(size), _) => (usual_lattice(size).area() * 5).div_ceil(6),
                (None, Some(steps)) => USUAL_ROOMS.max((steps / STEPS_PER_ROOM) as usize),
                (None, None) => USUAL_ROOMS,
            };
            let enough = (2..capacity).find(|&rooms| most_loops(rooms) >= loops.unwrap_or(0)).unwrap_or(capacity);
            usual.max(enough).min(capacity)
        });
        let size = request.size.unwrap_or_else(|| size_for(rooms));
        let lattice = lattice(size, rooms);
        let (space, why) = (size.area() / 8, "no more fit a dungeon of that size");
        require(request, Measure::RouteLength, 1.0, (size.area() / 2) as f64, why)?;
        let pinned = |symbol| request.pins.iter().filter(|pin| pin.tile == symbol).count();
        let stock = |measure, symbol| count(request, measure, [pinned(symbol), space.max(pinned(symbol))], why);
        let (enemies, treasures) = (stock(Measure::Enemies, '3')?, stock(Measure::Treasures, '2')?);
        if pinned(chart::START).max(pinned(chart::GOAL)) > 1 {
            return Err(Error::setting("pins", "a dungeon has one start and one goal"));
        }
        for &Pin { pos, tile } in &request.pins {
            if !size.contains(pos) || (size.on_border(pos) && tile != chart::ROCK) {
                let cause = format!("({}, {}) is not inside the outer wall of a {size} dungeon", pos.x, pos.y);
                return Err(Error::setting("pins", cause));
            }
        }
        let curve = if curve.is_empty() { vec![0.0, 1.0] } else { curve.clone() };
        Ok(Self { size, lattice, rooms, loops, enemies, treasures, route, pins: request.pins.clone(), curve })
    }

    /// The danger at some progress from 0, the start, to 1, the goal.
    pub fn danger(&self, progress: f64) -> f64 {
        let last = self.curve.len() - 1;
        let along = progress.min(1.0) * last as f64;
        let before = along as usize;
        self.curve[before] + (self.curve[(before + 1).min(last)] - self.curve[before]) * along.fract()
    }
}

/// The lattice of the smallest rooms.
pub fn finest(size: Size) -> Size {
    Size::new(size.width.saturating_sub(1) / LEAST_SLOT, size.height.saturating_sub(1) / LEAST_SLOT)
}

fn capacity(size: Size) -> Result<usize, Error> {
    if finest(size).area() < 2 || size.width.max(size.height) > LONGEST_SIDE {
        let cause = format!("a dungeon is from 9x5 or 5x9 to {LONGEST_SIDE}x{LONGEST_SIDE}, not {size}");
        return Err(Error::setting("size", cause));
    }
    Ok(finest(size).area().min(MOST_ROOMS))
}

/// The loops of some rooms packed as nearly square as they go.
fn most_loops(rooms: usize) -> usize {
    (rooms + 1).saturating_sub((4 * rooms - 1).isqrt() + 1)
}

fn usual_lattice(size: Size) -> Size {
    // A small dungeon gets small rooms, so that it can still have a loop.
    let along = |side: usize, slot: usize| ((side + slot / 2) / slot).max(if side > 12 { 2 } else { 1 });
    let lattice = Size::new(along(size.width, SLOT.width), along(size.height, SLOT.height));
    if lattice.area() < 2 { finest(size) } else { lattice }
}

/// The usual lattice, cut finer until it holds the rooms.
fn lattice(size: Size, rooms: usize) -> Size {
    let (mut lattice, finest) = (usual_lattice(size), finest(size));
    while lattice.area() < rooms {
        let wider_slots = size.width * lattice.height >= size.height * lattice.width;
        if lattice.width < finest.width && (wider_slots || lattice.height == finest.height) {
            lattice.width += 1;
        } else {
            lattice.height += 1;
        }
    }
    lattice
}

/// Leaves about a sixth of the slots empty, for a ragged outline.
fn size_for(rooms: usize) -> Size {
    let slots = rooms * 6 / 5;
    let rows = slots.isqrt();
    let side = |slots: usize, slot: usize| (slots * slot + 1).min(LONGEST_SIDE);
    Size::new(side(slots.div_ceil(rows), SLOT.width), side(rows, SLOT.height))
}
