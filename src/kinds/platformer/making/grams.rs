//! The n-gram model: which slice follows each run of slices in the examples.

use crate::level::Rng;
use petgraph::{algo::kosaraju_scc, graph::DiGraph};
use rustc_hash::FxHashMap;

/// The most slices in a connection.
const LONGEST_CONNECTION: usize = 40;

/// A run of n slices, by their numbers, and how often it was seen.
pub(super) type Gram = (Vec<u32>, u32);

#[derive(Clone, Copy)]
struct Transition {
    slice: u32,
    context: usize,
    count: u32,
}

/// Contexts of n - 1 slices, each of which leads to every other.
#[derive(Clone)]
pub(super) struct Grams {
    pub order: usize,
    contexts: Vec<Vec<u32>>,
    numbers: FxHashMap<Vec<u32>, usize>,
    /// In order of first appearance.
    transitions: Vec<Vec<Transition>>,
}

impl Grams {
    /// Learns from levels, with the highest order up to `order` at which most of what they hold can
    /// be walked round. Few or short examples thus get a lower order rather than a poor model.
    #[cfg(any(test, feature = "train"))]
    pub fn learn(levels: &[Vec<u32>], order: usize) -> Option<Self> {
        (1..=order).rev().find_map(|order| {
            let (mut grams, mut known): (Vec<Gram>, _) = (Vec::new(), FxHashMap::default());
            for window in levels.iter().flat_map(|level| level.windows(order)) {
                let index = *known.entry(window).or_insert_with(|| {
                    grams.push((window.to_vec(), 0));
                    grams.len() - 1
                });
                grams[index].1 += 1;
            }
            Self::new(&grams).filter(|model| 2 * model.transitions.iter().flatten().count() > grams.len())
        })
    }

    /// Keeps the largest strongly connected part of some grams of equal length, if it has a cycle.
    pub fn new(grams: &[Gram]) -> Option<Self> {
        let all = Self::of(grams.iter())?;
        let edges = all.transitions.iter().enumerate();
        let edges = edges.flat_map(|(from, next)| next.iter().map(move |next| (from as u32, next.context as u32)));
        let largest = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter().max_by_key(Vec::len)?;
        let mut kept = vec![false; all.contexts.len()];
        largest.iter().for_each(|node| kept[node.index()] = true);
        let inside = |context: &[u32]| kept[all.numbers[context]];
        Self::of(grams.iter().filter(|(gram, _)| inside(&gram[1..]) && inside(&gram[..all.order - 1])))
    }

    fn of<'a>(grams: impl Iterator<Item = &'a Gram>) -> Option<Self> {
        let (contexts, numbers, transitions) = Default::default();
        let mut model = Self { order: 0, contexts, numbers, transitions };
        for (gram, count) in grams {
            model.order = gram.len();
            let (&slice, before) = gram.split_last()?;
            let (from, context) = (model.number(before), model.number(&gram[1..]));
            model.transitions[from].push(Transition { slice, context, count: *count });
        }
        (model.order > 0).then_some(model)
    }

    fn number(&mut self, context: &[u32]) -> usize {
        *self.numbers.entry(context.to_vec()).or_insert_with(|| {
            self.contexts.push(context.to_vec());
            self.transitions.push(Vec::new());
            self.contexts.len() - 1
        })
    }

    /// The grams that were kept.
    #[cfg(feature = "train")]
    pub fn grams(&self) -> Vec<Gram> {
        let all = self.contexts.iter().zip(&self.transitions);
        all.flat_map(|(context, next)| next.iter().map(|next| ([&context[..], &[next.slice]].concat(), next.count)))
            .collect()
    }

    /// Slices drawn by their counts, after a uniformly chosen context.
    pub fn sample(&self, length: usize, rng: &mut Rng) -> Vec<u32> {
        let mut context = rng.below(self.contexts.len());
        let draw = |_| {
            let next = self.draw(context, rng);
            context = next.context;
            next.slice
        };
        (0..length).map(draw).collect()
    }

    /// A slice that may follow some others, drawn by its count.
    pub fn follower(&self, slices: &[u32], rng: &mut Rng) -> Option<u32> {
        Some(self.draw(self.context_after(slices)?, rng).slice)
    }

    /// `left`, the shortest run of slices that makes the whole generable, and `right`. Both parts
    /// are generable, and `left` is at least a context long.
    pub fn connect(&self, left: &[u32], right: &[u32]) -> Option<Vec<u32>> {
        let entry = &right[..right.len().min(self.order - 1)];
        let follow = |context: usize, &slice: &u32| {
            self.transitions[context].iter().find(|next| next.slice == slice).map(|next| next.context)
        };
        // Each context that has been reached, with the entry and the slice that led to it.
        let mut queue = vec![(self.context_after(left)?, 0, 0, 0)];
        let mut seen = vec![false; self.contexts.len()];
        let mut index = 0;
        loop {
            let &(context, _, _, depth) = queue.get(index).filter(|entry| entry.3 <= LONGEST_CONNECTION)?;
            if entry.iter().try_fold(context, follow).is_some() {
                break;
            }
            for next in &self.transitions[context] {
                if !std::mem::replace(&mut seen[next.context], true) {
                    queue.push((next.context, index, next.slice, depth + 1));
                }
            }
            index += 1;
        }
        let mut joined = left.to_vec();
        while index != 0 {
            joined.insert(left.len(), queue[index].2);
            index = queue[index].1;
        }
        joined.extend(right);
        Some(joined)
    }

    fn context_after(&self, slices: &[u32]) -> Option<usize> {
        self.numbers.get(&slices[slices.len().checked_sub(self.order - 1)?..]).copied()
    }

    fn draw(&self, context: usize, rng: &mut Rng) -> Transition {
        let next = &self.transitions[context];
        next[rng.weighted(next.iter().map(|next| f64::from(next.count))).unwrap_or(0)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dead_ends_are_dropped_and_connections_are_shortest() {
        let grams = Grams::learn(&[vec![9, 0, 0, 0, 1, 2, 3, 0, 0, 4, 0, 0, 8]], 3).unwrap();
        assert_eq!(grams.order, 3);
        assert!(grams.sample(500, &mut Rng::new(1)).iter().all(|&slice| slice < 8));
        assert_eq!(grams.connect(&[0, 1], &[0, 4]).unwrap(), [0, 1, 2, 3, 0, 0, 4]);
        assert_eq!(grams.connect(&[0, 1], &[2, 3]).unwrap(), [0, 1, 2, 3]);
        assert_eq!(grams.connect(&[0, 1], &[0, 8]), None);
    }

    #[test]
    fn short_examples_lower_the_order() {
        assert_eq!(Grams::learn(&[vec![0, 1, 2, 0]], 4).unwrap().order, 2);
        assert_eq!(Grams::learn(&[vec![0], vec![1]], 4).unwrap().order, 1);
    }
}
