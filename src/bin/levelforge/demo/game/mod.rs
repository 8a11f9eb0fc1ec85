//! The game's rules and pieces. Nothing here needs a window, so tests play it headless.

mod battle;
mod controls;
mod crawl;
mod effects;
mod mode;
mod runner;
mod skirmish;
mod slingshot;
mod stage;
#[cfg(test)]
mod tests;
mod walker;

pub use controls::Controls;
pub use crawl::Crawl;
pub use effects::{Burst, Cue, Props};
pub use mode::{Dice, Given, Mode, difficulty, sized};
pub use skirmish::Skirmish;
pub use stage::{Board, Focus, Notice, Order, Phase, Screen, Source, Stage};

use bevy::prelude::*;

/// The side of a tile in world units.
pub const TILE: f32 = 32.0;

pub fn plugin(app: &mut App) {
    app.init_resource::<Controls>().add_plugins((
        stage::plugin,
        effects::plugin,
        skirmish::plugin,
        crawl::plugin,
        runner::plugin,
        slingshot::plugin,
    ));
}
