//! A dungeon editor with live suggestions, and panels for exploring every generator.
//!
//! ```no_run
//! # use bevy::prelude::*;
//! # use bevy_levelforge::{editor::EditorPlugin, plugin::LevelforgePlugins};
//! App::new().add_plugins((DefaultPlugins, LevelforgePlugins, EditorPlugin::default())).run();
//! ```

mod autosave;
#[cfg(target_family = "wasm")]
mod browser;
mod brush;
mod document;
mod explorer;
#[cfg_attr(target_family = "wasm", path = "files/browser.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "files/disk.rs")]
mod files;
mod harvest;
mod plugin;
mod session;
mod subject;
mod suggester;
mod ui;
mod worker;

/// The version of egui that the panels are drawn with.
pub use bevy_egui::egui;
pub use plugin::{Editor, EditorPlugin, PlayDungeon};
pub use session::View;
pub use ui::{LabPanel, style};
