use super::{PIG, hut, is_stable, level, resting};
use crate::support::seeded;
use bevy_levelforge::{
    kinds::physics::{Bird, Body, Form, Level, Material, Measure, Physics, Piece, Proof, Rules, Shot},
    level::{Flaw, Kind, Place},
};
use proptest::prelude::*;

fn hasty() -> Rules {
    let mut rules = Rules::default();
    rules.effort = 0.01;
    rules
}

fn flaw(level: &Level) -> Flaw {
    Physics::check(level, &hasty()).unwrap_err()
}

#[test]
fn a_hut_stands_and_is_won_by_the_shots_of_its_proof() {
    let (hut, rules) = (hut(), Rules::default());
    let proof = Physics::check(&hut, &rules).unwrap();
    assert!(is_stable(&hut));
    assert_eq!(Physics::replay(&hut, &rules, &proof), Ok(()));
    let measures = [Measure::Pigs, Measure::Tnt, Measure::Blocks, Measure::Height, Measure::Shots];
    assert_eq!(measures.map(|measure| Physics::measure(&hut, &rules, measure)), [1.0, 0.0, 4.0, 1.52, 1.0]);
    for shots in [vec![], vec![Shot::new(170.0, 1.0); 9], vec![Shot::new(20.0, 2.0)], vec![Shot::new(f32::NAN, 1.0)]] {
        assert_eq!(Physics::replay(&hut, &rules, &Proof::new(shots)).unwrap_err().code, "wrong_proof");
    }
}

#[test]
fn a_replay_in_steps_reaches_the_same_verdict() {
    let (hut, rules) = (hut(), Rules::default());
    for proof in [Physics::check(&hut, &rules).unwrap(), Proof::new(vec![Shot::new(170.0, 1.0)])] {
        let steps = std::iter::repeat_with(Physics::replay_in_steps(&hut, &rules, &proof).unwrap());
        let (step, verdict) = steps.enumerate().find(|(_, verdict)| *verdict != Ok(false)).unwrap();
        assert!(step > 1);
        assert_eq!(verdict.map(drop), Physics::replay(&hut, &rules, &proof));
    }
}

#[test]
fn taking_a_support_out_names_the_bodies_that_moved() {
    let mut hut = hut();
    hut.bodies.remove(0);
    let flaw = flaw(&hut);
    let Place::Bodies(moved) = &flaw.place else { panic!("{flaw:?}") };
    assert!(flaw.code == "unstable" && !is_stable(&hut));
    // The beam and the pig fell, and the crate did not.
    assert!(moved.contains(&1) && moved.contains(&2) && !moved.contains(&3), "{flaw}");
}

#[test]
fn a_block_that_tips_slowly_is_not_taken_for_asleep() {
    let table = resting(Piece::Platform(1.0, 2.0), 0.0, 0.0);
    let plank = |x| resting(Piece::Block(Form::RectBig, Material::Wood), x, 1.28);
    assert!(is_stable(&level(&[], [table, plank(0.30)])));
    assert!(!is_stable(&level(&[], [table, plank(0.33)])));
}

#[test]
fn a_pig_out_of_reach_is_told_apart_from_a_tower_that_falls() {
    let wall = |x| resting(Piece::Platform(1.0, 4.0), x, 0.0);
    let roof = resting(Piece::Platform(12.0, 1.0), 3.0, 2.56);
    let bunker = level(&[Bird::Red], [wall(0.0), wall(6.0), roof, resting(PIG, 3.0, 0.0)]);
    assert!(is_stable(&bunker));
    assert_eq!(flaw(&bunker).code, "no_win_found");
    assert_eq!(Physics::measure(&bunker, &hasty(), Measure::Shots), 0.0);
}

#[test]
fn a_level_needs_a_pig_and_a_bird() {
    assert_eq!(flaw(&level(&[Bird::Red], [])).code, "no_pigs");
    assert_eq!(flaw(&level(&[], [resting(PIG, 0.0, 0.0)])).code, "no_birds");
}

#[test]
fn levels_that_cannot_be_simulated_are_refused() {
    let pig = resting(PIG, 0.0, 0.0);
    let mut no_world = hut();
    no_world.screens = 0;
    for level in [
        no_world,
        level(&[Bird::Red], [pig.turned(f32::NAN)]),
        level(&[Bird::Red], [Body::new(Piece::Platform(f32::INFINITY, 1.0), 0.0, 0.0)]),
        level(&[Bird::Red], vec![pig; 500]),
        level(&[Bird::Red; 51], [pig]),
    ] {
        assert_eq!(flaw(&level).code, "invalid_level");
        assert!(Physics::measures(&level, &hasty()).iter().all(|(_, value)| value.is_finite()));
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_heap_gets_a_verdict_and_any_proof_holds(
        slingshot in [-30.0..30.0_f32, -6.0..6.0],
        slabs in prop::collection::vec((-9.0..9.0_f32, -5.0..3.0_f32, -3.0..3.0_f32, prop_oneof![Just(0.0), 0.0..9.0_f32]), 0..6),
        pig in -20.0..20.0_f32,
        bird in prop::sample::select(Bird::ALL),
    ) {
        let slabs = slabs.into_iter().map(|(x, y, width, height)| Body::new(Piece::Platform(width, height), x, y).turned(x * 40.0));
        let mut level = level(&[bird; 2], slabs.chain([resting(PIG, pig, 0.0)]));
        level.slingshot = slingshot;
        match Physics::check(&level, &hasty()) {
            Ok(proof) => prop_assert_eq!(Physics::replay(&level, &hasty(), &proof), Ok(())),
            Err(flaw) => prop_assert_eq!(flaw.code, if is_stable(&level) { "no_win_found" } else { "unstable" }),
        }
    }
}
