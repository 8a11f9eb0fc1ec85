use super::hut;
use bevy_levelforge::{
    kinds::physics::{Physics, Rules},
    level::Kind,
};

#[test]
fn named_rules_are_valid_and_senseless_ones_are_refused() {
    for name in Physics::RULES {
        assert_eq!(Physics::validate_rules(&Physics::rules_named(name).unwrap()), Ok(()));
    }
    let mut rules = Rules::default();
    rules.launch_speed = f32::NAN;
    assert!(Physics::validate_rules(&rules).unwrap_err().to_string().contains("`launch_speed` is NaN"));
    assert_eq!(Physics::check(&hut(), &rules).unwrap_err().code, "invalid_rules");
}

#[test]
fn a_weak_slingshot_cannot_win_what_the_usual_one_can() {
    let mut rules = Rules::default();
    rules.effort = 0.02;
    assert!(Physics::check(&hut(), &rules).is_ok());
    rules.launch_speed = 3.0;
    assert_eq!(Physics::check(&hut(), &rules).unwrap_err().code, "no_win_found");
}
