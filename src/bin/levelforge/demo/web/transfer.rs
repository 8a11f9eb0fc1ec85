//! Levels on their way in and out of the browser.

use super::host;
use crate::demo::{
    game::{Given, Mode, Notice, Order, Source, Stage},
    opening,
};
use bevy::prelude::*;
use bevy_egui::egui::{Button, Key, Ui};
use bevy_levelforge::{
    formats::{self, Document, Format},
    level::Error,
    prelude::*,
};
use std::{
    cell::{Cell, RefCell},
    path::Path,
};
use wasm_bindgen::prelude::wasm_bindgen;

thread_local! {
    /// What the page has sent since the last frame: a level to play, or something to tell the player.
    static SENT: RefCell<Vec<Result<Given, String>>> = const { RefCell::new(Vec::new()) };
    static WANTS_DOWNLOAD: Cell<bool> = const { Cell::new(false) };
}

pub fn plugin(app: &mut App) {
    let downloads =
        (download::<Strategy>, download::<Zelda>, download::<Dungeon>, download::<Platformer>, download::<Physics>);
    app.add_systems(Update, (receive, downloads.run_if(|| WANTS_DOWNLOAD.take())));
}

/// Checks a file, and gives it back as RON with its proof. That can take seconds, so a worker calls it.
#[wasm_bindgen]
pub fn prove(name: &str, bytes: &[u8]) -> Result<Vec<u8>, String> {
    let proved = opening::open(Path::new(name), Some(bytes)).and_then(|level| match level {
        Given::Map(level) => ron(&level),
        Given::Room(level) => ron(&level),
        Given::Dungeon(level) => ron(&level),
        Given::Course(level) => ron(&level),
        Given::Tower(level) => ron(&level),
    });
    proved.map_err(|error| error.to_string())
}

/// Plays a level from [`prove`].
#[wasm_bindgen]
pub fn play(proved: &[u8]) {
    let level = opening::open(Path::new("level.ron"), Some(proved)).map_err(|error| error.to_string());
    SENT.with_borrow_mut(|sent| sent.push(level));
}

/// Shows the player a message.
#[wasm_bindgen]
pub fn tell(message: String) {
    SENT.with_borrow_mut(|sent| sent.push(Err(message)));
}

/// For the title screen.
pub fn open_button(ui: &mut Ui) {
    if button(ui, "Open", "Play a level file, which you can also drop on the page", Key::O) {
        host::choose_file();
    }
}

/// For the play screen.
pub fn level_buttons(ui: &mut Ui, stage: &Stage) {
    if stage.seed.is_some() && button(ui, "Share", "Copy a link to this level", Key::C) {
        host::copy_link();
    }
    if stage.mode != Mode::Endless && button(ui, "Download", "Keep this level as a file", Key::K) {
        WANTS_DOWNLOAD.set(true);
    }
}

fn button(ui: &mut Ui, text: &str, purpose: &str, key: Key) -> bool {
    let by_key = !ui.ctx().egui_wants_keyboard_input() && ui.input(|input| input.key_pressed(key));
    ui.add(Button::new(text)).on_hover_text(format!("{purpose} ({})", key.name())).clicked() || by_key
}

fn receive(mut orders: MessageWriter<Order>, mut notice: ResMut<Notice>) {
    for sent in SENT.take() {
        notice.0 = sent.map(|level| orders.write(Order::Open(level))).err();
    }
}

fn download<K: Kind>(
    source: Single<&LevelHandle<K>, With<Source>>,
    levels: Res<Assets<Level<K>>>,
    mut notice: ResMut<Notice>,
) {
    let Some(level) = levels.get(&source.0) else { return };
    let number = level.origin().map_or("level".to_owned(), |origin| origin.seed.to_string());
    match ron(level) {
        Ok(bytes) => host::download(&format!("{}-{number}.ron", K::NAME), bytes),
        Err(error) => notice.show(error),
    }
}

fn ron<K: Kind>(level: &Level<K>) -> Result<Vec<u8>, Error> {
    formats::encode(&Document::<K>::from(&**level), Format::Ron)
}
