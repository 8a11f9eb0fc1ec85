use crate::{
    batch,
    common::{self, DeviceName},
    kinds::{KindName, with_kind},
    options, output,
    progress::Progress,
};
use bevy_levelforge::{
    formats::{self, Document, Format},
    level::{Error, Kind, Model, Request, Size, Status},
};
use std::{
    fs,
    ops::RangeInclusive,
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  levelforge generate zelda --seed 7 --target enemies=6
  levelforge generate strategy --size 16x16 --pin 1,1=base --option fair=true
  levelforge generate platformer --count 20 --format tmx --out levels
  levelforge generate physics --format png --out towers")]
pub struct Args {
    /// The kind of level
    #[arg(ignore_case = true)]
    kind: KindName,
    /// The seed of the first level; the others count up from it
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How many levels to make
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..))]
    count: u64,
    /// One of the kind's generators; a wrong name lists the right ones
    #[arg(long, value_name = "NAME")]
    generator: Option<String>,
    /// The size in tiles
    #[arg(long, value_name = "WxH")]
    size: Option<Size>,
    /// A value that a measure must have, with a tolerance if you like: enemies=6+-1
    #[arg(long = "target", value_name = "MEASURE=VALUE", value_parser = common::assignment)]
    targets: Vec<(String, String)>,
    /// A tile, by character or name, that must stand in column X of row Y, from 0 at the top left
    #[arg(long = "pin", value_name = "X,Y=TILE")]
    pins: Vec<String>,
    /// One of the kind's own options, in RON; a wrong name lists the right ones
    #[arg(long = "option", value_name = "NAME=VALUE", value_parser = common::assignment)]
    options: Vec<(String, String)>,
    /// Built-in rules, or a rules file
    #[arg(long, value_name = "NAME|FILE")]
    rules: Option<PathBuf>,
    /// A model from `levelforge train`, in place of the built-in one
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// Where a model runs; only the CPU always gives the same level for a seed
    #[arg(long, default_value = "cpu", ignore_case = true)]
    device: DeviceName,
    /// Give the generator's first samples, with no check, retry or repair
    #[arg(long)]
    raw: bool,
    /// The format [default: text for grids, xml for physics]
    #[arg(long, value_parser = common::format(), ignore_case = true)]
    format: Option<Format>,
    /// Write each level to KIND-SEED.EXTENSION in this folder, instead of printing it
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace files that exist already
    #[arg(long)]
    overwrite: bool,
}

pub fn run(args: &Args) -> Result<(), Error> {
    with_kind!(args.kind, generate(args))
}

fn generate<K: Kind>(args: &Args) -> Result<(), Error> {
    let format = args.format.unwrap_or_else(Format::default_for::<K>);
    format.require::<K>()?;
    let last = args.seed.checked_add(args.count - 1);
    let seeds = args.seed..=last.ok_or_else(|| Error::setting("count", format!("the last seed is {}", u64::MAX)))?;
    let request = request::<K>(args)?;
    let name = |seed| format!("{}-{seed}.{}", K::NAME, format.extension());
    match &args.out {
        Some(folder) if !args.overwrite => require_free(folder, &seeds, name)?,
        Some(_) => {}
        None => output::require_printable(format, args.count)?,
    }
    args.out.as_deref().map_or(Ok(()), output::prepare_folder)?;

    let make = |seed| {
        let mut request = request.clone();
        request.seed = seed;
        let document =
            if args.raw { Document::new(request.sample_raw()?, request.rules) } else { request.generate()?.into() };
        match &args.out {
            Some(folder) => formats::write(folder.join(name(seed)), &document).map(|()| Vec::new()),
            None => formats::encode::<K>(&document, format),
        }
    };
    let mut progress = Progress::new();
    let mut done = 0;
    let outcome = batch::in_order(seeds, make, |bytes| {
        let bytes = bytes?;
        if args.out.is_none() {
            progress.aside(|| output::print([&b"\n"[..usize::from(done > 0)], &bytes].concat()))?;
        }
        done += 1;
        progress.report(Status::new("levels", done, args.count));
        Ok(())
    });
    drop(progress);
    match (&outcome, &args.out) {
        (Ok(()), Some(folder)) => output::note(format_args!("wrote {} to {}", output::levels(done), folder.display())),
        (Err(error), _) if done > 0 && !output::is_closed(error) => {
            output::note(format_args!("stopped at seed {}, after {}", args.seed + done, output::levels(done)));
        }
        _ => {}
    }
    outcome
}

fn request<K: Kind>(args: &Args) -> Result<Request<K>, Error> {
    let mut request = Request::<K>::seed(args.seed);
    request.generator = args.generator.as_ref().map(|name| name.to_lowercase());
    request.size = args.size;
    request.rules = args.rules.as_ref().map(formats::read_rules::<K>).transpose()?.unwrap_or_default();
    if !args.options.is_empty() {
        request.options = options::parse(&args.options)?;
    }
    request = args.targets.iter().try_fold(request, options::target)?;
    request = args.pins.iter().try_fold(request, |request, pin| options::pin(request, pin))?;
    request.model = args.model.as_ref().map(Model::load).transpose()?;
    request.device = args.device.open()?;
    Ok(request)
}

/// Goes through the folder, not the seeds, of which there may be billions.
fn require_free(folder: &Path, seeds: &RangeInclusive<u64>, name: impl Fn(u64) -> String) -> Result<(), Error> {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let found = entry.file_name().to_string_lossy().into_owned();
        let seed = found.rsplit(['-', '.']).nth(1).and_then(|seed| seed.parse().ok());
        if let Some(seed) = seed.filter(|seed| seeds.contains(seed)) {
            output::require_free(&folder.join(name(seed)))?;
        }
    }
    Ok(())
}
