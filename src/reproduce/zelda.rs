//! Tables 2 and 3 of Takata, Sei, Tahara and Ohsuga, with rows for our own training and the built-in model.

use super::{Experiment, Reproducible, table::Table};
use crate::{
    formats::{self, Document},
    kinds::zelda::{self, LATENT, Measure, Objective, Rules, Sampler, Zelda},
    level::{Error, Grid, Kind, Model, Pos, Rng, Size, Status, Trainable, Training},
    search::{Cma, CmaSettings},
};
use std::{collections::BTreeSet, fs, path::Path};

/// A way of training, with its published rows of Tables 2 and 3.
struct Row {
    method: &'static str,
    title: &'static str,
    variety: Option<[&'static str; 7]>,
    search: Option<[&'static str; 4]>,
}

const ROWS: [Row; 6] = [
    Row {
        method: "filtered",
        title: "Method 1",
        variety: Some(["47.3", "43.7", "0.0", "22.1", "86.0 / 41.0", "95.7 / 63.7", "7.3 / 11.3"]),
        search: None,
    },
    Row {
        method: "two-stage",
        title: "Method 2",
        variety: Some(["10.2", "34.2", "0.0", "10.2", "74.0 / 42.0", "113.3 / 35.9", "1.6 / 2.7"]),
        search: Some(["100", "-113.5", "98", "56.4"]),
    },
    Row {
        method: "bootstrap",
        title: "Plain bootstrap",
        variety: Some(["98.4", "8.8", "45.5", "100.0", "68.9 / 7.1", "117.2 / 7.6", "2.9 / 1.2"]),
        search: Some(["100", "-102.7", "100", "64.0"]),
    },
    Row {
        method: "baseline",
        title: "Baseline",
        variety: Some(["94.2", "17.9", "97.7", "49.2", "66.0 / 0.38", "120.1 / 0.62", "3.0 / 0.062"]),
        search: None,
    },
    Row { method: "grown", title: "Grown (ours)", variety: None, search: None },
    Row { method: BUILT_IN, title: "Built in", variety: None, search: None },
];
/// This row needs no data or training.
const BUILT_IN: &str = "built-in";
const PUBLISHED_EXAMPLES: [&str; 7] = ["100.0", "34.8", "0.0", "0.0", "71.4 / 67.8", "114.4 / 65.5", "3.2 / 0.15"];
/// Settings of the experiment itself. Any others are those of the paper's four trainings.
const OWN_SETTINGS: [&str; 4] = ["preset", "methods", "samples", "starts"];
/// The cost of a room that is not playable, in the authors' code.
const UNPLAYABLE: f64 = 100.0;

impl Reproducible for Zelda {
    fn reproduce(experiment: &Experiment, report: &mut dyn FnMut(Status)) -> Result<String, Error> {
        let count = |name: &str, quick, full| match experiment.settings.get(name).map(|text| text.parse()) {
            None => Ok(if experiment.quick { quick } else { full }),
            Some(Ok(count @ 1..=1_000_000)) => Ok(count),
            Some(_) => Err(Error::setting(name, "it must be a whole number from 1 to 1000000")),
        };
        let (samples, starts) = (count("samples", 100, 10_000)?, count("starts", 1, 50)?);
        let methods = experiment.methods(&ROWS.map(|row| row.method))?;
        let trains = methods.iter().any(|&method| method != BUILT_IN);
        let examples =
            if trains { formats::read_examples::<Self>(experiment.data("zelda")?, None)? } else { Vec::new() };
        let follows_paper = methods.iter().any(|method| !["grown", BUILT_IN].contains(method));
        if let Some(name) =
            experiment.settings.keys().find(|name| !follows_paper && !OWN_SETTINGS.contains(&name.as_str()))
        {
            return Err(Error::setting(name, "only the paper's four methods take settings of training"));
        }
        let training =
            Training { examples, seed: experiment.seed, device: experiment.device.clone(), ..Training::default() };
        fs::create_dir_all(&experiment.out).map_err(|cause| Error::io(&experiment.out, &cause))?;

        let notes = ["width", "steps", "first_steps", "rooms", "rate"];
        let mut trainings = Table::new(
            "Trainings. The paper's have width 512, 10000 steps and rate 0.00005.",
            [""].into_iter().chain(notes),
        );
        let mut variety = Table::new(
            format!(
                "Table 2. Raw samples: {samples} a model. Counts are mean / variance; winnable is our stricter check."
            ),
            [
                "",
                "playable %",
                "Hamming",
                "duplicates %",
                "key-tile match %",
                "walls",
                "floor",
                "enemies",
                "winnable %",
            ],
        );
        let mut search = Table::new(
            format!("Table 3. Latent search from {starts} starts. F1 is crowded and F2 sparse; lower is better."),
            ["", "F1 playable %", "F1 mean", "F2 playable %", "F2 mean"],
        );
        for Row { method, title, variety: published_variety, search: published_search } in
            ROWS.iter().filter(|row| methods.contains(&row.method))
        {
            let report = &mut |status: Status| {
                report(Status::new(format!("{title}: {}", status.message), status.done, status.total))
            };
            let model = match *method {
                BUILT_IN => zelda::BUILT_IN.clone()?,
                _ => train(experiment, training.clone(), method, report)?,
            };
            let note = |name| model.record().get(name).map_or("", String::as_str);
            trainings.row([*title].into_iter().chain(notes.map(note)));

            let (sampler, mut rng) = (Sampler::new(&model, &experiment.device)?, Rng::new(experiment.seed));
            let (rooms, playable) = sample(&sampler, samples, &mut rng, report)?;
            contact_sheet(&rooms, &experiment.out.join(format!("zelda-{method}.png")))?;
            variety.row(describe(title, &rooms, &playable));
            published(&mut variety, published_variety.as_ref().map(|row| &row[..]));

            if published_search.is_some() || published_variety.is_none() {
                let generations = if experiment.quick { 5 } else { 150 };
                let mut cells = vec![title.to_string()];
                for objective in [Objective::Crowded, Objective::Sparse] {
                    let mut costs = Vec::new();
                    for start in 0..starts {
                        report(Status::new(format!("latent search, {objective:?}"), start as u64, starts as u64));
                        costs.extend(latent_search(&sampler, objective, generations, &mut rng)?);
                    }
                    cells.extend([ratio(100.0 * costs.len() as f64, starts), ratio(costs.iter().sum(), costs.len())]);
                }
                search.row(cells);
                published(&mut search, published_search.as_ref().map(|row| &row[..]));
            }
        }
        if methods.contains(&BUILT_IN) {
            let rooms = zelda::examples(&Training::default())?;
            variety.row(describe("Built-in examples", &rooms, &rooms));
        }
        let mut note = "";
        if trains {
            let rooms: Vec<Grid> = training.examples.into_iter().map(|example| example.level).collect();
            variety.row(describe("Examples", &rooms, &rooms));
            published(&mut variety, Some(&PUBLISHED_EXAMPLES));
            note = "The published 34.8 divides the sum of 20 distances by 25; their mean is 43.5.\n\n";
        }
        Ok(format!(
            "{trainings}{variety}{note}{search}Models and contact sheets are in {}.\n",
            experiment.out.display()
        ))
    }
}

fn train(
    experiment: &Experiment,
    mut training: Training<Zelda>,
    method: &str,
    report: &mut dyn FnMut(Status),
) -> Result<Model, Error> {
    training.preset = experiment.quick.then(|| "quick".to_owned());
    if method != "grown" {
        training.preset = experiment.settings.get("preset").cloned().or(training.preset);
        training.settings = experiment.settings.clone();
        training.settings.retain(|name, _| !OWN_SETTINGS.contains(&name.as_str()));
    }
    training.settings.insert("method".into(), method.into());
    // Runs with other settings keep checkpoints of their own.
    let run = crc32fast::hash(format!("{:?}", (&training.preset, &training.settings, training.seed)).as_bytes());
    training.checkpoint = Some(experiment.out.join(format!("zelda-{method}-{run:08x}.checkpoint")));
    let model = Zelda::train(&training, report)?;
    model.save(experiment.out.join(format!("zelda-{method}.safetensors")))?;
    Ok(model)
}

fn published(table: &mut Table, row: Option<&[&str]>) {
    if let Some(row) = row {
        table.row(["  published"].iter().chain(row));
    }
}

fn is_playable(room: &Grid, rules: &Rules) -> bool {
    Zelda::measure(room, rules, Measure::PaperPlayable) == 1.0
}

fn latent(rng: &mut Rng) -> Vec<f64> {
    (0..LATENT).map(|_| rng.normal()).collect()
}

/// The first `count` samples, and the first `count` playable ones if ten times as many hold them.
fn sample(
    sampler: &Sampler,
    count: usize,
    rng: &mut Rng,
    report: &mut dyn FnMut(Status),
) -> Result<(Vec<Grid>, Vec<Grid>), Error> {
    let (mut rooms, mut playable, rules) = (Vec::new(), Vec::new(), Rules::default());
    for _ in 0..count.div_ceil(5) {
        if playable.len() < count {
            report(Status::new("sampling", playable.len() as u64, count as u64));
            let batch = sampler.rooms(&(0..50).map(|_| latent(rng)).collect::<Vec<_>>())?;
            playable
                .extend(batch.iter().filter(|room| is_playable(room, &rules)).take(count - playable.len()).cloned());
            rooms.extend(batch.into_iter().take(count - rooms.len()));
        }
    }
    Ok((rooms, playable))
}

fn ratio(sum: f64, count: usize) -> String {
    if count == 0 { "none".to_owned() } else { format!("{:.1}", sum / count as f64) }
}

/// A row of Table 2. As in the paper, distances and counts are of 1,000 playable rooms.
fn describe(title: &str, rooms: &[Grid], playable: &[Grid]) -> Vec<String> {
    let (rules, some) = (Rules::default(), &playable[..playable.len().min(1000)]);
    let percent = |count: usize, of| ratio(100.0 * count as f64, of);
    let pairs = || (0..some.len()).flat_map(|first| (0..first).map(move |second| (first, second)));
    let hamming =
        |(a, b): (usize, usize)| some[a].cells().iter().zip(some[b].cells()).filter(|(a, b)| a != b).count() as f64;
    let landmarks = |room: &Grid| ['A', '+', 'g'].map(|tile| room.cells().iter().position(|&other| other == tile));
    let landmarks: Vec<_> = some.iter().map(landmarks).collect();
    let distinct = playable.iter().map(Grid::cells).collect::<BTreeSet<_>>().len();
    let spread = |measure| {
        let counts: Vec<f64> = some.iter().map(|room| Zelda::measure(room, &rules, measure)).collect();
        let mean = counts.iter().sum::<f64>() / counts.len().max(1) as f64;
        let squares = counts.iter().map(|count| (count - mean).powi(2)).sum();
        format!("{} / {}", ratio(counts.iter().sum(), counts.len()), ratio(squares, counts.len()))
    };
    vec![
        title.to_owned(),
        percent(rooms.iter().filter(|room| is_playable(room, &rules)).count(), rooms.len()),
        ratio(pairs().map(hamming).sum(), pairs().count()),
        percent(playable.len() - distinct, playable.len()),
        percent(pairs().filter(|&(a, b)| landmarks[a] == landmarks[b]).count(), pairs().count()),
        spread(Measure::Walls),
        spread(Measure::Floor),
        spread(Measure::Enemies),
        percent(rooms.iter().filter(|room| Zelda::check(room, &rules).is_ok()).count(), rooms.len()),
    ]
}

/// The cost of the best playable room that CMA-ES finds from one random start, if it finds any.
fn latent_search(
    sampler: &Sampler,
    objective: Objective,
    generations: usize,
    rng: &mut Rng,
) -> Result<Option<f64>, Error> {
    let (rules, mut best) = (Rules::default(), None::<f64>);
    let mut search = Cma::new(&latent(rng), CmaSettings { population: Some(14), ..CmaSettings::new(0.5) }, rng.bits())?;
    let cost = |room: &Grid| {
        let [walls, enemies] = [Measure::Walls, Measure::Enemies].map(|measure| Zelda::measure(room, &rules, measure));
        is_playable(room, &rules).then(|| objective.cost(walls, enemies))
    };
    for _ in 0..generations {
        let costs: Vec<Option<f64>> = sampler.rooms(search.ask())?.iter().map(cost).collect();
        best = costs.iter().flatten().copied().chain(best).reduce(f64::min);
        search.tell(&costs.iter().map(|cost| cost.unwrap_or(UNPLAYABLE)).collect::<Vec<_>>())?;
    }
    Ok(best)
}

/// The first rooms side by side, in one picture.
fn contact_sheet(rooms: &[Grid], file: &Path) -> Result<(), Error> {
    let (Size { width, height }, across) = (rooms[0].size(), rooms.len().min(25).isqrt());
    let sheet = Grid::from_fn(Size::new(width * across, height * across), |Pos { x, y }| {
        rooms[y / height * across + x / width][Pos::new(x % width, y % height)]
    });
    formats::write::<Zelda>(file, &Document::new(sheet, Rules::default()))
}
