//! Benchmarks. `cargo bench --profile dev -- NAME` runs those whose name holds `NAME`.

mod dungeon;
mod physics;
mod platformer;
#[cfg(feature = "plugin")]
mod plugin;
mod strategy;
mod support;
mod transformer;
mod zelda;

/// A benchmark's name, and the function that runs it and prints its figures.
type Benchmark = (&'static str, fn());

fn main() {
    let filters: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let all = [strategy::ALL, transformer::ALL, zelda::ALL, dungeon::ALL, platformer::ALL, physics::ALL].concat();
    #[cfg(feature = "plugin")]
    let all = [&all, plugin::ALL].concat();
    for (name, run) in all {
        if filters.is_empty() || filters.iter().any(|filter| name.contains(filter.as_str())) {
            println!("{name}");
            run();
        }
    }
}
