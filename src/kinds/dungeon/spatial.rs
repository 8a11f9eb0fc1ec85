//! Splits the open tiles of a room into spatial patterns, and joins those into a graph.

use super::bits::{Bits, Board, settle};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Corridor,
    Connector,
    Chamber,
    Nothing,
}

#[derive(Clone, Copy, Debug)]
pub struct Node<const N: usize> {
    pub shape: Shape,
    pub tiles: Bits<N>,
}

/// A place where two patterns meet. Two may meet in several.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub ends: [usize; 2],
    /// Whether it is a single tile wide.
    pub narrow: bool,
}

pub struct Graph<const N: usize> {
    pub board: Board<N>,
    pub open: Bits<N>,
    pub doors: Bits<N>,
    pub nodes: SmallVec<[Node<N>; 32]>,
    pub edges: SmallVec<[Edge; 32]>,
}

impl<const N: usize> Graph<N> {
    pub fn new(board: Board<N>, open: Bits<N>, doors: Bits<N>) -> Self {
        let mut graph = Self { board, open, doors, nodes: SmallVec::new(), edges: SmallVec::new() };
        graph.find_nodes();
        graph.find_edges();
        graph
    }

    pub fn areas(&self, shape: Shape) -> impl Iterator<Item = usize> + Clone {
        self.nodes.iter().filter(move |node| node.shape == shape).map(|node| node.tiles.count())
    }

    /// One, and one more for each edge by which the first door's pattern leads to each other
    /// pattern with a door.
    pub fn paths(&self) -> usize {
        let Some(anchor) = self.doors.first().and_then(|door| self.node_at(door)) else {
            return 1;
        };
        let others = self.open - self.nodes[anchor].tiles;
        let mut paths = 1;
        for part in self.board.groups(others).filter(|part| part.meets(self.doors)) {
            let inside = |node: usize| self.nodes[node].tiles.meets(part);
            let ways =
                self.edges.iter().filter(|edge| edge.ends.contains(&anchor) && edge.ends.into_iter().any(inside));
            paths += ways.count() * self.nodes.iter().filter(|node| node.tiles.meets(part & self.doors)).count();
        }
        paths
    }

    /// Whether an edge is a choke point, given that it lies on no cycle.
    pub fn chokes(&self, edge: &Edge) -> bool {
        edge.narrow && edge.ends.iter().any(|&end| self.nodes[end].shape == Shape::Chamber)
    }

    fn node_at(&self, tile: usize) -> Option<usize> {
        self.nodes.iter().position(|node| node.tiles.has(tile))
    }

    fn find_nodes(&mut self) {
        let (board, open, row) = (self.board, self.open, self.board.stride);
        // Each of these holds the tiles whose neighbour on that side is in the set.
        let sides = |set: Bits<N>| [set.later(1), set.earlier(1), set.later(row), set.earlier(row)];
        let [left, right, up, down] = sides(open);
        let flanked = (open - left - right) | (open - up - down);
        let corridors = flanked & board.beside(flanked);
        self.nodes.extend(board.groups(corridors).map(|tiles| Node { shape: Shape::Corridor, tiles }));

        let open_diagonal = (left & up & open.later(row + 1))
            | (right & up & open.later(row).earlier(1))
            | (left & down & open.earlier(row).later(1))
            | (right & down & open.earlier(row + 1));
        let turns = (open & (left ^ right) & (up ^ down)) - open_diagonal;
        let intersections = open - board.beside(open - flanked);
        let connectors = (turns | intersections) - corridors;
        self.nodes.extend(connectors.tiles().map(|tile| Node { shape: Shape::Connector, tiles: Bits::one(tile) }));

        let mut unclaimed = open - corridors - connectors;
        loop {
            let wide = unclaimed & unclaimed.later(1) & unclaimed.earlier(1);
            let Some(centre) = (wide & wide.later(row) & wide.earlier(row)).first() else { break };
            let block = self.around(Bits::one(centre));
            let tiles = settle(block, |chamber| chamber | (self.hugging(chamber) & unclaimed));
            self.nodes.push(Node { shape: Shape::Chamber, tiles });
            unclaimed -= tiles;
        }
        self.nodes.extend(board.groups(unclaimed).map(|tiles| Node { shape: Shape::Nothing, tiles }));
    }

    /// A set with all eight neighbours of its tiles.
    #[inline]
    fn around(&self, set: Bits<N>) -> Bits<N> {
        let wide = set | set.later(1) | set.earlier(1);
        wide | wide.later(self.board.stride) | wide.earlier(self.board.stride)
    }

    /// The tiles that touch a set orthogonally and have three or more of their eight neighbours in it.
    #[inline]
    fn hugging(&self, set: Bits<N>) -> Bits<N> {
        let row = self.board.stride;
        let (left, right) = (set.later(1), set.earlier(1));
        // How many of the three tiles centred on each tile are in the set: at least one, two, three.
        let (one, two, three) = (left | set | right, (left & right) | (set & (left | right)), left & set & right);
        let (above, below) = ([one, two].map(|set| set.later(row)), [one, two].map(|set| set.earlier(row)));
        let one_off_row = above[0] | below[0];
        let two_off_row = above[1] | below[1] | (above[0] & below[0]);
        let three_off_row = three.later(row) | three.earlier(row) | (above[1] & below[0]) | (above[0] & below[1]);
        (three_off_row | (two_off_row & (left | right)) | (one_off_row & left & right)) & self.board.beside(set)
    }

    /// Visits patterns breadth-first from the doors. The order matters: an edge is counted from the
    /// side that is visited first.
    fn find_edges(&mut self) {
        let mut queue: SmallVec<[usize; 32]> = smallvec![];
        let (mut unqueued, mut unvisited) = (self.open, self.open);
        for visit in 0..self.nodes.len() {
            if visit == queue.len() {
                let doors = unqueued & self.doors;
                for tile in if doors.is_empty() { unqueued.head() } else { doors }.tiles() {
                    if let Some(node) = self.node_at(tile).filter(|_| unqueued.has(tile)) {
                        queue.push(node);
                        unqueued -= self.nodes[node].tiles;
                    }
                }
            }
            let here = queue[visit];
            unvisited -= self.nodes[here].tiles;
            let mut rim = self.board.beside(self.nodes[here].tiles) & unvisited;
            while let Some(other) = rim.first().and_then(|tile| self.node_at(tile)) {
                let tiles = self.nodes[other].tiles;
                let touching = rim & tiles;
                let opening = settle(rim.head(), |set| self.around(set) & touching);
                self.edges.push(Edge { ends: [here, other], narrow: opening == rim.head() });
                rim -= opening;
                if unqueued.meets(tiles) {
                    queue.push(other);
                    unqueued -= tiles;
                }
            }
        }
    }
}
