//! Cameras: one for each part of the window that shows a level, and one on top for egui.

use crate::demo::game::{Board, Focus};
use bevy::{
    camera::{CameraOutputMode, Viewport, visibility::RenderLayers},
    prelude::*,
    render::render_resource::BlendState,
    window::PrimaryWindow,
};
use bevy_egui::{EguiGlobalSettings, PrimaryEguiContext, egui};
use bevy_levelforge::prelude::*;

/// How quickly the camera closes on its focus: the gap shrinks by e this many times a second.
const FOLLOW_RATE: f32 = 7.0;

pub fn plugin(app: &mut App) {
    app.world_mut().resource_mut::<EguiGlobalSettings>().auto_create_primary_context = false;
    app.add_systems(Startup, spawn_overlay).add_systems(Update, (watch_the_board, aim).chain());
}

/// A camera that keeps a level's [`Focus`] in a rectangle of the window.
#[derive(Component)]
#[require(Camera2d, Msaa::Off)]
pub struct Pane {
    /// In egui's points.
    pub rect: egui::Rect,
    pub subject: Option<Entity>,
    /// The subject last seen. The camera cuts to a new one, and glides within one.
    seen: Option<Entity>,
}

impl Pane {
    pub fn bundle(order: isize, subject: Option<Entity>) -> impl Bundle {
        (Self { rect: egui::Rect::ZERO, subject, seen: None }, Camera { order, ..default() })
    }
}

/// The pane of the play screen.
#[derive(Component)]
pub struct PlayPane;

fn spawn_overlay(mut commands: Commands) {
    let output_mode = CameraOutputMode::Write {
        blend_state: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        clear_color: ClearColorConfig::Default,
    };
    let camera = Camera { order: 100, output_mode, clear_color: Color::NONE.into(), ..default() };
    commands.spawn((PrimaryEguiContext, Camera2d, Msaa::Off, RenderLayers::none(), camera));
}

fn watch_the_board(board: Single<Entity, With<Board>>, mut pane: Single<&mut Pane, With<PlayPane>>) {
    pane.subject = Some(*board);
}

fn aim(
    time: Res<Time<bevy::time::Real>>,
    window: Single<&Window, With<PrimaryWindow>>,
    subjects: Query<(&Focus, Option<&LevelBounds>, &Transform), Without<Pane>>,
    mut panes: Query<(&mut Pane, &mut Camera, &mut Projection, &mut Transform)>,
) {
    for (mut pane, mut camera, mut projection, mut transform) in &mut panes {
        let pixel = |at: egui::Pos2| {
            (Vec2::new(at.x, at.y) * window.scale_factor()).round().as_uvec2().min(window.physical_size())
        };
        let (corner, size) = (pixel(pane.rect.min), pixel(pane.rect.max).saturating_sub(pixel(pane.rect.min)));
        camera.is_active = size.min_element() > 0;
        camera.viewport =
            camera.is_active.then(|| Viewport { physical_position: corner, physical_size: size, ..default() });
        let subject = pane.subject.and_then(|subject| subjects.get(subject).ok()).filter(|_| camera.is_active);
        let (Some((focus, bounds, place)), Projection::Orthographic(lens)) = (subject, &mut *projection) else {
            continue;
        };

        let points = size.as_vec2() / window.scale_factor();
        lens.scale = (focus.size / points).max_element();
        let centre = bounds.map_or(focus.centre, |bounds| {
            let slack = (bounds.half_size() - points * lens.scale / 2.0).max(Vec2::ZERO);
            focus.centre.clamp(bounds.center() - slack, bounds.center() + slack)
        });
        let goal = centre.extend(0.0) + place.translation;
        if pane.seen == pane.subject && transform.translation.distance(goal) < focus.size.x * 4.0 {
            transform.translation.smooth_nudge(&goal, FOLLOW_RATE, time.delta_secs());
        } else {
            (transform.translation, pane.seen) = (goal, pane.subject);
        }
    }
}
