use rand::{Rng as _, RngExt, SeedableRng, rngs::Xoshiro256PlusPlus, seq::SliceRandom};
use rand_distr::{Distribution, StandardNormal};

/// A seeded random generator that gives the same numbers on every platform.
#[derive(Clone, Debug)]
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// The generator for a seed.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// One of many unrelated generators for a seed, so that parallel work does not depend on
    /// which thread runs first.
    pub fn stream(seed: u64, stream: u64) -> Self {
        Self::new(Self::new(Self::new(seed).bits() ^ stream).bits())
    }

    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A number from 0 to `count - 1`, or 0 when `count` is 0.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        // One multiplication, with a bias under `count` in 2^64, and the same on 32-bit targets.
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    /// A number from `low` to `high`, both included; `low` when `high` is less.
    #[inline]
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high.saturating_sub(low).saturating_add(1))
    }

    /// A number from 0 up to, but not including, 1.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        self.0.random()
    }

    /// A number from `low` up to `high`.
    #[inline]
    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// True with the given probability.
    #[inline]
    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// A draw from the standard normal distribution.
    #[inline]
    pub fn normal(&mut self) -> f64 {
        self.0.sample(StandardNormal)
    }

    /// Adds `deviation` times a [normal](Self::normal) draw to each value, faster than drawing one at a time.
    pub fn perturb(&mut self, values: &mut [f64], deviation: f64) {
        // On a copy, and through a reference, which nothing else samples with, the draw is inlined and its state stays
        // in registers.
        let mut state = self.0.clone();
        for value in values {
            *value += deviation * Distribution::<f64>::sample(&StandardNormal, &mut &mut state);
        }
        self.0 = state;
    }

    /// One of `items`, unless there are none.
    #[inline]
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// An index drawn in proportion to its weight, unless no weight is positive.
    pub fn weighted(&mut self, weights: impl Iterator<Item = f64> + Clone) -> Option<usize> {
        let positive = weights.enumerate().filter(|&(_, weight)| weight > 0.0);
        let mut rest = self.unit() * positive.clone().map(|(_, weight)| weight).sum::<f64>();
        let mut chosen = None;
        for (index, weight) in positive {
            chosen = Some(index);
            rest -= weight;
            if rest < 0.0 {
                break;
            }
        }
        chosen
    }

    /// Puts `items` in a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn streams_of_neighbouring_seeds_differ() {
        let firsts: std::collections::HashSet<u64> =
            (0..30).flat_map(|seed| (0..30).map(move |stream| Rng::stream(seed, stream).bits())).collect();
        assert_eq!(firsts.len(), 900);
    }

    #[test]
    fn perturbing_takes_the_draws_that_single_calls_would() {
        let (mut one, mut other, mut values) = (Rng::new(1), Rng::new(1), [2.0; 900]);
        one.perturb(&mut values, 0.5);
        assert_eq!((values, one.bits()), (std::array::from_fn(|_| 2.0 + 0.5 * other.normal()), other.bits()));
    }

    #[test]
    fn weights_set_the_odds() {
        let mut rng = Rng::new(1);
        let mut counts = [0; 3];
        for _ in 0..4000 {
            counts[rng.weighted([1.0, 0.0, 3.0].into_iter()).unwrap()] += 1;
        }
        assert!(counts[1] == 0 && (900..1100).contains(&counts[0]), "{counts:?}");
        assert_eq!(rng.weighted([0.0].into_iter()), None);
    }
}
