//! The experiment of Sfikas, Liapis and Yannakakis, "Diverse Level Generation via Machine Learning
//! of Quality Diversity" (FDG 2025).

mod control;
mod models;

use super::{
    Experiment, Reproducible,
    plot::{self, Axis, Panel},
    table::Table,
};
use crate::{
    kinds::strategy::{Dataset, Measure, Method, Strategy, sketch::Sketch, statistics, transformer},
    level::{Error, Measure as _, Rng, Status},
};
use std::{fmt::Write, ops::RangeInclusive};
use web_time::Instant;

const PAPERS_MAPS: usize = 1_000_000;

/// Tables 2 to 4 of the paper, for one search or the Transformer trained on it.
struct Published {
    feasible: f64,
    minutes: f64,
    hypervolume: f64,
    uniformity: f64,
}

/// In the order of `Method::ALL`.
const SEARCHES: [Published; 3] = [
    Published { feasible: 0.396, minutes: 37.5, hypervolume: 2.8, uniformity: 0.292 },
    Published { feasible: 0.450, minutes: 196.8, hypervolume: 1.0, uniformity: 0.279 },
    Published { feasible: 0.443, minutes: 25.4, hypervolume: 0.8, uniformity: 0.277 },
];

/// Table 5: the range of each feature under FI-CPA.
#[rustfmt::skip]
const RANGES: [(f64, f64); 16] = [
    (0.05, 0.91), (0.0, 0.84), (0.06, 0.16), (0.0, 0.91), (0.03, 0.91), (0.0, 0.96), (0.0, 1.0), (0.0, 0.66),
    (0.05, 0.56), (0.02, 0.51), (0.0, 0.91), (0.09, 1.0), (0.02, 1.0), (0.02, 0.53), (0.16, 1.0), (0.04, 1.0),
];

const PLOTTED: [(Measure, Measure); 4] = [
    (Measure::WallShare, Measure::BaseDistance),
    (Measure::WallIslands, Measure::Diameter),
    (Measure::LeftRightSymmetry, Measure::TopBottomSymmetry),
    (Measure::ResourceSafety, Measure::Exploration),
];

const NOTES: &str = "The paper's figures are means of ten runs on another machine; ours are one run, with each search on one \
thread.\nIts F15 and F16 seem interchanged, and its F13 and F14 fit no published formula. That makes our hypervolumes \
larger,\nwhich is no evidence of a better search. It does not fully define uniformity or similarity, so compare those \
between our rows.\n";

/// The size of a run.
struct Plan {
    maps: usize,
    /// Maps drawn from each model.
    samples: usize,
    /// Estimates averaged for uniformity and similarity.
    repeats: usize,
    /// Requests with a target on each measure.
    requests: usize,
}

impl Plan {
    const SETTINGS: [&str; 5] = ["maps", "samples", "repeats", "requests", "preset"];

    fn of(experiment: &Experiment) -> Result<Self, Error> {
        // With a preset, other settings are the training's, and it refuses what it does not know.
        let trains = experiment.settings.contains_key("preset");
        let is_known = |name: &str| Self::SETTINGS.contains(&name) || trains && name != "source";
        if let Some(name) = experiment.settings.keys().find(|name| !is_known(name)) {
            return Err(Error::unknown("setting", name, Self::SETTINGS));
        }
        let count = |name: &str, allowed: RangeInclusive<usize>, full, quick| {
            let Some(text) = experiment.settings.get(name) else {
                return Ok(if experiment.quick { quick } else { full });
            };
            let cause = || format!("`{text}` is not a number from {} to {}", allowed.start(), allowed.end());
            text.parse().ok().filter(|count| allowed.contains(count)).ok_or_else(|| Error::setting(name, cause()))
        };
        Ok(Self {
            maps: count("maps", 100..=20_000_000, PAPERS_MAPS, 20_000)?,
            samples: count("samples", 1..=20_000_000, 100_000, 1000)?,
            repeats: count("repeats", 1..=100_000, 1000, 10)?,
            requests: count("requests", 1..=100_000, 100, 2)?,
        })
    }
}

/// The tables and plots, as they fill.
struct Findings {
    making: Table,
    generalisation: Table,
    diversity: Table,
    /// Printed already, or empty.
    control: String,
    panels: Vec<Panel>,
}

impl Findings {
    fn new() -> Self {
        Self {
            making: Table::new(
                "Feasibility and time (Table 2)",
                ["source", "maps made", "feasible", "paper", "seconds a million feasible", "paper"],
            ),
            generalisation: models::table(),
            diversity: Table::new(
                "Hypervolume and uniformity (Table 4)",
                ["source", "maps", "hypervolume x 1000", "paper", "uniformity", "paper"],
            ),
            control: String::new(),
            panels: Vec::new(),
        }
    }

    fn add_making(&mut self, name: &str, feasible: usize, made: u64, seconds: f64, paper: &Published) {
        self.making.row([
            name.to_owned(),
            made.to_string(),
            percent(feasible as f64 / made as f64),
            percent(paper.feasible),
            format!("{:.1}", seconds * PAPERS_MAPS as f64 / feasible.max(1) as f64),
            format!("{:.0}", 60.0 * paper.minutes),
        ]);
    }

    fn add_diversity(&mut self, name: &str, maps: &[Sketch], paper: &Published, plan: &Plan, seed: u64) {
        self.diversity.row([
            name.to_owned(),
            maps.len().to_string(),
            format!("{:.2}", 1e3 * statistics::hypervolume(maps)),
            format!("{:.1}", paper.hypervolume),
            format!("{:.3}", statistics::uniformity(maps, plan.repeats, seed)),
            format!("{:.3}", paper.uniformity),
        ]);
        self.panels.extend(PLOTTED.map(|(x, y)| {
            let axis = |measure: Measure| Axis::new(measure.name(), 0.0, 1.0);
            let points = maps.iter().map(|map| (map.measure(x), map.measure(y)));
            Panel::density(name, axis(x), axis(y), 32, points)
        }));
    }
}

impl Reproducible for Strategy {
    fn reproduce(experiment: &Experiment, report: &mut dyn FnMut(Status)) -> Result<String, Error> {
        let plan = Plan::of(experiment)?;
        let mut models = vec![(models::BUILT_IN, transformer::built_in()?)];
        models.extend(models::trained(experiment, &plan, report)?);
        let mut findings = Findings::new();
        let (mut ranges, mut growth) = (Vec::new(), Vec::new());
        for (method, paper) in Method::ALL.into_iter().zip(&SEARCHES) {
            let start = Instant::now();
            let Dataset { sketches: mut maps, evaluations } =
                Dataset::evolve_reporting(method, plan.maps, experiment.seed, report);
            findings.add_making(&method.to_string(), maps.len(), evaluations, start.elapsed().as_secs_f64(), paper);
            report(Status::new(format!("measuring the maps of {method}"), 0, 1));
            ranges.push(statistics::ranges(&maps));
            growth.push((method, hypervolume_growth(&maps)));
            // The paper measures the 80% that it trains on.
            Rng::new(experiment.seed).shuffle(&mut maps);
            findings.add_diversity(&method.to_string(), &maps[..plan.maps * 4 / 5], paper, &plan, experiment.seed);
        }

        models.iter().try_for_each(|model| models::measure(model, experiment, &plan, &mut findings, report))?;

        let (range_plot, growth_plot) =
            (experiment.out.join("strategy-expressive-range.png"), experiment.out.join("strategy-hypervolume.png"));
        plot::save(&range_plot, PLOTTED.len(), &findings.panels)?;
        let highest = growth.iter().flat_map(|(_, curve)| curve).fold(0.0, |highest, point| point.1.max(highest));
        let (x, y) =
            (Axis::new("feasible maps", 0.0, plan.maps as f64), Axis::new("hypervolume x 1000", 0.0, 1.3 * highest));
        plot::save(&growth_plot, 1, &[Panel::curves("How far each search reaches", x, y, growth)])?;

        let Findings { making, generalisation, diversity, control, .. } = findings;
        let mut text = format!("{making}{generalisation}{diversity}{}{control}{NOTES}", ranges_table(&ranges));
        if plan.samples < PAPERS_MAPS * 4 / 5 {
            text += "The paper judges 800,000 samples of a model. Fewer (the setting `samples`) repeat less and reach less far.\n";
        }
        if plan.maps != PAPERS_MAPS {
            let _ = writeln!(text, "This run of {} maps is not comparable with the paper's million.", plan.maps);
        }
        let _ = writeln!(text, "\nPlots: {}, {}", range_plot.display(), growth_plot.display());
        Ok(text)
    }
}

/// The hypervolume, times 1000, of ever more of a history.
fn hypervolume_growth(maps: &[Sketch]) -> Vec<(f64, f64)> {
    let (mut bounds, mut seen) = ([(f64::MAX, f64::MIN); 16], 0);
    let points = maps.chunks(maps.len().div_ceil(100)).map(|chunk| {
        for (bound, (low, high)) in bounds.iter_mut().zip(statistics::ranges(chunk)) {
            *bound = (bound.0.min(low), bound.1.max(high));
        }
        seen += chunk.len();
        (seen as f64, 1e3 * bounds.iter().map(|(low, high)| high - low).product::<f64>())
    });
    points.collect()
}

fn ranges_table(ranges: &[[(f64, f64); 16]]) -> Table {
    let header = ["feature", "paper's fi-cpa"].map(String::from).into_iter().chain(Method::ALL.map(|m| m.to_string()));
    let mut table = Table::new("Range of each feature (Table 5)", header);
    for (index, measure) in Measure::ALL.iter().take(RANGES.len()).enumerate() {
        let spans = [&RANGES].into_iter().chain(ranges).map(|all| format!("{:.2} - {:.2}", all[index].0, all[index].1));
        table.row([format!("F{} {}", index + 1, measure.name())].into_iter().chain(spans));
    }
    table
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}
