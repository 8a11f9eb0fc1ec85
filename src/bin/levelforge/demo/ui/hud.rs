//! The play screen: bars above and below the level, and what floats over it.

use super::{
    GOLD, bar, counts,
    lab::Lab,
    minimap,
    panes::{Pane, PlayPane},
    plate, primary, texture, whole_window,
};
use crate::demo::{
    game::{Controls, Crawl, Mode, Order, Phase, Screen, Skirmish, Stage},
    save::Save,
};
use bevy::{platform::collections::HashMap, prelude::*};
use bevy_egui::{
    EguiContexts, EguiPrimaryContextPass,
    egui::{self, Align, Align2, Panel, RichText, Ui},
};
use bevy_levelforge::formats;

/// The width at which the top bar fits on one line with the names of its keys.
const WIDE: f32 = if cfg!(target_family = "wasm") { 1100.0 } else { 940.0 };

pub fn plugin(app: &mut App) {
    app.add_systems(OnEnter(Screen::Play), |mut commands: Commands| {
        commands.spawn((Pane::bundle(10, None), PlayPane, DespawnOnExit(Screen::Play)));
    })
    .add_systems(EguiPrimaryContextPass, show.run_if(in_state(Screen::Play)));
}

/// What the screen remembers between frames.
#[derive(Default)]
struct Memory {
    typed_seed: String,
    icons: HashMap<&'static str, egui::TextureHandle>,
}

fn show(
    mut contexts: EguiContexts,
    mut stage: If<ResMut<Stage>>,
    controls: Res<Controls>,
    mut save: ResMut<Save>,
    view: Single<(&mut Pane, &Camera, &GlobalTransform), With<PlayPane>>,
    skirmish: Option<Single<&Skirmish>>,
    crawl: Option<Single<&Crawl>>,
    mut lab: Lab,
    mut memory: Local<Memory>,
    mut orders: MessageWriter<Order>,
) -> Result {
    let mut ui = whole_window(contexts.ctx_mut()?);
    let (mut pane, camera, eye) = view.into_inner();
    let mut order = None;
    Panel::top("status").frame(bar()).show(&mut ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            status(ui, &stage, &save, &mut memory, &mut order);
            buttons(ui, &stage, &mut save, &mut order);
        });
    });
    Panel::bottom("help")
        .frame(bar())
        .show(&mut ui, |ui| ui.vertical_centered(|ui| ui.label(stage.mode.help(controls.touch))));
    if save.lab {
        let window = ui.max_rect().size();
        let panel = if window.x > window.y {
            Panel::right("lab").exact_size(324.0)
        } else {
            Panel::bottom("lab below").exact_size(window.y * 0.35)
        };
        panel.frame(bar()).resizable(false).show(&mut ui, |ui| lab.show(ui, &mut stage));
    }
    pane.rect = ui.available_rect_before_wrap();

    if let Some(skirmish) = skirmish {
        counts::show(&ui.painter_at(pane.rect), &skirmish, camera, eye);
    }
    belongings(&ui, pane.rect, &stage, &mut memory);
    if let Some(crawl) = crawl.filter(|_| stage.mode == Mode::Delve) {
        minimap::show(ui.painter(), pane.rect, &crawl);
    }
    dialog(ui.ctx(), pane.rect, &stage, &mut order);
    orders.write_batch(order);
    Ok(())
}

fn status(ui: &mut Ui, stage: &Stage, save: &Save, memory: &mut Memory, order: &mut Option<Order>) {
    offer(ui, if stage.back == Screen::Editor { "Editor" } else { "Title" }, "Esc", Order::Leave(stage.back), order);
    ui.label(RichText::new(stage.mode.title()).size(19.0).color(GOLD));
    ui.add_space(10.0);
    ui.weak("Seed");
    let field =
        egui::TextEdit::singleline(&mut memory.typed_seed).desired_width(84.0).hint_text("type one").char_limit(19);
    let field = ui.add(field).on_hover_text("Type a seed and press Enter. Its last digit is the difficulty.");
    memory.typed_seed.retain(|digit| digit.is_ascii_digit());
    if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
        *order = memory.typed_seed.parse().ok().map(|seed| Order::Play(stage.mode, seed));
    } else if field.gained_focus() {
        memory.typed_seed.clear();
    } else if !field.has_focus() {
        memory.typed_seed = stage.seed.map(|seed| seed.to_string()).unwrap_or_default();
    }
    if stage.altered {
        ui.weak("with the lab's targets");
    }
    let best = save.best.get(&stage.mode).copied().unwrap_or(0);
    for (name, value) in [("Score", stage.total()), ("Best", best)] {
        // One label, so that a narrow window does not part a number from its name.
        let mut text = egui::text::LayoutJob::default();
        for part in
            [RichText::new(format!("  {name} ")).weak(), RichText::new(format!("{value:<5}")).monospace().size(15.0)]
        {
            part.append_to(&mut text, ui.style(), default(), Align::Center);
        }
        ui.add(egui::Label::new(text).extend());
    }
    ui.add_space(10.0);
}

fn buttons(ui: &mut Ui, stage: &Stage, save: &mut Save, order: &mut Option<Order>) {
    offer(ui, if stage.phase == Phase::Paused { "Go on" } else { "Pause" }, "P", Order::Pause, order);
    offer(ui, "Retry", "R", Order::Retry, order);
    offer(ui, "Next", "N", Order::Next, order);
    offer(ui, if stage.showing { "Let me play" } else { "Show me" }, "G", Order::ShowMe, order);
    let by_key = !ui.ctx().egui_wants_keyboard_input() && ui.input(|input| input.key_pressed(egui::Key::L));
    save.lab ^= clicked(ui, egui::Button::new("Lab").selected(save.lab), "L") || by_key;
    #[cfg(target_family = "wasm")]
    crate::demo::web::level_buttons(ui, stage);
}

fn offer(ui: &mut Ui, text: &str, key: &str, offered: Order, order: &mut Option<Order>) {
    if clicked(ui, egui::Button::new(text), key) {
        *order = Some(offered);
    }
}

fn clicked<'a>(ui: &mut Ui, button: egui::Button<'a>, key: &'a str) -> bool {
    let is_wide = ui.ctx().viewport_rect().width() >= WIDE;
    (if is_wide { ui.add(button.shortcut_text(key)) } else { ui.add(button).on_hover_text(key) }).clicked()
}

/// Hearts, and whatever the player holds, in the corner of the level.
fn belongings(ui: &Ui, pane: egui::Rect, stage: &Stage, memory: &mut Memory) {
    let hearts = (0..stage.hearts.1).map(|heart| if heart < stage.hearts.0 { "heart" } else { "heart_empty" });
    let names: Vec<&'static str> = hearts.chain(stage.carried.iter().copied()).collect();
    if names.is_empty() {
        return;
    }
    let strip =
        egui::Rect::from_min_size(pane.min + egui::vec2(14.0, 14.0), egui::vec2(names.len() as f32 * 32.0, 32.0));
    ui.painter().rect_filled(strip.expand(4.0), 6, super::PANEL.gamma_multiply(0.9));
    for (index, name) in names.into_iter().enumerate() {
        if !memory.icons.contains_key(name) {
            memory.icons.extend(formats::sprite(name).map(|picture| (name, texture(ui.ctx(), name, &picture))));
        }
        let place = egui::Rect::from_min_size(strip.min + egui::vec2(index as f32 * 32.0, 0.0), egui::vec2(32.0, 32.0));
        if let Some(icon) = memory.icons.get(name) {
            ui.painter().image(icon.id(), place, super::WHOLE, egui::Color32::WHITE);
        }
    }
}

fn dialog(context: &egui::Context, pane: egui::Rect, stage: &Stage, order: &mut Option<Order>) {
    let score = format!("Score {}", stage.total());
    let (heading, detail, choice) = match &stage.phase {
        Phase::Playing => return,
        Phase::Loading => ("Forging a level", "It is proved playable before you see it.".to_owned(), None),
        Phase::Paused => ("Paused", score, Some(("Go on", Order::Pause))),
        Phase::Won => ("You did it!", score, Some(("Next level", Order::Next))),
        Phase::Lost if stage.mode == Mode::Endless => ("End of the road", score, Some(("Run again", Order::Retry))),
        Phase::Lost => ("Not this time", score, Some(("Try again", Order::Retry))),
        Phase::Failed(cause) => ("No level", cause.clone(), Some(("Try another seed", Order::Next))),
    };
    let area = egui::Area::new("dialog".into()).pivot(Align2::CENTER_CENTER).fixed_pos(pane.center());
    area.show(context, |ui| {
        plate().show(ui, |ui| {
            ui.set_width(280.0);
            ui.with_layout(egui::Layout::top_down(Align::Center), |ui| {
                ui.label(RichText::new(heading).size(26.0).color(GOLD));
                ui.label(detail);
                let Some((text, chosen)) = choice else { return };
                ui.add_space(8.0);
                if ui.add_sized([200.0, 34.0], primary(format!("{text}  (Enter)"))).clicked() {
                    *order = Some(chosen);
                }
                if stage.phase == Phase::Lost && stage.mode != Mode::Skirmish && ui.button("Show me how  (G)").clicked()
                {
                    *order = Some(Order::ShowMe);
                }
            });
        });
    });
}
