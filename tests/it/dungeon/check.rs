use super::{TWO_ROOMS, flaw, level, rows, spot, text};
use crate::support::fixture;
use bevy_levelforge::{
    formats,
    kinds::dungeon::{Dungeon, Level, Rules},
    level::{Kind, Place, Pos},
};

fn from_json(json: &str) -> Level {
    serde_json::from_str(json).unwrap()
}

#[test]
fn text_round_trips_for_a_room_and_a_dungeon() {
    for original in ["0120 4030 0004", TWO_ROOMS, "S00 010 00G"] {
        assert_eq!(text(&level(original)), rows(original));
        assert_eq!(flaw(&level(original)), None);
    }
    let dungeon = level(TWO_ROOMS);
    assert_eq!(dungeon.connections()[0].beyond(spot(0, 4, 1)), Some(spot(1, 0, 1)));
    assert_eq!((dungeon.start(), dungeon.goal()), (Some(spot(0, 1, 1)), Some(spot(1, 4, 2))));
}

#[test]
fn the_doors_of_a_single_room_need_not_reach_each_other() {
    assert_eq!(flaw(&level("010 414 010")), None);
    let cut_off = Dungeon::check(&level("010 410 010"), &Rules::default()).unwrap_err();
    assert_eq!((cut_off.code, cut_off.place), ("cut_off", Place::Tile(Pos::new(2, 0))));
}

#[test]
fn each_flaw_has_its_code() {
    let changed = |from: &str, to: &str| flaw(&level(&TWO_ROOMS.replace(from, to)));
    assert_eq!(changed("++", "##"), Some("cut_off"));
    assert_eq!(changed("#0030G#", "#0011G#").or(changed("#00200#", "#01210#")), Some("cut_off"));
    assert_eq!(changed("S", "0"), Some("no_start"));
    assert_eq!(changed("G", "0"), Some("no_goal"));
    assert_eq!(changed("+4", "+0"), Some("no_door"));
    assert_eq!(changed("S1", "S4"), Some("door_off_border"));
    assert_eq!(flaw(&level("40 00")), Some("room_size"));
    assert_eq!(flaw(&Level::default()), Some("no_rooms"));
    assert!(Dungeon::check(&level(&TWO_ROOMS.replace('G', "0")), &Rules::edd()).is_ok());

    let stored = serde_json::to_string(&level(TWO_ROOMS)).unwrap();
    let edited = |from: &str, to: &str| {
        assert!(stored.contains(from), "{stored}");
        let level = from_json(&stored.replace(from, to));
        assert!(Dungeon::measures(&level, &Rules::default()).iter().all(|(_, value)| value.is_finite()));
        flaw(&level)
    };
    assert_eq!(edited(r#""place":[8,1]"#, r#""place":[6,1]"#), Some("overlap"));
    assert_eq!(edited(r#""place":[8,1]"#, r#""place":[9,1]"#), Some("no_passage"));
    assert_eq!(edited(r#""place":[8,1]"#, r#""place":[2147483647,-2147483648]"#), Some("too_large"));
    assert_eq!(edited(r#""to":{"room":1"#, r#""to":{"room":7"#), Some("bad_connection"));
    assert_eq!(edited(r#""start":{"room":0"#, r#""start":{"room":7"#), Some("no_start"));
}

#[test]
fn text_that_shows_no_dungeon_is_refused_with_its_place() {
    let error =
        |text: &str| Dungeon::from_grid(rows(text).parse().unwrap(), &Rules::default()).unwrap_err().to_string();
    assert_eq!(error("S00 0S0 00G"), "line 2, column 2: this is a second start");
    assert!(error("#00 000 000").starts_with("line 1, column 2: the room that begins here is not a rectangle"));
}

#[test]
fn a_proof_must_walk_from_the_start_to_the_goal() {
    let (level, rules) = (level(TWO_ROOMS), Rules::default());
    let proof = Dungeon::check(&level, &rules).unwrap();
    Dungeon::replay(&level, &rules, &proof).unwrap();
    let spoilers: [fn(&mut Vec<Pos>); 5] = [
        |route| route.clear(),
        |route| _ = route.remove(0),
        |route| _ = route.remove(4),
        |route| _ = route.pop(),
        |route| _ = route.splice(1..4, [Pos::new(3, 2)]),
    ];
    for spoil in spoilers {
        let mut spoilt = proof.clone();
        spoil(&mut spoilt.route);
        assert_eq!(Dungeon::replay(&level, &rules, &spoilt).unwrap_err().code, "bad_route");
    }
}

#[test]
fn a_stored_dungeon_of_version_1_opens() {
    let proved = formats::read::<Dungeon>(fixture("dungeon/v1.ron"), None).unwrap().prove().unwrap();
    assert_eq!(text(proved.level()), rows(TWO_ROOMS));
    assert!(proved.level().rooms()[1].room.is_locked(Pos::new(2, 0)));
    assert!(proved.rules().edd && proved.rules().target.is_some());
}
