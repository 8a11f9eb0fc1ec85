use super::grid;
use crate::support::fixture;
use bevy_levelforge::{
    formats,
    kinds::strategy::{Proof, Rules, Strategy, Symmetry},
    level::{Grid, Kind, Place, Pos, Size},
};

const PLAYABLE: &str = "B.#R R.#. R... R#.B";

#[test]
fn flaws_have_their_codes_and_places() {
    let tile = |x, y| Place::Tile(Pos::new(x, y));
    let cases = [
        ("BRRRR", "base_count", Place::Level),
        ("BRRRRBB", "base_count", tile(6, 0)),
        ("BRRRB", "resource_count", Place::Level),
        ("BRRRRRRRRRRRB", "resource_count", tile(11, 0)),
        ("BRRRR#B", "unreachable", tile(6, 0)),
        ("BRRRB# .....# #####R", "unreachable", tile(5, 2)),
        ("BRRxRRB", "unknown_tile", tile(3, 0)),
    ];
    for (rows, code, place) in cases {
        let flaw = Strategy::check(&grid(rows), &Rules::default()).unwrap_err();
        assert_eq!((flaw.code, flaw.place), (code, place), "{rows}");
    }
    let vast = Grid::filled(Size::new(513, 512), '.');
    assert_eq!(Strategy::check(&vast, &Rules::default()).unwrap_err().code, "too_large");
}

#[test]
fn sealed_floor_is_allowed_and_rules_set_the_counts() {
    assert!(Strategy::check(&grid("BRRRRB#."), &Rules::default()).is_ok());
    let three = Strategy::rules_named("3-players").unwrap();
    assert!(Strategy::check(&grid("BRRBRRBRR"), &three).is_ok());
    assert!(Strategy::check(&grid("BBB"), &three.with_resources(0, 1)).is_ok());
    assert_eq!(Strategy::rules_named("default"), Strategy::rules_named("2-players"));
    for rules in [Rules::players(1), Rules::players(usize::MAX), Rules::default().with_resources(5, 4)] {
        assert_eq!(Strategy::validate_rules(&rules).unwrap_err().setting_name(), Some("rules"));
    }
}

#[test]
fn only_a_whole_and_honest_proof_replays() {
    let (map, rules) = (grid(PLAYABLE), Rules::default());
    let proof = Strategy::check(&map, &rules).unwrap();
    assert_eq!(Strategy::replay(&map, &rules, &proof), Ok(()));
    let forgeries: [fn(&mut Proof); 6] = [
        |proof| _ = proof.routes.pop(),
        |proof| proof.routes[0].clear(),
        |proof| proof.routes[0] = proof.routes[1].clone(),
        |proof| _ = proof.routes[0].remove(2),
        |proof| proof.routes[0] = (0..4).map(|x| Pos::new(x, 0)).collect(),
        |proof| proof.routes[0][1] = Pos::new(usize::MAX, usize::MAX),
    ];
    for forge in forgeries {
        let mut forged = proof.clone();
        forge(&mut forged);
        assert_eq!(Strategy::replay(&map, &rules, &forged).unwrap_err().code, "bad_proof");
    }
    assert_eq!(Strategy::replay(&map, &Rules::players(3), &proof).unwrap_err().code, "base_count");
}

#[test]
fn a_stored_map_opens_with_its_proof_and_options() {
    let stored = formats::read::<Strategy>(fixture("strategy/version-1.ron"), None).unwrap();
    assert_eq!(Strategy::replay(&stored.level, &stored.rules, &stored.proof.unwrap()), Ok(()));
    let options = stored.origin.unwrap().options;
    assert_eq!((options.symmetry, options.evaluations), (Symmetry::HalfTurn, Some(500)));
}
