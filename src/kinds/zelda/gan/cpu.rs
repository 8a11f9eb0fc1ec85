//! The passes of the [`refiner`] and the [`placer`] on a CPU, one room at a time.

use super::{
    Blueprint, Job, LATENT,
    placer::{self, BARRED, LANDMARKS, ORDER},
    refiner::{self, SHARE, SHARE_LOGIT, STRENGTHS, TUNING_PACE},
};
use crate::{
    level::vectorised,
    neural::{
        CpuPass, Tensors,
        kernels::{Dense, Lanes, dot, rectify, relu, sigmoid},
    },
};

/// Narrow panels waste less on layers with an output for each place.
type Narrow = Dense<32>;

pub(super) struct Painter {
    terrain: Terrain,
    things: Things,
}

impl Painter {
    pub fn new(blueprint: &Blueprint, weights: &Tensors) -> Self {
        Self { terrain: Terrain::new(blueprint, weights), things: Things::new(blueprint, weights) }
    }
}

impl CpuPass<Job> for Painter {
    fn run(&self, job: &Job, outputs: &mut Vec<f32>) {
        let (terrain_pulls, thing_pulls) = job.pulls.split_at(self.terrain.noise.outputs());
        for latent in refiner::evened(&job.latents).chunks(LATENT) {
            vectorised(
                #[inline(always)]
                || {
                    let terrain = self.terrain.draw(latent, terrain_pulls);
                    outputs.extend(&terrain);
                    self.things.choose(latent, &terrain, thing_pulls, outputs);
                },
            );
        }
    }
}

/// `N` filters over each place's window, rectified and then blended into a few outputs.
struct Convolution<const N: usize> {
    windows: Vec<i32>,
    taps: Vec<Lanes<N>>,
    bias: Lanes<N>,
    blends: Vec<[f32; N]>,
}

impl<const N: usize> Convolution<N> {
    fn new(windows: Vec<i32>, filters: &[f32], bias: &[f32], blend: &[f32]) -> Self {
        let outputs = blend.len() / N;
        let blends = (0..outputs).map(|output| std::array::from_fn(|filter| blend[filter * outputs + output]));
        Self {
            windows,
            taps: filters.chunks(N).map(Lanes::of).collect(),
            bias: Lanes::of(bias),
            blends: blends.collect(),
        }
    }

    /// Sets the outputs of each place, side by side.
    #[inline(always)]
    fn apply(&self, inputs: &[f32], outputs: &mut [f32]) {
        let windows = self.windows.chunks_exact(self.taps.len());
        for (window, outputs) in windows.zip(outputs.chunks_exact_mut(self.blends.len())) {
            let mut features = self.bias;
            for (&input, tap) in window.iter().zip(&self.taps) {
                features.add_scaled(inputs[input as usize], tap);
            }
            rectify(&mut features.0);
            for (output, blend) in outputs.iter_mut().zip(&self.blends) {
                *output = dot(&features.0, blend);
            }
        }
    }
}

struct Terrain {
    noise: Narrow,
    tuning: Vec<f32>,
    entry: Narrow,
    residuals: [Narrow; 2],
    exit: Narrow,
    nearby: Convolution<{ refiner::FILTERS }>,
}

impl Terrain {
    fn new(blueprint: &Blueprint, weights: &Tensors) -> Self {
        let values = |name: &str| &weights[name].values;
        Self {
            noise: Dense::matrix(weights, "terrain.noise"),
            tuning: values("terrain.tuning").iter().map(|value| value * TUNING_PACE).collect(),
            entry: Dense::linear(weights, "terrain.in"),
            residuals: ["terrain.first", "terrain.second"].map(|name| Dense::linear(weights, name)),
            exit: Dense::matrix(weights, "terrain.out"),
            nearby: Convolution::new(
                refiner::windows(blueprint),
                values("terrain.filters"),
                &[],
                values("terrain.blend"),
            ),
        }
    }

    /// As [`refiner::draw`].
    #[inline(always)]
    fn draw(&self, latent: &[f32], pulls: &[f32]) -> Vec<f32> {
        let noise = self.noise.times(latent);
        let field = noise.len();
        let (mut previous, mut drawn) = (vec![SHARE; field], vec![SHARE * STRENGTHS[0]; field]);
        let (mut scores, mut together, mut inputs) = (vec![0.0; field], vec![0.0; field], Vec::new());
        let (mut hidden, mut change) = (vec![0.0; self.entry.outputs()], vec![0.0; self.entry.outputs()]);
        for (pass, strength) in STRENGTHS.into_iter().enumerate() {
            for ((score, noise), drawn) in scores.iter_mut().zip(&noise).zip(&drawn) {
                *score = (noise + drawn) * strength + (SHARE_LOGIT - strength * strength / 2.0);
            }
            let spread = refiner::belief_spread(strength);
            inputs.clone_from(&scores);
            for input in &mut inputs {
                *input = (sigmoid(*input) - SHARE) * spread;
            }
            inputs.extend(refiner::extras(strength));

            self.entry.apply(&inputs, &mut hidden);
            rectify(&mut hidden);
            for layer in &self.residuals {
                layer.apply(&hidden, &mut change);
                for (hidden, change) in hidden.iter_mut().zip(&change) {
                    *hidden += relu(*change);
                }
            }
            self.nearby.apply(&inputs, &mut together);
            self.exit.add_product(&hidden, &mut together);

            let (gain, lean) = (self.tuning[2 * pass] + 1.0, self.tuning[2 * pass + 1]);
            for ((score, together), pull) in scores.iter_mut().zip(&together).zip(pulls) {
                *score = *score + together * gain + lean + pull;
            }
            let Some(step) = STRENGTHS.get(pass + 1).map(|next| next - strength) else { break };
            for ((drawn, previous), score) in drawn.iter_mut().zip(&mut previous).zip(&scores) {
                let answer = sigmoid(*score);
                (*drawn, *previous) = (*drawn + answer * (1.5 * step) - *previous * (0.5 * step), answer);
            }
        }
        scores
    }
}

struct Things {
    /// For each plane of terrain, whether it blocks.
    blocking: Vec<bool>,
    noise: Narrow,
    entry: Narrow,
    middle: Narrow,
    exits: [Narrow; ORDER.len()],
    placed: [Narrow; LANDMARKS],
    nearby: Convolution<{ placer::FILTERS }>,
}

impl Things {
    fn new(blueprint: &Blueprint, weights: &Tensors) -> Self {
        let [filters, bias, blend] =
            ["things.filters.weight", "things.filters.bias", "things.blend"].map(|name| &weights[name].values);
        Self {
            blocking: blueprint.planes().iter().map(|plane| plane.1.blocks()).collect(),
            noise: Dense::matrix(weights, "things.noise"),
            entry: Dense::linear(weights, "things.in"),
            middle: Dense::linear(weights, "things.middle"),
            exits: std::array::from_fn(|turn| Dense::matrix(weights, &format!("things.out{turn}"))),
            placed: std::array::from_fn(|turn| Dense::matrix(weights, &format!("things.placed{turn}"))),
            nearby: Convolution::new(placer::windows(blueprint), filters, bias, blend),
        }
    }

    /// As [`placer::choose`].
    #[inline(always)]
    fn choose(&self, latent: &[f32], terrain: &[f32], pulls: &[f32], outputs: &mut Vec<f32>) {
        let blocked = |planes: &[f32]| planes.iter().zip(&self.blocking).any(|(&score, &blocks)| blocks && score > 0.0);
        let mut taken: Vec<f32> =
            terrain.chunks(self.blocking.len()).map(|planes| f32::from(blocked(planes))).collect();
        let places = taken.len();
        let mut nearby = vec![0.0; places * ORDER.len()];
        self.nearby.apply(&[&taken[..], &[1.0]].concat(), &mut nearby);
        let (noise, mut known) = (self.noise.times(latent), self.entry.times(&taken));
        let mut hidden = Vec::new();
        for (turn, exit) in self.exits.iter().enumerate() {
            if turn <= LANDMARKS {
                hidden = self.middle.times(&known.iter().copied().map(relu).collect::<Vec<_>>());
                rectify(&mut hidden);
            }
            let mut scores = exit.times(&hidden);
            for (place, score) in scores.iter_mut().enumerate() {
                let (noise, pull) = (noise[turn * places + place], pulls[turn * places + place]);
                let logit = *score + nearby[place * ORDER.len() + turn] - taken[place] * BARRED;
                *score = logit + (noise * (noise * 0.2 + 1.2) + pull);
            }
            if let Some(placed) = self.placed.get(turn) {
                let best = scores.iter().copied().fold(f32::MIN, f32::max);
                let chosen: Vec<f32> = scores.iter().map(|&score| f32::from(score >= best)).collect();
                placed.add_product(&chosen, &mut known);
                taken.iter_mut().zip(chosen).for_each(|(taken, chosen)| *taken += chosen);
            }
            outputs.extend(scores);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        kinds::zelda::{gan::BUILT_IN, rules::Role},
        level::{Device, Pos, Rng},
        neural::Runner,
    };

    #[test]
    fn it_scores_as_the_tensor_pass_does() {
        let (model, mut rng) = (BUILT_IN.clone().unwrap(), Rng::new(1));
        let trained = Blueprint::load(&model).unwrap().network.clone();
        let mut two_planes = Blueprint { width: 9, ..trained.clone() };
        two_planes.tiles.push(('~', Role::Floor));
        let mut untrained = two_planes.layout().fresh(&mut rng).unwrap();
        untrained.values_mut().flat_map(|tensor| &mut tensor.values).for_each(|w| *w += 0.005 * rng.normal() as f32);
        for (weights, blueprint) in [(trained.layout().read(&model).unwrap(), trained), (untrained, two_planes)] {
            let pulls = blueprint.pulls(|pos| (pos == Pos::new(3, 4)).then_some(('+', Role::Key)));
            let job = Job { latents: (0..6 * LATENT).map(|_| rng.normal() as f32).collect(), pulls };
            let [ours, tensors] = [Runner::<Blueprint>::new, Runner::<Blueprint>::with_tensors]
                .map(|runner| runner(blueprint.clone(), weights.clone()).run(&Device::cpu(), &[&job]).unwrap());
            assert_eq!(ours.len(), tensors.len());
            assert!(ours.iter().zip(&tensors).all(|(a, b)| (a - b).abs() < 1e-3 * b.abs().max(1.0)));
        }
    }
}
