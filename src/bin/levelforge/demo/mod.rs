//! The demo: a small game with five modes, built on the public API alone.

#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(not(target_family = "wasm"))]
mod files;
mod game;
#[cfg(not(target_family = "wasm"))]
mod headless;
mod opening;
mod save;
#[cfg(any(feature = "sound", target_family = "wasm"))]
mod sound;
mod ui;
#[cfg(target_family = "wasm")]
mod web;

#[cfg(not(target_family = "wasm"))]
pub use desktop::run;

use bevy::{app::PluginGroupBuilder, log::LogPlugin, prelude::*};
use bevy_levelforge::prelude::*;

const HAS_SOUND: bool = cfg!(any(feature = "sound", target_family = "wasm"));

/// The game, on Bevy's default plugins as a platform has set them.
fn app(engine: PluginGroupBuilder, window: Window, seed: u64) -> App {
    let window = Window { title: "Levelforge".into(), ..window };
    let mut app = App::new();
    app.add_plugins((
        engine
            .set(WindowPlugin { primary_window: Some(window), ..default() })
            .set(AssetPlugin { watch_for_changes_override: Some(false), ..default() })
            .set(LogPlugin { level: bevy::log::Level::WARN, ..default() }),
        LevelforgePlugins,
    ))
    .insert_resource(game::Dice::new(seed))
    .add_plugins((game::plugin, save::plugin, ui::plugin));
    #[cfg(any(feature = "sound", target_family = "wasm"))]
    app.add_plugins(sound::plugin);
    app
}
