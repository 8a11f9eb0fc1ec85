//! A dungeon editor with live suggestions, and panels for exploring every generator.
//!
//! ```no_run
//! # use bevy::prelude::*;
//! # use bevy_levelforge::{editor::EditorPlugin, plugin::LevelforgePlugins};
//! App::new().add_plugins((DefaultPlugins, LevelforgePlugins, EditorPlugin::default())).run();
//! ```

mod autosave;
mod brush;
mod document;
mod explorer;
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
