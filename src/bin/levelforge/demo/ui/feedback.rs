//! What answers the player over the level: points that float up, a jolt of the camera, and the
//! stick and button under their fingers.

use super::{
    GOLD, INK,
    input::STICK_RADIUS,
    panes::{Pane, PlayPane},
};
use crate::demo::{
    game::{Burst, Controls, Cue, Dice, Mode, Stage, TILE},
    save::Save,
};
use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align2, Color32, FontId, LayerId, Painter},
};

/// How long points are shown.
const FLOAT_SECONDS: f32 = 0.9;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, jolt).add_systems(EguiPrimaryContextPass, (float_points, show_stick));
}

fn painter(contexts: &mut EguiContexts, pane: &Pane) -> Result<Painter> {
    Ok(contexts.ctx_mut()?.layer_painter(LayerId::background()).with_clip_rect(pane.rect))
}

/// The camera glides back by itself.
fn jolt(
    mut bursts: MessageReader<Burst>,
    save: Res<Save>,
    mut dice: ResMut<Dice>,
    mut camera: Single<&mut Transform, With<PlayPane>>,
) {
    if bursts.read().filter(|burst| matches!(burst.cue, Cue::Wound | Cue::Blast)).count() > 0 && save.particles {
        let direction = Vec2::from_angle(dice.unit() as f32 * std::f32::consts::TAU);
        camera.translation += (direction * TILE * 0.3).extend(0.0);
    }
}

fn float_points(
    mut contexts: EguiContexts,
    time: Res<Time>,
    view: Single<(&Pane, &Camera, &GlobalTransform), With<PlayPane>>,
    mut bursts: MessageReader<Burst>,
    mut floating: Local<Vec<(Burst, f32)>>,
) -> Result {
    let ((pane, camera, eye), now) = (*view, time.elapsed_secs());
    floating.extend(bursts.read().filter(|burst| burst.points > 0).map(|&burst| (burst, now)));
    floating.retain(|(_, since)| now - since < FLOAT_SECONDS);
    let painter = painter(&mut contexts, pane)?;
    for (burst, since) in &*floating {
        let age = (now - since) / FLOAT_SECONDS;
        let place = burst.place + Vec2::Y * TILE * (0.5 + age.sqrt() * 0.7);
        let Ok(at) = camera.world_to_viewport(eye, place.extend(0.0)) else { continue };
        for (offset, colour) in [(1.5, INK), (0.0, GOLD)] {
            let (at, colour) = (egui::pos2(at.x + offset, at.y + offset), colour.gamma_multiply(1.0 - age.powi(3)));
            painter.text(at, Align2::CENTER_CENTER, format!("+{}", burst.points), FontId::proportional(22.0), colour);
        }
    }
    Ok(())
}

/// Drawn only as a reminder: either works anywhere in its half of the level.
fn show_stick(
    mut contexts: EguiContexts,
    stage: If<Res<Stage>>,
    controls: Res<Controls>,
    pane: Single<&Pane, With<PlayPane>>,
) -> Result {
    if !controls.touch || matches!(stage.mode, Mode::Skirmish | Mode::Slingshot) {
        return Ok(());
    }
    let painter = painter(&mut contexts, &pane)?;
    let glass = |alpha| Color32::WHITE.gamma_multiply(alpha);
    let (stick, button) =
        (pane.rect.left_bottom() + egui::vec2(76.0, -76.0), pane.rect.right_bottom() - egui::vec2(76.0, 76.0));
    let push = egui::vec2(controls.direction.x, -controls.direction.y) * STICK_RADIUS;
    painter.circle(stick, STICK_RADIUS + 20.0, INK.gamma_multiply(0.3), (2.0, glass(0.5)));
    painter.circle_filled(stick + push, 20.0, glass(0.5));
    painter.circle(button, 38.0, glass(if controls.action { 0.6 } else { 0.2 }), (2.0, glass(0.5)));
    Ok(())
}
