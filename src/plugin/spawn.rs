//! Turns proved levels into child entities.

use super::{
    DataOnly, Layout, Level, LevelBounds, LevelHandle, LevelforgeSystems,
    assets::{self, AwaitsMendedFile},
    colliders, events,
    marker::{self, LevelPart, Thing},
};
use crate::level::{Grid, Kind, Legend, Pos, Proved};
use bevy::prelude::*;
use std::marker::PhantomData;

/// Things stand this far in front of the terrain.
pub(super) const THING_DEPTH: f32 = 1.0;

/// Spawns a level's children under an entity, and gives the rectangle that they cover.
pub(super) type Spawner<K> = fn(&mut World, Entity, &Proved<K>, Layout) -> Rect;

/// Marks a level whose children do not match its asset yet.
#[derive(Component)]
struct Stale<K: Kind>(PhantomData<K>);

pub(super) fn add<K: Kind>(app: &mut App, spawner: Spawner<K>) {
    let spawn_loaded = move |stale: Query<(Entity, &LevelHandle<K>), With<Stale<K>>>,
                             levels: Res<Assets<Level<K>>>,
                             server: Res<AssetServer>,
                             mut commands: Commands| {
        for (entity, handle) in &stale {
            if let Some(level) = levels.get(&handle.0).cloned() {
                commands.queue(move |world: &mut World| respawn(world, entity, &level, spawner));
            } else if let Some(error) = assets::failure(&server, &handle.0) {
                commands.entity(entity).try_remove::<Stale<K>>().try_insert(AwaitsMendedFile);
                events::announce_failure(&mut commands, entity, error);
            }
        }
    };
    app.add_observer(|inserted: On<Insert, LevelHandle<K>>, mut commands: Commands| {
        commands.entity(inserted.entity).try_insert(Stale::<K>(PhantomData));
    })
    .add_observer(|removed: On<Remove, LevelHandle<K>>, mut commands: Commands| {
        let entity = removed.entity;
        commands.queue(move |world: &mut World| clear(world, entity));
    })
    .add_systems(PreUpdate, (notice_reloads::<K>, spawn_loaded).chain().in_set(LevelforgeSystems::Spawn));
}

fn notice_reloads<K: Kind>(
    mut changes: MessageReader<AssetEvent<Level<K>>>,
    levels: Query<(Entity, &LevelHandle<K>, Has<AwaitsMendedFile>)>,
    mut commands: Commands,
) {
    for change in changes.read() {
        for (entity, handle, awaits) in &levels {
            if change.is_modified(&handle.0) || (change.is_added(&handle.0) && awaits) {
                commands.entity(entity).try_insert(Stale::<K>(PhantomData));
            }
        }
    }
}

fn respawn<K: Kind>(world: &mut World, entity: Entity, level: &Proved<K>, spawner: Spawner<K>) {
    clear(world, entity);
    // An observer of an earlier level may have despawned this one.
    let Ok(mut root) = world.get_entity_mut(entity) else { return };
    root.remove::<(Stale<K>, AwaitsMendedFile)>();
    if !root.contains::<DataOnly>() {
        let layout = root.get::<Layout>().copied().unwrap_or_default();
        let own_children = children(world, entity).len();
        let bounds = spawner(world, entity, level, layout);
        for part in children(world, entity).into_iter().skip(own_children) {
            world.entity_mut(part).insert(LevelPart);
        }
        let Ok(mut root) = world.get_entity_mut(entity) else { return };
        root.insert(LevelBounds(bounds));
    }
    events::announce_ready(world, entity);
}

/// Despawns what the plugin spawned, and leaves the game's own children.
fn clear(world: &mut World, entity: Entity) {
    // Last first, since a parent finds its last child soonest.
    for child in children(world, entity).into_iter().rev() {
        if world.get::<LevelPart>(child).is_some() {
            world.despawn(child);
        }
    }
    if let Ok(mut root) = world.get_entity_mut(entity) {
        root.remove::<LevelBounds>();
    }
}

fn children(world: &World, entity: Entity) -> Vec<Entity> {
    world.get::<Children>(entity).map(|children| children.to_vec()).unwrap_or_default()
}

/// The usual [`Spawner`]: the level's grid, if it has one.
pub(super) fn tiles<K: Kind>(world: &mut World, parent: Entity, level: &Proved<K>, layout: Layout) -> Rect {
    K::to_grid(level.level())
        .map_or_else(Rect::default, |tiles| grid(world, parent, K::NAME, &tiles, &K::legend(level.rules()), layout))
}

/// Spawns any grid, centred on `parent`: its colliders, its things and, in an app that draws, its
/// pictures in the style of `kind`.
pub(super) fn grid(
    world: &mut World,
    parent: Entity,
    #[cfg_attr(not(feature = "render"), expect(unused_variables))] kind: &str,
    grid: &Grid,
    legend: &Legend,
    layout: Layout,
) -> Rect {
    colliders::spawn(world, parent, grid, legend, layout);
    #[cfg(feature = "render")]
    let mut sprites = super::draw::grid(world, parent, kind, grid, legend, layout);
    for (pos, &symbol) in grid.iter() {
        let Some(tile) = legend.get(symbol).filter(|tile| !tile.meaning.is_terrain()) else { continue };
        let transform = Transform::from_translation(layout.centre(grid.size(), pos).extend(THING_DEPTH));
        let name = Name::new(tile.name.clone());
        let mut thing = world.spawn((Thing { pos, tile: tile.clone() }, name, transform, ChildOf(parent)));
        #[cfg(feature = "render")]
        if let Some(sprite) = sprites.remove(&pos) {
            thing.insert(sprite);
        }
        // Last, so that a game's observer of the marker sees the whole thing.
        marker::mark(&mut thing, tile.meaning);
    }
    layout.area(grid.size(), Pos::default(), grid.size())
}
