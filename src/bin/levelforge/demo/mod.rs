//! The demo: a small game with five modes, built on the public API alone.

mod files;
mod game;
mod headless;
mod save;
#[cfg(feature = "sound")]
mod sound;
mod ui;

use bevy::{log::LogPlugin, prelude::*};
use bevy_levelforge::{level::Error, prelude::*};
use std::{path::Path, process::ExitCode, time::SystemTime};

/// Opens the game, on `level` if one is given. With no display, it writes sample levels instead.
pub fn run(level: Option<&Path>) -> Result<ExitCode, Error> {
    // Read first, so that a bad file is reported on the terminal that named it.
    let level = level.map(files::open).transpose()?;
    let seed = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
    if let Some(reason) = headless::why_no_display() {
        return headless::run(&reason, seed);
    }
    let window = Window { title: "Levelforge".into(), ..default() };
    let mut app = App::new();
    app.add_plugins((
        DefaultPlugins
            .set(WindowPlugin { primary_window: Some(window), ..default() })
            .set(AssetPlugin { watch_for_changes_override: Some(false), ..default() })
            .set(LogPlugin { level: bevy::log::Level::WARN, ..default() }),
        LevelforgePlugins,
    ))
    .insert_resource(game::Dice::new(seed))
    .add_plugins((game::plugin, save::plugin, files::plugin, ui::plugin));
    #[cfg(feature = "sound")]
    app.add_plugins(sound::plugin);
    if let Some(level) = level {
        app.world_mut().write_message(game::Order::Open(level));
    }
    Ok(if app.run().is_success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
