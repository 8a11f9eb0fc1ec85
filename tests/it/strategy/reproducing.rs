use crate::support::figure;
use bevy_levelforge::{
    kinds::strategy::{Measure, Strategy},
    level::{Measure as _, Model},
    reproduce::{Experiment, Reproducible},
};

fn experiment(out: &std::path::Path, settings: &[(&str, &str)]) -> Experiment {
    let mut experiment = Experiment::default();
    (experiment.quick, experiment.out) = (true, out.to_owned());
    experiment.settings = settings.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    experiment
}

#[test]
fn a_small_run_prints_the_tables_and_draws_the_plots() {
    let folder = tempfile::tempdir().unwrap();
    let small = experiment(folder.path(), &[("maps", "4000"), ("repeats", "1"), ("samples", "40")]);
    let text = Strategy::reproduce(&small, &mut |_| {}).unwrap();
    for expected in [
        "fi-cpa",
        "fins",
        "fi-random",
        "39.60%",
        "built in on fi-cpa, masked",
        "Hypervolume",
        "exploration_balance",
        "not comparable",
    ] {
        assert!(text.contains(expected), "{expected} is missing from\n{text}");
    }
    for plot in ["strategy-expressive-range.png", "strategy-hypervolume.png"] {
        assert!(std::fs::read(folder.path().join(plot)).unwrap().starts_with(b"\x89PNG"));
    }
}

#[test]
#[ignore = "needs half a minute"]
fn the_built_in_model_beats_the_papers_and_follows_targets() {
    let folder = tempfile::tempdir().unwrap();
    let settings = [("maps", "100"), ("samples", "2000"), ("requests", "20")];
    let text = Strategy::reproduce(&experiment(folder.path(), &settings), &mut |_| {}).unwrap();
    println!("{text}");
    for row in ["built in on fi-cpa", "built in on fi-cpa, masked"] {
        for (column, least) in [("feasible", 94.0), ("unique", 98.0), ("unseen", 99.1), ("similarity", 0.85)] {
            assert!(figure(&text, row, column) >= least, "{row}: {column}");
        }
    }
    assert!(Measure::ALL.iter().all(|measure| figure(&text, measure.name(), "returned") >= 90.0));
    assert!(figure(&text, "wall_share", "raw") > 2.0 * figure(&text, "wall_share", "by chance"));
}

#[test]
fn a_preset_trains_a_model_on_each_search() {
    let folder = tempfile::tempdir().unwrap();
    let settings = [("maps", "300"), ("repeats", "1"), ("samples", "8"), ("preset", "quick"), ("steps", "2")];
    let text = Strategy::reproduce(&experiment(folder.path(), &settings), &mut |_| {}).unwrap();
    for source in ["fi-cpa", "fins", "fi-random"] {
        assert!(text.contains(&format!("trained on {source}")), "{text}");
        let model = Model::load(folder.path().join(format!("strategy-{source}.safetensors"))).unwrap();
        assert_eq!((model.record()["source"].as_str(), model.record()["steps"].as_str()), (source, "2"));
    }
}

#[test]
fn wrong_settings_are_named() {
    let folder = tempfile::tempdir().unwrap();
    for (name, value, setting) in [("mapz", "5", "setting"), ("maps", "0", "maps"), ("repeats", "many", "repeats")] {
        let error = Strategy::reproduce(&experiment(folder.path(), &[(name, value)]), &mut |_| {}).unwrap_err();
        assert_eq!(error.setting_name(), Some(setting));
    }
}
