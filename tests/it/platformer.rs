//! Tests of the platformer kind.

mod checking;
#[cfg(feature = "cli")]
mod command;
mod generating;
mod linking;
#[cfg(feature = "plugin")]
mod playing;
#[cfg(feature = "train")]
mod reference;
#[cfg(feature = "train")]
mod training;

use bevy_levelforge::{
    kinds::platformer::{Movement, Platformer, Rules},
    level::{Grid, Kind},
};

fn rules(name: &str) -> Rules {
    Platformer::rules_named(name).unwrap()
}

fn moving(jump_height: f32, jump_distance: f32, run_speed: f32) -> Rules {
    let mut rules = Rules::default();
    rules.movement = Movement::run(jump_height, jump_distance, run_speed);
    rules
}

/// A level from rows that are separated by white space.
fn grid(rows: &str) -> Grid {
    Grid::from_rows(rows.split_whitespace()).unwrap()
}

/// A level from its columns, each read from the bottom up and filled with air.
fn columns<'a>(height: usize, columns: impl IntoIterator<Item = &'a str>) -> Grid {
    let columns: Vec<&str> = columns.into_iter().collect();
    let row = |up| columns.iter().map(|column| column.chars().nth(up).unwrap_or('-')).collect::<String>();
    Grid::from_rows((0..height).rev().map(row)).unwrap()
}

/// The code of a level's flaw, or "playable" if its proof can be replayed.
fn verdict(level: &Grid, rules: &Rules) -> &'static str {
    match Platformer::check(level, rules) {
        Ok(proof) => Platformer::replay(level, rules, &proof).map(|()| "playable").unwrap(),
        Err(flaw) => flaw.code,
    }
}
