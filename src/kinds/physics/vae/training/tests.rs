//! What the built-in model's raw samples are like.

use super::corpus::draft;
use crate::{
    kinds::physics::{
        Level, Measure, Proof, Rules,
        stability::stands,
        vae::{Encoding, Word, decoder, sample},
    },
    level::{Device, Rng},
};
use std::collections::{BTreeMap, BTreeSet};

/// The share of `samples` that have under half their different words in common with every one of `known`.
fn novel_share(samples: &[Level], known: &[Level], encoding: Encoding) -> f64 {
    let words = |level| {
        encoding.encode(level).into_iter().filter(|word| !matches!(word, Word::Gap(_))).collect::<BTreeSet<_>>()
    };
    let mut holders = BTreeMap::<Word, Vec<usize>>::new();
    for (index, level) in known.iter().enumerate() {
        words(level).into_iter().for_each(|word| holders.entry(word).or_default().push(index));
    }
    let novel = samples.iter().map(words).filter(|words| {
        let mut shared = vec![0; known.len()];
        words.iter().filter_map(|word| holders.get(word)).flatten().for_each(|&index| shared[index] += 1);
        shared.iter().all(|&count| 2 * count < words.len())
    });
    novel.count() as f64 / samples.len() as f64
}

#[test]
fn a_level_is_not_novel_beside_itself() {
    let levels: Vec<Level> = (0..4).map(|number| draft(9, number)).collect();
    assert_eq!(novel_share(&levels, &levels[..1], Encoding::Rows), 0.75);
}

#[test]
#[ignore = "needs half a minute"]
fn raw_samples_stand_and_are_not_recited() {
    let decoder = decoder(None).unwrap();
    let sentences = sample(&decoder, &Device::cpu(), 1000, &mut Rng::new(1)).unwrap();
    let samples: Vec<Level> = sentences.iter().map(|sentence| decoder.network.level(sentence)).collect();
    let standing = samples.iter().filter(|level| stands(level, &Rules::default())).count();
    let mut blocks: Vec<f64> = samples.iter().map(|level| Measure::Blocks.of(level, &Proof::default())).collect();
    blocks.sort_by(f64::total_cmp);
    let trained_on: Vec<Level> =
        (0..super::Settings::of(&Default::default()).unwrap().levels).map(|number| draft(0, number)).collect();
    let [by_rows, by_runs] =
        [Encoding::Rows, Encoding::Runs].map(|encoding| novel_share(&samples, &trained_on, encoding));
    let different = sentences.iter().collect::<BTreeSet<_>>().len();
    println!(
        "{standing} stand, {different} differ, median blocks {}, novel rows {by_rows}, novel runs {by_runs}",
        blocks[500]
    );
    assert!(standing >= 960 && blocks[500] >= 20.0 && by_rows >= 0.8);
}
