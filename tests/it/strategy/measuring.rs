use super::{grid, measure, oracle};
use crate::support::seeded;
use bevy_levelforge::{
    kinds::strategy::{Dataset, Measure, Method, Rules, Strategy},
    level::{Grid, Kind, Measure as _, Pos, Rng, Size},
};
use proptest::prelude::{any, proptest};

const A: &str = "B....... .R....R. ........ ........ ........ ........ .R....R. .......B";
const B: &str = "B.#....R ..#.##.. R.#..#.. ..##.#R. .....#.. ###..##. .#R..B.. .#....#R";
const C: &str = "BB.R.... #....... ..R..... ...#.... ....#... .....R.. ........ R.....##";

fn features(map: &Grid) -> [f64; 16] {
    let all = Strategy::measures(map, &Rules::default());
    std::array::from_fn(|index| all[index].1)
}

#[track_caller]
fn assert_near(map: &Grid, found: [f64; 16], expected: [f64; 16], within: f64) {
    for (index, (found, expected)) in found.into_iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= within, "F{} is {found}, not {expected}, for\n{map}", index + 1);
    }
}

fn scattered(size: Size, bases: usize, seed: u64) -> Grid {
    let mut rng = Rng::new(seed);
    let walls = rng.uniform(0.0, 0.6);
    let mut map = Grid::from_fn(size, |_| if rng.chance(walls) { '#' } else { '.' });
    let mut places: Vec<Pos> = size.positions().collect();
    rng.shuffle(&mut places);
    for (index, &pos) in places.iter().take(bases + rng.between(1, 12)).enumerate() {
        map[pos] = if index < bases { 'B' } else { 'R' };
    }
    map
}

#[test]
fn the_worked_examples_have_their_values() {
    #[rustfmt::skip]
    let examples = [
        (A, [0.9062, 0.0, 0.0625, 0.9375, 0.9375, 1.0, 1.0, 0.0, 0.2222, 0.2222, 0.3571, 0.6429, 0.4688, 1.0, 1.0, 1.0]),
        (B, [0.6094, 0.2812, 0.0781, 0.6562, 0.5625, 0.5, 0.5, 0.125, 0.2857, 0.1746, 0.5320, 0.4680, 0.6957, 0.28, 0.75, 0.5682]),
        (C, [0.8281, 0.0781, 0.0625, 0.6875, 0.6875, 0.8571, 0.8929, 0.125, 0.2222, 0.0159, 0.1136, 0.8864, 0.0339, 1.0, 0.0508, 0.5]),
    ];
    for (rows, expected) in examples {
        let map = grid(rows);
        assert!(Strategy::check(&map, &Rules::default()).is_ok());
        assert_near(&map, features(&map), expected, 1e-4);
        assert_near(&map, oracle::features(&map), expected, 1e-4);
    }
}

proptest! {
    #![proptest_config(seeded(2000))]
    #[test]
    fn bitboards_agree_with_the_oracle(seed in any::<u64>()) {
        let map = scattered(Size::new(8, 8), 2, seed);
        assert_near(&map, features(&map), oracle::features(&map), 1e-9);
    }
}

proptest! {
    #![proptest_config(seeded(200))]
    #[test]
    fn other_sizes_and_more_bases_agree_with_the_oracle(
        width in 3..24usize, height in 3..24usize, square in any::<bool>(), bases in 2..=8usize, seed in any::<u64>()
    ) {
        let map = scattered(Size::new(width, if square { width } else { height }), bases, seed);
        assert_near(&map, features(&map), oracle::features(&map), 1e-9);
    }
}

#[test]
fn evolved_and_largest_maps_agree_with_the_oracle() {
    let evolved = Dataset::evolve(Method::FiCpa, 50_000, 1);
    for map in evolved.maps().step_by(50).chain([scattered(Size::new(64, 64), 8, 2)]) {
        assert_near(&map, features(&map), oracle::features(&map), 1e-9);
    }
}

#[test]
fn fairness_tells_who_owns_the_resources() {
    let split = grid("BR....RB R......R");
    let hoarded = grid("BR.....B RRR.....");
    assert_eq!(measure(&split, Measure::ResourceFairness), 1.0);
    assert!(measure(&hoarded, Measure::ResourceFairness) < 0.1);
    let balance = |map| measure(map, Measure::ResourceSafetyBalance);
    assert!(balance(&hoarded) >= balance(&split), "F12 does not tell");

    // By the inverse squares of the steps from each base to B's five resources.
    let steps = [(17.0, 8.0), (2.0, 9.0), (17.0, 6.0), (10.0, 3.0), (14.0, 3.0)];
    let first: f64 = steps.iter().map(|(one, other)| other * other / (one * one + other * other)).sum();
    assert!((measure(&grid(B), Measure::ResourceFairness) - first / (5.0 - first)).abs() < 1e-12);
    assert_eq!(measure(&grid(B), Measure::ReachableShare), 44.0 / 46.0);
    assert_eq!(measure(&grid(A), Measure::RotationalSymmetry), 1.0);
}

#[test]
fn a_column_of_walls_changes_nothing_between_the_bases() {
    // The wider map is measured with queues, and the 8x8 one on bitboards.
    for seed in 0..200 {
        let small = scattered(Size::new(8, 8), 2, seed);
        let wide = Grid::from_fn(Size::new(9, 8), |pos| small.get(pos).copied().unwrap_or('#'));
        for same in [Measure::ResourceFairness, Measure::ReachableShare] {
            assert!((measure(&small, same) - measure(&wide, same)).abs() < 1e-9, "{same:?} of\n{small}");
        }
    }
}

#[test]
fn absurd_maps_have_measures_from_0_to_1() {
    let filled = ['.', '#', 'R', 'B', '?'].into_iter().flat_map(|tile| {
        [(0, 0), (1, 1), (8, 8), (1, 300), (120, 120)]
            .map(|(width, height)| Grid::filled(Size::new(width, height), tile))
    });
    for map in filled.chain([grid("B#B"), grid("#.# .#. #.#"), grid("B#R#B")]) {
        for (measure, value) in Strategy::measures(&map, &Rules::default()) {
            assert!((0.0..=1.0).contains(&value), "{measure:?} is {value} for\n{map}");
        }
        assert!(Strategy::check(&map, &Rules::default()).is_err());
    }
}

#[test]
fn measures_answer_to_their_names_and_the_papers_numbers() {
    assert_eq!(Measure::named("F10"), Ok(Measure::BaseDistance));
    assert_eq!(Measure::named("f16"), Ok(Measure::ExplorationBalance));
    assert_eq!(Measure::named("Wall-Share"), Ok(Measure::WallShare));
    assert!(Measure::named("f17").unwrap_err().to_string().contains("wall_share"));
}
