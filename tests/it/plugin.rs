//! The plugin in an app with no window or GPU.

mod files;
mod requests;
mod spawning;

use bevy::prelude::*;
use bevy_levelforge::{level::Error, prelude::*};
use std::time::{Duration, Instant};

/// Every ending so far: the level's entity, and its error if it failed.
#[derive(Resource, Default)]
pub struct Endings(pub Vec<(Entity, Option<Error>)>);

pub fn app() -> App {
    app_with(|_| {})
}

/// `configure` runs between Bevy's plugins and ours.
pub fn app_with(configure: impl FnOnce(&mut App)) -> App {
    let mut app = App::new();
    app.add_plugins(MinimalPlugins);
    configure(&mut app);
    app.add_plugins(LevelforgePlugins);
    finished(app)
}

pub fn finished(mut app: App) -> App {
    app.init_resource::<Endings>()
        .add_observer(|ready: On<LevelReady>, mut endings: ResMut<Endings>| endings.0.push((ready.entity, None)))
        .add_observer(|failed: On<LevelFailed>, mut endings: ResMut<Endings>| {
            endings.0.push((failed.entity, Some(failed.error.clone())));
        });
    app.finish();
    app.cleanup();
    // Handing each small system to another thread takes far longer than running it.
    for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
        schedule.set_executor(bevy::ecs::schedule::SingleThreadedExecutor::new());
    }
    app
}

/// Runs frames until `found` gives something. The limit only turns a hang into a failure.
pub fn run_until<T>(app: &mut App, mut found: impl FnMut(&mut World) -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        app.update();
        if let Some(found) = found(app.world_mut()) {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "it never happened");
        std::thread::sleep(Duration::from_millis(2));
    }
}

/// Runs until the entity's next ending.
pub fn ending(app: &mut App, entity: Entity) -> Result<(), Error> {
    run_until(app, |world| {
        let endings = &mut world.resource_mut::<Endings>().0;
        let index = endings.iter().position(|ending| ending.0 == entity)?;
        Some(endings.remove(index).1.map_or(Ok(()), Err))
    })
}

pub fn level_of<K: Kind>(app: &App, entity: Entity) -> Level<K> {
    let handle = app.world().get::<LevelHandle<K>>(entity).unwrap();
    app.world().resource::<Assets<Level<K>>>().get(&handle.0).unwrap().clone()
}

pub fn children_with<C: Component>(app: &App, entity: Entity) -> Vec<Entity> {
    let children = app.world().get::<Children>(entity).map(|children| children.to_vec()).unwrap_or_default();
    children.into_iter().filter(|&child| app.world().get::<C>(child).is_some()).collect()
}
