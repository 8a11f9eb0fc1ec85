//! The Transformer's pass on a CPU, one tile at a time.

use super::{
    TOKENS,
    network::{EPSILON, Job, Transformer},
};
use crate::{
    level::vectorised,
    neural::{
        CpuPass, Tensors,
        kernels::{Dense, dot, exp, rectify},
    },
};
use std::borrow::Cow;

pub(super) struct Decoder {
    network: Transformer,
    embedding: Dense,
    layers: Vec<Layer>,
    scores: Dense<TOKENS>,
}

struct Layer {
    /// To the keys, the values and the queries, each with its heads side by side.
    project: Dense,
    merge: Dense,
    expand: Dense,
    contract: Dense,
}

impl Decoder {
    pub fn new(network: Transformer, weights: &Tensors) -> Self {
        let Transformer { width, heads, .. } = network;
        let layer = |layer: usize| {
            let parts = ["key", "value", "query"].map(|part| &weights[&format!("{layer}.{part}")].values);
            let matrices = parts.iter().flat_map(|part| part.chunks(width * width / heads));
            let row =
                |input| matrices.clone().flat_map(move |matrix| &matrix[input * width / heads..][..width / heads]);
            Layer {
                project: Dense::new(&(0..width).flat_map(row).copied().collect::<Vec<_>>(), 3 * width),
                merge: Dense::matrix(weights, &format!("{layer}.merge")),
                expand: Dense::linear(weights, &format!("{layer}.expand")),
                contract: Dense::matrix(weights, &format!("{layer}.contract")),
            }
        };
        Self {
            network,
            embedding: Dense::matrix(weights, "embedding"),
            layers: (0..network.layers).map(layer).collect(),
            scores: Dense::linear(weights, "scores"),
        }
    }

    /// Fills one tile's row of outputs.
    #[inline(always)]
    fn decode(&self, inputs: &[f32], cache: &[f32], outputs: &mut [f32]) {
        let Transformer { width, feed_forward, .. } = self.network;
        let (scores, cached) = outputs.split_at_mut(TOKENS);
        let mut state = self.embedding.times(inputs);
        let mut scratch = vec![0.0; 4 * width + feed_forward];
        let (row, rest) = scratch.split_at_mut(width);
        let (projected, expanded) = rest.split_at_mut(3 * width);
        for (index, layer) in self.layers.iter().enumerate() {
            normalise(&state, row);
            layer.project.apply(row, projected);
            let (own, queries) = projected.split_at(2 * width);
            cached[index * own.len()..][..own.len()].copy_from_slice(own);
            let earlier = cache.chunks_exact(cached.len()).map(|tile| &tile[index * own.len()..][..own.len()]);
            self.attend(queries, &earlier.chain([own]).collect::<Vec<_>>(), row);
            layer.merge.add_product(row, &mut state);
            normalise(&state, row);
            layer.expand.apply(row, expanded);
            rectify(expanded);
            layer.contract.add_product(expanded, &mut state);
        }
        normalise(&state, row);
        self.scores.apply(row, scores);
    }

    /// Mixes the values of `tiles`, which each hold keys and then values.
    #[inline(always)]
    fn attend(&self, queries: &[f32], tiles: &[&[f32]], seen: &mut [f32]) {
        let (width, head) = (self.network.width, self.network.width / self.network.heads);
        let scale = (head as f32).sqrt().recip();
        let mut weights = vec![0.0; tiles.len()];
        for start in (0..width).step_by(head) {
            let mut greatest = f32::MIN;
            for (weight, tile) in weights.iter_mut().zip(tiles) {
                *weight = scale * dot(&queries[start..][..head], &tile[start..][..head]);
                greatest = if *weight > greatest { *weight } else { greatest };
            }
            for weight in &mut weights {
                *weight = exp(*weight - greatest);
            }
            let share = weights.iter().sum::<f32>().recip();
            let seen = &mut seen[start..][..head];
            seen.fill(0.0);
            for (weight, tile) in weights.iter().zip(tiles) {
                for (seen, value) in seen.iter_mut().zip(&tile[width + start..][..head]) {
                    *seen += weight * share * value;
                }
            }
        }
    }
}

impl CpuPass<Job> for Decoder {
    fn run(&self, job: &Job, outputs: &mut Vec<f32>) {
        let mut cache = Cow::Borrowed(&job.cache[..]);
        for (index, inputs) in job.inputs.chunks(self.network.inputs()).enumerate() {
            let start = outputs.len();
            if index > 0 {
                cache.to_mut().extend_from_slice(&outputs[start - self.network.cached()..]);
            }
            outputs.resize(start + self.network.outputs(), 0.0);
            vectorised(
                #[inline(always)]
                || self.decode(inputs, &cache, &mut outputs[start..]),
            );
        }
    }
}

#[inline(always)]
fn normalise(row: &[f32], normal: &mut [f32]) {
    let scale = (dot(row, row) / row.len() as f32 + EPSILON).sqrt().recip();
    for (normal, value) in normal.iter_mut().zip(row) {
        *normal = value * scale;
    }
}
