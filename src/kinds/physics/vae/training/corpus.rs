//! The sentences to learn from.

use super::Settings;
use crate::{
    kinds::physics::{
        Level, Physics,
        builder::usual_draft,
        stability::stands,
        vae::{
            Word,
            network::{FIRST_WORD, MAX_WORDS},
        },
    },
    level::{Error, Model, Rng, Status, Training},
};
use rayon::prelude::*;
use std::collections::BTreeMap;

const MAX_VOCABULARY: usize = 100_000;
/// Keeps the drafts' random streams apart from the epochs'.
const FIRST_DRAFT: u64 = 1 << 40;

pub(super) struct Corpus {
    pub vocabulary: Vec<Word>,
    pub sentences: Vec<Vec<usize>>,
}

/// The builder's level that has this number among those trained on with `seed`.
fn draft(seed: u64, number: usize) -> Level {
    usual_draft(&mut Rng::stream(seed, FIRST_DRAFT + number as u64))
}

/// Every level that the builder made for a model's training, built again from its record.
pub(crate) fn training_set(model: &Model) -> Result<Vec<Level>, Error> {
    let note = |name: &str| model.record().get(name).map(String::as_str).unwrap_or_default();
    let settings: serde_json::Value = serde_json::from_str(note("settings")).unwrap_or_default();
    match (note("seed").parse(), settings["levels"].as_u64()) {
        (Ok(seed), Some(levels)) => {
            Ok((0..levels as usize).into_par_iter().map(|number| draft(seed, number)).collect())
        }
        _ => Err(model.fault("its record does not say which levels were built for it")),
    }
}

impl Corpus {
    pub fn gather(
        training: &Training<Physics>,
        settings: &Settings,
        report: &mut dyn FnMut(Status),
    ) -> Result<Self, Error> {
        let mut sentences = Vec::new();
        for example in &training.examples {
            let refuse = |cause: String| Error::input(cause).in_file(&example.name);
            example.level.validate().map_err(|flaw| refuse(flaw.message))?;
            let sentence = settings.encoding.encode(&example.level);
            if sentence.len() > MAX_WORDS {
                return Err(refuse(format!(
                    "it takes {} words, and a model writes at most {MAX_WORDS}",
                    sentence.len()
                )));
            }
            sentences.push(sentence);
        }
        let drafts = if training.examples.is_empty() { settings.levels } else { 0 };
        for first in (0..drafts).step_by(100) {
            report(Status::new("building levels", first as u64, drafts as u64));
            let built = (first..drafts.min(first + 100)).into_par_iter().map(|number| draft(training.seed, number));
            let standing = built.filter(|level| stands(level, &training.rules));
            sentences.par_extend(standing.map(|level| settings.encoding.encode(&level)));
        }
        Self::index(&sentences, settings.min_count)
    }

    fn index(sentences: &[Vec<Word>], min_count: usize) -> Result<Self, Error> {
        let mut counts = BTreeMap::<&Word, usize>::new();
        sentences.iter().flatten().for_each(|word| *counts.entry(word).or_default() += 1);
        let vocabulary: Vec<Word> =
            counts.into_iter().filter(|&(_, count)| count >= min_count).map(|(word, _)| word.clone()).collect();
        if vocabulary.len() > MAX_VOCABULARY {
            let cause =
                format!("the levels have {} different words, over {MAX_VOCABULARY}; raise it", vocabulary.len());
            return Err(Error::setting("min_count", cause));
        }
        let token = |word| vocabulary.binary_search(word).ok().map(|index| FIRST_WORD + index);
        let known = sentences.iter().filter_map(|sentence| sentence.iter().map(token).collect::<Option<Vec<_>>>());
        let sentences: Vec<_> = known.filter(|sentence| !sentence.is_empty()).collect();
        if sentences.is_empty() {
            return Err(Error::setting(
                "examples",
                "no level is left to learn from: they are empty, or their words are too rare",
            ));
        }
        Ok(Self { vocabulary, sentences })
    }

    /// The batches of an epoch, which hold every sentence once.
    pub fn deal(&self, settings: &Settings, rng: &mut Rng) -> Vec<Vec<&[usize]>> {
        let mut sentences: Vec<&[usize]> = self.sentences.iter().map(Vec::as_slice).collect();
        rng.shuffle(&mut sentences);
        sentences
            .chunks_mut(settings.batch * settings.bucket)
            .for_each(|bucket| bucket.sort_by_key(|sentence| sentence.len()));
        let mut batches: Vec<_> = sentences.chunks(settings.batch).map(<[_]>::to_vec).collect();
        rng.shuffle(&mut batches);
        batches
    }
}
