//! The demo in a browser. The page's half is `web/page/host.js`.

mod host;
mod link;
mod rehearsal;
mod status;
pub mod storage;
mod transfer;

pub use transfer::{level_buttons, open_button};

use super::game::{Phase, Stage};
use bevy::{
    prelude::*,
    render::{
        RenderPlugin,
        settings::{Backends, WgpuSettings},
    },
    time::Real,
};
use bevy_levelforge::plugin::Scheduling;
use std::time::Duration;
use wasm_bindgen::prelude::wasm_bindgen;

/// Starts the game on the page's canvas. `parameters` are the names and values in its address, by turns.
#[wasm_bindgen]
pub fn start(webgpu: bool, parameters: Vec<String>, seed: u32) {
    rehearsal::rehearse();
    // Bevy is built with the limits of WebGL2, within which it draws on WebGPU too. So one bundle serves both.
    let backends = Some(if webgpu { Backends::BROWSER_WEBGPU } else { Backends::GL });
    let renderer = RenderPlugin { render_creation: WgpuSettings { backends, ..default() }.into(), ..default() };
    let window = Window { canvas: Some("#game".into()), fit_canvas_to_parent: true, ..default() };
    let mut app = super::app(DefaultPlugins.set(renderer), window, seed.into());
    app.add_plugins((link::plugin, status::plugin, transfer::plugin)).add_systems(First, share_the_frame);
    link::follow(app.world_mut(), parameters.as_chunks().0);
    app.run();
}

/// Generation gets a third of each frame, and more while the player has nothing to do but wait for it.
fn share_the_frame(time: Res<Time<Real>>, stage: Option<Res<Stage>>, mut scheduling: ResMut<Scheduling>) {
    let (least, most) = (Duration::from_millis(4), Duration::from_millis(12));
    let is_awaited = stage.is_some_and(|stage| stage.phase == Phase::Loading);
    scheduling.frame_budget = if is_awaited { most } else { (time.delta() / 3).clamp(least, most) };
}
