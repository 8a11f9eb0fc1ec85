//! How well a Transformer follows targets, which the paper leaves as future work.

use super::percent;
use crate::{
    kinds::strategy::{Measure, Strategy, sketch::Sketch},
    level::{Error, Kind, Measure as _, Model, Request, Status},
    reproduce::{Experiment, table::Table},
};
use rayon::prelude::*;

const TOLERANCE: f64 = 0.05;

/// A row for each measure. Each of `goals` gives a request its target, which is thus reachable.
/// `unsteered` are samples that were told no target.
pub(super) fn table(
    model: &Model,
    goals: &[Sketch],
    unsteered: &[Sketch],
    experiment: &Experiment,
    report: &mut dyn FnMut(Status),
) -> Result<Table, Error> {
    let mut table = Table::new(
        format!(
            "Control: playable maps within {TOLERANCE} of a target, of {} requests to the built-in model",
            goals.len()
        ),
        ["target", "by chance", "raw", "returned"],
    );
    for (done, &measure) in Measure::ALL.iter().enumerate() {
        report(Status::new("steering the built-in model", done as u64, Measure::ALL.len() as u64));
        let requests: Vec<Request<Strategy>> = (0..)
            .zip(goals)
            .map(|(index, goal)| {
                let request = Request::seed(experiment.seed.wrapping_add(index)).model(model.clone());
                request.device(experiment.device.clone()).target_within(measure, goal.measure(measure), TOLERANCE)
            })
            .collect();
        let meets = |request: &Request<Strategy>, value| request.targets[0].miss(value) == 0.0;
        let share = |hits: usize| percent(hits as f64 / goals.len() as f64);

        let lucky = requests.iter().zip(unsteered.iter().cycle());
        let lucky = lucky.filter(|(request, map)| map.is_feasible() && meets(request, map.measure(measure)));
        let raw = |request: &Request<Strategy>| {
            let (map, rules) = (request.sample_raw()?, &request.rules);
            let hit = Strategy::check(&map, rules).is_ok() && meets(request, Strategy::measure(&map, rules, measure));
            Ok(usize::from(hit))
        };
        let raw = match requests.par_iter().map(raw).sum::<Result<usize, Error>>() {
            Err(error) if error.setting_name() == Some(measure.name()) => "left to search".to_owned(),
            hits => share(hits?),
        };
        let returned = requests.par_iter().filter(|request| request.generate().is_ok());
        table.row([measure.name().to_owned(), share(lucky.count()), raw, share(returned.count())]);
    }
    Ok(table)
}
