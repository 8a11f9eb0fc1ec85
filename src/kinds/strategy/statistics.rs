//! The paper's figures for sets of maps.

use super::{measure::FEATURES, sketch::Sketch, survey::ratio};
use crate::level::Rng;
use rayon::prelude::*;

const BANDWIDTH: f32 = 0.23;
/// Maps drawn from a set for one estimate of its density, and points at which that is taken.
const SUBSET: usize = 1000;
const PROBES: usize = 1000;

/// The least and the greatest value of each feature.
pub(crate) fn ranges(maps: &[Sketch]) -> [(f64, f64); FEATURES] {
    let single = |map: &Sketch| map.features().map(|value| (value, value));
    let joined = maps.par_iter().map(single).reduce_with(|one, other| {
        std::array::from_fn(|index| (one[index].0.min(other[index].0), one[index].1.max(other[index].1)))
    });
    joined.unwrap_or_default()
}

/// The volume of the box around the features.
pub(crate) fn hypervolume(maps: &[Sketch]) -> f64 {
    ranges(maps).iter().map(|(low, high)| high - low).product()
}

/// One less the Jensen-Shannon distance between the density of the features and a uniform one,
/// as the mean of `repeats` estimates.
pub(crate) fn uniformity(maps: &[Sketch], repeats: usize, seed: u64) -> f64 {
    likeness(maps, None, repeats, seed)
}

/// The same between two sets.
pub(crate) fn similarity(maps: &[Sketch], others: &[Sketch], repeats: usize, seed: u64) -> f64 {
    likeness(maps, Some(others), repeats, seed)
}

/// The share of maps that occur only once.
pub(crate) fn unique_share(maps: &[Sketch]) -> f64 {
    ratio(sorted(maps).chunk_by(Sketch::eq).filter(|same| same.len() == 1).count() as f64, maps.len() as f64)
}

/// The share of samples that are not among the training maps.
pub(crate) fn unseen_share(samples: &[Sketch], training: &[Sketch]) -> f64 {
    let training = sorted(training);
    ratio(samples.iter().filter(|sample| training.binary_search(sample).is_err()).count() as f64, samples.len() as f64)
}

fn sorted(maps: &[Sketch]) -> Vec<Sketch> {
    let mut maps = maps.to_vec();
    maps.par_sort_unstable();
    maps
}

fn likeness(maps: &[Sketch], others: Option<&[Sketch]>, repeats: usize, seed: u64) -> f64 {
    if maps.is_empty() || others.is_some_and(<[Sketch]>::is_empty) {
        return 0.0;
    }
    let estimate = |repeat: usize| {
        let rng = &mut Rng::stream(seed, repeat as u64);
        let probes: Vec<Vec<f32>> = (0..FEATURES).map(|_| (0..PROBES).map(|_| rng.unit() as f32).collect()).collect();
        let reference = others.map_or(vec![1.0 / PROBES as f64; PROBES], |others| density(others, &probes, rng));
        1.0 - jensen_shannon_distance(&density(maps, &probes, rng), &reference)
    };
    // Collected first, so that the sum does not depend on the threads.
    let estimates: Vec<f64> = (0..repeats).into_par_iter().map(estimate).collect();
    ratio(estimates.iter().sum(), repeats as f64)
}

/// A Gaussian kernel estimate at each probe, scaled to sum to 1. `probes` has a row for each feature.
fn density(maps: &[Sketch], probes: &[Vec<f32>], rng: &mut Rng) -> Vec<f64> {
    let mut weights = vec![0.0; PROBES];
    for _ in 0..SUBSET {
        let mut squares = [0.0f32; PROBES];
        for (row, feature) in probes.iter().zip(maps[rng.below(maps.len())].features()) {
            let feature = feature as f32;
            squares.iter_mut().zip(row).for_each(|(square, probe)| *square += (probe - feature) * (probe - feature));
        }
        for (weight, square) in weights.iter_mut().zip(squares) {
            *weight += f64::from(libm::expf(square * (-0.5 / (BANDWIDTH * BANDWIDTH))));
        }
    }
    let total = weights.iter().sum();
    weights.iter().map(|&weight| ratio(weight, total)).collect()
}

/// The root of the divergence in nats. The paper does not say which form it takes; this one comes
/// nearest to its figures.
fn jensen_shannon_distance(one: &[f64], other: &[f64]) -> f64 {
    let term = |own: f64, rival: f64| if own > 0.0 { own * libm::log(2.0 * own / (own + rival)) } else { 0.0 };
    let divergence: f64 = one.iter().zip(other).map(|(&p, &q)| (term(p, q) + term(q, p)) / 2.0).sum();
    divergence.max(0.0).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinds::strategy::{Dataset, Method};

    #[test]
    fn the_distance_runs_from_0_to_the_root_of_ln_2() {
        assert_eq!(jensen_shannon_distance(&[0.3, 0.7], &[0.3, 0.7]), 0.0);
        assert!((jensen_shannon_distance(&[1.0, 0.0], &[0.0, 1.0]) - 2f64.ln().sqrt()).abs() < 1e-12);
    }

    #[test]
    fn repeats_are_neither_unique_nor_unseen() {
        let maps = [1, 2, 2, 3].map(|walls| Sketch { walls, ..Sketch::default() });
        assert_eq!(unique_share(&maps), 0.5);
        assert_eq!(unseen_share(&maps, &maps[..2]), 0.25);
    }

    #[test]
    fn evolved_maps_are_more_like_each_other_than_like_bare_ones() {
        let evolved = |seed| Dataset::evolve(Method::FiCpa, 30_000, seed).sketches;
        let (one, other) = (evolved(1), evolved(2));
        let bare = &one[..1000];
        assert!(similarity(&one, &other, 3, 0) > 0.85);
        assert!(similarity(&one, bare, 3, 0) < 0.75);
        assert!(uniformity(&one, 3, 0) > uniformity(bare, 3, 0));
        assert!(hypervolume(&one) > 1e-4 && hypervolume(bare) == 0.0);
    }
}
