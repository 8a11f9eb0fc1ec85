//! The rooms and doors of a spawned dungeon.

use super::{Layout, marker::Thing, spawn};
use crate::{
    kinds::dungeon::{Dungeon, Point, Spot},
    level::{Kind, Pos, Proved},
};
use bevy::{platform::collections::HashMap, prelude::*};

/// A child of a dungeon that stands for one room, at its centre.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component)]
#[non_exhaustive]
pub struct RoomArea {
    /// Its index in [`Level::rooms`](crate::kinds::dungeon::Level::rooms).
    pub index: usize,
    /// The rectangle that its tiles cover, relative to the dungeon's entity.
    pub bounds: Rect,
    /// Its doors, in reading order. Each has a [`Doorway`].
    #[entities]
    pub doors: Vec<Entity>,
}

/// Goes with each [`Door`](super::marker::Door) of a dungeon.
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component)]
#[non_exhaustive]
pub struct Doorway {
    /// The [`RoomArea`] that it belongs to.
    #[entities]
    pub room: Entity,
    /// The door at the other end of its passage, if it is connected.
    #[entities]
    pub leads_to: Option<Entity>,
}

pub(super) fn spawn(world: &mut World, parent: Entity, proved: &Proved<Dungeon>, layout: Layout) -> Rect {
    let (level, origin) = (proved.level(), proved.level().origin());
    let Some(grid) = Dungeon::to_grid(level) else { return Rect::default() };
    let covered = spawn::grid(world, parent, Dungeon::NAME, &grid, &Dungeon::legend(proved.rules()), layout);
    // A game's observer of a marker may have despawned the level.
    let Some(children) = world.get::<Children>(parent) else { return covered };
    let things: HashMap<Pos, Entity> =
        children.iter().filter_map(|child| Some((world.get::<Thing>(child)?.pos, child))).collect();
    let in_grid = |point: Point| Pos::new((point.x - origin.x) as usize, (point.y - origin.y) as usize);
    let door_at = |spot: Spot| things.get(&in_grid(level.point_of(spot)?)).copied();
    let links = level.connections().iter().rev().flat_map(|link| [(link.from, link.to), (link.to, link.from)]);
    let beyond: HashMap<Spot, Spot> = links.collect();
    for (index, placed) in level.rooms().iter().enumerate() {
        let spots = placed.room.doors().map(|pos| Spot::new(index, pos));
        let doors: Vec<(Spot, Entity)> = spots.filter_map(|spot| Some((spot, door_at(spot)?))).collect();
        let bounds = layout.area(grid.size(), in_grid(placed.place), placed.room.size());
        let area = RoomArea { index, bounds, doors: doors.iter().map(|&(_, door)| door).collect() };
        let centre = Transform::from_translation(bounds.center().extend(0.0));
        let room = world.spawn((area, Name::new(format!("room {index}")), centre, ChildOf(parent))).id();
        for (spot, door) in doors {
            if let Ok(mut door) = world.get_entity_mut(door) {
                door.insert(Doorway { room, leads_to: beyond.get(&spot).copied().and_then(door_at) });
            }
        }
    }
    covered
}
