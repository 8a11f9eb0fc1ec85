//! A level for a character who jumps less than usual, with an autopilot that plays out its proof.

use bevy::prelude::*;
use bevy_levelforge::{
    formats,
    plugin::platformer::{Autopilot, Finished, Runner},
    prelude::*,
};
use std::path::Path;

/// Usually a file of its own, which the command line also takes as `--rules`.
const RULES: &str = r#"(
    version: 1,
    kind: "platformer",
    rules: (movement: Run(jump_height: 2.3, jump_distance: 3.5, run_speed: 6.0)),
)"#;

fn main() {
    App::new().add_plugins((DefaultPlugins, LevelforgePlugins)).add_systems(Startup, setup).run();
}

fn setup(mut commands: Commands) -> Result {
    let rules = formats::decode_rules::<Platformer>(RULES.as_bytes(), Path::new("heavy.ron"))?;
    let level = commands.spawn(Generate::<Platformer>::seed(7).rules(rules)).id();
    let body = Sprite::from_color(Color::WHITE, Runner::SIZE * Layout::default().tile_size);
    commands
        .spawn((Runner::on(level), Autopilot::default(), body, children![Camera2d]))
        .observe(|_: On<Finished>| info!("the proof held"));
    Ok(())
}
