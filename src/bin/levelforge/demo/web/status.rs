//! Tells the page how the game stands: for its title, for screen readers, and for tests and benchmarks.

use super::host;
use crate::demo::game::{Board, Crawl, Focus, Notice, Screen, Skirmish, Stage};
use bevy::{
    prelude::*,
    render::{Render, RenderApp, RenderSystems, renderer::RenderAdapterInfo},
    window::PrimaryWindow,
};
use bevy_egui::EguiPostUpdateSet;
use bevy_levelforge::{
    editor::Editor,
    kinds::physics::Phase,
    plugin::{
        Inference, LevelforgeSystems,
        physics::{GameOver, Slingshot},
    },
};

/// The games of Slingshot that were won. A ghost's win shows in no frame, since its level is laid again at once.
#[derive(Resource, Default)]
struct TowersWon(u32);

pub fn plugin(app: &mut App) {
    app.init_resource::<TowersWon>()
        .add_observer(|over: On<GameOver>, mut won: ResMut<TowersWon>| won.0 += u32::from(over.won));
    let (begin, end) = (|| host::mark("generation begins"), || host::mark("generation ends"));
    app.add_systems(PreUpdate, (begin.before(LevelforgeSystems::Collect), end.after(LevelforgeSystems::Spawn)))
        .add_systems(Last, (report, host::stopped.run_if(on_message::<AppExit>)));
    // The editor's searches run among its widgets.
    let widgets = EguiPostUpdateSet::EndPass;
    app.add_systems(PostUpdate, (begin.before(widgets.clone()), end.after(widgets)).run_if(in_state(Screen::Editor)));
    // Passes of the models on the GPU are recorded there.
    let recording = RenderSystems::Cleanup;
    app.sub_app_mut(RenderApp)
        .add_systems(Render, (begin.after(RenderSystems::Render).before(recording.clone()), end.after(recording)));
}

fn report(
    window: Single<&Window, With<PrimaryWindow>>,
    adapter: Res<RenderAdapterInfo>,
    inference: Res<Inference>,
    notice: Res<Notice>,
    editor: Res<Editor>,
    towers_won: Res<TowersWon>,
    stage: Option<Res<Stage>>,
    board: Option<Single<(&Focus, Option<&Crawl>, Option<&Skirmish>, Option<&Slingshot>), With<Board>>>,
) {
    let level = stage.zip(board).map(|(stage, board)| {
        let (focus, crawl, skirmish, slingshot) = *board;
        serde_json::json!({
            "score": stage.score,
            "aiming": slingshot.map(|slingshot| slingshot.phase() == Phase::Aiming),
            "birds": slingshot.map(Slingshot::birds_left),
            "place": crawl.map_or(focus.centre.to_array(), |crawl| [crawl.hero.x as f32, crawl.hero.y as f32]),
            "garrison": skirmish.map(|skirmish| skirmish.battle.sites[0].guards),
        })
    });
    let status = serde_json::json!({
        "title": window.title,
        "notice": notice.0,
        "backend": adapter.backend.to_str(),
        "modelsOnGpu": inference.device().is_gpu(),
        "gpuJobs": inference.jobs(),
        "editorRooms": editor.level().rooms().len(),
        "towersWon": towers_won.0,
        "level": level,
    });
    host::report(&status.to_string());
}
