//! The LSTM decoder, and what a model file says about it.

use super::{
    cpu::Speller,
    words::{Encoding, Word},
};
use crate::{
    kinds::physics::Level,
    level::{Error, Model},
    neural::{Backend, CpuPass, Init, Layout, Network, Params, Tensor, Tensors, pause},
};
use burn_tensor::{Int, activation::tanh};
use serde::{Deserialize, Serialize};

pub(super) const VERSION: u32 = 1;
pub(super) const UNKNOWN: usize = 0;
pub(super) const START: usize = 1;
pub(super) const END: usize = 2;
/// The token of the first word.
pub(super) const FIRST_WORD: usize = 3;
pub(super) const MAX_WORDS: usize = 256;
pub(super) const MAX_LATENT: usize = 512;
/// The sentences that one job writes side by side on a GPU.
pub(super) const SENTENCES: usize = 8;
/// The tokens that one job adds to each.
pub(super) const TOKENS: usize = 12;

/// A model's settings.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Design {
    pub version: u32,
    pub encoding: Encoding,
    /// The length of a word's vector, or 0 to give the LSTMs one-hot words.
    pub embedding: usize,
    pub encoder: usize,
    pub decoder: usize,
    pub latent: usize,
    /// Whether the decoder sees the latent vector at every step, or only in its first state.
    pub remind: bool,
    pub max_words: usize,
    pub vocabulary: Vec<Word>,
}

impl Design {
    pub fn of(model: &Model) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let Versioned { version } = model.settings()?;
        if version != VERSION {
            return Err(model.fault(format!("its network has version {version}, and this release reads {VERSION}")));
        }
        let design: Self = model.settings()?;
        if design.max_words > MAX_WORDS || design.latent > MAX_LATENT || design.decoder.max(design.embedding) > 1 << 16
        {
            return Err(model.fault("its settings ask for a network larger than any that can be trained"));
        }
        Ok(design)
    }

    pub fn tokens(&self) -> usize {
        FIRST_WORD + self.vocabulary.len()
    }

    pub fn words(&self, sentence: &[usize]) -> impl Iterator<Item = &Word> {
        sentence.iter().filter_map(|token| self.vocabulary.get(token.checked_sub(FIRST_WORD)?))
    }

    pub fn level(&self, sentence: &[usize]) -> Level {
        self.encoding.decode(self.words(sentence))
    }

    pub(super) fn decoder_layout(&self) -> Layout {
        let mut layout = Layout::default();
        if self.embedding > 0 {
            layout.add("embedding", &[self.tokens(), self.embedding], Init::Normal(1.0));
        }
        self.add_lstm(&mut layout, "decoder", self.decoder);
        layout.linear("first_output", self.latent, self.decoder);
        layout.linear("first_cell", self.latent, self.decoder);
        if self.remind {
            layout.linear("reminder", self.latent, 4 * self.decoder);
        }
        layout.linear("scores", self.decoder, self.tokens());
        layout
    }

    pub(super) fn add_lstm(&self, layout: &mut Layout, name: &str, units: usize) {
        layout.linear(
            &format!("{name}.input"),
            if self.embedding > 0 { self.embedding } else { self.tokens() },
            4 * units,
        );
        layout.add(format!("{name}.state"), &[units, 4 * units], Init::Normal((units as f32).sqrt().recip()));
    }
}

/// One LSTM layer as it reads a batch of sentences.
pub(super) struct Lstm<B: Backend> {
    /// A vector for each token.
    table: Tensor<B, 2>,
    /// From a token's vector to the gates. With one-hot words, the table holds the gates already.
    input: Option<Tensor<B, 2>>,
    state: Tensor<B, 2>,
    bias: Tensor<B, 2>,
    pub output: Tensor<B, 2>,
    pub cell: Tensor<B, 2>,
}

impl<B: Backend> Lstm<B> {
    pub fn new(design: &Design, params: &Params<B>, name: &str, output: Tensor<B, 2>, cell: Tensor<B, 2>) -> Self {
        let weight = params.get(&format!("{name}.input.weight"));
        let (table, input) =
            if design.embedding > 0 { (params.get("embedding"), Some(weight)) } else { (weight, None) };
        let (state, bias) = (params.get(&format!("{name}.state")), params.get(&format!("{name}.input.bias")));
        Self { table, input, state, bias, output, cell }
    }

    /// The decoder before its first word.
    pub fn decoder(design: &Design, params: &Params<B>, latent: Tensor<B, 2>) -> Self {
        let [output, cell] = ["first_output", "first_cell"].map(|name| params.linear(name, latent.clone()));
        let mut lstm = Self::new(design, params, "decoder", output, cell);
        if design.remind {
            lstm.bias = lstm.bias + params.linear("reminder", latent);
        }
        lstm
    }

    pub fn look_up(&self, tokens: Tensor<B, 1, Int>) -> Tensor<B, 2> {
        self.table.clone().select(0, tokens)
    }

    /// Reads one token of each sentence, as [`Lstm::look_up`] gave them.
    #[cfg(feature = "train")]
    pub fn read(&mut self, words: Tensor<B, 2>) {
        use burn_tensor::activation::sigmoid;
        let gates = self.gates(words);
        let units = self.cell.dims()[1];
        let gate = |index: usize| gates.clone().narrow(1, index * units, units);
        // The 1 has an untrained layer remember rather than forget.
        self.cell = sigmoid(gate(0) + 1.0) * self.cell.clone() + sigmoid(gate(1)) * tanh(gate(2));
        self.output = sigmoid(gate(3)) * tanh(self.cell.clone());
    }

    /// A reader that takes half the GPU dispatches: as sigmoid(x) = tanh(x / 2) / 2 + 1 / 2, one
    /// tanh serves all four gates.
    fn reader(&mut self, params: &Params<B>) -> impl Fn(&mut Self, Tensor<B, 2>) + use<B> {
        let units = self.cell.dims()[1];
        let by_gate = |values: [f32; 4]| params.input(values.map(|value| vec![value; units]).concat(), [1, 4 * units]);
        self.bias = self.bias.clone() + by_gate([1.0, 0.0, 0.0, 0.0]);
        let (scale, shift) = (by_gate([0.5, 0.5, 1.0, 0.5]), by_gate([0.5, 0.5, 0.0, 0.5]));
        move |lstm, words| {
            let gates = tanh(lstm.gates(words) * scale.clone()) * scale.clone() + shift.clone();
            let gate = |index: usize| gates.clone().narrow(1, index * units, units);
            lstm.cell = gate(0) * lstm.cell.clone() + gate(1) * gate(2);
            lstm.output = gate(3) * tanh(lstm.cell.clone());
        }
    }

    fn gates(&self, words: Tensor<B, 2>) -> Tensor<B, 2> {
        let from_words = match &self.input {
            Some(input) => words.matmul(input.clone()),
            None => words,
        };
        from_words + self.output.clone().matmul(self.state.clone()) + self.bias.clone()
    }
}

/// Some tokens more of [`SENTENCES`] sentences or, for a CPU, of any number.
pub(crate) struct Job {
    pub latents: Vec<f32>,
    /// The answer to the job before, unless the sentences begin here.
    pub so_far: Option<Vec<f32>>,
}

/// The answer has a row for each sentence: its new tokens, then the decoder's output and cell.
impl Network for Design {
    type Job = Job;

    async fn run<B: Backend>(&self, params: &Params<B>, jobs: &[&Job]) -> Tensor<B, 1> {
        let (rows, units) = (jobs.len() * SENTENCES, self.decoder);
        let mut blank = vec![0.0; TOKENS + 2 * units];
        blank[TOKENS - 1] = START as f32;
        let blank = blank.repeat(SENTENCES);
        let so_far = jobs.iter().flat_map(|job| job.so_far.as_ref().unwrap_or(&blank)).copied().collect();
        let so_far = params.input(so_far, [rows, TOKENS + 2 * units]);
        let begins = jobs.iter().flat_map(|job| [f32::from(u8::from(job.so_far.is_none())); SENTENCES]).collect();
        let begins = params.input(begins, [rows, 1]);
        let latents = jobs.iter().flat_map(|job| &job.latents).copied().collect();

        let mut lstm = Lstm::decoder(self, params, params.input(latents, [rows, self.latent]));
        pause().await;
        lstm.output = lstm.output * begins.clone() + so_far.clone().narrow(1, TOKENS, units);
        lstm.cell = lstm.cell * begins + so_far.clone().narrow(1, TOKENS + units, units);
        let mut token = so_far.narrow(1, TOKENS - 1, 1).int();
        let mut barred = vec![0.0; self.tokens()];
        (barred[UNKNOWN], barred[START]) = (-1e9, -1e9);
        let bias = params.get::<2>("scores.bias") + params.input(barred, [1, self.tokens()]);
        let weight = params.get::<2>("scores.weight");
        let (read, mut answer) = (lstm.reader(params), Vec::new());
        for _ in 0..TOKENS {
            pause().await;
            let words = lstm.look_up(token.reshape([rows]));
            read(&mut lstm, words);
            pause().await;
            token = (lstm.output.clone().matmul(weight.clone()) + bias.clone()).argmax(1);
            answer.push(token.clone().float());
        }
        answer.extend([lstm.output, lstm.cell]);
        Tensor::cat(answer, 1).flatten(0, 1)
    }

    fn cpu_pass(&self, weights: &Tensors) -> Option<Box<dyn CpuPass<Job>>> {
        Some(Box::new(Speller::new(self, weights)))
    }
}
