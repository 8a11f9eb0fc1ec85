use crate::{
    common::Tuning,
    kinds::{KindName, with_kind},
    output,
    progress::Progress,
};
use bevy_levelforge::{
    level::{Error, Kind},
    reproduce::{Experiment, Reproducible},
};
use std::{fs, path::PathBuf};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  levelforge reproduce strategy --quick
  levelforge reproduce platformer --data reference")]
pub struct Args {
    /// The kind whose paper is reproduced
    #[arg(ignore_case = true)]
    kind: KindName,
    /// The folder with the paper's own data, for experiments that need it
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// A much smaller run, whose figures are not comparable with the published ones
    #[arg(long)]
    quick: bool,
    /// The working folder, for plots and checkpoints [default: reproduce-KIND]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// A named bundle of settings for the experiment's networks; short for --set preset=NAME
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    #[command(flatten)]
    tuning: Tuning,
}

pub fn run(args: &Args) -> Result<(), Error> {
    with_kind!(args.kind, reproduce(args))
}

fn reproduce<K: Kind + Reproducible>(args: &Args) -> Result<(), Error> {
    if let Some(data) = &args.data {
        fs::read_dir(data).map_err(|cause| Error::io(data, &cause))?;
    }
    let mut experiment = Experiment::default();
    experiment.data = args.data.clone();
    experiment.quick = args.quick;
    experiment.out = args.out.clone().unwrap_or_else(|| format!("reproduce-{}", K::NAME).into());
    experiment.seed = args.tuning.seed;
    experiment.settings = args.tuning.settings();
    experiment.settings.extend(args.preset.clone().map(|preset| ("preset".to_owned(), preset)));
    experiment.device = args.tuning.device.open()?;
    let mut progress = Progress::new();
    let tables = K::reproduce(&experiment, &mut |status| progress.report(status))?;
    drop(progress);
    output::print(tables)
}
