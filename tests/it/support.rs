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

/// The number in a row and column of a printed table. The table is the first with that column.
pub fn figure(tables: &str, row: &str, column: &str) -> f64 {
    let mut lines = tables.lines().map(|line| line.split('|').map(str::trim).collect::<Vec<_>>());
    let place = lines.find_map(|cells| cells.iter().position(|&cell| cell == column)).expect(column);
    let cells = lines.find(|cells| cells.get(1) == Some(&row)).expect(row);
    cells[place].split([' ', '%']).next().unwrap().parse().expect(cells[place])
}
