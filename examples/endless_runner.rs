//! Runs along a level without end, which gets harder while you do well. Arrows run, Space jumps.

use bevy::prelude::*;
use bevy_levelforge::{
    plugin::platformer::{Endless, Runner, RunnerInput},
    prelude::*,
};

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, LevelforgePlugins))
        .add_systems(Startup, setup)
        .add_systems(Update, (steer, follow))
        .run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    let level = commands.spawn(Endless::seed(7)).id();
    commands.spawn((Runner::on(level), Sprite::from_color(Color::WHITE, Runner::SIZE * Layout::default().tile_size)));
}

fn steer(keys: Res<ButtonInput<KeyCode>>, mut input: Single<&mut RunnerInput>) {
    input.run = f32::from(keys.pressed(KeyCode::ArrowRight)) - f32::from(keys.pressed(KeyCode::ArrowLeft));
    input.jump = keys.pressed(KeyCode::Space);
}

fn follow(
    runner: Single<&Transform, With<Runner>>,
    mut camera: Single<&mut Transform, (With<Camera>, Without<Runner>)>,
) {
    camera.translation.x = runner.translation.x;
}
