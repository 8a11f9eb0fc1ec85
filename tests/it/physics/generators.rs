use super::is_stable;
use bevy_levelforge::{
    kinds::physics::{Bird, Level, Measure, Options, Physics, Piece},
    level::{Kind, Measure as _, Request},
};

fn requests(seed: u64) -> impl Iterator<Item = Request<Physics>> {
    Physics::GENERATORS.iter().map(move |&name| Request::seed(seed).generator(name))
}

fn refusal(request: Request<Physics>) -> String {
    request.generate().unwrap_err().setting_name().unwrap().to_owned()
}

#[test]
fn a_check_finds_the_same_win_that_the_generator_did() {
    for request in (0..3).flat_map(requests) {
        let proved = request.generate().unwrap();
        assert_eq!(proved.level().birds.len(), proved.proof().shots.len() + 1);
        assert_eq!(Physics::check(proved.level(), proved.rules()).as_ref(), Ok(proved.proof()));
    }
}

#[test]
fn every_target_is_met() {
    let targets = [
        (Measure::Pigs, 6.0),
        (Measure::Tnt, 3.0),
        (Measure::Blocks, 45.0),
        (Measure::Height, 3.5),
        (Measure::Shots, 3.0),
    ];
    for (measure, value) in targets {
        for request in requests(5) {
            let measured = request.target(measure, value).generate().unwrap().measure(measure);
            assert!((measured - value).abs() <= measure.tolerance(), "{measure:?} is {measured}");
        }
    }
}

#[test]
fn impossible_settings_are_named() {
    let request = || Request::<Physics>::seed(1);
    assert_eq!(refusal(request().target(Measure::Pigs, 400.0)), "pigs");
    assert_eq!(refusal(request().target(Measure::Pigs, 0.0)), "pigs");
    assert_eq!(refusal(request().target(Measure::Shots, 40.0)), "shots");
    assert_eq!(refusal(request().target(Measure::Height, 1e9)), "height");
    assert_eq!(refusal(request().size(9, 9)), "size");
    let mut options = Options::default();
    options.birds.clear();
    assert_eq!(refusal(request().options(options)), "birds");
}

#[test]
fn options_choose_the_birds_and_a_preference_the_level() {
    let mut options = Options::default();
    (options.birds, options.spare_birds) = (vec![Bird::Yellow], 0);
    let proved = Request::<Physics>::seed(2).options(options).generate().unwrap();
    assert_eq!(proved.level().birds, vec![Bird::Yellow; proved.proof().shots.len()]);

    let size = |sign: f64| {
        let request = Request::<Physics>::seed(2).prefer(move |level| sign * level.bodies.len() as f64);
        request.generate().unwrap().level().bodies.len()
    };
    assert!(size(1.0) > 2 * size(-1.0));
}

#[test]
fn the_builders_drafts_stand_and_use_hills_and_floating_platforms() {
    let drafts: Vec<Level> = (0..60).map(|seed| Request::<Physics>::seed(seed).sample_raw().unwrap()).collect();
    assert!(drafts.iter().all(is_stable));
    let platforms =
        || drafts.iter().flat_map(|level| &level.bodies).filter(|body| matches!(body.piece, Piece::Platform(..)));
    assert!(platforms().any(|platform| platform.rotation != 0.0));
    assert!(platforms().any(|platform| platform.bounds()[0][1] > Level::GROUND + 1.0));
}
