//! The editor's widgets.

mod archive;
mod board;
mod browser;
mod dialogs;
mod gallery;
mod lab;
mod lab_panel;
mod room;
mod suggestions;
mod targets;
mod theme;
#[cfg(target_family = "wasm")]
mod transfer;
mod world;
mod world_tools;

pub use lab_panel::LabPanel;
pub use theme::style;

use super::{
    View,
    document::Revision,
    session::{Dialog, Errand, Intent, Purpose, Session},
    worker::Pace,
};
use crate::{
    kinds::dungeon::Dungeon,
    level::{Flaw, Kind},
};
use bevy::input::keyboard::KeyCode;
use bevy_egui::egui::{self, Align, Button, Key, KeyboardShortcut, Layout, Modifiers, Panel, RichText, Ui};

const VIEWS: [(View, &str, Key); 4] = [
    (View::World, "World", Key::W),
    (View::Room, "Room", Key::R),
    (View::Archive, "Archive", Key::A),
    (View::Lab, "Lab", Key::L),
];

/// How the editor fits into a game.
#[derive(Clone, Copy)]
pub struct Chrome {
    pub toggle_key: Option<KeyCode>,
    pub top_margin: f32,
}

#[derive(Default)]
pub struct Screens {
    world: world::WorldView,
    room: room::RoomView,
    browser: browser::Browser,
    lab: lab::Lab,
    dialogs: dialogs::Dialogs,
    verdict: Derived<Revision, Result<(), Flaw>>,
}

impl Screens {
    pub fn show(&mut self, context: &egui::Context, session: &mut Session, chrome: Chrome, pace: Pace) {
        let mut area = context.viewport_rect();
        area.min.y = (area.min.y + chrome.top_margin).min(area.max.y);
        // The style is set on this root alone, so that the game's own egui keeps its look.
        let root = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(area).style(theme::style());
        let mut ui = Ui::new(context.clone(), "levelforge editor".into(), root);
        if session.dialog.is_some() {
            ui.visuals_mut().disabled_alpha = 1.0;
            ui.disable();
        }
        if !ui.input(|input| input.pointer.any_down() || input.pointer.any_released()) {
            session.document.end_gesture();
        }
        Panel::top("editor toolbar").frame(theme::bar()).show(&mut ui, |ui| toolbar(ui, session, chrome));
        Panel::bottom("editor status").frame(theme::bar()).show(&mut ui, |ui| self.status(ui, session));
        session.room = session.room.min(session.document.level().rooms().len().saturating_sub(1));
        match session.view {
            View::World => self.world.show(&mut ui, session, pace),
            View::Room => self.room.show(&mut ui, session, pace),
            View::Archive => self.browser.show(&mut ui, session, pace),
            View::Lab => self.lab.show(&mut ui, session, pace),
        }
        self.dialogs.show(context, session);
    }

    fn status(&mut self, ui: &mut Ui, session: &Session) {
        let document = &session.document;
        let verdict =
            self.verdict.get(document.revision(), || Dungeon::check(document.level(), document.rules()).map(drop));
        ui.horizontal(|ui| {
            let name = document.path().and_then(|path| path.file_name()).map(|name| name.to_string_lossy());
            ui.strong(name.as_deref().unwrap_or("Untitled dungeon"));
            if document.has_unsaved_work() {
                ui.colored_label(theme::GOLD, "unsaved");
            }
            ui.separator();
            let (colour, text) = match (&session.notice, verdict) {
                (Some(Err(problem)), _) => (theme::GOLD, problem.clone()),
                (Some(Ok(news)), Err(flaw)) => (theme::RED, format!("{news}. Not playable: {}", flaw.message)),
                (Some(Ok(news)), Ok(())) => (theme::GREEN, news.clone()),
                (None, Err(flaw)) => (theme::RED, format!("Not playable: {}", flaw.message)),
                (None, Ok(())) => (theme::GREEN, "Playable".to_owned()),
            };
            ui.add(egui::Label::new(RichText::new(text).color(colour)).truncate());
        });
    }
}

fn toolbar(ui: &mut Ui, session: &mut Session, chrome: Chrome) {
    ui.horizontal(|ui| {
        for (view, name, key) in VIEWS {
            let tab =
                Button::selectable(session.view == view, RichText::new(name).size(15.0)).min_size([64.0, 0.0].into());
            if action(ui, tab, Modifiers::NONE, key) {
                (session.view, session.notice) = (view, None);
            }
        }
        ui.separator();
        if action(ui, Button::new("New"), Modifiers::COMMAND, Key::N) {
            session.request(Intent::New);
        }
        if action(ui, Button::new("Open"), Modifiers::COMMAND, Key::O) {
            session.ask_for_file(Purpose::Open);
        }
        if action(ui, Button::new("Save"), Modifiers::COMMAND, Key::S) {
            session.save(None);
        }
        if action(ui, Button::new("Save as"), Modifiers::COMMAND | Modifiers::SHIFT, Key::S) {
            session.ask_for_file(Purpose::Save { then: None });
        }
        #[cfg(target_family = "wasm")]
        transfer::buttons(ui, session);
        ui.separator();
        // The other views do not show the dungeon, so an undo there would go unseen.
        let editing = matches!(session.view, View::World | View::Room);
        ui.add_enabled_ui(editing && session.document.can_undo(), |ui| {
            if action(ui, Button::new("Undo"), Modifiers::COMMAND, Key::Z) {
                session.document.undo();
                session.notice = None;
            }
        });
        ui.add_enabled_ui(editing && session.document.can_redo(), |ui| {
            let shifted = pressed(ui, Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
            if action(ui, Button::new("Redo"), Modifiers::COMMAND, Key::Y) || shifted {
                session.document.redo();
                session.notice = None;
            }
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(key) = chrome.toggle_key
                && ui.button("Close").on_hover_text(format!("{key:?} opens and closes the editor")).clicked()
            {
                session.errand = Some(Errand::Close);
            }
            if action(ui, Button::new("Help"), Modifiers::NONE, Key::H) {
                session.dialog = Some(Dialog::Shortcuts);
            }
            if action(ui, theme::primary("Play now"), Modifiers::COMMAND, Key::Enter) {
                session.play();
            }
        });
    });
}

/// Adds a button with a shortcut, and says whether either was pressed.
fn action(ui: &mut Ui, button: Button, modifiers: Modifiers, key: Key) -> bool {
    let hint = ui.ctx().format_shortcut(&KeyboardShortcut::new(modifiers, key));
    ui.add(button).on_hover_text(hint).clicked() || pressed(ui, modifiers, key)
}

/// Whether a shortcut was pressed, other than in a dialog or a text field.
fn pressed(ui: &Ui, modifiers: Modifiers, key: Key) -> bool {
    let matches = |event: &egui::Event| {
        matches!(event, egui::Event::Key { key: struck, pressed: true, modifiers: held, .. }
            if *struck == key && held.matches_exact(modifiers))
    };
    // Enter has already taken the focus from the field that it ends.
    let typing = ui.ctx().text_edit_focused() || (key == Key::Enter && ui.memory(|memory| memory.focused().is_some()));
    ui.is_enabled() && !typing && ui.input(|input| input.events.iter().any(matches))
}

/// A name such as `wall_share`, for people.
fn label(name: &str) -> String {
    let mut letters = name.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

/// A value that is worked out again only when its key changes.
struct Derived<K, V>(Option<(K, V)>);

impl<K, V> Default for Derived<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Derived<K, V> {
    fn get(&mut self, key: K, derive: impl FnOnce() -> V) -> &V {
        self.0.take_if(|(old, _)| *old != key);
        &self.0.get_or_insert_with(|| (key, derive())).1
    }
}
