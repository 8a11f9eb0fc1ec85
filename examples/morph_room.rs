//! A room that morphs as the GAN's latent vector drifts, with one inference for each frame.
//!
//! An answer takes a frame or two to come back from the GPU, so several are under way at once.

use bevy::prelude::*;
use bevy_levelforge::{
    level::{Generation, Outcome},
    plugin::{DeviceChoice, Inference},
    prelude::*,
};
use std::collections::VecDeque;

/// While shaders compile there are no answers, and asking for more would not help.
const MOST_UNDER_WAY: usize = 8;

#[derive(Default)]
struct UnderWay(VecDeque<Generation<Zelda>>);

#[derive(Component)]
struct Room;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, LevelforgePlugins))
        .init_non_send::<UnderWay>()
        .add_systems(Startup, setup)
        .add_systems(Update, (ask, show, caption).chain())
        .run();
}

fn setup(mut inference: ResMut<Inference>, mut commands: Commands) {
    inference.choice = DeviceChoice::Gpu;
    commands.spawn(Camera2d);
    commands.spawn((Room, Layout::new(48.0)));
    commands.spawn((Text2d::default(), Transform::from_xyz(0.0, 320.0, 0.0)));
}

fn ask(time: Res<Time>, inference: Res<Inference>, mut under_way: NonSendMut<UnderWay>) -> Result {
    if under_way.0.len() < MOST_UNDER_WAY {
        // Each input swings at a pace of its own, so that the path never repeats.
        let swing =
            |input: u8| 1.4 * (f32::from(input).powi(2) + time.elapsed_secs() * (0.1 + 0.005 * f32::from(input))).sin();
        let options = zelda::Options::default().latent((0..32).map(swing));
        under_way.0.push_back(Generation::start(Request::seed(0).options(options).device(inference.device()))?);
    }
    Ok(())
}

fn show(
    room: Single<Entity, With<Room>>,
    mut under_way: NonSendMut<UnderWay>,
    mut levels: ResMut<Assets<Level<Zelda>>>,
    mut commands: Commands,
) {
    under_way.0.retain_mut(|generation| match generation.step() {
        Ok(Outcome::Done(level)) => {
            commands.entity(*room).insert(LevelHandle(levels.add(level)));
            false
        }
        outcome => outcome.is_ok(),
    });
}

fn caption(inference: Res<Inference>, mut text: Single<&mut Text2d>) {
    text.0 = match inference.why_not_gpu() {
        Some(cause) => format!("On the CPU: {cause}"),
        None => format!("On the GPU, {:.0} rooms a second", inference.jobs_per_second()),
    };
}
