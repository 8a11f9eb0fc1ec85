use super::{FLOOR, WALL};
use crate::level::{Grid, Pos, Rng, Size};

/// A maze with few branches, whose walls are `pitch` tiles apart. Its longest walk passes about
/// one tile in `pitch`, far more than hills and ridges can give.
pub(super) fn maze(size: Size, pitch: usize, rng: &mut Rng) -> Grid {
    let rooms = Size::new(((size.width + 1) / pitch).max(1), ((size.height + 1) / pitch).max(1));
    let mut map = Grid::filled(size, WALL);
    let mut join = |one: Pos, other: Pos| {
        // Rooms share out the tiles that are left over. The last tile of each is its wall.
        let span = |one: usize, other: usize, rooms: usize, side: usize| {
            one.min(other) * (side + 1) / rooms..(one.max(other) + 1) * (side + 1) / rooms - 1
        };
        for y in span(one.y, other.y, rooms.height, size.height) {
            span(one.x, other.x, rooms.width, size.width).for_each(|x| map[Pos { x, y }] = FLOOR);
        }
    };
    let mut visited = Grid::filled(rooms, false);
    let mut trail = vec![Pos::new(rng.below(rooms.width), rng.below(rooms.height))];
    join(trail[0], trail[0]);
    while let Some(&here) = trail.last() {
        visited[here] = true;
        let ways = |pos| rooms.neighbours(pos).filter(|&next| !visited[next]);
        // Rooms with few ways on go first, so that few are left behind as dead ends.
        match ways(here).min_by_key(|&next| 4 * ways(next).count() + rng.below(6)) {
            Some(next) => {
                join(here, next);
                trail.push(next);
            }
            None => _ = trail.pop(),
        }
    }
    map
}
