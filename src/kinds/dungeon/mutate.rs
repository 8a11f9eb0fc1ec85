//! Changes in the shapes that a designer would draw: strokes, blocks and mirror images.

use super::{
    Tile,
    bits::{Bits, Mirror},
    genome::Genome,
    limits::Limits,
};
use crate::level::{Pos, Rng};

/// The odds of each change, in the order of [`mutate`].
const ODDS: [f64; 8] = [3.0, 4.0, 1.5, 3.0, 0.7, 1.5, 0.7, 0.2];
/// The share of changes to walls that are also made in a mirror.
const MIRRORED: f64 = 0.3;

/// Makes one change, which may break the limits.
pub fn mutate(genome: &mut Genome, mate: &Genome, limits: &Limits, rng: &mut Rng) {
    let board = &limits.frame.board;
    let (width, height) = (board.size.width, board.size.height);
    let block = |rng: &mut Rng, widest: usize, tallest: usize| {
        let (wide, tall) = (rng.between(1, widest.min(width)), rng.between(1, tallest.min(height)));
        board.rectangle(rng.below(width - wide + 1), rng.below(height - tall + 1), wide, tall)
    };
    let mut build = |area: Bits, rng: &mut Rng| {
        let tile = if genome.walls.meets(area.pick(rng)) || rng.chance(0.2) { Tile::Floor } else { Tile::Wall };
        let image = if rng.chance(MIRRORED) { board.mirrored(area, any_mirror(rng)) } else { area };
        // Clearing walls leaves enemies and treasures where they are.
        genome.paint(if tile == Tile::Wall { area | image } else { (area | image) & genome.walls }, tile);
    };
    match rng.weighted(ODDS.into_iter()) {
        Some(0) => build(board.of([Pos::new(rng.below(width), rng.below(height))]), rng),
        Some(1) => build(if rng.chance(0.5) { block(rng, 7, 1) } else { block(rng, 1, 5) }, rng),
        Some(2) => build(block(rng, 5, 4), rng),
        Some(3) => restock(genome, limits, rng),
        Some(4) => mirror_half(genome, limits, rng),
        Some(5) => genome.take(block(rng, width, height), mate),
        Some(6) => genome.take(block(rng, width / 2, height / 2 + 1), &limits.base),
        _ => genome.paint(block(rng, 4, 3) - genome.walls, any_item(rng)),
    }
}

/// Adds an enemy or a treasure if the limits' room has some and this one has none.
pub fn keep_stocked(genome: &mut Genome, limits: &Limits, rng: &mut Rng) {
    let base = &limits.base;
    for (tile, own, wanted) in
        [(Tile::Enemy, genome.enemies, base.enemies), (Tile::Treasure, genome.treasures, base.treasures)]
    {
        if own.is_empty() && !wanted.is_empty() {
            genome.paint((limits.free - genome.filled()).pick(rng), tile);
        }
    }
}

/// Moves, removes or adds an enemy or a treasure.
fn restock(genome: &mut Genome, limits: &Limits, rng: &mut Rng) {
    let tile = any_item(rng);
    let own = if tile == Tile::Enemy { genome.enemies } else { genome.treasures };
    let floor = limits.free - genome.filled();
    let (removes, adds) = [(true, true), (true, true), (true, false), (false, true)][rng.below(4)];
    if removes {
        genome.paint((own & limits.free).pick(rng), Tile::Floor);
    }
    if adds {
        let beside = limits.frame.board.beside(own) & floor;
        genome.paint(if rng.chance(0.3) && !beside.is_empty() { beside } else { floor }.pick(rng), tile);
    }
}

/// Makes the walls of one half the image of the other's.
fn mirror_half(genome: &mut Genome, limits: &Limits, rng: &mut Rng) {
    let board = &limits.frame.board;
    let (mirror, first) = (any_mirror(rng), rng.chance(0.5));
    let half = board.of(board.size.positions().filter(|&pos| (pos < mirror.of(pos, board.size)) == first));
    let kept = genome.walls & half;
    genome.walls = kept;
    genome.paint(board.mirrored(kept, mirror), Tile::Wall);
}

fn any_mirror(rng: &mut Rng) -> Mirror {
    Mirror::ALL[rng.below(Mirror::ALL.len())]
}

fn any_item(rng: &mut Rng) -> Tile {
    if rng.chance(0.5) { Tile::Enemy } else { Tile::Treasure }
}
