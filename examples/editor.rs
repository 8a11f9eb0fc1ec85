//! Adds the dungeon editor to a game, and spawns the dungeon when "Play now" is pressed.

use bevy::prelude::*;
use bevy_levelforge::{
    editor::{EditorPlugin, PlayDungeon},
    kinds::dungeon::Dungeon,
    plugin::{Layout, Level, LevelHandle, LevelforgePlugins},
};

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, LevelforgePlugins, EditorPlugin::default()))
        .add_systems(Startup, |mut commands: Commands| _ = commands.spawn(Camera2d))
        .add_observer(play)
        .run();
}

fn play(
    play: On<PlayDungeon>,
    earlier: Query<Entity, With<LevelHandle<Dungeon>>>,
    mut levels: ResMut<Assets<Level<Dungeon>>>,
    mut commands: Commands,
) {
    earlier.iter().for_each(|level| commands.entity(level).despawn());
    commands.spawn((LevelHandle(levels.add(play.dungeon.clone())), Layout::new(16.0)));
    info!("F1 goes back to the editor");
}
