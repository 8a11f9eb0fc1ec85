//! The physics paper's experiment: how varied and how stable the model's levels are, and latent
//! variable evolution for its four objectives.

mod built_in;

use super::{
    Experiment, Reproducible,
    plot::{self, Axis, Panel},
    table::Table,
};
use crate::{
    formats,
    kinds::physics::{
        Level, Objective, Physics, Rules, SearchSpace, stands,
        vae::{Encoding, Evolution, Evolving, Plan, Settings, Word, decoder, sample},
    },
    level::{Error, Example, Model, Request, Rng, Status, Trainable, Training},
};
use rayon::prelude::*;
use std::{collections::BTreeSet, fs};

/// The 20 of the paper's 200 levels that it does not train on.
const VALIDATION: [usize; 20] = [9, 15, 25, 27, 29, 30, 31, 40, 55, 82, 85, 88, 125, 147, 151, 163, 167, 169, 182, 191];
/// The paper judged falling by eye. A body that moves this far has plainly fallen.
const COLLAPSE: f32 = 0.5;

const NOTE: &str =
    "The authors' code shifts each level by its own width, which makes about 100 more of its rows differ.\n\n";

/// How large a run is.
struct Scale {
    name: &'static str,
    /// Settings of training that differ from the paper's.
    training: &'static [(&'static str, &'static str)],
    samples: usize,
    /// Population, draws from a distribution and generations, for objectives that count bodies.
    counting: [usize; 3],
    /// The same for objectives that need each level played.
    playing: [usize; 3],
}

const SCALES: [Scale; 3] = [
    Scale { name: "paper", training: &[], samples: 1000, counting: [60, 30, 100], playing: [60, 2, 100] },
    Scale {
        name: "reduced",
        training: &[("encoder", "64"), ("decoder", "128"), ("steps", "2250"), ("rate", "0.003")],
        samples: 1000,
        counting: [16, 4, 30],
        playing: [8, 2, 8],
    },
    Scale {
        name: "quick",
        training: &[("encoder", "16"), ("decoder", "32"), ("steps", "90"), ("rate", "0.01")],
        samples: 40,
        counting: [4, 2, 3],
        playing: [4, 1, 2],
    },
];

/// The paper's model with its searches, its ablation, and ours.
const METHODS: [&str; 3] = ["proposed", "one-hot", "built-in"];

impl Reproducible for Physics {
    fn reproduce(experiment: &Experiment, report: &mut dyn FnMut(Status)) -> Result<String, Error> {
        let methods = experiment.methods(&METHODS)?;
        let mut text = String::new();
        if methods.iter().any(|&method| method != "built-in") {
            text += &papers_tables(&methods, experiment, report)?;
        } else if let Some(name) = experiment.settings.keys().find(|&name| name != "methods") {
            return Err(Error::setting(name, "nothing is trained for the method `built-in`"));
        }
        if methods.contains(&"built-in") {
            text += &built_in::tables(experiment, report)?;
        }
        Ok(text)
    }
}

fn papers_tables(methods: &[&str], experiment: &Experiment, report: &mut dyn FnMut(Status)) -> Result<String, Error> {
    let mut settings = experiment.settings.clone();
    settings.remove("methods");
    let name = settings.remove("preset").unwrap_or_else(|| if experiment.quick { "quick" } else { "paper" }.to_owned());
    let scale = SCALES.iter().find(|scale| scale.name == name);
    let scale = scale.ok_or_else(|| Error::unknown("preset", &name, SCALES.iter().map(|scale| scale.name)))?;
    for &(name, value) in scale.training {
        settings.entry(name.to_owned()).or_insert_with(|| value.to_owned());
    }
    let mut training = Training {
        examples: examples(experiment)?,
        seed: experiment.seed,
        preset: Some("paper".to_owned()),
        settings,
        device: experiment.device.clone(),
        ..Training::default()
    };
    let Settings { encoder, decoder, steps, encoding, .. } = Settings::of(&training)?;
    fs::create_dir_all(&experiment.out).map_err(|cause| Error::io(&experiment.out, &cause))?;

    let title = format!(
        "Size `{name}`: {encoder} encoder units, {decoder} decoder units, {steps} batches. Published figures are in brackets"
    );
    let mut table = Table::new(title, ["", "levels", "unigrams", "bigrams", "stand", "do not collapse"]);
    let known: Vec<Vec<Word>> = training.examples.iter().map(|example| encoding.encode(&example.level)).collect();
    table.row(figures("training levels, decoded", &known, encoding, ["1503", "1832", "not given"]));
    let mut evolution = String::new();
    if methods.contains(&"proposed") {
        let proposed = train(&mut training, "proposed", experiment, report)?;
        table.row(figures("proposed", &sentences(&proposed, scale, experiment)?, encoding, ["1376", "2737", "96%"]));
        evolution = searches(&proposed, scale, experiment, report)?;
    }
    if methods.contains(&"one-hot") {
        training.settings.insert("embedding".to_owned(), "0".to_owned());
        let one_hot = train(&mut training, "one-hot", experiment, report)?;
        let sentences = sentences(&one_hot, scale, experiment)?;
        table.row(figures("without word embedding", &sentences, encoding, ["233", "267", "93%"]));
    }
    Ok(format!("{table}{NOTE}{evolution}"))
}

fn examples(experiment: &Experiment) -> Result<Vec<Example<Physics>>, Error> {
    let mut folder = experiment.data("physics")?;
    for inner in ["tanabe2021", "dataset", "levels"] {
        if folder.join(inner).is_dir() {
            folder.push(inner);
        }
    }
    let read = |number| {
        let file = folder.join(format!("{number}.xml"));
        Ok(Example::new(file.display().to_string(), formats::read::<Physics>(&file, None)?.level))
    };
    (1..=200).filter(|number| !VALIDATION.contains(number)).map(read).collect()
}

fn train(
    training: &mut Training<Physics>,
    name: &str,
    experiment: &Experiment,
    report: &mut dyn FnMut(Status),
) -> Result<Model, Error> {
    // Named by its settings, so that runs of different sizes can share a folder.
    let run = crc32fast::hash(format!("{:?} {}", training.settings, training.seed).as_bytes());
    training.checkpoint = Some(experiment.out.join(format!("physics-{name}-{run:08x}.checkpoint")));
    Physics::train(training, &mut |status| {
        report(Status::new(format!("{name}: {}", status.message), status.done, status.total))
    })
}

fn sentences(model: &Model, scale: &Scale, experiment: &Experiment) -> Result<Vec<Vec<Word>>, Error> {
    let decoder = decoder(Some(model))?;
    let sentences = sample(&decoder, &experiment.device, scale.samples, &mut Rng::new(experiment.seed))?;
    Ok(sentences.iter().map(|sentence| decoder.network.words(sentence).cloned().collect()).collect())
}

/// A row of the paper's tables 1 and 2.
fn figures(name: &str, sentences: &[Vec<Word>], encoding: Encoding, published: [&str; 3]) -> [String; 6] {
    let grams = |length| sentences.iter().flat_map(|sentence| sentence.windows(length)).collect::<BTreeSet<_>>().len();
    let levels: Vec<Level> = sentences.iter().map(|sentence| encoding.decode(sentence)).collect();
    let share = |rules: Rules| {
        let standing = levels.par_iter().filter(|level| !level.bodies.is_empty() && stands(level, &rules));
        100.0 * standing.count() as f64 / levels.len() as f64
    };
    [
        name.to_owned(),
        levels.len().to_string(),
        format!("{} ({})", grams(1), published[0]),
        format!("{} ({})", grams(2), published[1]),
        format!("{:.1}%", share(Rules::default())),
        format!("{:.1}% ({})", share(Rules { max_drift: COLLAPSE, ..Rules::default() }), published[2]),
    ]
}

fn searches(
    model: &Model,
    scale: &Scale,
    experiment: &Experiment,
    report: &mut dyn FnMut(Status),
) -> Result<String, Error> {
    let header = [
        "objective",
        "over",
        "levels × generations",
        "first mean",
        "last mean",
        "best",
        "feasible, first to last",
        "best stands",
    ];
    let mut table =
        Table::new("Latent variable evolution. Means are over the levels that meet the constraints", header);
    let mut panels = Vec::new();
    for (objective, name, sign) in [
        (Objective::MostPigs, "pigs (more is better)", -1.0),
        (Objective::MostTnt, "TNT (more is better)", -1.0),
        (Objective::Difficulty, "equation 2 (less is better)", 1.0),
        (Objective::Aesthetics, "equation 3 (less is better)", 1.0),
    ] {
        let [population, draws, generations] = if objective.needs_play() { scale.playing } else { scale.counting };
        let mut curves = Vec::new();
        for (space, over) in [(SearchSpace::Point, "point"), (SearchSpace::Distribution, "distribution")] {
            let mut request = Request::<Physics>::seed(experiment.seed).device(experiment.device.clone());
            (request.options.objective, request.options.space) = (Some(objective), space);
            let decoder = decoder(Some(model))?;
            let (origin, rng) = (vec![0.0; decoder.network.latent], Rng::new(experiment.seed));
            let mut evolution = Evolution::new(&decoder, &request, &origin, Plan { population, draws }, rng)?;
            let (mut curve, mut feasible, mut size) = (Vec::new(), Vec::new(), 0);
            while feasible.len() < generations {
                let Evolving::Generation(levels) = evolution.step()? else { continue };
                let values: Vec<f64> =
                    levels.iter().filter(|level| level.miss == 0.0).map(|level| sign * level.cost + 0.0).collect();
                size = levels.len();
                feasible.push(100 * values.len() / size);
                if !values.is_empty() {
                    curve.push((feasible.len() as f64, values.iter().sum::<f64>() / values.len() as f64));
                }
                report(Status::new(format!("searching: {name}, {over}"), feasible.len() as u64, generations as u64));
            }
            let best = evolution.best.last().filter(|best| best.miss == 0.0);
            let shown = |value: Option<f64>| value.map_or("none".to_owned(), |value| format!("{value:.1}"));
            table.row([
                name.to_owned(),
                over.to_owned(),
                format!("{size} × {generations}"),
                shown(curve.first().map(|point| point.1)),
                shown(curve.last().map(|point| point.1)),
                shown(best.map(|best| sign * best.cost + 0.0)),
                format!("{}% to {}%", feasible[0], feasible[generations - 1]),
                best.map_or("none".to_owned(), |best| stands(&best.level, &request.rules).to_string()),
            ]);
            curves.push((over, curve));
        }
        let top = curves.iter().flat_map(|(_, curve)| curve).map(|point| point.1).fold(1.0, f64::max).ceil();
        panels.push(Panel::curves(
            name,
            Axis::new("generation", 1.0, generations as f64),
            Axis::new("mean", 0.0, top),
            curves,
        ));
    }
    let file = experiment.out.join("physics-searches.png");
    plot::save(&file, 2, &panels)?;
    Ok(format!("{table}The searches' curves are in {}\n", file.display()))
}
