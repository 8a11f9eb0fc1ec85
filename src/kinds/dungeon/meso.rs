//! Finds the patterns that spatial patterns form with each other and with what they hold.

use super::{
    bits::Bits,
    genome::Genome,
    spatial::{Graph, Shape},
};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Ambush,
    GuardRoom,
    TreasureRoom,
    GuardedTreasure,
    DeadEnd,
}

#[derive(Clone, Copy, Debug)]
pub struct Meso<const N: usize> {
    pub role: Role,
    /// The tiles of all its members.
    pub tiles: Bits<N>,
    pub quality: f64,
}

pub type Mesos<const N: usize> = SmallVec<[Meso<N>; 8]>;

/// All meso-patterns but choke points. With `edd`, a dead end is listed once for each pattern with
/// a door that leads to it.
pub fn find<const N: usize>(graph: &Graph<N>, genome: &Genome<N>, edd: bool) -> Mesos<N> {
    let chambers = graph.nodes.iter().filter(|node| node.shape == Shape::Chamber);
    let mut found: Mesos<N> = chambers.filter_map(|node| encounter(node.tiles, graph.doors, genome)).collect();
    let (mut stripped, chokes) = strip(graph);
    while !stripped.is_empty() {
        let part = graph.board.flood(stripped.head(), graph.open);
        let tiles = stripped & part;
        stripped -= part;
        let entrances = graph.nodes.iter().filter(|node| node.tiles.meets(part & graph.doors)).count();
        let copies = if edd { entrances } else { entrances.min(1) };
        let shared = found.iter().fold(chokes, |shared, meso| shared | meso.tiles) & tiles;
        let members = |set: Bits<N>| graph.nodes.iter().filter(|node| node.tiles.meets(set)).count() as f64;
        let quality = if copies > 1 { 1.0 } else { 0.5 + 0.5 * members(shared) / members(tiles) };
        add_guarded_treasures(graph, tiles, genome, &mut found);
        found.extend(std::iter::repeat_n(Meso { role: Role::DeadEnd, tiles, quality }, copies));
    }
    found
}

fn closeness(count: usize, wanted: usize) -> f64 {
    (1.0 - count.abs_diff(wanted) as f64 / wanted as f64).max(0.0)
}

fn encounter<const N: usize>(tiles: Bits<N>, doors: Bits<N>, genome: &Genome<N>) -> Option<Meso<N>> {
    let (enemies, treasures) = ((tiles & genome.enemies).count(), (tiles & genome.treasures).count());
    let (role, quality) = match (tiles.meets(doors), enemies, treasures) {
        (true, 1.., _) => (Role::Ambush, closeness(enemies, 1)),
        (false, 2.., 0) => (Role::GuardRoom, closeness(enemies, 2)),
        (_, 0, 2..) => (Role::TreasureRoom, closeness(treasures, 2)),
        _ => return None,
    };
    Some(Meso { role, tiles, quality })
}

/// Strips doorless patterns with a single edge until none is left. Gives their tiles, and those of
/// the choke points among their edges.
fn strip<const N: usize>(graph: &Graph<N>) -> (Bits<N>, Bits<N>) {
    // For each node, its number of edges and the XOR of their indices, which names the last one left.
    let mut edges: SmallVec<[(usize, usize); 32]> = smallvec![(0, 0); graph.nodes.len()];
    for (index, edge) in graph.edges.iter().enumerate() {
        edge.ends.iter().for_each(|&end| edges[end] = (edges[end].0 + 1, edges[end].1 ^ index));
    }
    let (mut stripped, mut chokes) = (Bits::NONE, Bits::NONE);
    for mut node in 0..graph.nodes.len() {
        while edges[node].0 == 1 && !graph.nodes[node].tiles.meets(graph.doors) {
            let index = edges[node].1;
            let edge = &graph.edges[index];
            let next = edge.ends[0] ^ edge.ends[1] ^ node;
            stripped |= graph.nodes[node].tiles;
            if graph.chokes(edge) {
                chokes |= graph.nodes[node].tiles | graph.nodes[next].tiles;
            }
            edges[node].0 = 0;
            edges[next] = (edges[next].0 - 1, edges[next].1 ^ index);
            node = next;
        }
    }
    (stripped, chokes)
}

fn add_guarded_treasures<const N: usize>(
    graph: &Graph<N>,
    dead_end: Bits<N>,
    genome: &Genome<N>,
    found: &mut Mesos<N>,
) {
    let inside = |meso: &Meso<N>, role| meso.role == role && meso.tiles.meets(dead_end);
    let guards =
        found.iter().filter(|meso| inside(meso, Role::GuardRoom)).fold(Bits::NONE, |all, meso| all | meso.tiles);
    if guards.is_empty() {
        return;
    }
    let quality = closeness((dead_end & genome.enemies).count(), 2);
    for treasure in found.clone().iter().filter(|meso| inside(meso, Role::TreasureRoom)) {
        let unguarded = graph.board.flood(treasure.tiles, graph.open - guards);
        if (unguarded - dead_end).is_empty() {
            let stopping = graph.nodes.iter().filter(|node| node.tiles.meets(graph.board.beside(unguarded) & guards));
            let tiles = stopping.fold(treasure.tiles, |tiles, node| tiles | node.tiles);
            found.push(Meso { role: Role::GuardedTreasure, tiles, quality });
        }
    }
}
