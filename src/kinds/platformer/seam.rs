//! The search for what goes between two segments.

use super::{
    agent::{Agent, Effort},
    game::Game,
    slice::{Slice, Tiles},
    structures::{self, End},
};
use crate::level::Meaning;
use std::sync::Arc;

/// The agent's work that one search may take.
const FULL_BUDGET: u64 = 1_000_000_000;
const QUICK_BUDGET: u64 = 2_000_000;
/// The work counted for trying a slice, whatever the agent does with it.
const SLICE_WORK: u64 = 40;

/// What linkers are made of.
#[derive(Clone)]
pub(super) struct Parts {
    pub game: Arc<Game>,
    /// The whole structures of example levels.
    pub groups: Vec<Vec<Slice>>,
    /// The other slices of example levels.
    pub examples: Vec<Slice>,
    /// Whether to draw on more slices when those of the rules fail.
    pub wide: bool,
}

/// What is asked of a linker.
#[derive(Clone, Copy)]
pub(super) struct Seam<'a> {
    /// The level so far, which the agent has seen.
    pub before: &'a [Slice],
    pub next: &'a [Slice],
    /// The slices after `next` that the agent must get through.
    pub ending: &'a [Slice],
    /// The fewest linking slices, not counting those that complete structures.
    pub least: usize,
    pub effort: Effort,
}

#[derive(Default)]
pub(super) struct Link {
    pub slices: Vec<Slice>,
    /// How many of them are linking slices.
    pub middle: usize,
}

/// One pass over the middles up to a length: any of the rules' slices, and a few others.
struct Round<'a> {
    others: Vec<&'a Slice>,
    most_others: usize,
    depth: usize,
}

struct Search<'a> {
    agent: &'a mut Agent,
    seam: Seam<'a>,
    listed: &'a [Slice],
    middle: Vec<&'a Slice>,
    tried: u64,
    limit: u64,
}

impl Parts {
    /// Finds the shortest linker, and adds it and the next segment to the agent. Without one, the
    /// agent stays as it was.
    pub fn link(&self, agent: &mut Agent, seam: Seam) -> Option<Link> {
        let game = &*self.game;
        let Seam { before, next, ending, least, effort } = seam;
        if least == 0 && structures::joins(game, before, &[], next) && agent.accept(next, ending, effort) {
            return Some(Link::default());
        }
        let (breadth, depth) = (next[0].tiles.len(), game.rules.linking.depth);
        let mut ends = [(before, End::Last), (next, End::First)]
            .map(|(slices, end)| structures::completions(game, &self.groups, slices, end));
        if effort == Effort::Quick {
            ends.iter_mut().for_each(|completions| completions.truncate(2));
        }
        let mut listed = game.fitted(&game.rules.linking.slices, breadth);
        listed.retain(|slice| slice.structure == 0);
        let ledges = if self.wide { ledges(game, breadth) } else { Vec::new() };
        let examples = || self.examples.iter().filter(|slice| slice.tiles.len() == breadth && !listed.contains(slice));

        let usual = if game.rules.linking.from_examples && effort == Effort::Full { 2 } else { 0 };
        let others = if usual > 0 { examples().collect() } else { Vec::new() };
        let mut rounds = vec![Round { others, most_others: usual, depth }];
        if self.wide {
            rounds.push(Round { others: examples().chain(&ledges).collect(), most_others: 1, depth: 4 });
            rounds.push(Round { others: ledges.iter().collect(), most_others: 2, depth: 5 });
            rounds.push(Round { others: ledges.iter().collect(), most_others: 3, depth: 6 });
        }

        let budget = if effort == Effort::Full { FULL_BUDGET } else { QUICK_BUDGET } / rounds.len().min(2) as u64;
        let mut search = Search { agent, seam, listed: &listed, middle: Vec::new(), tried: 0, limit: 0 };
        for round in &rounds {
            search.limit = search.work() + budget;
            for length in least..=round.depth {
                for (forward, backward) in ends[0].iter().flat_map(|end| ends[1].iter().map(move |start| (end, start)))
                {
                    if length + forward.len() + backward.len() == 0 {
                        continue;
                    }
                    let mark = search.agent.mark();
                    search.agent.extend(forward);
                    if search.fill(length, &round.others, round.most_others, backward) {
                        let slices = forward.iter().chain(search.middle).chain(backward).cloned().collect();
                        return Some(Link { slices, middle: length });
                    }
                    search.agent.rewind(&mark);
                }
            }
        }
        None
    }
}

impl<'a> Search<'a> {
    fn work(&self) -> u64 {
        self.agent.work() + self.tried * SLICE_WORK
    }

    /// Tries every way to add `length` more slices to the middle, in dictionary order.
    fn fill(&mut self, length: usize, others: &[&'a Slice], most_others: usize, backward: &[Slice]) -> bool {
        self.tried += 1;
        if self.work() > self.limit || !self.agent.is_alive() {
            return false;
        }
        if length == 0 {
            return self.agent.accept(backward.iter().chain(self.seam.next), self.seam.ending, self.seam.effort);
        }
        let mark = self.agent.mark();
        let allowed = if most_others > 0 { others } else { &[] };
        let choices = self.listed.iter().map(|slice| (slice, 0)).chain(allowed.iter().map(|&slice| (slice, 1)));
        for (slice, spent) in choices {
            self.agent.extend([slice]);
            self.middle.push(slice);
            if self.fill(length - 1, others, most_others - spent, backward) {
                return true;
            }
            self.middle.pop();
            self.agent.rewind(&mark);
        }
        false
    }
}

/// Simple slices for any gap: nothing, ground of every height, and ledges everywhere.
fn ledges(game: &Game, breadth: usize) -> Vec<Slice> {
    let mut tiles = 0..game.rules.tiles.tiles().len() as u8;
    let solid = tiles.find(|&tile| game.meaning(tile) == Meaning::Solid && !game.is_structure(tile));
    let ground = (0..breadth).map(|height| 0..height);
    let floating = [3, 1].into_iter().flat_map(|width| (1..breadth).map(move |from| from..from + width));
    let ledge = |span: std::ops::Range<usize>| {
        let tile = |across| solid.filter(|_| span.contains(&across)).unwrap_or(game.open);
        game.slice((0..breadth).map(tile).collect::<Tiles>())
    };
    ground.chain(floating).map(ledge).collect()
}
