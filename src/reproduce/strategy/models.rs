//! The Transformers' rows.

use super::{Findings, Plan, Published, control, percent};
use crate::{
    kinds::strategy::{Method, Strategy, statistics, transformer},
    level::{Error, Model, Status, Trainable, Training},
    reproduce::{Experiment, table::Table},
};
use web_time::Instant;

/// Tables 2 to 4, and then the unseen share, unique share and similarity of Table 3, for the
/// Transformer trained on each of `Method::ALL`.
const PUBLISHED: [(Published, [f64; 3]); 3] = [
    (Published { feasible: 0.875, minutes: 115.4, hypervolume: 2.3, uniformity: 0.282 }, [0.991, 0.98, 0.84]),
    (Published { feasible: 0.936, minutes: 105.0, hypervolume: 0.9, uniformity: 0.263 }, [1.0, 1.0, 0.82]),
    (Published { feasible: 0.889, minutes: 111.4, hypervolume: 0.7, uniformity: 0.269 }, [1.0, 0.9999, 0.89]),
];

pub(super) const BUILT_IN: &str = "built in";

pub(super) fn table() -> Table {
    Table::new(
        "Generalisation and similarity to the training set (Table 3)",
        ["source", "maps", "unseen", "paper", "unique", "paper", "similarity", "paper"],
    )
}

/// Trains a model on each search, if a preset asks for that, and keeps them in the output folder.
pub(super) fn trained(
    experiment: &Experiment,
    plan: &Plan,
    report: &mut dyn FnMut(Status),
) -> Result<Vec<(&'static str, Model)>, Error> {
    let Some(preset) = experiment.settings.get("preset") else { return Ok(Vec::new()) };
    let mut settings = experiment.settings.clone();
    settings.retain(|name, _| !Plan::SETTINGS.contains(&name.as_str()));
    settings.insert("maps".to_owned(), plan.maps.to_string());
    let train = |method: Method| {
        let file = experiment.out.join(format!("strategy-{method}.safetensors"));
        let mut training = Training::<Strategy> {
            seed: experiment.seed,
            preset: Some(preset.clone()),
            settings: settings.clone(),
            checkpoint: Some(file.with_extension("checkpoint")),
            device: experiment.device.clone(),
            ..Training::default()
        };
        training.settings.insert("source".to_owned(), method.to_string());
        let model = Strategy::train(&training, report)?;
        model.save(file)?;
        Ok(("trained", model))
    };
    Method::ALL.into_iter().map(train).collect()
}

/// Adds a model's raw samples, without masking as in the paper and then with it.
pub(super) fn measure(
    (origin, model): &(&str, Model),
    experiment: &Experiment,
    plan: &Plan,
    findings: &mut Findings,
    report: &mut dyn FnMut(Status),
) -> Result<(), Error> {
    let training = transformer::training_set(model)?;
    let source: Method = model.record().get("source").map_or("", String::as_str).parse()?;
    let (paper, [unseen, unique, similarity]) = &PUBLISHED[source as usize];
    for masked in [false, true] {
        let name = format!("{origin} on {source}{}", if masked { ", masked" } else { "" });
        let start = Instant::now();
        let mut maps = transformer::sample(model, plan.samples, experiment.seed, masked, &experiment.device, report)?;
        let seconds = start.elapsed().as_secs_f64();
        if masked && *origin == BUILT_IN {
            let goals = &training[..plan.requests.min(training.len())];
            findings.control = control::table(model, goals, &maps, experiment, report)?.to_string();
        }
        maps.retain(|map| map.is_feasible());
        findings.add_making(&name, maps.len(), plan.samples as u64, seconds, paper);
        report(Status::new(format!("measuring the model {name}"), 0, 1));
        findings.add_diversity(&name, &maps, paper, plan, experiment.seed);
        findings.generalisation.row([
            name,
            maps.len().to_string(),
            percent(statistics::unseen_share(&maps, &training)),
            percent(*unseen),
            percent(statistics::unique_share(&maps)),
            percent(*unique),
            format!("{:.3}", statistics::similarity(&maps, &training, plan.repeats, experiment.seed)),
            format!("{similarity:.2}"),
        ]);
    }
    Ok(())
}
