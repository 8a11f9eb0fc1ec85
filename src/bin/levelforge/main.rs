//! The `levelforge` command line.

mod batch;
mod check;
mod common;
mod convert;
#[cfg(feature = "demo")]
mod demo;
mod generate;
mod input;
mod kinds;
mod link;
mod options;
mod output;
mod progress;
mod reproduce;
mod train;

use bevy_levelforge::level::Error;
use clap::{CommandFactory, Parser, Subcommand};
use std::process::ExitCode;

/// Makes game levels that are proved playable, and checks, converts and learns from your own.
#[derive(Parser)]
#[command(name = "levelforge", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
}

const EXAMPLES: &str = "\
Examples:
  levelforge                                    play the demo
  levelforge generate zelda --seed 7            print a room
  levelforge generate physics --count 10 --out towers
  levelforge check platformer level.tmx
  levelforge train zelda --from rooms --out rooms.safetensors

Exit status: 0 on success, 1 if a level is not playable, 2 for unreadable input or a wrong call.";

#[derive(Subcommand)]
enum Command {
    /// Make levels that are proved playable
    Generate(generate::Args),
    /// Say whether levels are playable, and measure them
    Check(check::Args),
    /// Join platformer segments into one level that can be finished
    Link(link::Args),
    /// Write levels in another format
    Convert(convert::Args),
    /// Train a model for `generate --model`
    Train(train::Args),
    /// Rerun a paper's experiment and print its tables beside the published figures
    Reproduce(reproduce::Args),
    /// Play a level file in the demo game
    #[cfg(feature = "demo")]
    #[command(after_help = "Example:\n  levelforge play cellar.txt")]
    Play {
        /// A level of any kind, in any readable format
        file: std::path::PathBuf,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  levelforge completions bash > ~/.local/share/bash-completion/completions/levelforge"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(status) => status,
        Err(error) if output::is_closed(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Unplayable { .. }) { 1 } else { 2 })
        }
    }
}

fn run(cli: Cli) -> Result<ExitCode, Error> {
    match cli.command {
        Some(Command::Generate(args)) => generate::run(&args)?,
        Some(Command::Check(args)) => return check::run(&args),
        Some(Command::Link(args)) => return link::run(&args),
        Some(Command::Convert(args)) => convert::run(&args)?,
        Some(Command::Train(args)) => train::run(&args)?,
        Some(Command::Reproduce(args)) => reproduce::run(&args)?,
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "levelforge", &mut script);
            output::print(script)?;
        }
        #[cfg(feature = "demo")]
        Some(Command::Play { file }) => return demo::run(Some(&file)),
        #[cfg(feature = "demo")]
        None => return demo::run(None),
        #[cfg(not(feature = "demo"))]
        None => output::print(Cli::command().render_help().to_string())?,
    }
    Ok(ExitCode::SUCCESS)
}
