//! Lives alongside a game's own rapier, with its own scale, and its own egui.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPlugin, EguiPrimaryContextPass, egui};
use bevy_levelforge::{editor::EditorPlugin, prelude::*};
use bevy_rapier2d::prelude::{Collider, NoUserData, RapierPhysicsPlugin, RigidBody};

const METRE: f32 = 50.0;

#[derive(Component)]
struct Crate;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, RapierPhysicsPlugin::<NoUserData>::pixels_per_meter(METRE)))
        // The editor adds egui if it finds none, so the game's own comes first.
        .add_plugins((EguiPlugin::default(), LevelforgePlugins, EditorPlugin::default().closed()))
        .add_observer(drop_a_crate)
        .add_systems(Startup, setup)
        .add_systems(EguiPrimaryContextPass, show_fall)
        .run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    commands.spawn((Generate::<Zelda>::seed(7), Layout::new(METRE)));
}

/// It falls under the game's gravity until one of the level's walls stops it.
fn drop_a_crate(added: On<Add, marker::Key>, mut commands: Commands) {
    let side = 0.6 * METRE;
    commands.spawn((
        Crate,
        ChildOf(added.entity),
        Transform::from_xyz(0.0, 0.0, 1.0),
        Sprite::from_color(Color::WHITE, Vec2::splat(side)),
        RigidBody::Dynamic,
        Collider::cuboid(side / 2.0, side / 2.0),
    ));
}

fn show_fall(mut contexts: EguiContexts, crates: Query<&Transform, With<Crate>>) -> Result {
    egui::Window::new("The game's own").show(contexts.ctx_mut()?, |ui| {
        for place in &crates {
            ui.label(format!("The crate has fallen {:.1} m.", -place.translation.y / METRE));
        }
        ui.label("F1 opens the dungeon editor.");
    });
    Ok(())
}
