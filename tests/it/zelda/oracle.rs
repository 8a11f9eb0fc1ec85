//! The PCG Benchmark's quality criterion for its Zelda problem, written apart from the library.

use bevy_levelforge::level::{Grid, Pos};
use std::collections::HashMap;

fn steps(room: &Grid, start: Pos, barred: &str) -> HashMap<Pos, usize> {
    let (mut steps, mut ring, mut count) = (HashMap::new(), vec![start], 0);
    while !ring.is_empty() {
        ring.retain(|&pos| !barred.contains(room[pos]) && *steps.entry(pos).or_insert(count) == count);
        ring.sort();
        ring.dedup();
        ring = ring.iter().flat_map(|&pos| room.size().neighbours(pos)).collect();
        count += 1;
    }
    steps
}

pub fn count(room: &Grid, tiles: &str) -> usize {
    room.cells().iter().filter(|&&tile| tiles.contains(tile)).count()
}

pub fn find(room: &Grid, tile: char) -> Option<Pos> {
    room.iter().find(|&(_, &other)| other == tile).map(|(pos, _)| pos)
}

/// The steps that win a room, if any do.
pub fn route(room: &Grid) -> Option<usize> {
    let [player, key, door] =
        ['A', '+', 'g'].map(|tile| find(room, tile).filter(|_| count(room, &tile.to_string()) == 1));
    Some(steps(room, player?, "wg").get(&key?)? + steps(room, key?, "w").get(&door?)?)
}

pub fn has_quality(room: &Grid, enemies: usize) -> bool {
    route(room).is_some_and(|route| route + 4 >= room.width() + room.height())
        && count(room, "123").abs_diff(enemies) <= (enemies / 4).max(1)
        && steps(room, find(room, 'A').unwrap(), "w").len() == room.size().area() - count(room, "w")
}
