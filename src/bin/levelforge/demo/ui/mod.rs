//! All that needs a window: input devices, cameras and the egui screens.

mod banner;
mod cards;
mod counts;
mod feedback;
mod hud;
mod input;
mod lab;
mod minimap;
mod panes;
mod title;

use super::{
    game::{Burst, Dice, Given, Notice, Order, Phase, Props, Screen, Stage},
    save::Save,
};
use bevy::{prelude::*, window::PrimaryWindow};
use bevy_egui::{EguiContexts, EguiPrimaryContextPass, egui};
use bevy_levelforge::editor::{self, Editor, EditorPlugin, PlayDungeon};

const INK: egui::Color32 = egui::Color32::from_rgb(0x1a, 0x16, 0x26);
const PANEL: egui::Color32 = egui::Color32::from_rgb(0x25, 0x23, 0x3a);
const GOLD: egui::Color32 = egui::Color32::from_rgb(0xfb, 0xd0, 0x4a);
/// The least room, in points, in which the editor's panels fit.
const EDITOR_SIZE: Vec2 = Vec2::new(1020.0, 540.0);

pub fn plugin(app: &mut App) {
    app.add_plugins((EditorPlugin::default().closed(), panes::plugin, input::plugin, title::plugin, hud::plugin))
        .add_plugins(feedback::plugin)
        .insert_resource(ClearColor(Color::srgb_u8(INK.r(), INK.g(), INK.b())))
        .add_observer(|play: On<PlayDungeon>, mut orders: MessageWriter<Order>| {
            orders.write(Order::Open(Given::Dungeon(play.dungeon.clone().into())));
        })
        .add_systems(OnEnter(Screen::Editor), |mut editor: ResMut<Editor>| editor.open())
        .add_systems(OnExit(Screen::Editor), |mut editor: ResMut<Editor>| editor.close())
        .add_systems(Update, (follow_editor, spray, name_the_window))
        .add_systems(EguiPrimaryContextPass, (fit_editor, show_notice));
}

/// The editor also opens and closes itself, by its key and its buttons.
fn follow_editor(
    editor: Res<Editor>,
    screen: Res<State<Screen>>,
    next_screen: Res<NextState<Screen>>,
    mut orders: MessageWriter<Order>,
) {
    match (editor.is_open(), **screen, &*next_screen) {
        (true, Screen::Title | Screen::Play, NextState::Unchanged) => _ = orders.write(Order::Leave(Screen::Editor)),
        (false, Screen::Editor, NextState::Unchanged) => _ = orders.write(Order::Leave(Screen::Title)),
        _ => {}
    }
}

/// Shrinks the editor to fit a small window, such as a phone's.
fn fit_editor(
    mut contexts: EguiContexts,
    screen: Res<State<Screen>>,
    window: Single<&Window, With<PrimaryWindow>>,
    mut notice: ResMut<Notice>,
) -> Result {
    let fit = (window.size() / EDITOR_SIZE).min_element().clamp(0.25, 1.0);
    let zoom = if *screen == Screen::Editor { fit } else { 1.0 };
    if screen.is_changed() && zoom < 0.5 && window.height() > window.width() {
        notice.show("The editor has more room on a screen that is turned on its side.");
    }
    contexts.ctx_mut()?.set_zoom_factor(zoom);
    Ok(())
}

fn spray(
    mut bursts: MessageReader<Burst>,
    save: Res<Save>,
    props: Res<Props>,
    mut dice: ResMut<Dice>,
    mut commands: Commands,
) {
    bursts.read().filter(|_| save.particles).for_each(|burst| burst.spawn(&props, &mut dice, &mut commands));
}

fn name_the_window(
    stage: Option<Res<Stage>>,
    screen: Res<State<Screen>>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
) {
    let title = match stage {
        Some(stage) => {
            let seed = stage.seed.map(|seed| format!(", seed {seed}")).unwrap_or_default();
            let phase = match stage.phase {
                Phase::Loading => " (forging)",
                Phase::Paused => " (paused)",
                Phase::Won => " (won)",
                Phase::Lost => " (lost)",
                Phase::Failed(_) => " (failed)",
                Phase::Playing if stage.showing => " (proof)",
                Phase::Playing => "",
            };
            format!("Levelforge: {}{seed}{phase}", stage.mode.title())
        }
        None if *screen == Screen::Editor => "Levelforge: Editor".to_owned(),
        None => "Levelforge".to_owned(),
    };
    if window.title != title {
        window.title = title;
    }
}

fn show_notice(mut contexts: EguiContexts, mut notice: ResMut<Notice>) -> Result {
    let Some(message) = notice.0.clone() else { return Ok(()) };
    let area = egui::Area::new("notice".into()).anchor(egui::Align2::CENTER_BOTTOM, [0.0, -48.0]);
    area.order(egui::Order::Foreground).show(contexts.ctx_mut()?, |ui| {
        plate().show(ui, |ui| {
            ui.set_width((ui.ctx().viewport_rect().width() - 60.0).clamp(100.0, 480.0));
            ui.label(message);
            if ui.button("OK").clicked() {
                notice.0 = None;
            }
        });
    });
    Ok(())
}

/// The root of a screen: the whole window, behind every dialog.
fn whole_window(context: &egui::Context) -> egui::Ui {
    context.set_theme(egui::Theme::Dark);
    context.set_global_style(editor::style());
    let root = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    egui::Ui::new(context.clone(), "screen".into(), root)
}

fn bar() -> egui::Frame {
    egui::Frame::new().fill(PANEL).inner_margin(egui::Margin::symmetric(12, 7))
}

/// The frame of anything that floats over the level.
fn plate() -> egui::Frame {
    egui::Frame::new().fill(PANEL).stroke((1.5, GOLD.gamma_multiply(0.6))).corner_radius(8).inner_margin(18)
}

/// The button that a player most likely wants.
fn primary(text: impl Into<String>) -> egui::Button<'static> {
    egui::Button::new(egui::RichText::new(text).color(egui::Color32::WHITE))
        .fill(egui::Color32::from_rgb(0x2f, 0x85, 0x48))
}

fn texture(context: &egui::Context, name: &str, picture: &bevy_levelforge::formats::Picture) -> egui::TextureHandle {
    let image = egui::ColorImage::from_rgba_unmultiplied([picture.width(), picture.height()], picture.rgba());
    context.load_texture(name, image, egui::TextureOptions::NEAREST)
}

/// All of a texture.
const WHOLE: egui::Rect = egui::Rect { min: egui::Pos2::ZERO, max: egui::pos2(1.0, 1.0) };
