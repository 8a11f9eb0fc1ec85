//! The demo as a program of its own.

use super::{files, game::Order, headless, opening};
use bevy::prelude::*;
use bevy_levelforge::level::Error;
use std::{path::Path, process::ExitCode, time::SystemTime};

/// Opens the game, on `level` if one is given. With no display, it writes sample levels instead.
pub fn run(level: Option<&Path>) -> Result<ExitCode, Error> {
    // Read first, so that a bad file is reported on the terminal that named it.
    let level = level.map(|path| opening::open(path, None)).transpose()?;
    let seed = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64;
    if let Some(reason) = headless::why_no_display() {
        return headless::run(&reason, seed);
    }
    let mut app = super::app(DefaultPlugins.build(), Window::default(), seed);
    app.add_plugins(files::plugin);
    if let Some(level) = level {
        app.world_mut().write_message(Order::Open(level));
    }
    Ok(if app.run().is_success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
