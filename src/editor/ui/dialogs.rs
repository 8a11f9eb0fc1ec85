//! The questions that the editor asks in front of everything else.

use super::{Derived, theme};
use crate::editor::{
    autosave::Draft,
    document::Document,
    files,
    session::{Dialog, FileChoice, Intent, Purpose, Session},
};
use bevy_egui::egui::{self, Button, Key, Ui};
use std::path::{Path, PathBuf};

const SHORTCUTS: [(&str, &str); 13] = [
    ("W, R, A, L", "World, room, archive and lab"),
    ("1 to 7", "The tools or the paints"),
    ("S, C, B", "Single, cross and bucket brush"),
    ("P", "Show patterns"),
    ("Page Up, Page Down", "Another room"),
    ("Enter, Esc", "Apply or forget the favourite"),
    ("G", "Generate"),
    ("F", "Fit the world to the window"),
    ("Delete", "Delete the selected room"),
    ("Ctrl+Z, Ctrl+Y", "Undo and redo"),
    ("Ctrl+N, Ctrl+O", "New and open"),
    ("Ctrl+S, Ctrl+Shift+S", "Save and save as"),
    ("Ctrl+Enter", "Play now"),
];

#[derive(Default)]
pub struct Dialogs {
    /// What the folder in the file dialog holds. The names of folders end in a slash.
    listing: Derived<PathBuf, Vec<String>>,
    was_choosing: bool,
}

impl Dialogs {
    pub fn show(&mut self, context: &egui::Context, session: &mut Session) {
        let is_choosing = matches!(session.dialog, Some(Dialog::File(_)));
        let is_new = std::mem::replace(&mut self.was_choosing, is_choosing) != is_choosing;
        // Each dialog puts itself back until it is answered.
        let Some(dialog) = session.dialog.take() else { return };
        let frame = egui::Frame::popup(&theme::style()).inner_margin(18);
        let modal = egui::Modal::new("levelforge dialog".into()).frame(frame).show(context, |ui| {
            ui.set_style(theme::style());
            ui.set_width(440.0);
            match dialog {
                Dialog::Unsaved(intent) => unsaved(ui, session, intent),
                Dialog::File(choice) => self.file(ui, session, choice, is_new),
                Dialog::Recover(draft, document) => recover(ui, session, draft, document),
                Dialog::Shortcuts => shortcuts(ui, session),
            }
        });
        if modal.is_top_modal && context.input(|input| input.key_pressed(Key::Escape)) {
            session.dialog = None;
        }
    }

    fn file(&mut self, ui: &mut Ui, session: &mut Session, mut choice: FileChoice, is_new: bool) {
        let (title, verb) = match choice.purpose {
            Purpose::Open => ("Open a dungeon", "Open file"),
            Purpose::Save { .. } => ("Save the dungeon", "Save file"),
            Purpose::Export(_) => ("Save this level", "Save file"),
        };
        ui.heading(title);
        if is_new {
            self.listing = Derived::default();
        }
        let folder = folder_of(&choice.path).to_owned();
        let mut chosen = false;
        egui::Frame::new().fill(theme::INK).inner_margin(4).show(ui, |ui| {
            ui.set_height(190.0);
            theme::column(ui, |ui| {
                for name in self.listing.get(folder.clone(), || files::list(&folder)) {
                    let path = enter(&folder, name);
                    let entry = ui.add(Button::selectable(path == choice.path, name.as_str()).truncate());
                    if entry.clicked() {
                        choice.path = path;
                    }
                    chosen |= entry.double_clicked() && !name.ends_with('/');
                }
            });
        });

        let mut field = egui::TextEdit::singleline(&mut choice.path).desired_width(f32::INFINITY).show(ui);
        if is_new {
            let whole = egui::text::CCursorRange::select_all(&field.galley);
            field.state.cursor.set_char_range(Some(whole));
            field.state.store(ui.ctx(), field.response.id);
        }
        chosen |= !is_new && ui.input(|input| input.key_pressed(Key::Enter)) && field.response.lost_focus();
        if ui.memory(|memory| memory.focused().is_none()) {
            field.response.request_focus();
        }

        let is_replacing = choice.replacing.as_ref() == Some(&choice.path);
        if let Some(error) = &choice.error {
            ui.colored_label(theme::RED, error);
        } else if is_replacing {
            ui.colored_label(theme::GOLD, "That file exists. Replace it?");
        } else {
            theme::hint(ui, &files::whereabouts(&folder, &choice.purpose));
        }
        let is_named = !choice.path.trim().is_empty() && !choice.path.ends_with(std::path::is_separator);
        #[cfg(target_family = "wasm")]
        if super::transfer::offer_deletion(ui, &mut choice) {
            self.listing = Derived::default();
        }
        let answer = buttons(ui, &[if is_replacing { "Replace" } else { verb }, "Cancel"]);
        if is_named && (chosen || answer == Some(0)) {
            session.choose_file(choice);
        } else if answer != Some(1) {
            session.dialog = Some(Dialog::File(choice));
        }
    }
}

fn unsaved(ui: &mut Ui, session: &mut Session, intent: Intent) {
    ui.heading("This dungeon has unsaved changes");
    ui.label(match intent {
        Intent::New => "They will be lost if you start a new one.",
        Intent::Quit => "They will be lost if you close the window.",
        _ => "They will be lost if you open another.",
    });
    match buttons(ui, &["Save first", "Discard changes", "Cancel"]) {
        Some(0) => session.save(Some(intent)),
        Some(1) => session.proceed(intent),
        Some(_) => {}
        None => session.dialog = Some(Dialog::Unsaved(intent)),
    }
}

fn recover(ui: &mut Ui, session: &mut Session, draft: Draft, document: Box<Document>) {
    ui.heading("Recover unsaved work?");
    let name = document.path().map_or("an untitled dungeon".to_owned(), |path| path.display().to_string());
    ui.label(format!("The editor stopped before the changes to {name} were saved."));
    match buttons(ui, &["Recover", "Delete the draft", "Not now"]) {
        Some(0) => session.recover(draft, *document),
        Some(1) => {
            session.note(draft.discard());
            session.offer_next_draft();
        }
        Some(_) => session.offer_next_draft(),
        None => session.dialog = Some(Dialog::Recover(draft, document)),
    }
}

fn shortcuts(ui: &mut Ui, session: &mut Session) {
    ui.heading("Keyboard shortcuts");
    egui::Grid::new("editor shortcuts").spacing([24.0, 0.0]).show(ui, |ui| {
        for (keys, effect) in SHORTCUTS {
            ui.colored_label(theme::GOLD, keys);
            ui.label(effect);
            ui.end_row();
        }
    });
    session.dialog = buttons(ui, &["Done"]).is_none().then_some(Dialog::Shortcuts);
}

/// A row of answers, of which the first is the usual one. Gives the one that was clicked.
fn buttons(ui: &mut Ui, answers: &[&str]) -> Option<usize> {
    ui.add_space(10.0);
    let row = ui.horizontal(|ui| {
        let button = |(index, &answer)| if index == 0 { theme::primary(answer) } else { Button::new(answer) };
        answers.iter().enumerate().map(button).map(|button| ui.add(button).clicked()).collect::<Vec<_>>()
    });
    row.inner.into_iter().position(|clicked| clicked)
}

/// All of a typed path up to its last separator.
fn folder_of(typed: &str) -> &Path {
    Path::new(&typed[..typed.rfind(std::path::is_separator).map_or(0, |last| last + 1)])
}

fn enter(folder: &Path, name: &str) -> String {
    match folder.parent().filter(|_| name == "../" && folder.file_name().is_some()) {
        Some(parent) => parent.join("").display().to_string(),
        None => folder.join(name).display().to_string(),
    }
}
