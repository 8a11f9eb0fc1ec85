//! Asks for a room, and gets one that is proved winnable.

use bevy::prelude::*;
use bevy_levelforge::prelude::*;

fn main() {
    App::new().add_plugins((DefaultPlugins, LevelforgePlugins)).add_systems(Startup, setup).run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    commands
        .spawn(Generate::<Zelda>::seed(7).target(zelda::Measure::Enemies, 6.0))
        .observe(|ready: On<LevelReady>| info!("the room is ready: {}", ready.entity))
        .observe(|failed: On<LevelFailed>| error!("{}", failed.error));
}
