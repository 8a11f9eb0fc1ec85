//! Table I and the expressive ranges of "Interactive Constrained MAP-Elites".

mod coverage;

use super::{
    Experiment, Reproducible,
    plot::{self, Axis, Panel},
    table::Table,
};
use crate::{
    kinds::dungeon::{
        Dungeon, Level, Measure, Room, Rules,
        study::{self, Log},
    },
    level::{Error, Kind, Measure as _, Rng, Status, write_atomically},
};
use coverage::{coverage, mean_coverage, pairs};
use rayon::prelude::*;
use std::{fs, path::Path};

const GENERATIONS: usize = 5000;
const QUICK_GENERATIONS: usize = 20;
const LOOPS: [&str; 2] = ["paper", "ours"];
/// Fitness, coverage over all pairs, and coverage in the run's own pair.
const PUBLISHED: [[&str; 3]; 3] = [["0.89", "36.46%", "52.4%"], ["0.78", "51.7%", ""], ["0.92", "22.48%", ""]];
const BINS: usize = 20;

/// The logs of the paper's loop and, if the run has dimensions, of ours.
struct Run {
    dimensions: Vec<Measure>,
    logs: Vec<Log>,
}

impl Reproducible for Dungeon {
    fn reproduce(experiment: &Experiment, report: &mut dyn FnMut(Status)) -> Result<String, Error> {
        if let Some(name) = experiment.settings.keys().next() {
            return Err(Error::setting(name, "the dungeon experiment has no settings"));
        }
        let target = read_target(&experiment.data("dungeon")?.join("basic.map"))?;
        let generations = if experiment.quick { QUICK_GENERATIONS } else { GENERATIONS };
        let identity = format!("{} {} {generations} {target}", env!("CARGO_PKG_VERSION"), experiment.seed);
        let checkpoints =
            experiment.out.join(format!("dungeon-checkpoint-{:08x}", crc32fast::hash(identity.as_bytes())));
        fs::create_dir_all(&checkpoints).map_err(|cause| Error::io(&checkpoints, &cause))?;

        let setups = pairs().map(Vec::from).chain([Measure::DIMENSIONS.to_vec(), Vec::new()]);
        let setups: Vec<_> = setups.enumerate().collect();
        let mut runs = Vec::new();
        for batch in setups.chunks(rayon::current_num_threads()) {
            report(Status::new("evolving rooms", runs.len() as u64, setups.len() as u64));
            let run = |(index, dimensions): &(usize, Vec<Measure>)| {
                let seed = Rng::stream(experiment.seed, *index as u64).bits();
                let logs =
                    kept(&checkpoints.join(format!("{index}.json")), || both(&target, dimensions, generations, seed))?;
                Ok(Run { dimensions: dimensions.clone(), logs })
            };
            runs.extend(batch.par_iter().map(run).collect::<Result<Vec<Run>, Error>>()?);
        }
        report(Status::new("drawing plots", runs.len() as u64, setups.len() as u64));
        draw(&runs, &experiment.out)?;
        fs::remove_dir_all(&checkpoints).map_err(|cause| Error::io(&checkpoints, &cause))?;
        let note = if experiment.quick {
            "A quick run: its figures are not comparable with the published ones.\n"
        } else {
            ""
        };
        Ok(format!(
            "{}{}{note}Plots are in {}\n",
            table_one(&runs, generations),
            by_pair(&runs),
            experiment.out.display()
        ))
    }
}

fn read_target(path: &Path) -> Result<Room, Error> {
    let text = fs::read_to_string(path).map_err(|cause| Error::io(path, &cause))?;
    let room = text.trim().parse::<Room>().map_err(|error| error.in_file(path))?;
    Dungeon::check(&Level::from(room.clone()), &Rules::edd()).map_err(|flaw| Error::from(flaw).in_file(path))?;
    Ok(room)
}

fn both(target: &Room, dimensions: &[Measure], generations: usize, seed: u64) -> Vec<Log> {
    let paper = study::paper(target, dimensions, generations, seed);
    let ours = (!dimensions.is_empty()).then(|| study::ours(target, dimensions, paper.evaluations, seed));
    [paper].into_iter().chain(ours).collect()
}

/// The logs that an interrupted experiment left in a file, or else new ones, which are left there.
fn kept(path: &Path, run: impl FnOnce() -> Vec<Log>) -> Result<Vec<Log>, Error> {
    if let Some(logs) = fs::read(path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()) {
        return Ok(logs);
    }
    let logs = run();
    write_atomically(path, &serde_json::to_vec(&logs).map_err(Error::input)?)?;
    Ok(logs)
}

fn fitness(log: &Log) -> f64 {
    log.rooms.iter().map(|room| room.0).sum::<f64>() / log.rooms.len().max(1) as f64
}

fn percent(share: f64) -> String {
    format!("{:.1}%", share * 100.0)
}

impl Run {
    fn pair(&self) -> Option<[Measure; 2]> {
        self.dimensions.as_slice().try_into().ok()
    }
}

fn table_one(runs: &[Run], generations: usize) -> Table {
    let mut table = Table::new(
        format!("Table I: {generations} generations of the paper's loop, and as many evaluations of ours"),
        ["search", "loop", "fitness", "coverage, all pairs", "coverage, own pair", "rooms logged", "evaluations"],
    );
    let searches = [("dimensions in pairs", 2), ("all dimensions", Measure::DIMENSIONS.len()), ("objective only", 0)];
    for ((name, dimensions), published) in searches.into_iter().zip(PUBLISHED) {
        table.row([name, "published"].into_iter().chain(published));
        for (index, label) in LOOPS.into_iter().enumerate() {
            let alike = runs.iter().filter(|run| run.dimensions.len() == dimensions);
            let logs: Vec<_> = alike.filter_map(|run| Some((run.pair(), run.logs.get(index)?))).collect();
            if logs.is_empty() {
                continue;
            }
            let mean = |of: &dyn Fn(&Log) -> f64| logs.iter().map(|(_, log)| of(log)).sum::<f64>() / logs.len() as f64;
            let own: Option<f64> = logs.iter().map(|&(pair, log)| Some(coverage(log, pair?))).sum();
            table.row([
                String::new(),
                label.to_owned(),
                format!("{:.3}", mean(&fitness)),
                percent(mean(&mean_coverage)),
                own.map(|sum| percent(sum / logs.len() as f64)).unwrap_or_default(),
                format!("{:.0}", mean(&|log| log.rooms.len() as f64)),
                format!("{:.0}", mean(&|log| log.evaluations as f64)),
            ]);
        }
    }
    table
}

fn by_pair(runs: &[Run]) -> Table {
    let header = ["x", "y", "paper: fitness", "paper: coverage", "ours: fitness", "ours: coverage"];
    let mut table = Table::new("Each pair of dimensions", header);
    for (pair, run) in runs.iter().filter_map(|run| Some((run.pair()?, run))) {
        let figures = run.logs.iter().flat_map(|log| [format!("{:.3}", fitness(log)), percent(coverage(log, pair))]);
        table.row(pair.into_iter().map(|dimension| dimension.name().to_owned()).chain(figures));
    }
    table
}

/// For each loop: every run in its own pair and in linearity and leniency, as in the paper's
/// figure 4, and the two other searches in every pair.
fn draw(runs: &[Run], out: &Path) -> Result<(), Error> {
    let panel = |title: String, log: &Log, [x, y]: [Measure; 2]| {
        let axis = |dimension: Measure| Axis::new(dimension.name(), 0.0, 1.0);
        let points = log.rooms.iter().map(|(_, dimensions)| (dimensions[x as usize], dimensions[y as usize]));
        Panel::density(title, axis(x), axis(y), BINS, points)
    };
    let covered = |log: &Log, pair| panel(format!("coverage {}", percent(coverage(log, pair))), log, pair);
    for (index, label) in LOOPS.into_iter().enumerate() {
        let save =
            |name: &str, panels: Vec<Panel>| plot::save(&out.join(format!("dungeon-{label}-{name}.png")), 6, &panels);
        let mut paired = Vec::new();
        for (run, log) in runs.iter().filter_map(|run| Some((run, run.logs.get(index)?))) {
            let Some(pair @ [x, y]) = run.pair() else {
                let name = if run.dimensions.is_empty() { "objective" } else { "all-dimensions" };
                save(name, pairs().map(|pair| covered(log, pair)).collect())?;
                continue;
            };
            let common = panel(format!("{} x {}", x.name(), y.name()), log, [Measure::Linearity, Measure::Leniency]);
            paired.extend([covered(log, pair), common]);
        }
        save("pairs", paired)?;
    }
    Ok(())
}
