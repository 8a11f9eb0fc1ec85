//! The buttons that only a browser needs: for moving dungeons in and out of it.

use super::action;
use crate::{
    editor::{
        browser, files,
        session::{FileChoice, Intent, Purpose, Session},
    },
    formats,
    level::Error,
};
use bevy_egui::egui::{Button, Key, Modifiers, Ui};
use std::path::Path;

pub fn buttons(ui: &mut Ui, session: &mut Session) {
    if action(ui, Button::new("Upload"), Modifiers::COMMAND, Key::U) {
        session.note(browser::ask_for_upload().map_err(Error::input));
    }
    if action(ui, Button::new("Download"), Modifiers::COMMAND, Key::D) {
        let name = session.document.path().unwrap_or(Path::new("dungeon.ron")).to_owned();
        if session.note(files::export(&name, &session.document.contents())).is_some() {
            session.notice = Some(Ok(format!("Downloaded {}", name.display())));
        }
    }
    if let Some(upload) = session.dialog.is_none().then(browser::take_upload).flatten() {
        let read = upload.and_then(|(name, bytes)| Ok((formats::decode(&bytes, &name, None)?, name)));
        if let Some((file, name)) = session.note(read) {
            session.request(Intent::Upload(name, Box::new(file)));
        }
    }
}

/// Lets the user delete the stored dungeon that is chosen, since no file manager can. Says whether they did.
pub fn offer_deletion(ui: &mut Ui, choice: &mut FileChoice) -> bool {
    let path = Path::new(&choice.path);
    if !matches!(choice.purpose, Purpose::Open) || !files::exists(path) {
        return false;
    }
    let menu = ui.menu_button("Delete…", |ui| ui.button(format!("Delete {} for good", choice.path)).clicked());
    let is_sure = menu.inner == Some(true);
    if is_sure {
        choice.error = files::delete(path).err().map(|error| error.to_string());
    }
    is_sure
}
