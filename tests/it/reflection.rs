//! What inspectors and scenes see of spawned levels.

use crate::plugin::{app, children_with, ending};
use bevy::prelude::*;
use bevy_levelforge::{
    level::Meaning,
    plugin::dungeon::{Doorway, RoomArea},
    prelude::*,
};
use std::any::TypeId;

/// A component as an inspector gets it: through the app's registry.
fn reflected<C: Component>(app: &App, entity: Entity) -> &dyn Reflect {
    let registry = app.world().resource::<AppTypeRegistry>().read();
    let component = registry.get_type_data::<ReflectComponent>(TypeId::of::<C>()).unwrap();
    component.reflect(app.world().entity(entity)).unwrap()
}

#[test]
fn a_level_and_its_parts_can_be_inspected() {
    let mut app = app();
    app.register_type::<marker::Thing>().register_type::<RoomArea>().register_type::<Doorway>();
    let level = app.world_mut().spawn(Generate::<Dungeon>::seed(1)).id();
    ending(&mut app, level).unwrap();
    let handle = reflected::<LevelHandle<Dungeon>>(&app, level).path::<Handle<Level<Dungeon>>>(".0").unwrap();
    assert!(app.world().resource::<Assets<Level<Dungeon>>>().contains(handle));

    let room = children_with::<RoomArea>(&app, level)[0];
    let door = *reflected::<RoomArea>(&app, room).path::<Entity>("doors[0]").unwrap();
    assert_eq!(reflected::<Doorway>(&app, door).path::<Entity>("room").unwrap(), &room);
    assert_eq!(reflected::<marker::Thing>(&app, door).path::<Meaning>("tile.meaning").unwrap(), &Meaning::Door);
}
