//! What the paper does not measure, for the built-in model: whether it recites, and how sturdy proofs are.

use crate::{
    kinds::physics::{
        Level, Measure, Physics, Proof, Rules, stands,
        vae::{Encoding, Word, built_in, decoder, sample, training_set},
    },
    level::{Error, Kind, Proved, Request, Rng, Status},
    reproduce::{Experiment, table::Table},
};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

/// The greatest errors in aim, in degrees.
const AIM_ERRORS: [f64; 4] = [0.25, 0.5, 1.0, 2.0];
/// The replays of each proof at each of those.
const REPLAYS: usize = 2;

pub(super) fn tables(experiment: &Experiment, report: &mut dyn FnMut(Status)) -> Result<String, Error> {
    report(Status::new("measuring the built-in model", 0, 1));
    Ok(format!("{}{}", raw_samples(experiment)?, proofs(experiment, report)?))
}

fn raw_samples(experiment: &Experiment) -> Result<Table, Error> {
    let (model, count) = (built_in()?, if experiment.quick { 40 } else { 1000 });
    let decoder = decoder(Some(model))?;
    let sentences = sample(&decoder, &experiment.device, count, &mut Rng::new(experiment.seed))?;
    let samples: Vec<Level> = sentences.iter().map(|sentence| decoder.network.level(sentence)).collect();
    let standing = samples.par_iter().filter(|level| !level.bodies.is_empty() && stands(level, &Rules::default()));
    let mut blocks: Vec<f64> = samples.iter().map(|level| Measure::Blocks.of(level, &Proof::default())).collect();
    blocks.sort_by(f64::total_cmp);
    let known = training_set(model)?;

    let mut table = Table::new(
        "Raw samples of the built-in model. A novel one shares under half its rows, or runs, with every training level",
        ["generator", "samples", "stand", "differ", "median blocks", "novel rows", "novel runs"],
    );
    table.row([
        "vae".to_owned(),
        count.to_string(),
        percent(standing.count(), count),
        percent(sentences.iter().collect::<BTreeSet<_>>().len(), count),
        blocks[count / 2].to_string(),
        percent(novel(&samples, &known, Encoding::Rows), count),
        percent(novel(&samples, &known, Encoding::Runs), count),
    ]);
    Ok(table)
}

/// How many of `samples` have under half their different words in common with every one of `known`.
fn novel(samples: &[Level], known: &[Level], encoding: Encoding) -> usize {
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
    novel.count()
}

fn proofs(experiment: &Experiment, report: &mut dyn FnMut(Status)) -> Result<Table, Error> {
    let header = ["generator", "levels", "mean shots"].map(String::from);
    let mut table = Table::new(
        "Proofs that still win when each shot is off by a random angle, up to so many degrees",
        header.into_iter().chain(AIM_ERRORS.map(|degrees| degrees.to_string())),
    );
    let count = if experiment.quick { 2 } else { 50 };
    for &generator in Physics::GENERATORS {
        let (mut rng, mut shots, mut wins) = (Rng::new(experiment.seed), 0, [0; AIM_ERRORS.len()]);
        for index in 0..count {
            report(Status::new(format!("replaying proofs of `{generator}`"), index as u64, count as u64));
            let request = Request::<Physics>::seed(experiment.seed.wrapping_add(index as u64));
            let tower = request.generator(generator).device(experiment.device.clone()).generate()?;
            shots += tower.proof().shots.len();
            for (wins, degrees) in wins.iter_mut().zip(AIM_ERRORS) {
                *wins += (0..REPLAYS).filter(|_| wins_off_aim(&tower, degrees, &mut rng)).count();
            }
        }
        let row = [generator.to_owned(), count.to_string(), format!("{:.1}", shots as f64 / count as f64)];
        table.row(row.into_iter().chain(wins.map(|wins| percent(wins, REPLAYS * count))));
    }
    Ok(table)
}

fn wins_off_aim(tower: &Proved<Physics>, degrees: f64, rng: &mut Rng) -> bool {
    let mut proof = tower.proof().clone();
    proof.shots.iter_mut().for_each(|shot| shot.angle += rng.uniform(-degrees, degrees) as f32);
    Physics::replay(tower.level(), tower.rules(), &proof).is_ok()
}

fn percent(count: usize, of: usize) -> String {
    format!("{:.1}%", 100.0 * count as f64 / of as f64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_is_not_novel_beside_itself() {
        let levels: Vec<Level> = (0..4).map(|seed| Request::<Physics>::seed(seed).sample_raw().unwrap()).collect();
        assert_eq!(novel(&levels, &levels[..1], Encoding::Rows), 3);
    }
}
