//! An agent's moves, as a tree of the tiles that they need, so that shared beginnings are tested once.

use super::jumps;
use crate::kinds::platformer::{Direction, Jump, Movement, Rules, kinematics::Kinematics};

/// What a move asks of a tile.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Need {
    /// The body can be in it.
    Clear,
    /// The body can fall through it.
    Empty,
    /// It can be stood on.
    Support,
}

/// One move, in tiles to the right and up from where it starts.
#[derive(Clone, Debug)]
pub(super) struct Motion {
    pub to: (i32, i32),
    pub needs: Vec<(i32, i32, Need)>,
    pub jump: Option<Jump>,
    pub cost: u32,
}

/// An offset in slices, and in tiles of a slice.
pub(super) type Offset = (i32, i32);

/// Where a move ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Landing {
    pub to: Offset,
    pub jump: Option<Jump>,
    pub cost: u32,
}

/// A node of the tree, which is stored parent first.
#[derive(Clone, Debug)]
pub(super) struct Node {
    pub offset: Offset,
    pub need: Need,
    pub depth: usize,
    /// The index of the first node that is not below this one.
    pub skip: usize,
    pub landing: Option<Landing>,
}

#[derive(Debug, Default)]
pub(crate) struct Moves {
    /// The moves from a tile with support under it.
    pub(super) standing: Vec<Node>,
    /// The moves from any other.
    pub(super) falling: Vec<Node>,
    /// The most slices ahead that a move looks at.
    pub(crate) span: usize,
    pub(super) depth: usize,
    pub(super) horizontal: bool,
    pub(super) wraps: bool,
    /// Whether hazards, one-way platforms and the open sky are as in a real game.
    pub(super) real: bool,
}

impl Motion {
    /// A move along tiles that only have to be clear.
    fn through(tiles: &[(i32, i32)]) -> Self {
        let needs = tiles.iter().map(|&(x, y)| (x, y, Need::Clear)).collect();
        Self { to: tiles[tiles.len() - 1], needs, jump: None, cost: 2 * tiles.len() as u32 - 1 }
    }

    fn mirrored(&self) -> Self {
        let needs = self.needs.iter().map(|&(x, y, need)| (-x, y, need)).collect();
        Self { to: (-self.to.0, self.to.1), needs, ..*self }
    }
}

impl Moves {
    /// The moves of a jumping agent. One that takes turns has none.
    pub fn of(rules: &Rules) -> Self {
        let kinematics = Kinematics::of(&rules.movement);
        let mut standing = vec![Motion::through(&[(1, 0)]), Motion::through(&[(-1, 0)])];
        let (jumps, falling, both_ways, wraps) = match (&rules.movement, kinematics) {
            (_, Some(kinematics)) => (jumps::derive(kinematics), vec![Motion::through(&[(0, -1)])], true, false),
            (Movement::Arcs { arcs, falls, both_ways, wrap }, _) => {
                // An arc can be left at any step, so each of its beginnings is a move.
                let beginnings = arcs.iter().flat_map(|arc| {
                    let tiles: Vec<(i32, i32)> = arc.iter().map(|&(x, y)| (x.into(), y.into())).collect();
                    (1..=tiles.len()).map(move |steps| Motion::through(&tiles[..steps]))
                });
                let falls = falls.iter().map(|&(x, down)| Motion::through(&[(x.into(), -i32::from(down))]));
                (beginnings.collect(), falls.collect(), *both_ways, *wrap)
            }
            _ => return Self::default(),
        };
        standing.extend(jumps.iter().cloned());
        standing.extend(jumps.iter().filter(|jump| both_ways && jump.to.0 != 0).map(Motion::mirrored));

        let horizontal = rules.direction == Direction::Horizontal;
        let tree = |motions: &[Motion]| {
            let mut nodes = Vec::new();
            grow(&mut nodes, motions.iter().collect(), 0, horizontal);
            nodes
        };
        let (standing, falling) = (tree(&standing), tree(&falling));
        let nodes = || standing.iter().chain(&falling);
        let span = nodes().map(|node| node.offset.0).fold(1, i32::max) as usize;
        let depth = nodes().map(|node| node.depth + 1).fold(0, usize::max);
        Self { standing, falling, span, depth, horizontal, wraps, real: kinematics.is_some() }
    }
}

/// Adds the branches for motions that agree on their first `depth` needs, and have more.
fn grow(nodes: &mut Vec<Node>, mut motions: Vec<&Motion>, depth: usize, horizontal: bool) {
    let offset = |x: i32, y: i32| if horizontal { (x, y) } else { (y, x) };
    while let Some(first) = motions.first() {
        let (x, y, need) = first.needs[depth];
        let (mut branch, others): (Vec<&Motion>, _) =
            motions.iter().partition(|motion| motion.needs[depth] == (x, y, need));
        let ending = branch.iter().find(|motion| motion.needs.len() == depth + 1);
        let landing = ending.map(|&&Motion { to, jump, cost, .. }| Landing { to: offset(to.0, to.1), jump, cost });
        let index = nodes.len();
        nodes.push(Node { offset: offset(x, y), need, depth, skip: 0, landing });
        branch.retain(|motion| motion.needs.len() > depth + 1);
        grow(nodes, branch, depth + 1, horizontal);
        nodes[index].skip = nodes.len();
        motions = others;
    }
}
