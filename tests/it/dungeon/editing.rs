use super::{TWO_ROOMS, flaw, level, room, rows, spot, text};
use bevy_levelforge::{
    kinds::dungeon::{Dungeon, Level, Point, Room, Rules, Spot, Tile},
    level::{Error, Kind, Rng, Size},
};

fn floor(width: usize, height: usize) -> Room {
    Room::new(Size::new(width, height)).unwrap()
}

#[test]
fn a_dungeon_is_built_from_nothing() {
    let mut level = Level::default();
    level.add_room(Point::new(-4, -2), floor(3, 3)).unwrap();
    level.add_room(Point::new(2, 0), floor(3, 3)).unwrap();
    level.connect(spot(0, 2, 1), spot(1, 0, 1)).unwrap();
    level.set_start(spot(0, 0, 0)).unwrap();
    level.set_goal(spot(1, 2, 2)).unwrap();
    let expected = "
        ###########
        #S00#######
        #004++#####
        #000#+#000#
        #####++400#
        #######00G#
        ###########";
    assert_eq!(text(&level), rows(expected));
    assert_eq!((flaw(&level), level.origin()), (None, Point::new(-5, -3)));
    assert_eq!(level.spot_at(Point::new(3, 2)), Some(spot(1, 1, 2)));
}

#[test]
fn doors_and_passages_follow_their_rooms() {
    let mut level = level(TWO_ROOMS);
    level.move_room(1, Point::new(12, 6)).unwrap();
    level.resize_room(0, Size::new(7, 5)).unwrap();
    assert_eq!((level.connections()[0].from, flaw(&level)), (spot(0, 6, 1), None));
    level.move_room(1, Point::new(9, 3)).unwrap();
    assert_eq!(flaw(&level), Some("no_passage"));
    level.remove_room(0).unwrap();
    assert_eq!((level.start(), level.goal()), (None, Some(spot(0, 4, 2))));
    assert_eq!(text(&level), rows("####### #00200# #00100# #0030G# #######"));
}

#[test]
fn edits_that_would_break_something_are_refused() {
    let mut level = level(TWO_ROOMS);
    level.lock(spot(1, 2, 0), true).unwrap();
    level.lock(spot(1, 4, 1), true).unwrap();
    let edits: [(fn(&mut Level) -> Result<(), Error>, &str); 11] = [
        (|level| level.paint(spot(1, 2, 0), Tile::Wall), "locked"),
        (|level| level.paint(spot(1, 0, 1), Tile::Wall), "connected"),
        (|level| level.paint(spot(0, 1, 1), Tile::Wall), "start"),
        (|level| level.move_room(1, Point::new(6, 0)), "rock between"),
        (|level| level.resize_room(1, Size::new(4, 3)), "locked"),
        (|level| level.resize_room(1, Size::new(21, 3)), "20x20"),
        (|level| level.connect(spot(0, 4, 0), spot(1, 1, 1)), "border"),
        (|level| level.set_goal(spot(0, 1, 1)), "of their own"),
        (|level| level.apply(1, &room("00000 40000 00000")), "locked"),
        (|level| level.apply(1, &room("00200 00000 40000")), "other doors"),
        (|level| level.apply(0, &room("00100 00104 00100")), "cut a route"),
    ];
    for (edit, cause) in edits {
        let mut edited = level.clone();
        let error = edit(&mut edited).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        assert_eq!(edited, level);
    }
}

#[test]
fn random_edits_keep_a_level_consistent_and_storable() {
    let (mut rng, mut level, mut connections) = (Rng::new(3), Level::default(), 0);
    for _ in 0..3000 {
        let before = level.clone();
        let [a, b] = [(); 2].map(|()| spot(rng.below(level.rooms().len() + 1), rng.below(4), rng.below(4)));
        let place = Point::new(rng.below(30) as i32 - 15, rng.below(30) as i32 - 15);
        let size = Size::new(rng.between(3, 6), rng.between(3, 6));
        let result = match rng.below(14) {
            0 if level.rooms().len() < 6 => level.add_room(place, Room::new(size).unwrap()).map(drop),
            1 => level.move_room(a.room, place),
            2 => level.resize_room(a.room, size),
            3 if rng.chance(0.3) => level.remove_room(a.room),
            4 => level.disconnect(rng.below(8)),
            5 => level.set_start(a),
            6 => level.set_goal(a),
            7 => level.lock(a, rng.chance(0.3)),
            8 => level.paint(a, [Tile::Floor, Tile::Wall, Tile::Enemy][rng.below(3)]),
            _ => level.connect(a, b),
        };
        assert!(result.is_ok() || level == before);
        let tile = |spot: Spot| level.rooms()[spot.room].room.tiles()[spot.pos];
        assert!(level.connections().iter().all(|link| [link.from, link.to].map(tile) == [Tile::Door; 2]));
        assert!(level.start().into_iter().chain(level.goal()).all(|mark| tile(mark) == Tile::Floor));
        assert!(level.rooms().iter().all(|p| p.room.doors().all(|door| p.room.size().on_border(door))));
        assert!(level.passages().iter().all(|&point| level.spot_at(point).is_none()));
        connections = connections.max(level.connections().len());
    }
    assert!(connections > 3);
    assert_eq!(ron::from_str::<Level>(&ron::to_string(&level).unwrap()).unwrap(), level);
    let grid = Dungeon::to_grid(&level).unwrap().into_owned();
    assert_eq!(text(&Dungeon::from_grid(grid, &Rules::default()).unwrap()), text(&level));
}
