//! Teaches the Transformer to predict each tile of a map from those before it.

use super::{
    TILES, TOKENS,
    inputs::{self, CONDITIONS, Targets},
    network::Transformer,
    recipe::Recipe,
    split::Split,
};
use crate::{
    kinds::strategy::{
        Strategy,
        sketch::{Flip, Sketch},
    },
    level::{Device, Error, Kind, Model, Rng, Status, Trainable, Training},
    neural::{self, Backend, Optimiser, Params, Pass, State, Tensor, Tensors, Tick},
};
use burn_tensor::activation::log_softmax;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

const OPTIMISER: Optimiser = Optimiser { smoothing: 0.99, decay: 0.02, clip: 1.0, ..Optimiser::ADAM };
/// A handful of examples would otherwise be validated after every step.
const SHORTEST_EPOCH: u64 = 20;
/// Balance hangs on so few tiles that a network follows those targets only loosely, unless it is told them this much louder.
const EMPHASIS: f32 = 4.0;
/// The places in [`State::learners`] of the weights in training and of the best so far.
const CURRENT: usize = 0;
const BEST: usize = 1;

/// The validation losses that early stopping looks at.
#[derive(Default, Serialize, Deserialize)]
struct Validation {
    latest: Option<f32>,
    best: Option<f32>,
    rises: u32,
}

impl Validation {
    /// Notes a loss, and tells whether it is the best yet.
    fn note(&mut self, loss: f32) -> bool {
        self.rises = if self.latest.replace(loss).is_some_and(|previous| loss > previous) { self.rises + 1 } else { 0 };
        let improved = self.best.is_none_or(|best| loss < best);
        if improved {
            self.best = Some(loss);
        }
        improved
    }
}

impl Trainable for Strategy {
    fn train(training: &Training<Self>, report: &mut dyn FnMut(Status)) -> Result<Model, Error> {
        Self::validate_rules(&training.rules)?;
        super::validate_rules(&training.rules)?;
        let recipe = Recipe::of(training)?;
        let weights = recipe.network.layout().fresh(&mut Rng::stream(training.seed, 0))?;
        let split = Split::of(training, &recipe, report)?;
        let epoch = split.training.len().div_ceil(recipe.batch) as u64;
        let interval = recipe.check_every.min(epoch.max(SHORTEST_EPOCH));
        // Validation keeps to its share of the work: all of its maps, if it comes once an epoch.
        let judged = (interval as usize).saturating_mul(recipe.batch * 3).div_ceil(16).max(256);
        let judge = |weights: &Tensors, maps: &[Sketch]| {
            mean_loss(&recipe, &training.device, weights, &maps[..maps.len().min(judged)])
        };
        let mut order = Order { seed: training.seed, epoch: None, maps: Vec::new() };
        let start = State::new([weights.clone(), weights], Validation::default());
        let end = neural::train(training, &recipe, start, recipe.steps, report, &mut |state, rng| {
            let first = state.step * recipe.batch as u64;
            let maps = (first..first + recipe.batch as u64).map(|index| order.get(&split.training, index));
            let maps: Vec<_> = maps.map(|map| if recipe.augment { turned(map, rng) } else { map }).collect();
            let batch = Batch::new(recipe.network, &maps, rng);
            let (results, gradients) = neural::backward(&training.device, &state.learners[CURRENT].weights, &batch)?;
            state.learners[CURRENT].update(OPTIMISER, recipe.rate_at(state.step), &gradients);
            let done = state.step + 1;
            if (done.is_multiple_of(interval) || done == recipe.steps)
                && state.notes.note(judge(&state.learners[CURRENT].weights, &split.validation)?)
            {
                state.learners[BEST].weights = state.learners[CURRENT].weights.clone();
            }
            let validation = state.notes.latest.map(|loss| format!(", validation {loss:.4}")).unwrap_or_default();
            let message = format!("training: loss {:.3}{validation}", results[0][0]);
            Ok(if state.notes.rises >= recipe.patience { Tick::Stop(message) } else { Tick::Continue(message) })
        })?;
        let weights = &end.learners[BEST].weights;
        let mut record = record(training, &recipe, &end);
        if !split.test.is_empty() {
            record.insert("test_loss".to_owned(), format!("{:.4}", judge(weights, &split.test)?));
        }
        Model::new(Self::NAME, &recipe.network, record, emphasised(recipe.network, weights.clone()), true)
    }
}

/// The inputs that this strengthens are 0 without a target on balance, so other samples stay the same.
fn emphasised(network: Transformer, mut weights: Tensors) -> Tensors {
    if let Some(embedding) = weights.get_mut("embedding").filter(|_| network.hints) {
        let rows = embedding.values.rchunks_mut(network.width).take(inputs::BALANCE_GAPS);
        rows.flatten().for_each(|weight| *weight *= EMPHASIS);
    }
    weights
}

fn record(training: &Training<Strategy>, recipe: &Recipe, end: &State<Validation>) -> BTreeMap<String, String> {
    let evolved = training.examples.is_empty();
    let notes = [
        ("source", if evolved { recipe.source.clone() } else { "examples".to_owned() }),
        ("maps", if evolved { recipe.maps } else { training.examples.len() }.to_string()),
        ("seed", training.seed.to_string()),
        ("steps", end.step.to_string()),
        ("batch", recipe.batch.to_string()),
        ("rate", recipe.rate.to_string()),
        ("augment", recipe.augment.to_string()),
        ("stopped_early", (end.step < recipe.steps).to_string()),
        ("validation_loss", format!("{:.4}", end.notes.best.unwrap_or(f32::NAN))),
        ("device", format!("{:?}", training.device)),
        ("made_by", env!("CARGO_PKG_VERSION").to_owned()),
    ];
    notes.into_iter().map(|(name, note)| (name.to_owned(), note)).collect()
}

/// The training maps, shuffled anew for each epoch.
struct Order {
    seed: u64,
    epoch: Option<u64>,
    maps: Vec<Sketch>,
}

impl Order {
    fn get(&mut self, all: &[Sketch], index: u64) -> Sketch {
        let epoch = index / all.len() as u64;
        if self.epoch.replace(epoch) != Some(epoch) {
            all.clone_into(&mut self.maps);
            Rng::stream(self.seed, 1 + epoch).shuffle(&mut self.maps);
        }
        self.maps[(index % all.len() as u64) as usize]
    }
}

fn turned(map: Sketch, rng: &mut Rng) -> Sketch {
    let flips = [Flip::LeftRight, Flip::TopBottom, Flip::Diagonal];
    flips.into_iter().fold(map, |map, flip| if rng.chance(0.5) { map.flipped(flip) } else { map })
}

fn mean_loss(recipe: &Recipe, device: &Device, weights: &Tensors, maps: &[Sketch]) -> Result<f32, Error> {
    // The same targets every time, so that losses can be compared.
    let mut rng = Rng::new(0);
    let mut total = 0.0;
    for maps in maps.chunks(recipe.batch) {
        total +=
            neural::forward(device, weights, &Batch::new(recipe.network, maps, &mut rng))?[0][0] * maps.len() as f32;
    }
    Ok(total / maps.len() as f32)
}

/// Maps whose loss is the cross-entropy per tile, in nats.
struct Batch {
    network: Transformer,
    inputs: Vec<f32>,
    /// For each tile, the weight in the loss of each token's log-probability.
    truth: Vec<f32>,
}

impl Batch {
    fn new(network: Transformer, maps: &[Sketch], rng: &mut Rng) -> Self {
        let rows = maps.len() * TILES;
        let (mut inputs, mut truth) = (Vec::with_capacity(rows * network.inputs()), Vec::with_capacity(rows * TOKENS));
        for map in maps {
            let tokens = map.tokens();
            inputs::describe(&tokens, 0..TILES, network.hints, &some_measures(map, rng), &mut inputs);
            let weights =
                |token: u8| (0..TOKENS as u8).map(move |other| if other == token { -1.0 / rows as f32 } else { 0.0 });
            truth.extend(tokens.into_iter().flat_map(weights));
        }
        Self { network, inputs, truth }
    }
}

impl Pass for Batch {
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>> {
        let scores = self.network.score_maps(params, self.inputs.clone());
        let truth = params.input(self.truth.clone(), scores.dims());
        vec![(log_softmax(scores, 1) * truth).sum()]
    }
}

/// A few of a map's own measures, or none, so that one model learns to write with any targets.
fn some_measures(map: &Sketch, rng: &mut Rng) -> Targets {
    let mut targets = Targets::default();
    for _ in 0..[0, 0, 0, 1, 1, 2, 3, 5][rng.below(8)] {
        let chosen = rng.below(CONDITIONS.len());
        targets[chosen] = Some(map.measure(CONDITIONS[chosen]) as f32);
    }
    targets
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rises_in_a_row_count_towards_stopping() {
        let mut validation = Validation::default();
        let noted = [0.5, 0.6, 0.7, 0.65, 0.4, 0.41].map(|loss| (validation.note(loss), validation.rises));
        assert_eq!(noted, [(true, 0), (false, 1), (false, 2), (false, 0), (true, 0), (false, 1)]);
    }
}
