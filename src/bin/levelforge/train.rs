use crate::{
    common::{Reading, Tuning},
    kinds::KindName,
    output,
    progress::Progress,
};
use bevy_levelforge::{
    kinds::*,
    level::{Error, Trainable, Training},
};
use std::{
    fs, io,
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  levelforge train zelda --from rooms --out rooms.safetensors
  levelforge train platformer --from maps --rules my-game.ron --out maps.safetensors
  levelforge train strategy --preset paper --out paper.safetensors

Progress is kept in FILE.checkpoint. After an interruption, run the same command again.")]
pub struct Args {
    /// The kind of level
    #[arg(ignore_case = true)]
    kind: KindName,
    /// A folder of example levels in any format [default: the kind's own]
    #[arg(long, value_name = "DIR")]
    from: Option<PathBuf>,
    /// The model file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// A named bundle of settings, such as `paper`
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    #[command(flatten)]
    tuning: Tuning,
    /// Replace the model file if it exists already
    #[arg(long)]
    overwrite: bool,
}

pub fn run(args: &Args) -> Result<(), Error> {
    match args.kind {
        KindName::Strategy => train::<strategy::Strategy>(args),
        KindName::Platformer => train::<platformer::Platformer>(args),
        KindName::Zelda => train::<zelda::Zelda>(args),
        KindName::Physics => train::<physics::Physics>(args),
        KindName::Dungeon => Err(Error::setting("kind", "dungeons come from search, and have no model to train")),
    }
}

fn train<K: Trainable>(args: &Args) -> Result<(), Error> {
    if args.out.is_dir() || args.out.to_string_lossy().ends_with(std::path::is_separator) {
        return Err(Error::setting("out", format!("{} is a folder, and a model is a file", args.out.display())));
    }
    if !args.overwrite {
        output::require_free(&args.out)?;
    }
    let mut checkpoint = args.out.clone().into_os_string();
    checkpoint.push(".checkpoint");
    let checkpoint = PathBuf::from(checkpoint);

    let reader = args.reading.reader::<K>()?;
    let mut training = Training::<K>::default();
    training.examples = args.from.as_ref().map(|from| reader.read_examples(from)).transpose()?.unwrap_or_default();
    // With no --rules, those stored in the first example's file hold for all.
    training.rules = match training.examples.first().filter(|_| args.reading.rules.is_none()) {
        // Text that only the folder's legend explains cannot be read alone, and stores no rules.
        Some(first) => reader.read(&first.name).map_or_else(|_| reader.rules(), |document| document.rules),
        None => reader.rules(),
    };
    training.seed = args.tuning.seed;
    training.preset = args.preset.clone();
    training.settings = args.tuning.settings();
    training.checkpoint = Some(checkpoint.clone());
    training.device = args.tuning.device.open()?;
    output::prepare_folder(args.out.parent().unwrap_or(Path::new(".")))?;

    if args.from.is_some() {
        output::note(format_args!("learning from {}", output::levels(training.examples.len() as u64)));
    }
    if checkpoint.exists() {
        output::note(format_args!("resuming from {}", checkpoint.display()));
    }
    let mut progress = Progress::new();
    let model = K::train(&training, &mut |status| progress.report(status))?;
    drop(progress);
    model.save(&args.out)?;
    match fs::remove_file(&checkpoint) {
        Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(Error::io(checkpoint, &cause)),
        _ => output::note(format_args!("wrote {}", args.out.display())),
    }
    output::print(model.record().iter().map(|(name, note)| format!("{name}: {note}\n")).collect::<String>())
}
