//! How tiles of one kind lie in a room.

use super::{
    Room,
    bits::{Bits, Board, Mirror},
    genome::Genome,
};
use crate::level::Pos;
use smallvec::{SmallVec, smallvec};

const SIDE: usize = *Room::SIDES.end();
const FULL_CLUSTER: f64 = 4.0;
const FULL_WALL_CLUSTER: f64 = 6.0;

/// Density and sparsity.
pub type Spread = [f64; 2];

/// The spreads of enemies, treasures and walls.
pub fn all<const N: usize>(board: &Board<N>, genome: &Genome<N>, edd: bool) -> [Spread; 3] {
    [items(board, genome, genome.enemies, edd), items(board, genome, genome.treasures, edd), walls(board, genome, edd)]
}

pub fn items<const N: usize>(board: &Board<N>, genome: &Genome<N>, set: Bits<N>, edd: bool) -> Spread {
    if edd && set.count() == 1 {
        return [1.0 / (board.all - genome.walls).count() as f64, 0.0];
    }
    spread(board, clusters(board, set), FULL_CLUSTER)
}

fn walls<const N: usize>(board: &Board<N>, genome: &Genome<N>, edd: bool) -> Spread {
    match (edd, genome.walls.count()) {
        (true, 1) => [1.0 / ((board.size.width - 1) * (board.size.height - 1)).max(1) as f64, 0.0],
        (true, _) => spread(board, board.places(genome.walls).map(|pos| (1, pos)), FULL_WALL_CLUSTER),
        (false, _) => spread(board, clusters(board, genome.walls), FULL_WALL_CLUSTER),
    }
}

/// The size and the medoid of each connected group.
fn clusters<const N: usize>(board: &Board<N>, set: Bits<N>) -> impl Iterator<Item = (usize, Pos)> {
    board.groups(set).map(|group| {
        let (first, size) = (group.first().unwrap_or(0), group.count());
        if size <= 2 {
            return (size, board.pos(first));
        }
        let tally = Tally::of(board.places(group));
        let members = breadth_first(board, first, group).map(|tile| board.pos(tile));
        (size, members.min_by_key(|&pos| tally.steps_to(pos, board)).unwrap_or_default())
    })
}

fn spread<const N: usize>(board: &Board<N>, clusters: impl Iterator<Item = (usize, Pos)>, full: f64) -> Spread {
    // Summed one by one: the rounding noise of this sum is part of the `edd` inner similarity.
    let mut density = 0.0;
    let medoids = Tally::of(clusters.map(|(size, medoid)| {
        density += (size as f64 / full).min(1.0);
        medoid
    }));
    let pairs = medoids.count * medoids.count.saturating_sub(1) / 2;
    let longest = board.size.width + board.size.height;
    [density / medoids.count.max(1) as f64, medoids.steps_between_pairs() as f64 / (pairs.max(1) * longest) as f64]
}

/// Places counted by column and by row, from which sums of Manhattan distances follow.
#[derive(Default)]
struct Tally {
    columns: [u16; SIDE],
    rows: [u16; SIDE],
    count: usize,
}

impl Tally {
    fn of(places: impl Iterator<Item = Pos>) -> Self {
        let mut tally = Self::default();
        for pos in places {
            tally.columns[pos.x] += 1;
            tally.rows[pos.y] += 1;
            tally.count += 1;
        }
        tally
    }

    fn steps_to<const N: usize>(&self, pos: Pos, board: &Board<N>) -> usize {
        let along = |counts: &[u16], at: usize| -> usize {
            counts.iter().enumerate().map(|(line, &count)| line.abs_diff(at) * usize::from(count)).sum()
        };
        along(&self.columns[..board.size.width], pos.x) + along(&self.rows[..board.size.height], pos.y)
    }

    fn steps_between_pairs(&self) -> usize {
        let along = |counts: &[u16; SIDE]| {
            let (mut before, mut steps) = (0, 0);
            for &count in counts {
                before += usize::from(count);
                steps += before * (self.count - before);
            }
            steps
        };
        along(&self.columns) + along(&self.rows)
    }
}

/// The tiles of `within` in the order of a search that goes left, right, up and down.
fn breadth_first<const N: usize>(board: &Board<N>, from: usize, within: Bits<N>) -> impl Iterator<Item = usize> {
    let mut queue: SmallVec<[u16; 128]> = smallvec![from as u16];
    let (mut left, mut visited, row) = (within - Bits::one(from), 0, board.stride);
    std::iter::from_fn(move || {
        let here = usize::from(*queue.get(visited)?);
        visited += 1;
        for next in [here.wrapping_sub(1), here + 1, here.wrapping_sub(row), here + row] {
            if left.has(next) {
                left.toggle(next);
                queue.push(next as u16);
            }
        }
        Some(here)
    })
}

/// The mean share of the open tiles that a search from a door visits until it meets an enemy.
pub fn door_safety<const N: usize>(board: &Board<N>, genome: &Genome<N>, doors: Bits<N>) -> f64 {
    let open = board.all - genome.walls;
    let visited = |door| {
        let mut count = 0;
        breadth_first(board, door, open).inspect(|_| count += 1).find(|&tile| genome.enemies.has(tile));
        count
    };
    match doors.count() * open.count() {
        0 => 1.0,
        most => doors.tiles().map(visited).sum::<usize>() as f64 / most as f64,
    }
}

/// The share of walls that face another in the room's best mirror.
pub fn symmetry<const N: usize>(board: &Board<N>, walls: Bits<N>, edd: bool) -> f64 {
    let size = board.size;
    let mut matched = [0; 5];
    for pos in board.places(walls) {
        let is_wall = |image: Pos| usize::from(walls.has(board.tile(image)));
        let images = Mirror::ALL.map(|mirror| mirror.of(pos, size));
        if edd {
            matched[0] += is_wall(images[0]) * usize::from(images[0] != pos);
            matched[1] += is_wall(images[1]) * usize::from(images[1] != pos);
            matched[2] += is_wall(images[2]) * 2 * usize::from(pos.x < size.width / size.height * pos.y);
            continue;
        }
        images.into_iter().zip(&mut matched).for_each(|(image, count)| *count += is_wall(image));
        if size.width == size.height {
            matched[3] += is_wall(Pos::new(pos.y, pos.x));
            matched[4] += is_wall(Pos::new(images[2].y, images[2].x));
        }
    }
    match walls.count() {
        0 => f64::from(!edd),
        all => (matched.into_iter().max().unwrap_or(0) as f64 / all as f64).min(1.0),
    }
}
