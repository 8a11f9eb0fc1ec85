use bevy_levelforge::{
    kinds::dungeon::Dungeon,
    reproduce::{Experiment, Reproducible},
};
use std::{fs, panic::AssertUnwindSafe, path::Path};

fn experiment(data: &Path, out: &Path, quick: bool) -> Experiment {
    let mut experiment = Experiment::default();
    (experiment.data, experiment.out, experiment.quick) = (Some(data.to_owned()), out.to_owned(), quick);
    experiment
}

/// The fitness and the coverage in the own pair, in percent, of the first row for a loop.
fn figures(tables: &str, name: &str) -> (f64, f64) {
    let mut rows = tables.lines().map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let row = rows.find(|row| row.get(2) == Some(&name)).unwrap();
    (row[3].parse().unwrap(), row[5].trim_end_matches('%').parse().unwrap())
}

#[test]
fn an_interrupted_experiment_goes_on_to_tables_and_plots() {
    let (data, out) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let experiment = experiment(data.path(), out.path(), true);
    assert!(Dungeon::reproduce(&experiment, &mut |_| ()).unwrap_err().to_string().contains("basic.map"));
    fs::write(data.path().join("basic.map"), super::rows("000040000 001000100 400232004 001000100 000000000")).unwrap();
    let interrupted = || Dungeon::reproduce(&experiment, &mut |status| assert!(status.done == 0, "interrupted"));
    assert!(std::panic::catch_unwind(AssertUnwindSafe(interrupted)).is_err());
    let files = || fs::read_dir(out.path()).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    assert!(files()[0].join("0.json").exists());

    let tables = Dungeon::reproduce(&experiment, &mut |_| ()).unwrap();
    assert_eq!(figures(&tables, "published"), (0.89, 52.4));
    assert!(figures(&tables, "paper").1 > 5.0 && figures(&tables, "ours").1 > 5.0, "{tables}");
    assert!(files().len() == 5 && files().iter().all(|file| fs::read(file).unwrap().starts_with(b"\x89PNG")));
}
