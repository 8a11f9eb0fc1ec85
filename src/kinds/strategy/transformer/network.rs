//! The decoder-only Transformer. One function serves training, on whole maps, and sampling, on a
//! few tiles with the keys and values of those before them.

use super::{TILES, TOKENS, cpu::Decoder, inputs};
use crate::neural::{Backend, CpuPass, Init, Layout, Network, Params, Tensor, Tensors, activation::relu, pause};
use burn_tensor::activation::softmax;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Added to the score of a tile that may not be seen.
const HIDDEN: f32 = -1e9;
/// Keeps a row of zeros finite when it is normalised.
pub(super) const EPSILON: f32 = 1e-5;

/// The network's size, as a model file stores it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Transformer {
    pub width: usize,
    pub feed_forward: usize,
    pub layers: usize,
    pub heads: usize,
    /// Whether its inputs describe the map so far and the targets, or only the previous tile.
    pub hints: bool,
    /// The cutoff for sampling, unless a request has its own.
    pub top_p: f64,
}

/// The next few tiles of one map.
pub(super) struct Job {
    /// A row for each of these tiles.
    pub inputs: Vec<f32>,
    /// A row for each earlier tile: its keys and then its values, layer after layer.
    pub cache: Arc<Vec<f32>>,
}

impl Transformer {
    /// Names the setting that is out of bounds, with the cause.
    pub fn validate(&self) -> Result<(), (&'static str, String)> {
        let sizes = [
            ("width", self.width, 1024),
            ("feed_forward", self.feed_forward, 4096),
            ("layers", self.layers, 12),
            ("heads", self.heads, 16),
        ];
        if let Some((name, size, most)) = sizes.into_iter().find(|&(_, size, most)| !(1..=most).contains(&size)) {
            return Err((name, format!("{size} is not from 1 to {most}")));
        }
        if !self.width.is_multiple_of(self.heads) {
            return Err(("heads", format!("{} does not divide the width, {}", self.heads, self.width)));
        }
        if !(self.top_p > 0.0 && self.top_p <= 1.0) {
            return Err(("top_p", format!("{} is not over 0 and at most 1", self.top_p)));
        }
        Ok(())
    }

    pub fn layout(&self) -> Layout {
        let Self { width, heads, .. } = *self;
        let spread = (width as f32).sqrt().recip();
        let mut layout = Layout::default();
        layout.add("embedding", &[self.inputs(), width], Init::Normal(if self.hints { 0.1 } else { 0.5 }));
        for layer in 0..self.layers {
            for part in ["query", "key", "value"] {
                layout.add(format!("{layer}.{part}"), &[heads, width, width / heads], Init::Normal(spread));
            }
            layout.add(format!("{layer}.merge"), &[heads, width / heads, width], Init::Normal(spread / 4.0));
            layout.linear(&format!("{layer}.expand"), width, self.feed_forward);
            layout.add(format!("{layer}.contract"), &[self.feed_forward, width], Init::Normal(spread / 4.0));
        }
        layout.linear("scores", width, TOKENS);
        layout
    }

    /// The length of a row of inputs.
    pub fn inputs(&self) -> usize {
        inputs::count(self.hints)
    }

    /// The length of a row of the cache.
    pub fn cached(&self) -> usize {
        2 * self.layers * self.width
    }

    /// The length of a row of outputs: the scores of the tokens, and then a row for the cache.
    pub fn outputs(&self) -> usize {
        TOKENS + self.cached()
    }

    /// The scores for every tile of whole maps, each given the tiles before it.
    #[cfg(any(feature = "train", test))]
    pub fn score_maps<B: Backend>(&self, params: &Params<B>, inputs: Vec<f32>) -> Tensor<B, 2> {
        let mask = visibility(0, 0, TILES).collect();
        futures_lite::future::block_on(self.decode(params, inputs, TILES, mask, &mut |new| new))
    }

    /// `remember` gets each layer's keys and then its values, as `[heads * maps, window, head]`, and
    /// puts earlier ones before them. `mask` is repeated to cover all scores.
    async fn decode<B: Backend>(
        &self,
        params: &Params<B>,
        inputs: Vec<f32>,
        window: usize,
        mask: Vec<f32>,
        remember: &mut (dyn FnMut(Tensor<B, 3>) -> Tensor<B, 3> + Send),
    ) -> Tensor<B, 2> {
        let Self { width, heads, .. } = *self;
        let (rows, head, masked) = (inputs.len() / self.inputs(), width / heads, mask.len());
        let mask = params.input(mask, [1, masked]);
        let mut state = params.input(inputs, [rows, self.inputs()]).matmul(params.get("embedding"));
        for layer in 0..self.layers {
            pause().await;
            // With a matrix for each head, and heads outermost, no tensor has to be reordered.
            let normal = normalise(state.clone()).reshape([1, rows, width]);
            let project = |part: &str| {
                let weights = params.get(&format!("{layer}.{part}"));
                normal.clone().matmul(weights).reshape([heads * rows / window, window, head])
            };
            pause().await;
            let keys = remember(project("key"));
            pause().await;
            let values = remember(project("value"));
            pause().await;
            let scores = project("query").mul_scalar((head as f32).sqrt().recip()).matmul(keys.swap_dims(1, 2));
            pause().await;
            let shape = scores.dims();
            let scores = scores.reshape([shape.iter().product::<usize>() / masked, masked]) + mask.clone();
            let shares = softmax(scores.reshape(shape), 2);
            pause().await;
            let seen = shares.matmul(values).reshape([heads, rows, head]);
            pause().await;
            state = seen.matmul(params.get(&format!("{layer}.merge"))).sum_dim(0).reshape([rows, width]) + state;
            pause().await;
            let expanded = relu(params.linear(&format!("{layer}.expand"), normalise(state.clone())));
            state = expanded.matmul(params.get(&format!("{layer}.contract"))) + state;
        }
        pause().await;
        params.linear("scores", normalise(state))
    }

    /// One layer's keys or values from every cache, padded to `longest` tiles.
    fn gather(&self, jobs: &[&Job], part: usize, longest: usize) -> Vec<f32> {
        let head = self.width / self.heads;
        let mut gathered = Vec::with_capacity(jobs.len() * longest * self.width);
        for start in (0..self.heads).map(|index| part * self.width + index * head) {
            for job in jobs {
                let end = gathered.len() + longest * head;
                job.cache.chunks(self.cached()).for_each(|row| gathered.extend_from_slice(&row[start..start + head]));
                gathered.resize(end, 0.0);
            }
        }
        gathered
    }
}

impl Network for Transformer {
    type Job = Job;

    /// The jobs may be at different tiles, and must have equally many rows of inputs.
    async fn run<B: Backend>(&self, params: &Params<B>, jobs: &[&Job]) -> Tensor<B, 1> {
        let (window, head) = (jobs[0].inputs.len() / self.inputs(), self.width / self.heads);
        let rows = jobs.len() * window;
        let known = |job: &&Job| job.cache.len() / self.cached();
        // Few distinct shapes mean few shaders to compile.
        let longest = if window == 1 { jobs.iter().map(known).max().unwrap_or(0) } else { TILES };
        let mask = jobs.iter().flat_map(|job| visibility(known(job), longest, window)).collect();
        let inputs = jobs.iter().map(|job| &job.inputs[..]).collect::<Vec<_>>().concat();
        let mut outputs = Vec::new();
        let mut remember = |new: Tensor<B, 3>| {
            let old = self.gather(jobs, outputs.len(), longest);
            outputs.push(new.clone().reshape([self.heads, rows, head]).swap_dims(0, 1).reshape([rows, self.width]));
            if longest == 0 {
                return new;
            }
            Tensor::cat(vec![params.input(old, [self.heads * jobs.len(), longest, head]), new], 1)
        };
        let scores = self.decode(params, inputs, window, mask, &mut remember).await;
        outputs.insert(0, scores);
        Tensor::cat(outputs, 1).reshape([rows * self.outputs()])
    }

    fn cpu_pass(&self, weights: &Tensors) -> Option<Box<dyn CpuPass<Job>>> {
        Some(Box::new(Decoder::new(*self, weights)))
    }
}

/// For each new tile, which of `padded` cached tiles and `window` new ones it may see.
fn visibility(known: usize, padded: usize, window: usize) -> impl Iterator<Item = f32> {
    let sees = move |new, other| other < known || (padded..=padded + new).contains(&other);
    (0..window).flat_map(move |new| (0..padded + window).map(move |other| if sees(new, other) { 0.0 } else { HIDDEN }))
}

/// Scales each row to a root mean square of 1. The matrix that follows can learn any gain.
fn normalise<B: Backend>(rows: Tensor<B, 2>) -> Tensor<B, 2> {
    let share = (rows.dims()[1] as f32).recip();
    let squares = (rows.clone() * rows.clone()).sum_dim(1);
    rows * squares.mul_scalar(share).add_scalar(EPSILON).sqrt().recip()
}
