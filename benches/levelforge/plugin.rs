//! What levels cost a running app. It has no window, so drawing is not counted.

use crate::{
    Benchmark,
    support::{median_and_p99, peak_memory, timed},
};
use bevy::prelude::*;
use bevy_levelforge::prelude::*;
use std::time::{Duration, Instant};

pub const ALL: &[Benchmark] = &[
    ("plugin_strategy", level_changes::<Strategy>),
    ("plugin_zelda", level_changes::<Zelda>),
    ("plugin_dungeon", level_changes::<Dungeon>),
    ("plugin_platformer", level_changes::<Platformer>),
    ("plugin_physics", level_changes::<Physics>),
];

const CHANGES: u64 = 200;
/// Short, so that a wait is measured finely. It leaves the cores to the tasks, as a real frame does.
const BETWEEN_FRAMES: Duration = Duration::from_millis(2);

fn frame(app: &mut App) -> Duration {
    std::thread::sleep(BETWEEN_FRAMES);
    timed(|| app.update()).1
}

/// Replaces one level 200 times, and compares the frames with those of the same app at rest.
fn level_changes<K: Kind>() {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, LevelforgePlugins));
    app.finish();
    app.cleanup();
    let level = app.world_mut().spawn_empty().id();
    let (mut waits, mut generating, mut spawning, mut sizes) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for change in 1..=CHANGES {
        let asked = Instant::now();
        app.world_mut().entity_mut(level).insert(Generate::<K>::seed(change));
        loop {
            let time = frame(&mut app);
            if app.world().get::<Progress<K>>(level).is_some_and(|progress| progress.ended) {
                spawning.push(time);
                break;
            }
            generating.push(time);
        }
        waits.push(asked.elapsed());
        if change == CHANGES / 10 || change == CHANGES {
            let parts = app.world_mut().query::<&ChildOf>().iter(app.world()).count();
            let others = app.world().entities().count_spawned() as usize - parts;
            sizes.push(format!("after {change} levels: {others} entities beside the level's, peak {}", peak_memory()));
        }
    }
    let changing = [&generating[..], &spawning].concat();
    let resting = (0..1000).map(|_| frame(&mut app)).collect();
    for (what, times) in [
        ("request to spawned level", waits),
        ("frame at rest", resting),
        ("frame while generating", generating),
        ("frame that spawns", spawning),
        ("frame of either sort", changing),
    ] {
        let (median, p99) = median_and_p99(times);
        println!("  {what:26}median {median:>9.2?}   99th percentile {p99:>9.2?}");
    }
    println!("  {}", sizes.join("; "));
}
