use crate::plugin::{app, children_with, ending, level_of};
use bevy::prelude::*;
use bevy_levelforge::{
    kinds::dungeon::Dungeon,
    plugin::{
        Generate, Layout,
        dungeon::{Doorway, RoomArea},
        marker::{Door, Enemy, PlayerStart},
    },
};

#[test]
fn spawned_rooms_expose_their_bounds_and_doors() {
    let mut app = app();
    let root = app.world_mut().spawn((Generate::<Dungeon>::seed(5), Layout::new(10.0))).id();
    ending(&mut app, root).unwrap();
    let (proved, world) = (level_of::<Dungeon>(&app, root), app.world());
    let place = |thing| world.get::<Transform>(thing).unwrap().translation.truncate();
    let area = |room| world.get::<RoomArea>(room).unwrap();
    let doorway = |door| *world.get::<Doorway>(door).unwrap();

    let rooms = children_with::<RoomArea>(&app, root);
    assert_eq!(rooms.len(), proved.level().rooms().len());
    for (&room, placed) in rooms.iter().zip(proved.level().rooms()) {
        let (bounds, size) = (area(room).bounds, placed.room.size());
        assert_eq!(bounds.size(), Vec2::new(size.width as f32, size.height as f32) * 10.0);
        assert_eq!(area(room).doors.len(), placed.room.doors().count());
        for &door in &area(room).doors {
            assert!(bounds.contains(place(door)) && !bounds.inflate(-10.0).contains(place(door)));
            let beyond = doorway(doorway(door).leads_to.unwrap());
            assert!(doorway(door).room == room && beyond.room != room && beyond.leads_to == Some(door));
        }
    }
    assert_eq!(children_with::<Door>(&app, root), children_with::<Doorway>(&app, root));
    let room_of = |thing| rooms.iter().map(|&room| area(room)).find(|area| area.bounds.contains(place(thing)));
    assert!(children_with::<Enemy>(&app, root).into_iter().all(|enemy| room_of(enemy).is_some()));
    let start = children_with::<PlayerStart>(&app, root)[0];
    assert_eq!(room_of(start).unwrap().index, proved.level().start().unwrap().room);
}
