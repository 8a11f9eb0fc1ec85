//! The decoder's pass on a CPU, one sentence at a time and no further than its end.

use super::{
    choice::Chooser,
    network::{Design, END, Job, START, TOKENS},
};
use crate::{
    level::vectorised,
    neural::{
        CpuPass, Tensors,
        kernels::{Dense, sigmoid, tanh},
    },
};
use std::sync::OnceLock;

pub(super) struct Speller {
    latent: usize,
    words: Words,
    state: Dense,
    first_output: Dense,
    first_cell: Dense,
    reminder: Option<Dense>,
    chooser: Chooser,
}

/// What each token adds to the gates, with their bias.
struct Words {
    /// A row for each token: its embedding or, with one-hot words, its gates.
    table: Vec<f32>,
    input: Option<Dense>,
    bias: Vec<f32>,
    known: Vec<OnceLock<Vec<f32>>>,
}

impl Words {
    fn new(design: &Design, weights: &Tensors) -> Self {
        let embedded = design.embedding > 0;
        Self {
            table: weights[if embedded { "embedding" } else { "decoder.input.weight" }].values.clone(),
            input: embedded.then(|| Dense::matrix(weights, "decoder.input.weight")),
            bias: weights["decoder.input.bias"].values.clone(),
            known: vec![OnceLock::new(); design.tokens()],
        }
    }

    fn gates(&self, token: usize) -> &[f32] {
        self.known[token].get_or_init(|| {
            let length = self.table.len() / self.known.len();
            let (row, mut gates) = (&self.table[token * length..][..length], self.bias.clone());
            match &self.input {
                Some(input) => input.add_product(row, &mut gates),
                None => gates.iter_mut().zip(row).for_each(|(gate, value)| *gate += value),
            }
            gates
        })
    }
}

impl Speller {
    pub fn new(design: &Design, weights: &Tensors) -> Self {
        Self {
            latent: design.latent,
            words: Words::new(design, weights),
            state: Dense::matrix(weights, "decoder.state"),
            first_output: Dense::linear(weights, "first_output"),
            first_cell: Dense::linear(weights, "first_cell"),
            reminder: design.remind.then(|| Dense::linear(weights, "reminder")),
            chooser: Chooser::new(weights),
        }
    }

    /// Turns a sentence's row of the last answer into its row of the next.
    #[inline(always)]
    fn go_on(&self, latent: &[f32], row: &mut [f32]) {
        let units = self.first_cell.outputs();
        let (tokens, state) = row.split_at_mut(TOKENS);
        let (output, cell) = state.split_at_mut(units);
        let mut token = (tokens[TOKENS - 1] as usize).min(self.words.known.len() - 1);
        tokens.fill(END as f32);
        let reminder = self.reminder.as_ref().map_or_else(Vec::new, |reminder| reminder.times(latent));
        let mut gates = vec![0.0; 4 * units];
        for written in tokens {
            if token == END {
                return;
            }
            gates.copy_from_slice(self.words.gates(token));
            for (gate, reminder) in gates.iter_mut().zip(&reminder) {
                *gate += reminder;
            }
            self.state.add_product(output, &mut gates);
            let [keep, admit, news, show] = [0, 1, 2, 3].map(|gate| &gates[gate * units..][..units]);
            for (((cell, keep), admit), news) in cell.iter_mut().zip(keep).zip(admit).zip(news) {
                *cell = sigmoid(keep + 1.0) * *cell + sigmoid(*admit) * tanh(*news);
            }
            for ((output, cell), show) in output.iter_mut().zip(&*cell).zip(show) {
                *output = sigmoid(*show) * tanh(*cell);
            }
            token = self.chooser.likeliest(output);
            *written = token as f32;
        }
    }
}

impl CpuPass<Job> for Speller {
    fn run(&self, job: &Job, outputs: &mut Vec<f32>) {
        let length = TOKENS + 2 * self.first_cell.outputs();
        for (sentence, latent) in job.latents.chunks(self.latent).enumerate() {
            let start = outputs.len();
            match &job.so_far {
                Some(so_far) => outputs.extend_from_slice(&so_far[sentence * length..][..length]),
                None => {
                    outputs.extend([START as f32; TOKENS]);
                    outputs.extend(self.first_output.times(latent));
                    outputs.extend(self.first_cell.times(latent));
                }
            }
            vectorised(
                #[inline(always)]
                || self.go_on(latent, &mut outputs[start..]),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        kinds::physics::vae::{network::SENTENCES, writer::decoder},
        level::{Device, Rng},
        neural::Runner,
    };

    #[test]
    fn it_writes_what_the_tensor_pass_does() {
        let mut rng = Rng::new(1);
        for (embedding, remind) in [(5, true), (0, false)] {
            let design = Design { embedding, remind, decoder: 21, ..decoder(None).unwrap().network.clone() };
            let mut weights = design.decoder_layout().fresh(&mut rng).unwrap();
            weights.values_mut().flat_map(|tensor| &mut tensor.values).for_each(|w| *w += 0.1 * rng.normal() as f32);
            // The passes part ways after a sentence's end.
            weights.get_mut("scores.bias").unwrap().values[END] = -50.0;
            let latents: Vec<f32> = (0..SENTENCES * design.latent).map(|_| rng.normal() as f32).collect();
            let [ours, tensors] = [Runner::<Design>::new, Runner::<Design>::with_tensors].map(|runner| {
                let runner = runner(design.clone(), weights.clone());
                let answer = |so_far| runner.run(&Device::cpu(), &[&Job { latents: latents.clone(), so_far }]).unwrap();
                [answer(None), answer(Some(answer(None)))].concat()
            });
            assert_eq!(ours.len(), tensors.len());
            assert!(ours.iter().zip(&tensors).all(|(a, b)| (a - b).abs() < 1e-4));
        }
    }
}
