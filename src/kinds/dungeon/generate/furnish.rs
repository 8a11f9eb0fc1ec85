//! Puts treasure where it is tucked away, and enemies where they guard it without crowding a door.

use crate::{
    kinds::dungeon::{Tile, bits::Bits, genome::Genome, limits::Limits},
    level::Rng,
};

/// Steps from a door within which an enemy would be an unfair surprise.
const BREATHING_SPACE: usize = 3;

/// Adds enemies and treasures until the room has as many as asked for, or is full.
pub fn furnish(genome: &mut Genome, limits: &Limits, enemies: usize, treasures: usize, rng: &mut Rng) {
    let board = &limits.frame.board;
    let open = board.all - genome.walls;
    let mut depth = vec![0; board.stride * board.size.height];
    for (steps, ring) in board.rings(limits.frame.doors, open).enumerate() {
        ring.tiles().for_each(|tile| depth[tile] = steps);
    }
    let sides = [open.later(1), open.earlier(1), open.later(board.stride), open.earlier(board.stride)];
    let exits = |tile: usize| sides.iter().filter(|side| side.has(tile)).count() as f64;
    let near = |set: Bits, steps: usize| (0..steps).fold(set, |set, _| board.grown(set) & open);
    let mut place = |genome: &mut Genome, tile: Tile, appeal: &dyn Fn(usize) -> f64| {
        let floor = (limits.free - genome.filled()).tiles().map(|tile| (tile, appeal(tile) + rng.uniform(0.0, 2.5)));
        genome.paint(floor.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(Bits::NONE, |(tile, _)| Bits::one(tile)), tile);
    };
    for _ in genome.treasures.count()..treasures {
        let hoard = near(genome.treasures, 1);
        place(genome, Tile::Treasure, &|tile| {
            0.35 * depth[tile] as f64 - exits(tile) + 0.5 * f64::from(hoard.has(tile))
        });
    }
    for _ in genome.enemies.count()..enemies {
        let (post, crowd) = (near(genome.treasures, 3) - near(genome.enemies, 4), near(genome.enemies, 2));
        place(genome, Tile::Enemy, &|tile| {
            let room_to_move = 0.5 * exits(tile) + 3.0 * depth[tile].min(BREATHING_SPACE) as f64;
            room_to_move + 1.5 * f64::from(post.has(tile)) - 2.5 * f64::from(crowd.has(tile))
        });
    }
}
