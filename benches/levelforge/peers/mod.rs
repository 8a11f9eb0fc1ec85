//! Comparisons in which both sides do the same work in the same run. `benches/compare` runs them.

mod networks;
mod scaling;
mod searches;
mod stability;
mod standing;

use crate::{Benchmark, platformer, strategy};
use bevy_levelforge::prelude::*;
use serde::de::DeserializeOwned;
use std::process::{Command, Stdio};

pub const ALL: &[Benchmark] = &[
    ("peers_measures", strategy::measures),
    ("peers_million", strategy::million),
    ("peers_map_elites", searches::map_elites),
    ("peers_cma", searches::cma),
    ("peers_linking", platformer::linking),
    ("peers_transformer", networks::transformer),
    ("peers_gan", networks::gan),
    ("peers_vae", networks::vae),
    ("peers_stability", stability::stability),
    ("peers_standing", standing::vae_in_box2d),
    ("peers_threads_strategy", scaling::two_threads::<Strategy>),
    ("peers_threads_zelda", scaling::two_threads::<Zelda>),
    ("peers_threads_dungeon", scaling::two_threads::<Dungeon>),
    ("peers_threads_platformer", scaling::two_threads::<Platformer>),
    ("peers_threads_physics", scaling::two_threads::<Physics>),
];

/// Has a script of `benches/python` do a task on one thread. It times itself, leaving out imports.
fn python<T: DeserializeOwned>(script: &str, task: serde_json::Value) -> Option<T> {
    let Some(python) = std::env::var_os("LEVELFORGE_PYTHON") else {
        println!("  skipped: run it through benches/compare, which installs the peers");
        return None;
    };
    let mut child = Command::new(python)
        .args(["-B", &format!("benches/python/{script}.py")])
        .envs(["OMP", "MKL", "OPENBLAS", "NUMBA"].map(|library| (format!("{library}_NUM_THREADS"), "1")))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("LEVELFORGE_PYTHON names a Python");
    let sent = serde_json::to_writer(std::io::BufWriter::new(child.stdin.take().unwrap()), &task);
    let output = child.wait_with_output().unwrap();
    assert!(sent.is_ok() && output.status.success(), "{script}.py failed");
    Some(serde_json::from_slice(&output.stdout).unwrap())
}
