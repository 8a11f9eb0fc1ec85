//! Keyboard, mouse and touch, turned into [`Controls`] and orders.

use super::panes::{Pane, PlayPane};
use crate::demo::game::{Controls, Order, Phase, Screen, Stage};
use bevy::{input::InputSystems, prelude::*, window::PrimaryWindow};
use bevy_egui::input::EguiWantsInput;

/// A drag of this many points is a full push of the stick.
pub const STICK_RADIUS: f32 = 28.0;

pub fn plugin(app: &mut App) {
    let begin = |mut controls: ResMut<Controls>| controls.begin_frame();
    let read = (keyboard.run_if(not(bevy_egui::input::egui_wants_any_keyboard_input)), mouse, touch).chain();
    app.add_systems(PreUpdate, (begin, read.run_if(in_state(Screen::Play))).chain().after(InputSystems));
}

fn keyboard(
    keys: Res<ButtonInput<KeyCode>>,
    stage: If<Res<Stage>>,
    mut controls: ResMut<Controls>,
    mut orders: MessageWriter<Order>,
) {
    use KeyCode::*;
    // A tap that begins and ends within one frame still counts.
    let down = |codes: [KeyCode; 2]| keys.any_pressed(codes) || keys.any_just_pressed(codes);
    let axis = |less, more| f32::from(down(more)) - f32::from(down(less));
    controls.direction =
        Vec2::new(axis([ArrowLeft, KeyA], [ArrowRight, KeyD]), axis([ArrowDown, KeyS], [ArrowUp, KeyW]));
    controls.action = down([Space, KeyJ]);
    controls.touch &= keys.get_just_pressed().len() == 0;
    for key in keys.get_just_pressed() {
        orders.write(match (key, &stage.phase) {
            (Escape, _) => Order::Leave(stage.back),
            (Enter, Phase::Won | Phase::Failed(_)) | (KeyN, _) => Order::Next,
            (Enter, Phase::Lost) | (KeyR, _) => Order::Retry,
            (Enter, Phase::Paused) | (KeyP, _) => Order::Pause,
            (KeyG, _) => Order::ShowMe,
            _ => continue,
        });
    }
}

type View<'w, 's> = Single<'w, 's, (&'static Pane, &'static Camera, &'static GlobalTransform), With<PlayPane>>;

fn in_world(view: &View, at: Vec2) -> Option<Vec2> {
    view.1.viewport_to_world_2d(view.2, at).ok()
}

fn in_pane(view: &View, at: Vec2) -> bool {
    view.0.rect.contains((at.x, at.y).into())
}

fn mouse(
    buttons: Res<ButtonInput<MouseButton>>,
    window: Single<&Window, With<PrimaryWindow>>,
    view: View,
    egui: Res<EguiWantsInput>,
    mut held_in_pane: Local<bool>,
    mut controls: ResMut<Controls>,
) {
    let Some(cursor) = window.cursor_position() else { return };
    if buttons.get_just_pressed().len() > 0 {
        *held_in_pane = in_pane(&view, cursor) && !egui.is_using_pointer();
        controls.touch = false;
    }
    let down = |button| *held_in_pane && (buttons.pressed(button) || buttons.just_pressed(button));
    controls.pointer = in_world(&view, cursor);
    controls.pressing = down(MouseButton::Left);
    controls.action |= down(MouseButton::Right);
}

/// A finger is a pointer. It is also a stick on the left half, and a button on the right.
fn touch(touches: Res<Touches>, view: View, mut controls: ResMut<Controls>) {
    for finger in
        touches.iter().chain(touches.iter_just_pressed()).filter(|finger| in_pane(&view, finger.start_position()))
    {
        (controls.touch, controls.pressing) = (true, true);
        controls.pointer = in_world(&view, finger.position());
        if finger.start_position().x < view.0.rect.center().x {
            controls.direction = (finger.distance() * Vec2::new(1.0, -1.0) / STICK_RADIUS).clamp_length_max(1.0);
        } else {
            controls.action = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use bevy::input::{InputPlugin, touch::TouchPhase};

    #[test]
    fn two_fingers_steer_and_act_at_once() {
        let mut app = App::new();
        app.add_plugins(InputPlugin).init_resource::<Controls>().add_systems(Update, touch);
        let window = app.world_mut().spawn((Pane::bundle(0, None), PlayPane)).id();
        app.world_mut().get_mut::<Pane>(window).unwrap().rect.max = (800.0, 600.0).into();
        for (id, phase, x, y) in [
            (1, TouchPhase::Started, 100.0, 300.0),
            (1, TouchPhase::Moved, 100.0, 200.0),
            (2, TouchPhase::Started, 700.0, 300.0),
        ] {
            app.world_mut().write_message(TouchInput { phase, position: Vec2::new(x, y), window, force: None, id });
            app.update();
            assert_eq!(app.world().resource::<Controls>().action, id == 2);
        }
        assert_eq!(app.world().resource::<Controls>().direction, Vec2::Y);
    }
}
