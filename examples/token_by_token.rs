//! Watches the Transformer carve six strategy maps out of rock, token by token.
//!
//! A `Generate` component would finish each map within a few frames, so this steps them by hand.
//! Space switches new maps between the CPU and the GPU, which writes several tokens in a step.

use bevy::{prelude::*, time::common_conditions::on_timer};
use bevy_levelforge::{
    kinds::strategy::{Measure, Strategy},
    level::{Generation, Grid, Outcome, Pos, Request, Size},
    plugin::{DeviceChoice, Inference, Layout, LevelforgePlugins},
};
use std::{sync::Mutex, time::Duration};

const SIZE: Size = Size::new(8, 8);
const STEP: Duration = Duration::from_millis(50);
/// Steps for which a finished map is shown.
const PAUSE: u32 = 50;

#[derive(Component)]
struct Board {
    walls: f64,
    /// A generation may move between threads but not be shared by them.
    generation: Option<Mutex<Generation<Strategy>>>,
    pause: u32,
    map: Grid,
}

#[derive(Component)]
struct Cell(Pos);

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, LevelforgePlugins))
        .insert_resource(ClearColor(Color::srgb_u8(22, 24, 30)))
        .add_systems(Startup, setup)
        .add_systems(Update, (write.run_if(on_timer(STEP)), paint, choose_device))
        .run();
}

fn setup(mut commands: Commands) {
    commands.spawn(Camera2d);
    commands.spawn((Text2d::default(), Transform::from_xyz(0.0, 330.0, 0.0), Caption));
    for index in 0..6 {
        let walls = 0.1 + 0.08 * f64::from(index);
        let board = Board { walls, generation: None, pause: 6 * index, map: Grid::filled(SIZE, '#') };
        let place = Transform::from_xyz(((index % 3) as f32 - 1.0) * 320.0, 160.0 - (index / 3) as f32 * 320.0, 0.0);
        commands.spawn((board, place, Visibility::default())).with_children(|board| {
            board.spawn((Text2d::new(format!("{:.0}% walls", walls * 100.0)), Transform::from_xyz(0.0, -148.0, 0.0)));
            for pos in SIZE.positions() {
                let place = Transform::from_translation(Layout::default().centre(SIZE, pos).extend(0.0));
                board.spawn((Cell(pos), Sprite::from_color(Color::BLACK, Vec2::splat(30.0)), place));
            }
        });
    }
}

fn write(mut boards: Query<&mut Board>, inference: Res<Inference>, mut seed: Local<u64>) -> Result {
    for board in &mut boards {
        let board = board.into_inner();
        if let Some(Ok(generation)) = board.generation.as_mut().map(Mutex::get_mut) {
            match generation.step()? {
                Outcome::Done(map) => (board.map, board.generation, board.pause) = (map.level().clone(), None, PAUSE),
                _ => board.map = generation.preview().unwrap_or_else(|| board.map.clone()),
            }
        } else if board.pause > 0 {
            board.pause -= 1;
        } else {
            *seed += 1;
            let mut request = Request::<Strategy>::seed(*seed).generator("transformer").device(inference.device());
            // Search would otherwise rework each finished map into a fairer one.
            request.options.fair = false;
            let request = request.target(Measure::WallShare, board.walls);
            board.generation = Some(Mutex::new(Generation::start(request)?));
        }
    }
    Ok(())
}

fn paint(mut cells: Query<(&Cell, &ChildOf, &mut Sprite)>, boards: Query<&Board>) -> Result {
    for (cell, board, mut sprite) in &mut cells {
        sprite.color = match boards.get(board.parent())?.map[cell.0] {
            '#' => Color::srgb_u8(58, 62, 76),
            'R' => Color::srgb_u8(60, 190, 235),
            'B' => Color::srgb_u8(225, 70, 60),
            _ => Color::srgb_u8(214, 200, 160),
        };
    }
    Ok(())
}

#[derive(Component)]
struct Caption;

fn choose_device(
    keys: Res<ButtonInput<KeyCode>>,
    mut inference: ResMut<Inference>,
    mut caption: Single<&mut Text2d, With<Caption>>,
) {
    if keys.just_pressed(KeyCode::Space) {
        inference.choice = if inference.device().is_gpu() { DeviceChoice::Cpu } else { DeviceChoice::Gpu };
    }
    caption.0 = match inference.why_not_gpu() {
        Some(cause) => format!("On the CPU: {cause}. Space switches."),
        None => format!("On the GPU, {:.0} jobs a second. Space switches.", inference.jobs_per_second()),
    };
}
