//! Shows generated levels of any kind.

use super::{
    board::{Board, PIXEL_ART},
    theme,
};
use crate::{
    editor::{
        explorer::Slot,
        session::{Purpose, Session},
        subject::{Look, Sample},
    },
    kinds::dungeon::Dungeon,
};
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Rect, Sense, TextureHandle, Ui, pos2, vec2};
use std::sync::{Arc, Weak};

/// The textures of levels that are not made of tiles, kept for as long as their samples live.
type Scenes = Vec<(Weak<Sample>, TextureHandle)>;

/// Draws a level as large as fits in the middle of `area`.
pub fn draw(painter: &Painter, area: Rect, sample: &Arc<Sample>) {
    let picture = match &sample.look {
        Look::Tiles(grid, painting) => return Board::fit(area, grid.size()).draw(painter, painting),
        Look::Scene(picture) => picture,
    };
    let (context, id) = (painter.ctx(), egui::Id::new("levelforge scenes"));
    let mut scenes: Scenes = context.data(|data| data.get_temp(id)).unwrap_or_default();
    scenes.retain(|(sample, _)| sample.strong_count() > 0);
    let known = scenes.iter().position(|(known, _)| known.as_ptr() == Arc::as_ptr(sample));
    let index = known.unwrap_or_else(|| {
        let image = egui::ColorImage::from_rgba_unmultiplied([picture.width(), picture.height()], picture.rgba());
        scenes.push((Arc::downgrade(sample), context.load_texture("levelforge scene", image, PIXEL_ART)));
        scenes.len() - 1
    });
    let texture = &scenes[index].1;
    let rect =
        Rect::from_center_size(area.center(), texture.size_vec2() * (area.size() / texture.size_vec2()).min_elem());
    painter.image(texture.id(), rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
    context.data_mut(|data| data.insert_temp(id, scenes));
}

/// Suggestions in rows of `columns`, filling the space on offer. Gives the one that was clicked.
pub fn suggestions(ui: &mut Ui, slots: &[Slot], columns: usize) -> Option<usize> {
    let space = ui.available_rect_before_wrap();
    let step = space.size() / vec2(columns as f32, slots.len().div_ceil(columns).max(1) as f32);
    let mut clicked = None;
    for (index, slot) in slots.iter().enumerate() {
        let corner = space.min + vec2((index % columns) as f32, (index / columns) as f32) * step;
        let rect = Rect::from_min_size(corner, step).shrink(2.0);
        let response = ui.allocate_rect(rect, Sense::click());
        ui.painter().rect_filled(rect, 3, theme::INK);
        let Some(sample) = slot.sample() else {
            let text = if slot.is_busy() { "…" } else { "none found" };
            ui.painter().text(rect.center(), Align2::CENTER_CENTER, text, FontId::proportional(13.0), theme::MUTED);
            continue;
        };
        draw(ui.painter(), rect.shrink(3.0), sample);
        if response.hovered() {
            theme::outline(ui.painter(), rect, 2.0, theme::CYAN);
        }
        clicked = clicked.or(response.clicked().then_some(index));
    }
    clicked
}

/// Buttons for keeping a level.
pub fn keep(ui: &mut Ui, sample: &Arc<Sample>, session: &mut Session) {
    if ui.button("Save this level").clicked() {
        session.ask_for_file(Purpose::Export(sample.clone()));
    }
    if let Some(level) = sample.level::<Dungeon>()
        && ui.button("Edit it").on_hover_text("Replaces the dungeon in the editor. Undo brings that back").clicked()
    {
        session.take_level(level);
    }
}

/// A count in full, and a share to two places.
pub fn number(value: f64) -> String {
    format!("{value:.*}", if value.fract() == 0.0 { 0 } else { 2 })
}
