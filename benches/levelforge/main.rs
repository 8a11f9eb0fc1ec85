//! Benchmarks. `cargo bench -- NAME` runs those whose name holds `NAME`; see docs/performance.md.

mod dungeon;
mod peers;
mod physics;
mod platformer;
#[cfg(feature = "plugin")]
mod plugin;
mod requests;
mod strategy;
mod support;
mod transformer;
mod zelda;

use std::process::{Command, ExitCode};

/// A benchmark's name, and the function that runs it and prints its figures.
type Benchmark = (&'static str, fn());

/// Names the one benchmark that a child process runs.
const CHILD: &str = "LEVELFORGE_BENCHMARK";

fn main() -> ExitCode {
    let all = [
        requests::ALL,
        strategy::ALL,
        transformer::ALL,
        zelda::ALL,
        dungeon::ALL,
        platformer::ALL,
        physics::ALL,
        #[cfg(feature = "plugin")]
        plugin::ALL,
        peers::ALL,
    ]
    .concat();
    if let Ok(wanted) = std::env::var(CHILD) {
        all.iter().filter(|(name, _)| *name == wanted).for_each(|(_, run)| run());
        return ExitCode::SUCCESS;
    }
    let mut names: Vec<&str> = all.iter().map(|(name, _)| *name).collect();
    let filters: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    if let Some(filter) = filters.iter().find(|filter| !names.iter().any(|name| name.contains(*filter))) {
        eprintln!("no benchmark is named like `{filter}`; there are {}", names.join(", "));
        return ExitCode::FAILURE;
    }
    names.retain(|name| filters.is_empty() || filters.iter().any(|filter| name.contains(filter)));
    let failures = names.into_iter().filter(|name| !run_alone(name)).count();
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// A process of its own gives a benchmark its own peak memory and cold start.
fn run_alone(name: &str) -> bool {
    println!("{name}");
    Command::new(std::env::current_exe().unwrap()).env(CHILD, name).status().unwrap().success()
}
