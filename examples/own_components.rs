//! Gives the things in a level a game's own components and behaviour.

use bevy::prelude::*;
use bevy_levelforge::prelude::*;

#[derive(Component)]
struct Spin {
    turns_per_second: f32,
}

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, LevelforgePlugins))
        .add_observer(give_enemies_a_spin)
        .add_systems(Startup, setup)
        .add_systems(Update, spin)
        .run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    commands.spawn(Generate::<Zelda>::seed(7).target(zelda::Measure::Enemies, 6.0));
}

fn give_enemies_a_spin(added: On<Add, marker::Enemy>, things: Query<&marker::Thing>, mut commands: Commands) -> Result {
    let quick = things.get(added.entity)?.tile.name == "enemy_quick";
    commands.entity(added.entity).insert(Spin { turns_per_second: if quick { 1.0 } else { 0.2 } });
    Ok(())
}

fn spin(time: Res<Time>, mut spinning: Query<(&mut Transform, &Spin)>) {
    for (mut transform, spin) in &mut spinning {
        transform.rotate_z(spin.turns_per_second * std::f32::consts::TAU * time.delta_secs());
    }
}
