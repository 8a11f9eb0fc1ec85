use super::INK;
use crate::demo::game::{Skirmish, TILE};
use bevy::prelude::*;
use bevy_egui::egui::{Color32, FontId, Painter, Rect, vec2};

/// The number of soldiers at each site of a skirmish, on a small plate at its corner.
pub fn show(painter: &Painter, skirmish: &Skirmish, camera: &Camera, eye: &GlobalTransform) {
    for (index, site) in skirmish.battle.sites.iter().enumerate() {
        let corner = skirmish.site(index) + Vec2::new(0.0, -0.5) * TILE;
        let Ok(at) = camera.world_to_viewport(eye, corner.extend(0.0)) else { continue };
        let text = painter.layout_no_wrap((site.guards as u32).to_string(), FontId::monospace(17.0), Color32::WHITE);
        let place = Rect::from_center_size((at.x, at.y).into(), text.size());
        painter.rect_filled(place.expand2(vec2(4.0, 0.0)), 5, INK.gamma_multiply(0.9));
        painter.galley(place.min, text, Color32::WHITE);
    }
}
