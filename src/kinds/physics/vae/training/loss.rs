//! The encoder, and the loss of one batch.

use crate::{
    kinds::physics::vae::network::{Design, END, Lstm, START, UNKNOWN},
    level::Rng,
    neural::{Backend, Layout, Params, Pass, Tensor},
};
use burn_tensor::{Int, TensorData, activation::log_softmax};

/// The layout of the whole autoencoder.
pub(super) fn layout(design: &Design) -> Layout {
    let mut layout = design.decoder_layout();
    design.add_lstm(&mut layout, "forwards", design.encoder);
    design.add_lstm(&mut layout, "backwards", design.encoder);
    layout.linear("mean", 4 * design.encoder, design.latent);
    layout.linear("log_variance", 4 * design.encoder, design.latent);
    layout
}

/// Sentences made ready for a pass. Each list of tokens holds the first of every sentence, then the second.
pub(super) struct Batch<'a> {
    design: &'a Design,
    size: usize,
    beta: f32,
    forwards: Vec<i32>,
    backwards: Vec<i32>,
    prompts: Vec<i32>,
    /// What should follow each prompt. Past the end of a sentence it is `UNKNOWN`, and is not counted.
    answers: Vec<i32>,
    noise: Vec<f32>,
}

impl<'a> Batch<'a> {
    pub fn new(design: &'a Design, sentences: &[&[usize]], word_drop: f32, beta: f32, rng: &mut Rng) -> Self {
        let length = sentences.iter().map(|sentence| sentence.len() + 1).max().unwrap_or(1);
        let interleave = |form: &mut dyn FnMut(&[usize], Vec<usize>) -> Vec<usize>| {
            let rows: Vec<_> =
                sentences.iter().map(|words| form(words, vec![UNKNOWN; length - words.len() - 1])).collect();
            (0..length).flat_map(|place| rows.iter().map(move |row| row[place] as i32)).collect()
        };
        // The encoders read their padding first, so that all sentences end together.
        let forwards = interleave(&mut |words, padding| [&padding[..], words, &[END]].concat());
        let backwards = interleave(&mut |words, padding| {
            padding.into_iter().chain([END]).chain(words.iter().rev().copied()).collect()
        });
        let prompts =
            interleave(&mut |words, padding| [&[START][..], &drop_words(words, word_drop, rng)[..], &padding].concat());
        let answers = interleave(&mut |words, padding| [words, &[END], &padding].concat());
        let noise = (0..sentences.len() * design.latent).map(|_| rng.normal() as f32).collect();
        Self { design, size: sentences.len(), beta, forwards, backwards, prompts, answers, noise }
    }

    /// Has an LSTM read all of `tokens`, and gives its output after each place.
    fn read<B: Backend>(&self, lstm: &mut Lstm<B>, tokens: &[i32], params: &Params<B>) -> Vec<Tensor<B, 2>> {
        let words = lstm.look_up(indices(tokens, params));
        let read = |first| {
            lstm.read(words.clone().narrow(0, first, self.size));
            lstm.output.clone()
        };
        (0..tokens.len()).step_by(self.size).map(read).collect()
    }
}

fn drop_words(words: &[usize], share: f32, rng: &mut Rng) -> Vec<usize> {
    let mut places: Vec<usize> = (0..words.len()).collect();
    rng.shuffle(&mut places);
    let mut words = words.to_vec();
    places.iter().take((share * places.len() as f32) as usize).for_each(|&place| words[place] = UNKNOWN);
    words
}

fn indices<B: Backend>(tokens: &[i32], params: &Params<B>) -> Tensor<B, 1, Int> {
    Tensor::from_data(TensorData::new(tokens.to_vec(), [tokens.len()]), &params.device)
}

/// The results are the loss for each token, then the cross-entropy and the KL divergence for each level.
impl Pass for Batch<'_> {
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>> {
        let design = self.design;
        let summaries =
            [("forwards", &self.forwards), ("backwards", &self.backwards)].into_iter().flat_map(|(name, tokens)| {
                let blank = Tensor::zeros([self.size, design.encoder], &params.device);
                let mut lstm = Lstm::new(design, params, name, blank.clone(), blank);
                self.read(&mut lstm, tokens, params);
                [lstm.output, lstm.cell]
            });
        let summary = Tensor::cat(summaries.collect(), 1);
        let mean = params.linear("mean", summary.clone());
        // Cells can grow without bound, and an exponential of them would overflow.
        let log_variance = params.linear("log_variance", summary).clamp(-12.0, 6.0);
        let noise = params.input(self.noise.clone(), [self.size, design.latent]);
        let latent = mean.clone() + (log_variance.clone() * 0.5).exp() * noise;
        let divergence = (mean.clone() * mean + log_variance.clone().exp() - log_variance - 1.0).sum() * 0.5;

        let outputs = self.read(&mut Lstm::decoder(design, params, latent), &self.prompts, params);
        let chances = log_softmax(params.linear("scores", Tensor::cat(outputs, 0)), 1);
        let counted: Vec<f32> =
            self.answers.iter().map(|&token| f32::from(u8::from(token != UNKNOWN as i32))).collect();
        let (tokens, places) = (counted.iter().sum::<f32>(), counted.len());
        let of_answers = chances.gather(1, indices(&self.answers, params).reshape([places, 1]));
        let entropy = -(of_answers * params.input(counted, [places, 1])).sum();
        let loss = (entropy.clone() + divergence.clone() * self.beta) / tokens;
        vec![loss, entropy / self.size as f32, divergence / self.size as f32]
    }
}
