//! Digs passages between connected doors.

use super::{Connection, Level, Placed, Point, chart};
use crate::level::{Grid, Pos, Size};
use rustc_hash::FxHashMap;
use std::{cmp::Reverse, collections::BinaryHeap};

/// Space around the rooms: their walls, and two passages with a wall between.
const MARGIN: i32 = 5;
const TURN_COST: usize = 2;
/// Passages that touch become one, so that is worth a long way round.
const TOUCH_COST: usize = 40;

#[derive(Clone, Copy, PartialEq)]
enum Ground {
    Rock,
    /// The ring of rock that closes a room.
    Lining,
    Room,
    Dug,
}

/// Replaces all passages, and says for each connection whether it got one.
pub fn dig(level: &mut Level) -> Vec<bool> {
    level.passages.clear();
    level.size = None;
    let Some((origin, size)) = chart::around(level, MARGIN) else {
        return vec![false; level.connections.len()];
    };
    let mut ground = Grid::filled(size, Ground::Rock);
    for (reach, kind) in [(1, Ground::Lining), (0, Ground::Room)] {
        for Placed { place, room } in &level.rooms {
            let corner = place.within(origin, size).unwrap_or(Pos::new(1, 1));
            for pos in Size::new(room.size().width + 2 * reach, room.size().height + 2 * reach).positions() {
                ground[Pos::new(corner.x + pos.x - reach, corner.y + pos.y - reach)] = kind;
            }
        }
    }
    let mut dug = Grid::filled(size, false);
    let join = |&Connection { from, to }: &Connection| {
        let door = |spot| level.point_of(spot)?.within(origin, size);
        let passage = door(from).zip(door(to)).and_then(|(from, to)| cheapest(&ground, from, to));
        for &pos in passage.iter().flatten() {
            dug[pos] = true;
            // A door's mouth stays lining, so that no other passage runs along the room through it.
            if ground[pos] == Ground::Rock {
                ground[pos] = Ground::Dug;
            }
        }
        passage.is_some()
    };
    let joined = level.connections.iter().map(join).collect();
    level.passages = size.positions().filter(|&pos| dug[pos]).map(|pos| Point::plus(origin, pos)).collect();
    joined
}

/// The tiles between two doors, by A*.
fn cheapest(ground: &Grid<Ground>, from: Pos, to: Pos) -> Option<Vec<Pos>> {
    let size = ground.size();
    let is_mouth = |pos: Pos| {
        let mut rooms = size.neighbours(pos).filter(|&near| ground[near] == Ground::Room).peekable();
        rooms.peek().is_some() && rooms.all(|near| near == from || near == to)
    };
    let mut best = FxHashMap::from_iter([(from, (0, from))]);
    let mut frontier = BinaryHeap::from([Reverse((0, 0, from))]);
    while let Some(Reverse((_, cost, here))) = frontier.pop() {
        let (least, before) = best[&here];
        if cost > least {
            continue;
        }
        if here != from && here.steps_to(to) == 1 {
            let back = |pos: &Pos| Some(best[pos].1).filter(|&pos| pos != from);
            return Some(std::iter::successors(Some(here), back).collect());
        }
        for next in size.neighbours(here) {
            if ground[next] == Ground::Room || (ground[next] == Ground::Lining && !is_mouth(next)) {
                continue;
            }
            let turns = before.x != next.x && before.y != next.y;
            let touches = size.neighbours(next).any(|near| ground[near] == Ground::Dug);
            let cost = cost + 1 + TURN_COST * usize::from(turns) + TOUCH_COST * usize::from(touches);
            if best.get(&next).is_none_or(|&(known, _)| cost < known) {
                best.insert(next, (cost, here));
                frontier.push(Reverse((cost + next.steps_to(to), cost, next)));
            }
        }
    }
    None
}
