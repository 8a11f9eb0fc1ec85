//! Makes rooms from a model that you trained, and again whenever you retrain it.
//!
//! ```sh
//! levelforge train zelda --from my_rooms --out assets/my_rooms.safetensors --overwrite
//! ```

use bevy::prelude::*;
use bevy_levelforge::prelude::*;

fn main() {
    let watching = AssetPlugin { watch_for_changes_override: Some(true), ..default() };
    App::new().add_plugins((DefaultPlugins.set(watching), LevelforgePlugins)).add_systems(Startup, setup).run();
}

fn setup(mut commands: Commands, assets: Res<AssetServer>) {
    let file = std::env::args().nth(1).unwrap_or_else(|| "models/zelda.safetensors".to_owned());
    commands.spawn(Camera2d);
    commands.spawn(Generate::<Zelda>::seed(7).model(assets.load(file)));
}
