use super::{count, measure, with_options};
use crate::support::seeded;
use bevy_levelforge::{
    kinds::strategy::{Dataset, Measure, Method, Rules, Strategy, Symmetry},
    level::{Error, Generation, Grid, Kind, Measure as _, Outcome, Pos, Request, Size},
};
use proptest::{collection::vec, prelude::any, proptest, sample::select};
use std::collections::HashSet;

const SEARCHES: [&str; 3] = ["fi-cpa", "fins", "fi-random"];

fn request(seed: u64) -> Request<Strategy> {
    Request::seed(seed).generator("fi-cpa")
}

fn made(request: Request<Strategy>) -> Grid {
    request.generate().unwrap_or_else(|error| panic!("{error}: {request:?}")).level().clone()
}

fn symmetric(request: Request<Strategy>, symmetry: Symmetry) -> Request<Strategy> {
    with_options(request, |options| options.symmetry = symmetry)
}

#[track_caller]
fn assert_fair(map: &Grid) {
    assert!((0.15..=0.4).contains(&measure(map, Measure::WallShare)), "\n{map}");
    for balance in [Measure::ResourceFairness, Measure::BaseSafetyBalance, Measure::ExplorationBalance] {
        assert!(measure(map, balance) >= 0.8, "{balance:?} is {} for\n{map}", measure(map, balance));
    }
}

#[test]
fn default_maps_are_fair_and_all_different() {
    let requests = SEARCHES.into_iter().flat_map(|name| (0..12).map(move |seed| request(seed).generator(name)));
    let maps: HashSet<Grid> = requests.map(made).collect();
    assert_eq!(maps.len(), 36);
    for map in &maps {
        assert_fair(map);
        assert!(measure(map, Measure::BaseDistance) * 63.0 > 8.5, "\n{map}");
    }
}

#[test]
fn without_fairness_maps_span_the_range_of_the_search() {
    let maps = (0..30).map(|seed| made(with_options(request(seed), |options| options.fair = false)));
    let fairness: Vec<f64> = maps.map(|map| measure(&map, Measure::ResourceFairness)).collect();
    assert!(fairness.iter().any(|&value| value < 0.4) && fairness.iter().any(|&value| value > 0.7), "{fairness:?}");
}

#[test]
fn the_archive_fills_as_progress_rises() {
    let mut generation =
        Generation::start(with_options(request(1), |options| options.evaluations = Some(40_000))).unwrap();
    let mut seen = Vec::new();
    while let Outcome::Working = generation.step().unwrap() {
        assert!(generation.preview().is_some());
        seen.push((generation.progress(), generation.archive().unwrap().occupied()));
    }
    assert!(seen.len() >= 20 && seen.windows(2).all(|pair| pair[0].0 <= pair[1].0 && pair[0].1 <= pair[1].1));
    assert!(seen[0].1 + 100 < seen[seen.len() - 1].1, "{seen:?}");

    let cells = generation.archive().unwrap().cells;
    assert_eq!(cells.size(), Size::new(65, 17));
    for (pos, (map, _)) in cells.iter().filter_map(|(pos, cell)| Some((pos, cell.as_ref()?))) {
        assert_eq!(Strategy::check(map, &Rules::default()).is_ok(), pos.y < 16);
        if pos.y < 16 {
            assert_eq!(((65.0 * measure(map, Measure::ALL[pos.y])) as usize).min(64), pos.x);
        }
    }
}

#[test]
fn data_sets_hold_playable_maps_at_about_the_papers_rate() {
    for (method, published) in [(Method::FiCpa, 0.396), (Method::Fins, 0.45), (Method::FiRandom, 0.443)] {
        let set = Dataset::evolve(method, 60_000, 1);
        assert_eq!(set.maps().len(), 60_000);
        assert!(set.maps().step_by(40).all(|map| Strategy::check(&map, &Rules::default()).is_ok()));
        assert!((set.feasible_share() - published).abs() < 0.05, "{method}: {}", set.feasible_share());
        assert!(Dataset::evolve(method, 3000, 1).maps().eq(set.maps().take(3000)));
    }
}

#[test]
fn a_target_on_any_measure_is_met() {
    // The values of evolved maps are known to be reachable, and FI-CPA's reach far.
    let known: Vec<Grid> = Dataset::evolve(Method::FiCpa, 20_000, 2).maps().step_by(20).collect();
    for (seed, &wanted) in (0..).zip(Measure::ALL) {
        let mut values: Vec<f64> = known.iter().map(|map| measure(map, wanted)).collect();
        values.sort_by(f64::total_cmp);
        for value in [values[0], values[500], values[999]] {
            let map = made(request(seed).target(wanted, value));
            assert!((measure(&map, wanted) - value).abs() <= 0.05 + 1e-9);
        }
    }
}

#[test]
fn several_targets_and_pins_are_met_together() {
    for name in SEARCHES {
        let pinned =
            request(3).generator(name).pin(0, 0, 'B').pin(7, 0, 'B').pin(3, 0, '#').pin(4, 4, 'R').pin(4, 5, '.');
        let map = made(pinned.target(Measure::WallShare, 0.4).target_within(Measure::BaseDistance, 17.0 / 63.0, 0.0));
        assert_eq!([(0, 0), (7, 0), (3, 0), (4, 4), (4, 5)].map(|pos| map[pos.into()]), ['B', 'B', '#', 'R', '.']);
        assert!((measure(&map, Measure::WallShare) - 0.4).abs() <= 0.05);
        assert_eq!((measure(&map, Measure::BaseDistance) * 63.0).round(), 17.0);
    }
}

#[test]
fn a_pinned_wall_across_the_map_leaves_everything_on_its_larger_side() {
    let map = made((0..8).fold(request(1), |request, y| request.pin(2, y, '#')));
    assert!(map.iter().all(|(pos, tile)| pos.x > 2 || ".#".contains(*tile)), "\n{map}");
}

#[test]
fn every_number_of_players_gets_a_fair_map() {
    for (players, width, height) in
        [(2, 20, 9), (3, 16, 16), (4, 32, 32), (5, 24, 30), (6, 12, 12), (7, 40, 24), (8, 64, 64)]
    {
        let name = SEARCHES[players % 3];
        let map = made(request(5).generator(name).size(width, height).rules(Rules::players(players)));
        assert_eq!((map.size(), count(&map, 'B')), (Size::new(width, height), players));
        assert_fair(&map);
    }
    assert_eq!(count(&made(request(5).rules(Rules::players(8))), 'B'), 8);
    assert_eq!(count(&made(request(5).rules(Rules::default().with_resources(0, 0))), 'R'), 0);
}

#[test]
fn symmetry_is_exact() {
    type Image = fn(usize, usize, usize, usize) -> (usize, usize);
    let cases: [(Symmetry, usize, (usize, usize), Image); 8] = [
        (Symmetry::LeftRight, 2, (8, 8), |_, y, right, _| (right, y)),
        (Symmetry::LeftRight, 3, (15, 12), |_, y, right, _| (right, y)),
        (Symmetry::TopBottom, 6, (18, 20), |x, _, _, bottom| (x, bottom)),
        (Symmetry::FourWay, 4, (16, 10), |_, y, right, _| (right, y)),
        (Symmetry::FourWay, 2, (9, 9), |x, _, _, bottom| (x, bottom)),
        (Symmetry::HalfTurn, 2, (21, 14), |_, _, right, bottom| (right, bottom)),
        (Symmetry::QuarterTurn, 8, (24, 24), |x, _, _, bottom| (bottom, x)),
        (Symmetry::QuarterTurn, 5, (11, 11), |x, _, _, bottom| (bottom, x)),
    ];
    for (symmetry, players, (width, height), image) in cases {
        let map =
            made(symmetric(request(2).size(width, height).rules(Rules::players(players)).pin(1, 2, '#'), symmetry));
        for (Pos { x, y }, &tile) in map.iter() {
            assert_eq!(map[image(x, y, width - 1 - x, height - 1 - y).into()], tile, "{symmetry:?}\n{map}");
        }
    }
}

#[test]
fn large_maps_reach_far_targets() {
    for (wanted, value) in [(Measure::Diameter, 0.35), (Measure::BaseDistance, 0.25), (Measure::WallShare, 0.9)] {
        let map = made(request(1).size(28, 28).target_within(wanted, value, 0.02));
        assert!((measure(&map, wanted) - value).abs() <= 0.02);
    }
}

proptest! {
    #![proptest_config(seeded(150))]
    #[test]
    fn a_request_that_starts_ends_in_a_map(
        seed in any::<u64>(),
        (width, height, square) in (8..18usize, 8..18usize, any::<bool>()),
        (players, fewest, spare) in (2..=8usize, 0..12usize, 0..8usize),
        symmetry in select(&[Symmetry::Off, Symmetry::LeftRight, Symmetry::FourWay, Symmetry::HalfTurn, Symmetry::QuarterTurn][..]),
        pins in vec((0..8usize, 0..8usize, select(&['#', '#', '#', '#', '.', 'R', 'B'][..])), 0..12),
    ) {
        let rules = Rules::players(players).with_resources(fewest, fewest + spare);
        let plain = request(seed).generator(SEARCHES[spare % 3]).size(width, if square { width } else { height }).rules(rules);
        let pinned = pins.into_iter().fold(plain, |request, (x, y, tile)| request.pin(x, y, tile));
        let quick = with_options(symmetric(pinned, symmetry), |options| (options.fair, options.evaluations) = (false, Some(60)));
        match Generation::start(quick) {
            Ok(generation) => _ = generation.finish().unwrap(),
            Err(error) => assert!(matches!(error, Error::Setting { .. }), "{error}"),
        }
    }
}

#[test]
fn a_preference_is_climbed() {
    let walls = |sign: f64| count(&made(request(4).prefer(move |map| sign * count(map, '#') as f64)), '#');
    assert!(walls(-1.0) < 5 && walls(1.0) > 35, "{} and {}", walls(-1.0), walls(1.0));
}

#[test]
fn impossible_requests_name_the_setting() {
    let plain = || request(1);
    let cases = [
        (plain().size(7, 8), "size"),
        (plain().size(65, 64), "size"),
        (plain().rules(Rules::default().with_resources(63, 70)), "size"),
        (plain().rules(Rules::players(9)), "rules"),
        (plain().pin(8, 0, '#'), "pins"),
        (plain().pin(0, 0, 'B').pin(1, 0, 'B').pin(2, 0, 'B'), "pins"),
        (plain().pin(0, 0, 'B').pin(1, 0, '#').pin(0, 1, '#'), "pins"),
        (plain().pin(0, 0, 'R').pin(1, 0, '#').pin(0, 1, '#').pin(5, 5, 'B'), "pins"),
        (Size::new(8, 8).positions().fold(plain(), |request, pos| request.pin(pos.x, pos.y, '#')), "pins"),
        (symmetric(plain().pin(0, 0, '#').pin(7, 0, '.'), Symmetry::LeftRight), "pins"),
        (symmetric(plain().rules(Rules::players(3)), Symmetry::HalfTurn), "symmetry"),
        (symmetric(plain().size(8, 10).rules(Rules::players(4)), Symmetry::QuarterTurn), "symmetry"),
        (with_options(plain(), |options| options.evaluations = Some(0)), "evaluations"),
        (with_options(plain(), |options| options.detail = 0), "detail"),
        (with_options(plain().size(33, 32), |options| options.detail = 4), "size"),
        (with_options(plain(), |options| options.detail = 4).size(512, 512), "size"),
    ];
    for (request, setting) in cases {
        let error = Generation::start(request).err().expect(setting);
        assert_eq!(error.setting_name(), Some(setting), "{error}");
    }
    let error = plain().target(Measure::WallShare, 1.0).generate().unwrap_err();
    assert_eq!(error.setting_name(), Some("wall_share"));
    assert!(error.to_string().contains("nearest playable level had 0.9"), "{error}");
}
