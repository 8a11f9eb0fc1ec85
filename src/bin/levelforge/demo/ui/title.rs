//! The title screen: a card for each mode, under a banner that a model is writing.

use super::{
    GOLD, INK, PANEL, WHOLE,
    banner::{self, Banner},
    cards::{self, Card, MODES},
    panes::Pane,
    primary, texture, whole_window,
};
use crate::demo::{
    game::{Mode, Order, Screen},
    save::Save,
};
use bevy::prelude::*;
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align, Align2, Color32, FontId, Key, Rect, RichText, Ui, UiBuilder, pos2, vec2},
};
use bevy_levelforge::{formats, level::ArchiveView, prelude::*};

const BANNER: f32 = 96.0;
const GAP: f32 = 12.0;
const FOOT: f32 = 46.0;
/// The width at which the menu fits beside a heading of full size.
const WIDE: f32 = if cfg!(target_family = "wasm") { 1000.0 } else { 900.0 };
const KEYS: [Key; 5] = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5];

pub fn plugin(app: &mut App) {
    app.add_plugins((cards::plugin, banner::plugin))
        .add_systems(EguiPrimaryContextPass, show.run_if(in_state(Screen::Title)));
}

fn show(
    mut contexts: EguiContexts,
    cards: Query<(&Card, Option<&Progress<Strategy>>)>,
    mut panes: Query<&mut Pane>,
    mut banner: ResMut<Banner>,
    mut save: ResMut<Save>,
    mut preview: Local<Option<egui::TextureHandle>>,
    mut orders: MessageWriter<Order>,
    mut commands: Commands,
) -> Result {
    let mut ui = whole_window(contexts.ctx_mut()?);
    let window = ui.max_rect();
    let (top, mut body) = window.split_top_bottom_at_y(BANNER.min(window.height() * 0.16));
    banner.show(ui.painter(), top);
    heading(ui.painter(), top);
    let mut menu_area = top.shrink2(vec2(GAP, 0.0));
    if window.width() < WIDE * top.height() / BANNER {
        (menu_area, body) = body.split_top_bottom_at_y(body.min.y + FOOT);
        menu_area = menu_area.shrink2(vec2(GAP, 0.0)).translate(vec2(0.0, GAP / 2.0));
    }
    match menu(&mut ui, menu_area, &mut save) {
        Some(Wish::Editor) => _ = orders.write(Order::Leave(Screen::Editor)),
        Some(Wish::NewLevels) => commands.run_system_cached(cards::renew),
        None => {}
    }

    for (card, search) in &cards {
        let index = MODES.iter().position(|&mode| mode == card.mode).unwrap_or_default();
        let place = places(body)[index];
        let (mut picture, foot) = place.split_top_bottom_at_y(place.max.y - FOOT);
        let clicked = ui
            .interact(picture, ui.id().with(index), egui::Sense::click())
            .on_hover_cursor(egui::CursorIcon::PointingHand)
            .clicked();
        if let Some(search) = search {
            picture = show_search(&ui, picture, search, &mut preview);
        }
        panes.get_mut(card.pane)?.rect = picture;
        let chosen = show_foot(&mut ui, foot, card, index, &save);
        let chosen = chosen.or((clicked || pressed(&ui, KEYS[index])).then_some(card.mode));
        let chosen = chosen.or(pressed(&ui, Key::Num6).then_some(Mode::Endless));
        orders.write_batch(chosen.map(|mode| Order::Play(mode, card.seed)));
    }
    Ok(())
}

fn pressed(ui: &Ui, key: Key) -> bool {
    ui.input(|input| input.key_pressed(key))
}

enum Wish {
    Editor,
    NewLevels,
}

fn menu(ui: &mut Ui, area: Rect, save: &mut Save) -> Option<Wish> {
    let mut ui = ui.new_child(UiBuilder::new().max_rect(area).layout(egui::Layout::right_to_left(Align::Center)));
    let is_wide = area.width() > WIDE;
    ui.spacing_mut().button_padding = vec2(if is_wide { 12.0 } else { 9.0 }, 8.0);
    if crate::demo::HAS_SOUND {
        ui.toggle_value(&mut save.sound, "Sound");
    }
    ui.toggle_value(&mut save.particles, "Effects").on_hover_text("Particles, and a camera that shakes");
    let button = |text: &'static str, key: &'static str| {
        if is_wide { egui::Button::new(text).shortcut_text(key) } else { egui::Button::new(text) }
    };
    let editor = ui.add(button(if is_wide { "Dungeon editor" } else { "Editor" }, "E")).clicked();
    #[cfg(target_family = "wasm")]
    crate::demo::web::open_button(&mut ui);
    let renew = ui.add(button("New levels", "Space")).clicked();
    let renew = renew || pressed(&ui, Key::Space) || pressed(&ui, Key::N);
    (editor || pressed(&ui, Key::E)).then_some(Wish::Editor).or(renew.then_some(Wish::NewLevels))
}

fn heading(painter: &egui::Painter, top: Rect) {
    let scale = top.height() / BANNER;
    let line = |y: f32| pos2(top.min.x + GAP * (1.0 + scale), y * scale);
    for (offset, colour) in [(2.0, INK), (0.0, GOLD)] {
        let at = line(38.0) + egui::Vec2::splat(offset);
        painter.text(at, Align2::LEFT_CENTER, "Levelforge", FontId::proportional(46.0 * scale), colour);
    }
    let promise = "Endless levels, made as you play and proved playable";
    let size = (15.0 * scale).min(top.width() / 27.0).max(11.0);
    painter.text(line(76.0), Align2::LEFT_CENTER, promise, FontId::proportional(size), Color32::WHITE);
}

/// The cards' places, in two rows or, in an upright window, in four.
fn places(body: Rect) -> [Rect; 5] {
    // Left, top, right and bottom, as shares of the whole.
    let shares = if body.width() > body.height() {
        [
            [0.0, 0.0, 0.4, 0.53],
            [0.4, 0.0, 0.69, 0.53],
            [0.69, 0.0, 1.0, 0.53],
            [0.0, 0.53, 0.56, 1.0],
            [0.56, 0.53, 1.0, 1.0],
        ]
    } else {
        [
            [0.0, 0.0, 1.0, 0.26],
            [0.0, 0.26, 0.55, 0.52],
            [0.55, 0.26, 1.0, 0.52],
            [0.0, 0.52, 1.0, 0.76],
            [0.0, 0.76, 1.0, 1.0],
        ]
    };
    let point = |x, y| body.shrink(GAP / 2.0).lerp_inside(vec2(x, y));
    shares
        .map(|[left, top, right, bottom]| Rect::from_min_max(point(left, top), point(right, bottom)).shrink(GAP / 2.0))
}

fn show_foot(ui: &mut Ui, foot: Rect, card: &Card, index: usize, save: &Save) -> Option<Mode> {
    ui.painter().rect_filled(foot, egui::CornerRadius { sw: 8, se: 8, ..default() }, PANEL);
    let mut ui = ui.new_child(
        UiBuilder::new()
            .id_salt(index)
            .max_rect(foot.shrink2(vec2(10.0, 3.0)))
            .layout(egui::Layout::right_to_left(Align::Center)),
    );
    ui.spacing_mut().button_padding = vec2(12.0, 6.0);
    let key = |digit: usize| RichText::new(digit.to_string()).color(Color32::from_rgb(0xc4, 0xec, 0xc0));
    let is_wide = ui.ctx().viewport_rect().width() > WIDE * 0.75;
    let button = |text, digit| if is_wide { primary(text).shortcut_text(key(digit)) } else { primary(text) };
    let endless = card.mode == Mode::Runner && ui.add(button("Endless", 6)).clicked();
    let play = ui.add(button("Play", index + 1)).clicked();
    ui.with_layout(egui::Layout::top_down(Align::Min), |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.add(egui::Label::new(RichText::new(card.mode.title()).size(18.0).color(GOLD)).truncate());
        let best = save.best.get(&card.mode).map(|best| format!(" · best {best}")).unwrap_or_default();
        ui.add(
            egui::Label::new(RichText::new(format!("seed {} · {}{best}", card.seed, card.caption)).small().weak())
                .truncate(),
        );
    });
    play.then_some(card.mode).or(endless.then_some(Mode::Endless))
}

/// Draws the archive beside the map, and the best map so far over it. Gives the map's rectangle.
fn show_search(ui: &Ui, area: Rect, search: &Progress<Strategy>, preview: &mut Option<egui::TextureHandle>) -> Rect {
    let (map, side) = area.split_left_right_at_x(area.min.x + area.height().min(area.width() * 0.55));
    let painter = ui.painter_at(area);
    painter.rect_filled(side, 0, PANEL.gamma_multiply(0.6));
    let best = search.preview.as_ref().filter(|_| !search.ended);
    if let Some(picture) = best.and_then(|map| formats::picture::<Strategy>(map, &default()).ok()) {
        let square = Rect::from_center_size(map.center(), egui::Vec2::splat(map.size().min_elem()));
        painter.image(preview.insert(texture(ui.ctx(), "preview", &picture)).id(), square, WHOLE, Color32::WHITE);
    }
    if let Some(archive) = &search.archive {
        let text = format!("The search's archive: {} maps", archive.occupied());
        painter.text(side.min + vec2(10.0, 8.0), Align2::LEFT_TOP, text, FontId::proportional(13.0), Color32::WHITE);
        let legend = "a row for each measure, low to high";
        painter.text(
            side.left_bottom() + vec2(10.0, -6.0),
            Align2::LEFT_BOTTOM,
            legend,
            FontId::proportional(11.0),
            Color32::GRAY,
        );
        painter.add(heat_map(archive, side.shrink2(vec2(10.0, 28.0)).translate(vec2(0.0, 2.0))));
    }
    map
}

fn heat_map<L>(archive: &ArchiveView<L>, area: Rect) -> egui::Mesh {
    let cell = area.size() / vec2(archive.cells.width() as f32, archive.cells.height() as f32);
    let mut mesh = egui::Mesh::default();
    for (pos, elite) in archive.cells.iter() {
        let warmth = |(_, fitness): &(L, f64)| {
            Color32::from_rgb(0x1f, 0x8a, 0xa0).lerp_to_gamma(GOLD, fitness.clamp(0.0, 1.0) as f32)
        };
        let place = Rect::from_min_size(area.min + cell * vec2(pos.x as f32, pos.y as f32), cell * vec2(1.0, 0.85));
        mesh.add_colored_rect(place, elite.as_ref().map_or(INK, warmth));
    }
    mesh
}
