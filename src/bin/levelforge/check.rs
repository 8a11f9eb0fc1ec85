use crate::{
    batch,
    common::Reading,
    input,
    kinds::{KindName, with_kind},
    output,
    progress::Progress,
};
use bevy_levelforge::{
    formats::Document,
    level::{Error, Flaw, Kind, Measure, Place, Status},
};
use serde::{Serialize, Serializer};
use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  levelforge check zelda rooms/*.txt
  levelforge check platformer world.ldtk --rules my-game.ron
  levelforge generate physics | levelforge check physics - --json

Exit status: 0 if all are playable, 1 if some are not, 2 for unreadable input or a wrong call.")]
pub struct Args {
    /// The kind of level
    #[arg(ignore_case = true)]
    kind: KindName,
    /// Level files in any format, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// Print one line of JSON for each level, with its measures
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report {
    file: String,
    playable: bool,
    flaw: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<Place>,
    #[serde(flatten)]
    verdicts: Named<bool>,
    measures: Named<f64>,
}

#[derive(Serialize)]
struct Unreadable {
    file: String,
    error: String,
}

/// A JSON object that keeps its order.
struct Named<T>(Vec<(&'static str, T)>);

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
    }
}

pub fn run(args: &Args) -> Result<ExitCode, Error> {
    with_kind!(args.kind, check(args))
}

fn check<K: Kind>(args: &Args) -> Result<ExitCode, Error> {
    let reader = args.reading.reader::<K>()?;
    let judge = |file: &PathBuf| -> Result<Vec<Report>, Unreadable> {
        let unreadable = |error: Error| Unreadable { file: file.to_string_lossy().into(), error: error.to_string() };
        let levels = input::levels(&reader, file).map_err(unreadable)?;
        Ok(levels.into_iter().map(|(name, document)| Report::of(&name, document, args.json)).collect())
    };
    let mut progress = Progress::new();
    let (mut status, mut done) = (0, 0);
    batch::in_order(args.files.iter(), judge, |judged| {
        let lines = match judged {
            Ok(reports) => {
                status = status.max(u8::from(reports.iter().any(|report| !report.playable)));
                reports.iter().map(|report| if args.json { json_line(report) } else { report.line() }).collect()
            }
            Err(unreadable) if args.json => {
                status = 2;
                json_line(&unreadable)
            }
            Err(unreadable) => {
                status = 2;
                progress.aside(|| output::note(format_args!("error: {}", unreadable.error)));
                String::new()
            }
        };
        done += 1;
        progress.report(Status::new("files", done, args.files.len() as u64));
        // The status speaks for every file, so checking goes on when nobody reads the lines.
        progress
            .aside(|| output::print(lines))
            .or_else(|error| if output::is_closed(&error) { Ok(()) } else { Err(error) })
    })?;
    Ok(ExitCode::from(status))
}

impl Report {
    fn of<K: Kind>(name: &Path, document: Document<K>, measured: bool) -> Self {
        let (mut verdicts, mut measures) = (Vec::new(), Vec::new());
        if measured {
            verdicts = K::verdicts(&document.level, &document.rules);
            let all = K::measures(&document.level, &document.rules).into_iter();
            measures = all.map(|(measure, value)| (measure.name(), value)).collect();
        }
        let flaw = document.prove().err();
        Self {
            file: name.to_string_lossy().into(),
            playable: flaw.is_none(),
            flaw: flaw.as_ref().map(Flaw::to_string),
            code: flaw.as_ref().map(|flaw| flaw.code),
            place: flaw.map(|flaw| flaw.place),
            verdicts: Named(verdicts),
            measures: Named(measures),
        }
    }

    fn line(&self) -> String {
        match &self.flaw {
            Some(flaw) => format!("{}: not playable: {flaw}\n", self.file),
            None => format!("{}: playable\n", self.file),
        }
    }
}

fn json_line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("reports have only string keys") + "\n"
}
