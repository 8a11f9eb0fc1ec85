//! One map being written, a token at a time.

use super::{
    BASE, BASES, FLOOR, RESOURCE, TILES, TOKENS, WALL,
    inputs::{self, Targets},
    network::{Job, Transformer},
};
use crate::{
    kinds::strategy::sketch::Sketch,
    level::{Device, Rng},
    neural::top_p,
};
use std::{ops::RangeInclusive, sync::Arc};

/// Tiles scored in one pass on a GPU, where a pass costs a frame however small it is.
const GPU_WINDOW: usize = 16;

/// How tokens are chosen.
#[derive(Clone)]
pub(super) struct Sampling {
    pub top_p: f64,
    /// With masking, the number of resources that a map must end with.
    pub masking: Option<RangeInclusive<usize>>,
    pub pins: [Option<u8>; TILES],
    pub targets: Targets,
}

impl Sampling {
    /// Whether the counts can still come out right with `token` after `before`.
    fn allows(&self, before: &[u8], token: u8) -> bool {
        let Some(range) = &self.masking else { return true };
        let later = &self.pins[before.len() + 1..];
        let count = |kind: u8| {
            let written = before.iter().filter(|&&token| token == kind).count();
            written + usize::from(token == kind) + later.iter().filter(|&&pin| pin == Some(kind)).count()
        };
        let (bases, resources, free) = (count(BASE), count(RESOURCE), later.iter().filter(|pin| pin.is_none()).count());
        bases <= BASES && resources <= *range.end() && BASES - bases + range.start().saturating_sub(resources) <= free
    }

    fn choose(&self, before: &[u8], scores: &[f32], draw: f64) -> u8 {
        self.pins[before.len()].unwrap_or_else(|| {
            let score = |token| if self.allows(before, token) { scores[usize::from(token)] } else { f32::NEG_INFINITY };
            top_p(&[FLOOR, WALL, RESOURCE, BASE].map(score), self.top_p, draw).map_or(FLOOR, |token| token as u8)
        })
    }
}

/// How many tiles to score in one pass.
pub(super) fn window(device: &Device) -> usize {
    if device.is_gpu() { GPU_WINDOW } else { 1 }
}

/// A pass scores several tiles by guessing the tokens between them. Tokens are kept up to the first
/// wrong guess, and the rest become the next guesses (Jacobi decoding). Each tile has one random
/// draw for good, so the map is the one that single tokens would have given.
pub(super) struct Draft {
    tokens: [u8; TILES],
    written: usize,
    draws: [f64; TILES],
    cache: Arc<Vec<f32>>,
}

impl Draft {
    pub fn new(rng: &mut Rng) -> Self {
        Self { tokens: [FLOOR; TILES], written: 0, draws: std::array::from_fn(|_| rng.unit()), cache: Arc::default() }
    }

    pub fn written(&self) -> usize {
        self.written
    }

    /// The map, with walls where nothing is written yet.
    pub fn sketch(&self) -> Sketch {
        Sketch::from_tokens(&std::array::from_fn(|tile| if tile < self.written { self.tokens[tile] } else { WALL }))
    }

    pub fn job(&self, network: &Transformer, sampling: &Sampling, window: usize) -> Job {
        let mut inputs = Vec::with_capacity(window * network.inputs());
        let tiles = self.written..TILES.min(self.written + window);
        inputs::describe(&self.tokens, tiles, network.hints, &sampling.targets, &mut inputs);
        inputs.resize(window * network.inputs(), 0.0);
        Job { inputs, cache: self.cache.clone() }
    }

    /// Writes one token or more from the outputs of [`Draft::job`].
    pub fn advance(&mut self, network: &Transformer, sampling: &Sampling, outputs: &[f32]) -> Result<(), &'static str> {
        let mut guessed_right = true;
        for (tile, row) in (self.written..TILES).zip(outputs.chunks(network.outputs())) {
            let (scores, cached) = row.split_at(TOKENS);
            if !scores.iter().all(|score| score.is_finite()) {
                return Err("its weights give scores that are not finite");
            }
            let token = sampling.choose(&self.tokens[..tile], scores, self.draws[tile]);
            if guessed_right {
                Arc::make_mut(&mut self.cache).extend_from_slice(cached);
                self.written += 1;
            }
            guessed_right &= token == self.tokens[tile];
            self.tokens[tile] = token;
        }
        if self.written == TILES {
            self.cache = Arc::default();
        }
        Ok(())
    }
}
