use std::path::{Path, PathBuf};

/// A path inside the papers' data, for tests marked `#[ignore = "needs reference data"]`.
pub fn reference(path: &str) -> PathBuf {
    let root = std::env::var_os("LEVELFORGE_REFERENCE").expect("LEVELFORGE_REFERENCE names the reference folder");
    Path::new(&root).join(path)
}

pub fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(path)
}

/// Settings that make a property test seeded and quick.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(7),
        failure_persistence: None,
        ..Default::default()
    }
}
