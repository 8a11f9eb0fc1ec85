use super::{TWO_ROOMS, flaw, level, room};
use crate::support::{reference, seeded};
use bevy_levelforge::{
    formats,
    kinds::dungeon::{
        Dungeon, Level,
        Measure::{self, *},
        Room, Rules,
    },
    level::{Grid, Kind, Measure as _, Size},
};
use proptest::prelude::*;

const SMALL: &str = "0001000 4030020 0001020 1011111 1000004";

fn measure(room: &Room, rules: &Rules, measure: Measure) -> f64 {
    Dungeon::measure(&room.clone().into(), rules, measure)
}

fn assert_measures(room: &Room, rules: &Rules, expected: &[(Measure, f64)]) {
    for &(name, value) in expected {
        let measured = measure(room, rules, name);
        assert!((measured - value).abs() < 1e-6, "{name:?} is {measured}, not {value}, in\n{room}");
    }
}

/// Fitness, symmetry, meso-patterns, spatial patterns, linearity and leniency under `edd`.
fn assert_worked_example(room: &Room, values: [f64; 6]) {
    let names = [Fitness, Symmetry, MesoPatterns, SpatialPatterns, Linearity, Leniency];
    for rules in [Rules::edd(), Rules::edd().with_target(room.clone())] {
        assert_measures(room, &rules, &names.into_iter().zip(values).collect::<Vec<_>>());
        assert_measures(room, &rules, &[(Similarity, 1.0), (InnerSimilarity, 0.0)]);
    }
}

#[test]
fn the_small_worked_example_holds() {
    assert_worked_example(&room(SMALL), [0.957339, 4.0 / 9.0, 1.0, 4.0 / 16.0, 0.833333, 0.776090]);
    let walled = room("0001000 4031020 0001020 1011111 1000004");
    assert_eq!(flaw(&walled.clone().into()), Some("cut_off"));
    assert_measures(&walled, &Rules::edd(), &[(Fitness, 2.0 / 3.0)]);
}

#[test]
#[ignore = "needs reference data"]
fn the_papers_rooms_have_the_values_of_the_authors_logs() {
    let read = |name| std::fs::read_to_string(reference(name)).unwrap().parse::<Room>().unwrap();
    let (basic, complex) = (read("dungeon/basic.map"), read("dungeon/complex.map"));
    assert_worked_example(&basic, [0.986857, 1.0, 1.0 / 6.0, 2.0 / 24.0, 0.714286, 0.774655]);
    assert_worked_example(&complex, [0.910010, 6.0 / 17.0, 1.0 / 6.0, 9.0 / 24.0, 0.761905, 0.900290]);
    let compared = [(Similarity, 0.758242), (InnerSimilarity, 0.705811), (Fitness, 0.885212)];
    assert_measures(&complex, &Rules::edd().with_target(basic), &compared);
}

#[test]
#[ignore = "needs reference data"]
fn old_rooms_open_and_get_a_verdict() {
    let verdicts = [
        ("10x10corners", None),
        ("16x16generated", Some("door_off_border")),
        ("1x1", Some("room_size")),
        ("2x2", Some("room_size")),
        ("3x3noroom", None),
        ("4x4", None),
    ];
    for (name, verdict) in verdicts {
        let level = formats::read::<Dungeon>(reference(&format!("dungeon/samples/{name}.map")), None).unwrap().level;
        assert_eq!(flaw(&level), verdict, "{name}");
        assert!(Dungeon::measures(&level, &Rules::edd()).iter().all(|(_, value)| value.is_finite()));
    }
}

#[test]
fn the_default_rules_mend_the_quirks() {
    let (default, edd) = (Rules::default(), Rules::edd());
    for (mirrored, quirky) in [("0010100 4001000 0001000", 0.5), ("1000 4000 0000 0001", 0.0), ("000 400 000", 0.0)] {
        assert_measures(&room(mirrored), &default, &[(Symmetry, 1.0)]);
        assert_measures(&room(mirrored), &edd, &[(Symmetry, quirky)]);
    }
    assert_measures(&room("0110 0001 4001 0000"), &default, &[(Symmetry, 1.0)]);
    assert_measures(&room(SMALL), &default.clone().with_target(room(SMALL)), &[(InnerSimilarity, 1.0)]);

    let rich = room("2222200000002 2222200000022 4000000000003");
    assert!(measure(&rich, &edd, Leniency) > 1.0);
    assert_measures(&rich, &default, &[(Leniency, 1.0)]);

    let peaceful = room(&SMALL.replace('3', "0"));
    let loss = |rules: Rules| {
        let rules = rules.with_target(room(SMALL));
        measure(&room(SMALL), &rules, Fitness) - measure(&peaceful, &rules, Fitness)
    };
    assert!(loss(edd) < 0.01 && loss(default) > 0.29);
}

#[test]
fn a_dungeon_counts_its_contents_and_averages_its_rooms() {
    let (level, rules) = (level(TWO_ROOMS), Rules::default());
    let of = |name| Dungeon::measure(&level, &rules, name);
    assert_eq!([Rooms, Loops, Enemies, Treasures, RouteLength].map(of), [2.0, 0.0, 1.0, 1.0, 13.0]);
    let own = level.rooms().iter().map(|placed| measure(&placed.room, &rules, Leniency));
    assert_eq!(of(Leniency), own.sum::<f64>() / 2.0);
}

fn any_room() -> impl Strategy<Value = Room> {
    (1..=22usize, 1..=22usize, prop::collection::vec(0..14usize, 22 * 22)).prop_map(|(width, height, tiles)| {
        let grid = Grid::from_fn(Size::new(width, height), |pos| b"00000001111234"[tiles[pos.y * 22 + pos.x]].into());
        grid.to_string().parse().unwrap()
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_measure_of_any_room_stays_in_range(room in any_room(), target in any_room()) {
        let level = Level::from(room);
        for rules in [Rules::default(), Rules::edd()] {
            for rules in [rules.clone(), rules.with_target(target.clone())] {
                for (name, value) in Dungeon::measures(&level, &rules) {
                    let (low, high) = if name == Leniency && !rules.edd { (0.0, 1.0) } else { name.range() };
                    prop_assert!((low..=high).contains(&value), "{:?} is {}", name, value);
                }
            }
        }
    }
}
