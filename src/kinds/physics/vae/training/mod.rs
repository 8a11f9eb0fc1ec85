//! Training the sequential VAE, with word drop and a rising weight on the KL divergence.

mod cbow;
mod corpus;
mod loss;
mod settings;

pub(crate) use {corpus::training_set, settings::Settings};

use super::network::{Design, VERSION};
use crate::{
    kinds::physics::Physics,
    level::{Error, Kind, Model, Rng, Status, Trainable, Training},
    neural::{self, Optimiser, State, Tick},
};
use corpus::Corpus;
use loss::Batch;
use std::collections::BTreeMap;

const OPTIMISER: Optimiser = Optimiser { clip: 3.0, ..Optimiser::ADAM };

impl Trainable for Physics {
    fn train(training: &Training<Self>, report: &mut dyn FnMut(Status)) -> Result<Model, Error> {
        training.rules.validate()?;
        let settings = Settings::of(training)?;
        let corpus = Corpus::gather(training, &settings, report)?;
        let design = design(&settings, &corpus);
        let mut rng = Rng::new(training.seed);
        let mut weights = loss::layout(&design).fresh(&mut rng)?;
        if let Some(table) = weights.get_mut("embedding").filter(|_| settings.cbow > 0) {
            table.values = cbow::embed(&corpus.sentences, design.tokens(), design.embedding, settings.cbow, &mut rng);
        }

        let per_epoch = corpus.sentences.len().div_ceil(settings.batch) as u64;
        let mut dealt = (u64::MAX, Vec::new());
        let mut step = |state: &mut State<[f32; 2]>, rng: &mut Rng| {
            let epoch = state.step / per_epoch;
            if dealt.0 != epoch {
                dealt = (epoch, corpus.deal(&settings, &mut Rng::stream(training.seed, epoch)));
            }
            let sentences = &dealt.1[(state.step % per_epoch) as usize];
            let batch = Batch::new(&design, sentences, settings.word_drop, settings.beta_at(state.step), rng);
            let (results, gradients) = neural::backward(&training.device, &state.learners[0].weights, &batch)?;
            state.learners[0].update(OPTIMISER, settings.rate_at(state.step), &gradients);
            let weight = (1.0 / (state.step + 1) as f32).max(0.03);
            state.notes.iter_mut().zip(&results[1..]).for_each(|(mean, latest)| *mean += weight * (latest[0] - *mean));
            let [entropy, divergence] = state.notes;
            Ok(Tick::Continue(format!("epoch {}, cross-entropy {entropy:.1}, KL {divergence:.1}", epoch + 1)))
        };
        let mut state =
            neural::train(training, &settings, State::new([weights], [0.0; 2]), settings.steps, report, &mut step)?;

        let record = [
            ("data", if training.examples.is_empty() { "made by the builder" } else { "examples" }.to_owned()),
            ("levels", corpus.sentences.len().to_string()),
            ("words", design.vocabulary.len().to_string()),
            ("seed", training.seed.to_string()),
            ("settings", serde_json::to_string(&settings).map_err(Error::input)?),
            ("cross_entropy", format!("{:.2}", state.notes[0])),
            ("kl_divergence", format!("{:.2}", state.notes[1])),
        ];
        let record = BTreeMap::from(record.map(|(name, note)| (name.to_owned(), note)));
        Model::new(Self::NAME, &design, record, state.learners.remove(0).weights, true)
    }
}

fn design(settings: &Settings, corpus: &Corpus) -> Design {
    let Settings { encoding, embedding, encoder, decoder, latent, remind, .. } = *settings;
    // The paper's model writes up to 30 rows, however few its examples have.
    let max_words = corpus.sentences.iter().map(Vec::len).fold(30, usize::max);
    Design {
        version: VERSION,
        encoding,
        embedding,
        encoder,
        decoder,
        latent,
        remind,
        max_words,
        vocabulary: corpus.vocabulary.clone(),
    }
}
