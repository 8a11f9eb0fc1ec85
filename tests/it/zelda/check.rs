use super::oracle;
use crate::support::{reference, seeded};
use bevy_levelforge::{
    kinds::zelda::{Measure, Rules, Zelda},
    level::{Grid, Kind, Meaning, Place, Pos, Size, Tile},
};
use proptest::prelude::*;
use std::{fs, path::Path};

fn room(rows: &str) -> Grid {
    Grid::from_rows(rows.split(' ')).unwrap()
}

fn measure(room: &Grid, measure: Measure) -> f64 {
    Zelda::measure(room, &Rules::default(), measure)
}

pub fn rooms_in(folder: &Path) -> Vec<Grid> {
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "txt"));
    files.sort();
    files.iter().map(|file| fs::read_to_string(file).unwrap().parse().unwrap()).collect()
}

pub fn own_rooms() -> Vec<Grid> {
    rooms_in(&Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/levels/zelda"))
}

#[test]
fn the_proof_goes_round_the_shut_door() {
    let level = room("wwwww wAg+w w.2.w wwwww");
    let proof = Zelda::check(&level, &Rules::default()).unwrap();
    assert_eq!(proof.route(), [(1, 1), (1, 2), (2, 2), (3, 2), (3, 1), (2, 1)].map(Pos::from));
    let values: Vec<f64> = Zelda::measures(&level, &Rules::default()).into_iter().map(|(_, value)| value).collect();
    assert_eq!(values, [1.0, 14.0, 2.0, 5.0, 4.0, 1.0, 1.0, 1.0]);
}

#[test]
fn each_flaw_is_named_and_placed() {
    for (rows, code, place) in [
        ("wwwww wAg+w wwwww", "key_behind_door", Some((3, 1))),
        ("wwwwww wAgw+w wwwwww", "key_unreachable", Some((4, 1))),
        ("wwwwww wA+wgw wwwwww", "door_unreachable", Some((4, 1))),
        ("ww.ww wA+gw wwwww", "broken_border", Some((2, 0))),
        ("wwwww wA+g_ wwwww", "opening_unreachable", Some((4, 1))),
        ("wwwwww wA+gAw wwwwww", "extra_player", Some((4, 1))),
        ("wwwwww wA+g?w wwwwww", "unknown_tile", Some((4, 1))),
        ("wwwww wA.gw wwwww", "no_key", None),
        ("w", "no_player", None),
    ] {
        let flaw = Zelda::check(&room(rows), &Rules::default()).unwrap_err();
        assert_eq!((flaw.code, flaw.place), (code, place.map_or(Place::Level, |pos| Place::Tile(pos.into()))));
        assert_eq!(
            measure(&room(rows), Measure::PaperPlayable) == 1.0,
            ["key_behind_door", "unknown_tile"].contains(&code)
        );
    }
    assert!(Zelda::check(&Grid::filled(Size::new(0, 0), 'w'), &Rules::default()).is_err());
}

#[test]
fn a_false_proof_is_refused() {
    let (level, rules) = (room("wwwww wAg+w w...w wwwww"), Rules::default());
    let mut proof = Zelda::check(&level, &rules).unwrap();
    Zelda::replay(&level, &rules, &proof).unwrap();
    let far = usize::MAX;
    for cheat in [
        &[(1, 1), (2, 1), (3, 1)][..],
        &[(1, 1), (3, 1)],
        &[(1, 1), (1, 0), (2, 0), (3, 0), (3, 1)],
        &[(1, 1), (far, far), (3, 1)],
        &[(1, 1), (1, 2)],
        &[],
    ] {
        proof.to_key = cheat.iter().copied().map(Pos::from).collect();
        assert_eq!(Zelda::replay(&level, &rules, &proof).unwrap_err().code, "wrong_proof");
    }
}

pub fn own_legend() -> Rules {
    use Meaning::*;
    let tiles = " █@kDe~$".chars().zip([Open, Solid, Player, Key, Door, Enemy, Hazard, Treasure]);
    Rules::new(tiles.map(|(symbol, meaning)| Tile::new(symbol, meaning, "")).collect())
}

#[test]
fn a_legend_can_be_replaced() {
    let level = Grid::from_rows(["██████", "█@~kD█", "█ $e █", "██████"]).unwrap();
    assert_eq!(Zelda::check(&level, &own_legend()).unwrap().to_key.len(), 5);
    let keyless = Rules::new(own_legend().legend.tiles().iter().filter(|tile| tile.symbol != 'k').cloned().collect());
    assert!(Zelda::validate_rules(&keyless).unwrap_err().to_string().contains("no Key tile"));
}

#[test]
fn the_example_rooms_have_quality() {
    assert!((5..=10).contains(&own_rooms().len()));
    for room in own_rooms() {
        assert!(room.size() == Size::new(16, 12) && oracle::has_quality(&room, 3), "\n{room}");
        Zelda::check(&room, &Rules::default()).unwrap();
    }
}

#[test]
#[ignore = "needs reference data"]
fn the_papers_rooms_have_their_published_measures() {
    let rooms = rooms_in(&reference("zelda"));
    let all = |of| rooms.iter().map(|room| measure(room, of)).collect::<Vec<_>>();
    assert_eq!(all(Measure::Walls), [66.0, 66.0, 86.0, 64.0, 75.0]);
    assert_eq!(all(Measure::Floor), [120.0, 120.0, 100.0, 121.0, 111.0]);
    assert_eq!(all(Measure::Enemies), [3.0, 3.0, 3.0, 4.0, 3.0]);
    assert_eq!(all(Measure::KeyDistance), [14.0, 13.0, 14.0, 11.0, 11.0]);
    assert_eq!(all(Measure::DoorDistance), [14.0, 19.0, 25.0, 17.0, 14.0]);
    assert!(rooms.iter().all(|room| oracle::has_quality(room, 3)));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn the_check_agrees_with_the_oracle(
        tiles in prop::collection::vec(prop::sample::select(vec!['.', '.', 'w', '1', 'w']), 20),
        landmarks in [0..20_usize, 0..20_usize, 0..20_usize],
    ) {
        let (mut tiles, size) = (tiles, Size::new(7, 6));
        landmarks.into_iter().zip(['A', '+', 'g']).for_each(|(index, tile)| tiles[index] = tile);
        let level = Grid::from_fn(size, |pos| if size.on_border(pos) { 'w' } else { tiles.pop().unwrap() });
        let proof = Zelda::check(&level, &Rules::default()).ok();
        prop_assert_eq!(proof.as_ref().map(|proof| proof.route().len() - 1), oracle::route(&level));
        prop_assert_eq!(measure(&level, Measure::RouteLength), oracle::route(&level).unwrap_or(0) as f64);
        prop_assert!(proof.is_none_or(|proof| Zelda::replay(&level, &Rules::default(), &proof).is_ok()));
    }
}
