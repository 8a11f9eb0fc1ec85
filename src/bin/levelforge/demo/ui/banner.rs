//! The title's background: a row of maps that the Transformer writes, one after another.

use super::{INK, WHOLE, texture};
use crate::demo::game::{Dice, Screen};
use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Rect, vec2};
use bevy_levelforge::{formats, prelude::*};

/// Seconds from one finished map to the start of the next.
const REST: f32 = 0.4;

pub fn plugin(app: &mut App) {
    app.init_resource::<Banner>()
        .add_systems(OnEnter(Screen::Title), |mut commands: Commands| {
            commands.spawn((Writer, DataOnly, DespawnOnExit(Screen::Title)));
        })
        .add_systems(Update, write);
}

#[derive(Component)]
struct Writer;

#[derive(Resource, Default)]
pub struct Banner {
    maps: Vec<egui::TextureHandle>,
    /// The place in the row that is being written, and what it should show next.
    slot: usize,
    fresh: Option<formats::Picture>,
    rested: f32,
}

fn write(
    time: Res<Time>,
    writer: Single<(Entity, Option<Ref<Progress<Strategy>>>), With<Writer>>,
    mut banner: ResMut<Banner>,
    mut dice: ResMut<Dice>,
    mut commands: Commands,
) {
    let (writer, progress) = writer.into_inner();
    if let Some(map) =
        progress.as_ref().filter(|progress| progress.is_changed()).and_then(|progress| progress.preview.as_ref())
    {
        banner.fresh = formats::picture::<Strategy>(map, &default()).ok();
    }
    if progress.is_none_or(|progress| progress.ended) && banner.fresh.is_none() {
        banner.rested += time.delta_secs();
        if banner.rested > REST {
            (banner.slot, banner.rested) = (banner.maps.len().min(banner.slot + 1), 0.0);
            commands.entity(writer).insert(Generate::<Strategy>::seed(dice.bits()).generator("transformer"));
        }
    }
}

impl Banner {
    pub fn show(&mut self, painter: &egui::Painter, area: Rect) {
        let side = area.height();
        if self.slot as f32 * side >= area.width() {
            self.slot = 0;
        }
        if let Some(picture) = self.fresh.take() {
            let map = texture(painter.ctx(), "banner", &picture);
            match self.maps.get_mut(self.slot) {
                Some(old) => *old = map,
                None => self.maps.push(map),
            }
        }
        painter.rect_filled(area, 0, super::PANEL);
        // From the right, away from the title, which needs a quiet background.
        for (slot, map) in self.maps.iter().enumerate() {
            let place = Rect::from_min_size(area.right_top() - vec2((slot + 1) as f32 * side, 0.0), vec2(side, side));
            painter.image(map.id(), place, WHOLE, Color32::WHITE);
        }
        let mut shade = egui::Mesh::default();
        shade.add_colored_rect(area, INK.gamma_multiply(0.5));
        shade.vertices.iter_mut().filter(|corner| corner.pos.x == area.min.x).for_each(|corner| corner.color = INK);
        painter.add(shade);
    }
}
