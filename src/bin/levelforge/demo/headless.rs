//! What the demo does with no display: the same plugin, writing its levels to a folder.

use crate::output::print;
use bevy::{app::ScheduleRunnerPlugin, prelude::*};
use bevy_levelforge::{
    formats::{self, Document},
    level::Error,
    prelude::*,
};
use std::{
    env,
    path::{Path, PathBuf},
    process::ExitCode,
    sync::mpsc::{Sender, channel},
    time::Duration,
};

/// Why no window can be opened, if that can be told beforehand.
pub fn why_no_display() -> Option<String> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let display = env::var("DISPLAY").unwrap_or_default();
    if display.is_empty() {
        return Some("DISPLAY is not set".into());
    }
    // A local display has a socket and a lock file; either may be out of sight in a sandbox.
    let number = display.strip_prefix(':')?.split('.').next()?;
    let traces = [format!("/tmp/.X11-unix/X{number}"), format!("/tmp/.X{number}-lock")];
    (!traces.iter().any(|trace| Path::new(trace).exists())).then(|| format!("nothing answers at DISPLAY={display}"))
}

pub fn run(reason: &str, seed: u64) -> Result<ExitCode, Error> {
    print(format!("There is no display ({reason}), so the demo runs headless.\n"))?;
    let folder = unused_folder();
    let seed = seed % 1_000_000;
    let (written, results) = channel();
    let mut app = App::new();
    let runner = ScheduleRunnerPlugin::run_loop(Duration::from_millis(5));
    app.add_plugins((MinimalPlugins.set(runner), LevelforgePlugins)).add_systems(Update, exit_when_done);
    for ask in [ask::<Strategy>, ask::<Zelda>, ask::<Dungeon>, ask::<Platformer>, ask::<Physics>] {
        ask(app.world_mut(), seed, &folder, &written);
    }
    app.run();
    for result in results.try_iter() {
        print(format!("  {}\n", result?))?;
    }
    print(format!("The levels of seed {seed} are in {}\n", folder.display()))?;
    Ok(ExitCode::SUCCESS)
}

/// `levelforge-demo`, with a number if that is taken, so that earlier levels are kept.
fn unused_folder() -> PathBuf {
    let mut folder = PathBuf::from("levelforge-demo");
    for number in 2.. {
        if !folder.exists() {
            break;
        }
        folder = format!("levelforge-demo-{number}").into();
    }
    std::path::absolute(&folder).unwrap_or(folder)
}

#[derive(Component)]
struct Awaited;

fn ask<K: Kind>(world: &mut World, seed: u64, folder: &Path, results: &Sender<Result<String, Error>>) {
    let (stem, written, failed) = (folder.join(K::NAME), results.clone(), results.clone());
    let write = move |ready: On<LevelReady>,
                      handles: Query<&LevelHandle<K>>,
                      levels: Res<Assets<Level<K>>>,
                      mut commands: Commands| {
        if let Some(level) = handles.get(ready.entity).ok().and_then(|handle| levels.get(&handle.0)) {
            let document = Document::from(Proved::clone(level));
            let result = ["png", "ron"].iter().try_for_each(|end| formats::write(stem.with_extension(end), &document));
            let _ = written.send(result.map(|()| format!("{0}.png  {0}.ron", K::NAME)));
        }
        commands.entity(ready.entity).despawn();
    };
    let fail = move |failure: On<LevelFailed>, mut commands: Commands| {
        let _ = failed.send(Err(failure.error.clone()));
        commands.entity(failure.entity).despawn();
    };
    world.spawn((Generate::<K>::seed(seed), Awaited)).observe(write).observe(fail);
}

fn exit_when_done(awaited: Query<(), With<Awaited>>, mut exit: MessageWriter<AppExit>) {
    if awaited.is_empty() {
        exit.write(AppExit::Success);
    }
}
