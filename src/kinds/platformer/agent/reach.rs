//! The tiles that a jumping agent can reach, kept up to date as slices are added and taken back.

use super::{
    Stop,
    moves::{Landing, Moves, Need, Node},
};
use crate::kinds::platformer::slice::{Slice, Spot, full};
use rustc_hash::FxHashMap;
use std::{cmp::Reverse, collections::BinaryHeap, sync::Arc};

/// A slice as the agent sees it: a mask for each [`Need`].
type Ground = [u64; 3];

#[derive(Clone)]
pub(super) struct Reach {
    moves: Arc<Moves>,
    breadth: usize,
    ground: Vec<Ground>,
    reached: Vec<u64>,
    /// Reached tiles whose moves have not been tried.
    pending: Vec<u64>,
    /// What later slices changed in earlier ones, to take it back.
    undo: Vec<(usize, u64)>,
    start: Option<Spot>,
    scratch: Vec<u64>,
    /// Tree nodes tried so far.
    pub work: u64,
}

/// A state of a [`Reach`] to return to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    length: usize,
    undo: usize,
    start: Option<Spot>,
}

impl Reach {
    /// With no `start`, the agent starts on the first tile that it can stand on.
    pub fn new(moves: Arc<Moves>, breadth: usize, start: Option<Spot>) -> Self {
        let scratch = vec![0; moves.depth + 1];
        let (ground, reached, pending, undo) = Default::default();
        Self { moves, breadth, ground, reached, pending, undo, start, scratch, work: 0 }
    }

    pub fn mark(&self) -> Mark {
        Mark { length: self.ground.len(), undo: self.undo.len(), start: self.start }
    }

    pub fn rewind(&mut self, mark: Mark) {
        for (along, reached) in self.undo.drain(mark.undo..).rev() {
            self.reached[along] = reached;
        }
        self.ground.truncate(mark.length);
        self.reached.truncate(mark.length);
        self.pending.truncate(mark.length);
        self.start = mark.start;
    }

    /// Adds slices without looking for moves, which is all that following a route needs.
    pub fn lay<'a>(&mut self, slices: impl IntoIterator<Item = &'a Slice>) {
        let (real, inside) = (self.moves.real, full(self.breadth));
        let room = if real && self.moves.horizontal { u64::MAX } else { inside };
        let known = self.ground.len();
        self.ground.extend(slices.into_iter().map(|slice| {
            if !real {
                return [room & !slice.solid, room & !slice.solid, slice.solid];
            }
            let clear = room & !(slice.solid | slice.hazard | slice.enemy);
            [clear, clear & !slice.one_way, slice.solid | slice.one_way]
        }));
        self.reached.resize(self.ground.len(), 0);
        self.pending.resize(self.ground.len(), 0);
        if self.start.is_none() {
            self.start = (known..self.ground.len()).find_map(|along| Spot::first(along, self.footing(along)));
        }
    }

    /// Adds slices, and finds all that they bring within reach, in earlier slices too.
    pub fn extend<'a>(&mut self, slices: impl IntoIterator<Item = &'a Slice>) {
        let known = self.ground.len();
        self.lay(slices);
        // Only moves that the old end cut short can have changed.
        let mut along = known.saturating_sub(self.moves.span);
        self.pending[along..known].copy_from_slice(&self.reached[along..known]);
        if let Some(start) = self.start.filter(|start| (known..self.ground.len()).contains(&start.along)) {
            let bit = 1_u64.checked_shl(start.across as u32).unwrap_or(0) & full(self.breadth);
            self.reached[start.along] = bit & self.ground[start.along][Need::Clear as usize];
            self.pending[start.along] = self.reached[start.along];
        }
        let (mut reached, mut pending) = (std::mem::take(&mut self.reached), std::mem::take(&mut self.pending));
        let (mut undo, mut scratch) = (std::mem::take(&mut self.undo), std::mem::take(&mut self.scratch));
        while along < pending.len() {
            let from = std::mem::take(&mut pending[along]);
            if from == 0 {
                along += 1;
                continue;
            }
            let mut earliest = along;
            self.work += self.each_move(along, from, &mut scratch, |_, to, tiles| {
                let new = tiles & !reached[to];
                if new != 0 {
                    if to < known {
                        undo.push((to, reached[to]));
                    }
                    reached[to] |= new;
                    pending[to] |= new;
                    earliest = earliest.min(to);
                }
            });
            along = earliest;
        }
        (self.reached, self.pending, self.undo, self.scratch) = (reached, pending, undo, scratch);
    }

    pub fn start(&self) -> Option<Spot> {
        self.start
    }

    /// The tiles of a slice that can be stood in.
    pub fn footing(&self, along: usize) -> u64 {
        let support = match along.checked_sub(1) {
            _ if self.moves.horizontal => self.ground[along][Need::Support as usize] << 1,
            Some(below) => self.ground[below][Need::Support as usize],
            None => 0,
        };
        support & self.ground[along][Need::Clear as usize] & full(self.breadth)
    }

    pub fn reached(&self, along: usize) -> u64 {
        self.reached[along]
    }

    /// Whether any slices that follow could be reached.
    pub fn is_alive(&self) -> bool {
        let near = self.ground.len().saturating_sub(self.moves.span)..self.ground.len();
        self.start.is_none() || near.into_iter().any(|along| self.reached[along] != 0)
    }

    /// The furthest tile reached, and the furthest that can be stood in.
    pub fn furthest(&self) -> (Option<Spot>, Option<Spot>) {
        let last = |mask: &dyn Fn(usize) -> u64| {
            (0..self.ground.len()).rev().find_map(|along| Spot::first(along, self.reached[along] & mask(along)))
        };
        (last(&|_| u64::MAX), last(&|along| self.footing(along)))
    }

    /// The quickest route from the start to one of the tiles `goal` of slice `along`.
    pub fn route(&self, along: usize, goal: u64) -> Option<Vec<Stop>> {
        let start = self.start.filter(|start| self.reached.get(start.along).is_some_and(|&reached| reached != 0))?;
        let mut best = FxHashMap::from_iter([(start, (0, start, None))]);
        let mut queue = BinaryHeap::from([Reverse((0_u64, start))]);
        let mut scratch = self.scratch.clone();
        while let Some(Reverse((cost, here))) = queue.pop() {
            if here.along == along && here.bit() & goal != 0 {
                let back = std::iter::successors(Some(here), |spot| (*spot != start).then(|| best[spot].1));
                let mut route: Vec<Stop> = back.map(|spot| Stop { spot, jump: best[&spot].2 }).collect();
                route.reverse();
                return Some(route);
            }
            if best[&here].0 < cost {
                continue;
            }
            self.each_move(here.along, here.bit(), &mut scratch, |landing, to, tile| {
                let (next, cost) = (Spot { along: to, across: tile.ilog2() as usize }, cost + u64::from(landing.cost));
                if best.get(&next).is_none_or(|known| cost < known.0) {
                    best.insert(next, (cost, here, landing.jump));
                    queue.push(Reverse((cost, next)));
                }
            });
        }
        None
    }

    /// How many of a route's first stops are the start and legal moves on from it.
    pub fn follows(&self, route: &[Stop]) -> usize {
        let inside = |spot: Spot| spot.along < self.ground.len() && spot.across < self.breadth;
        let stands = |spot: Spot| inside(spot) && self.ground[spot.along][Need::Clear as usize] & spot.bit() != 0;
        if !route.first().is_some_and(|first| Some(first.spot) == self.start && stands(first.spot)) {
            return 0;
        }
        let mut scratch = self.scratch.clone();
        let legal = |pair: &&[Stop]| {
            let (from, Stop { spot, jump }) = (pair[0].spot, pair[1]);
            let mut found = false;
            self.each_move(from.along, from.bit(), &mut scratch, |landing, to, tile| {
                found |= inside(spot) && (to, tile, landing.jump) == (spot.along, spot.bit(), jump);
            });
            found
        };
        1 + route.windows(2).take_while(legal).count()
    }

    /// Calls `land` with each move that some of the tiles `from` of a slice allow, and the slice and
    /// tiles where it ends. Returns the work done.
    #[inline]
    fn each_move(
        &self,
        along: usize,
        from: u64,
        scratch: &mut [u64],
        mut land: impl FnMut(&Landing, usize, u64),
    ) -> u64 {
        let (standing, inside) = (from & self.footing(along), full(self.breadth));
        let mut work = 0;
        for (tree, from) in [(&self.moves.standing, standing), (&self.moves.falling, from & !standing)] {
            scratch[0] = from;
            let mut index = if from == 0 { tree.len() } else { 0 };
            while let Some(Node { offset, need, depth, skip, landing }) = tree.get(index) {
                let ground = self.ground.get(along.wrapping_add_signed(offset.0 as isize));
                let able = scratch[*depth] & ground.map_or(0, |ground| self.shift(ground[*need as usize], -offset.1));
                work += 1;
                if able == 0 {
                    index = *skip;
                    continue;
                }
                if let Some(landing) = landing {
                    let tiles = self.shift(able, landing.to.1) & inside;
                    if tiles != 0 {
                        land(landing, along.wrapping_add_signed(landing.to.0 as isize), tiles);
                    }
                }
                scratch[depth + 1] = able;
                index += 1;
            }
        }
        work
    }

    /// Moves tiles across a slice by less than 64.
    #[inline]
    fn shift(&self, tiles: u64, by: i32) -> u64 {
        if !self.moves.wraps {
            return if by >= 0 { tiles << by } else { tiles >> -by };
        }
        let breadth = self.breadth as i32;
        let by = if by < 0 { by + breadth } else { by };
        let by = if (0..breadth).contains(&by) { by } else { by.rem_euclid(breadth) };
        (tiles << by | tiles >> 1 >> (breadth - 1 - by)) & full(self.breadth)
    }
}
