//! Dungeons and their rooms.

mod check;
mod editing;
mod evolution;
mod generate;
mod measures;
#[cfg(feature = "plugin")]
mod plugin;
#[cfg(feature = "train")]
mod reproduce;

use bevy_levelforge::{
    kinds::dungeon::{Dungeon, Level, Room, Rules, Spot},
    level::{Kind, Pos},
};

/// Rows are separated by any white space.
fn rows(text: &str) -> String {
    text.split_whitespace().map(|row| format!("{row}\n")).collect()
}

fn room(text: &str) -> Room {
    rows(text).parse().unwrap()
}

fn level(text: &str) -> Level {
    Dungeon::from_grid(rows(text).parse().unwrap(), &Rules::default()).unwrap()
}

fn text(level: &Level) -> String {
    Dungeon::to_grid(level).unwrap().to_string()
}

fn spot(room: usize, x: usize, y: usize) -> Spot {
    Spot::new(room, Pos::new(x, y))
}

/// The code of the level's flaw under the default rules.
fn flaw(level: &Level) -> Option<&'static str> {
    Dungeon::check(level, &Rules::default()).err().map(|flaw| flaw.code)
}

const TWO_ROOMS: &str = "
    ##############
    #00000##00200#
    #0S104++40100#
    #00000##0030G#
    ##############";
