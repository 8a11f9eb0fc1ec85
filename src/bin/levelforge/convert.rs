use crate::{
    common::{self, Reading},
    input,
    kinds::{KindName, with_kind},
    output,
};
use bevy_levelforge::{
    formats::{self, Format},
    level::{Error, Kind},
};
use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  levelforge convert zelda room.txt --format tmx --out maps
  levelforge convert platformer 'world.ldtk#Cave' --format text
  levelforge convert physics towers/*.xml --format png --out pictures")]
pub struct Args {
    /// The kind of level
    #[arg(ignore_case = true)]
    kind: KindName,
    /// Level files in any format, playable or not, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The format to write
    #[arg(long, value_parser = common::format(), ignore_case = true)]
    format: Format,
    #[command(flatten)]
    reading: Reading,
    /// Write each level under its own name in this folder, instead of printing it
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace files that exist already
    #[arg(long)]
    overwrite: bool,
}

pub fn run(args: &Args) -> Result<(), Error> {
    with_kind!(args.kind, convert(args))
}

fn convert<K: Kind>(args: &Args) -> Result<(), Error> {
    args.format.require::<K>()?;
    let reader = args.reading.reader::<K>()?;
    // All are read before any is written, as one's output may be another's input.
    let mut levels = Vec::new();
    for file in &args.files {
        levels.extend(input::levels(&reader, file)?);
    }
    let Some(folder) = &args.out else {
        output::require_printable(args.format, levels.len() as u64)?;
        return levels.iter().enumerate().try_for_each(|(index, (name, document))| {
            let bytes = formats::encode(document, args.format).map_err(|error| error.in_file(name))?;
            output::print([&b"\n"[..usize::from(index > 0)], &bytes].concat())
        });
    };
    let path = |name: &Path| folder.join(format!("{}.{}", stem(name), args.format.extension()));
    let mut sources = HashMap::new();
    for (name, _) in &levels {
        // Many file systems ignore case.
        if let Some(other) = sources.insert(stem(name).to_lowercase(), name) {
            let cause =
                format!("{} and {} would both become {}", other.display(), name.display(), path(name).display());
            return Err(Error::setting("out", cause));
        }
        if !args.overwrite {
            output::require_free(&path(name))?;
        }
    }
    output::prepare_folder(folder)?;
    levels.iter().try_for_each(|(name, document)| formats::write(path(name), document))?;
    output::note(format_args!("wrote {} to {}", output::levels(levels.len() as u64), folder.display()));
    Ok(())
}

/// `room` for `room.txt`, and `world-Cave` for `world.ldtk#Cave`.
fn stem(name: &Path) -> String {
    let stem = name.file_stem().unwrap_or_default().to_string_lossy();
    match name.extension().unwrap_or_default().to_string_lossy().split_once('#') {
        Some((_, level)) => format!("{stem}-{level}"),
        None if stem == "-" => "level".to_owned(),
        None => stem.into_owned(),
    }
}
