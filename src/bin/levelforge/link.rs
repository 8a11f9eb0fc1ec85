use crate::{batch, common::Reading, output, progress::Progress};
use bevy_levelforge::{
    formats::{self, Reader},
    kinds::platformer::{Linked, Linker, Platformer},
    level::{Error, Flaw, Grid, Status},
};
use serde::Serialize;
use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  levelforge link cave.txt bridge.txt castle.txt > level.txt
  levelforge link --pairs pairs.tsv --rules icarus --examples levels --json

Exit status: 0 if all are linked, 1 if some are not, 2 for unreadable input or a wrong call.")]
pub struct Args {
    /// Platformer segments in play order, in any format
    #[arg(value_name = "SEGMENT", required_unless_present = "pairs", conflicts_with = "pairs")]
    segments: Vec<PathBuf>,
    /// A file with two tab-separated segment paths a line; prints one line of JSON for each
    #[arg(long, value_name = "FILE", requires = "json")]
    pairs: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// A folder of levels to learn structures and slices from
    #[arg(long, value_name = "DIR")]
    examples: Option<PathBuf>,
    /// Put at least one linking slice into every seam
    #[arg(long)]
    force: bool,
    /// Where the rules' linking slices fail, also try the examples' slices and simple ledges
    #[arg(long)]
    wide: bool,
    /// Print the linkers and the rows as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct Report {
    linked: bool,
    linkers: Vec<Vec<String>>,
    rows: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

pub fn run(args: &Args) -> Result<ExitCode, Error> {
    let reader = args.reading.reader::<Platformer>()?;
    if let Some(list) = &args.pairs {
        return link_pairs(list, &reader, &linker(args, &reader)?);
    }
    let documents = args.segments.iter().map(|file| reader.read(file)).collect::<Result<Vec<_>, _>>()?;
    // With no --rules, those stored in the first segment's file hold for all.
    let stored = documents.first().filter(|_| args.reading.rules.is_none() && args.reading.legend.is_none());
    let reader = stored.map_or(reader, |first| Reader::new(first.rules.clone()));
    let segments: Vec<Grid> = documents.into_iter().map(|document| document.level).collect();
    let result = linker(args, &reader)?.link(&segments);
    let status = ExitCode::from(u8::from(result.is_err()));
    match result {
        result if args.json => output::print(Report::of(result).line())?,
        Ok(linked) => output::print(linked.level.to_string())?,
        Err(flaw) => output::note(format_args!("not linked: {flaw}")),
    }
    Ok(status)
}

fn linker(args: &Args, reader: &Reader<Platformer>) -> Result<Linker, Error> {
    let mut linker = Linker::new(&reader.rules())?.forced(args.force).wide(args.wide);
    if let Some(folder) = &args.examples {
        for example in reader.read_examples(folder)? {
            linker.learn(&example.level).map_err(|flaw| Error::input(flaw).in_file(&example.name))?;
        }
    }
    Ok(linker)
}

fn link_pairs(list: &Path, reader: &Reader<Platformer>, linker: &Linker) -> Result<ExitCode, Error> {
    let text = formats::read_text(list)?;
    let lines: Vec<(&str, usize)> = text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty()).collect();
    if lines.is_empty() {
        return Err(Error::input("the list has no pairs").in_file(list));
    }

    // A path is taken from the working folder, or failing that from the list's own.
    let segment = |name: &str| {
        // Spreadsheets quote a cell that has a comma or a space.
        let name = name.trim().trim_matches('"');
        let beside = list.with_file_name(name);
        let path = if !Path::new(name).exists() && beside.exists() { &beside } else { Path::new(name) };
        reader.read(path).map(|document| document.level)
    };
    let link = |&(line, number): &(&str, usize)| {
        let segments = match line.split('\t').collect::<Vec<_>>()[..] {
            [first, second] => segment(first).and_then(|first| Ok([first, segment(second)?])),
            _ => Err(Error::input("a line must be two paths with one tab between").at(number, 1).in_file(list)),
        };
        match segments {
            Ok(segments) => Report::of(linker.link(&segments)),
            Err(error) => Report { error: Some(error.to_string()), ..Report::default() },
        }
    };
    let mut progress = Progress::new();
    let (mut status, mut done) = (0, 0);
    batch::in_order(lines.iter(), link, |report| {
        status = status.max(if report.error.is_some() { 2 } else { u8::from(!report.linked) });
        done += 1;
        progress.report(Status::new("pairs", done, lines.len() as u64));
        progress.aside(|| output::print(report.line()))
    })?;
    Ok(ExitCode::from(status))
}

impl Report {
    fn of(result: Result<Linked, Flaw>) -> Self {
        match result {
            Ok(linked) => {
                Self { linked: true, rows: linked.level.to_rows(), linkers: linked.linkers, ..Self::default() }
            }
            Err(flaw) => Self { reason: Some(flaw.to_string()), code: Some(flaw.code), ..Self::default() },
        }
    }

    fn line(&self) -> String {
        serde_json::to_string(self).expect("reports have only string keys") + "\n"
    }
}
