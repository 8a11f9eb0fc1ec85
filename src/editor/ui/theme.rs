//! Colours from the art's palette, and the pieces that every view is built from.

use bevy_egui::egui::{
    self, Button, Color32, FontId, Frame, Margin, Panel, RichText, Stroke, Style, TextStyle, Ui, vec2,
};
use std::sync::{Arc, LazyLock};

pub const INK: Color32 = Color32::from_rgb(0x1a, 0x16, 0x26);
pub const PANEL: Color32 = Color32::from_rgb(0x25, 0x23, 0x3a);
pub const RAISED: Color32 = Color32::from_rgb(0x38, 0x3a, 0x58);
pub const SLATE: Color32 = Color32::from_rgb(0x62, 0x6f, 0x94);
pub const MUTED: Color32 = Color32::from_rgb(0x98, 0xa7, 0xc2);
pub const TEXT: Color32 = Color32::from_rgb(0xdf, 0xe5, 0xee);
pub const BLUE: Color32 = Color32::from_rgb(0x2f, 0x66, 0xc4);
pub const CYAN: Color32 = Color32::from_rgb(0x4f, 0xdc, 0xd8);
pub const GOLD: Color32 = Color32::from_rgb(0xfb, 0xd0, 0x4a);
pub const GREEN: Color32 = Color32::from_rgb(0xb0, 0xde, 0x72);
pub const RED: Color32 = Color32::from_rgb(0xff, 0x7a, 0x72);
/// Laid over tiles that cannot be reached.
pub const UNREACHABLE: Color32 = Color32::from_rgba_premultiplied(130, 10, 20, 140);

/// The editor's look, for a game's own egui to match.
pub fn style() -> Arc<Style> {
    static STYLE: LazyLock<Arc<Style>> = LazyLock::new(|| {
        let mut style = Style { visuals: egui::Visuals::dark(), ..Style::default() };
        for (text, size) in [(TextStyle::Body, 14.0), (TextStyle::Button, 14.0), (TextStyle::Small, 12.0)] {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = 22.0;
        style.interaction.selectable_labels = false;
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, INK);
        (visuals.selection.bg_fill, visuals.selection.stroke.color) = (BLUE, Color32::WHITE);
        visuals.weak_text_color = Some(MUTED);
        visuals.slider_trailing_fill = true;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.fg_stroke.color = TEXT;
        widgets.noninteractive.bg_stroke.color = RAISED;
        for (widget, fill) in [
            (&mut widgets.inactive, RAISED),
            (&mut widgets.open, RAISED),
            (&mut widgets.hovered, SLATE),
            (&mut widgets.active, SLATE),
        ] {
            (widget.bg_fill, widget.weak_bg_fill, widget.corner_radius) = (fill, fill, 4.into());
        }
        widgets.inactive.fg_stroke.color = TEXT;
        Arc::new(style)
    });
    STYLE.clone()
}

pub fn bar() -> Frame {
    Frame::new().fill(PANEL).inner_margin(Margin::symmetric(10, 6))
}

/// The middle of a view, where levels are drawn.
pub fn stage() -> egui::CentralPanel {
    egui::CentralPanel::default().frame(Frame::new().fill(INK).inner_margin(10))
}

/// A panel of a fixed width or height.
pub fn panel(panel: Panel, size: f32) -> Panel {
    panel.resizable(false).exact_size(size).frame(Frame::new().fill(PANEL).inner_margin(10))
}

/// Stacks widgets at the full width of a panel, and scrolls if the window is short.
pub fn column(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    egui::ScrollArea::vertical()
        .show(ui, |ui| ui.with_layout(egui::Layout::top_down_justified(egui::Align::Min), contents));
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.add_space(5.0);
    ui.label(RichText::new(text.to_uppercase()).size(11.5).color(MUTED).extra_letter_spacing(1.0));
}

pub fn hint(ui: &mut Ui, text: &str) {
    // In a layout of its own, since a justified one would stretch the words apart.
    ui.vertical(|ui| ui.add(egui::Label::new(RichText::new(text).small().color(MUTED)).wrap()));
}

/// The button that a user most likely wants.
pub fn primary(text: &str) -> Button<'_> {
    Button::new(RichText::new(text).color(Color32::WHITE)).fill(Color32::from_rgb(0x2f, 0x85, 0x48))
}

pub fn outline(painter: &egui::Painter, rect: egui::Rect, width: f32, colour: Color32) {
    painter.rect_stroke(rect, 0, Stroke::new(width, colour), egui::StrokeKind::Inside);
}

/// Text on a dark plate, which can be read over any tiles.
pub fn tag(painter: &egui::Painter, at: egui::Pos2, anchor: egui::Align2, text: String, colour: Color32) {
    let text = painter.layout_no_wrap(text, FontId::proportional(12.0), colour);
    let plate = anchor.anchor_size(at, text.size() + vec2(8.0, 2.0));
    painter.rect_filled(plate, 3, INK.gamma_multiply(0.85));
    painter.galley(plate.min + vec2(4.0, 1.0), text, colour);
}
