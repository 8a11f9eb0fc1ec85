use super::{count, grid, measure, with_options};
use bevy_levelforge::{
    kinds::strategy::{Measure, Rules, Strategy, Symmetry, expand},
    level::{Grid, Pos, Proved, Request, Size},
};

/// The separate regions of floor, and the obstacles that can be walked around.
fn topology(map: &Grid) -> (usize, usize) {
    let framed = Size::new(map.width() + 2, map.height() + 2);
    let is_wall =
        |Pos { x, y }| map.get(Pos::new(x.wrapping_sub(1), y.wrapping_sub(1))).is_none_or(|&tile| tile == '#');
    let groups = |walls: bool| {
        let mut unseen = Grid::from_fn(framed, |pos| is_wall(pos) == walls);
        let starts_a_group = |&start: &Pos| {
            let (fresh, mut frontier) = (unseen[start], vec![start]);
            while let Some(here) = frontier.pop() {
                if unseen.get(here) == Some(&true) {
                    unseen[here] = false;
                    let around =
                        (0..9).map(|n| Pos::new((here.x + n % 3).wrapping_sub(1), (here.y + n / 3).wrapping_sub(1)));
                    // Walls that touch at a corner block the way between them.
                    frontier.extend(around.filter(|next| walls || next.x == here.x || next.y == here.y));
                }
            }
            fresh
        };
        framed.positions().filter(starts_a_group).count()
    };
    (groups(false), groups(true) - 1)
}

fn sketches() -> impl Iterator<Item = Proved<Strategy>> {
    let unfair = (0..12).map(|seed| with_options(Request::seed(seed), |options| options.fair = false));
    let larger =
        [Request::seed(1).size(12, 9).rules(Rules::players(3)), Request::seed(2).size(16, 16).rules(Rules::players(4))];
    (0..12).map(Request::seed).chain(unfair).chain(larger).map(|request| request.generate().unwrap())
}

#[test]
fn expansion_keeps_connectivity_balance_and_places() {
    for (seed, sketch) in (0..).zip(sketches()) {
        let scale = [4, 5, 8, 3][seed as usize % 4];
        let large = expand(&sketch, scale, seed).unwrap_or_else(|error| panic!("{error}\n{}", sketch.level()));
        let (small, large) = (sketch.level(), large.level());
        assert_eq!(large.size(), Size::new(small.width() * scale, small.height() * scale));
        assert_eq!(topology(large), topology(small), "\n{small}\n{large}");
        for balance in [Measure::ResourceFairness, Measure::BaseSafetyBalance, Measure::ExplorationBalance] {
            assert!(measure(large, balance) >= measure(small, balance) - 0.1, "{balance:?}\n{small}\n{large}");
        }
        assert_eq!(count(large, 'R'), count(small, 'R'));
        let below = |pos: Pos| small[Pos::new(pos.x / scale, pos.y / scale)];
        assert!(large.iter().all(|(pos, &tile)| ".#".contains(tile) || tile == below(pos)));
        let reshaped = large.iter().filter(|&(pos, &tile)| (tile == '#') != (below(pos) == '#')).count();
        assert!(reshaped > 0 && reshaped < large.size().area() / 3, "{reshaped} tiles of\n{large}");
    }
}

#[test]
fn the_seed_decides_the_terrain_and_the_scale_is_bounded() {
    let sketch = Proved::check(grid("B.#R R.#. R... R#.B"), Rules::default()).unwrap();
    let large = |seed| expand(&sketch, 8, seed).unwrap().level().clone();
    assert!(large(1) == large(1) && large(1) != large(2));
    for scale in [0, 1, 17, usize::MAX] {
        assert_eq!(expand(&sketch, scale, 1).unwrap_err().setting_name(), Some("detail"));
    }
}

#[test]
fn a_detailed_request_keeps_its_symmetry_pins_and_targets() {
    let detailed =
        |request, symmetry| with_options(request, |options| (options.detail, options.symmetry) = (6, symmetry));
    let map = detailed(Request::seed(3), Symmetry::HalfTurn).generate().unwrap();
    assert_eq!((map.level().size(), map.measure(Measure::RotationalSymmetry)), (Size::new(48, 48), 1.0));
    assert!((map.measure(Measure::ResourceFairness) - 1.0).abs() < 1e-9);

    let steered = Request::seed(3).size(60, 48).pin(5, 6, 'B').pin(30, 30, 'R').target(Measure::WallShare, 0.4);
    let map = detailed(steered, Symmetry::Off).generate().unwrap();
    assert_eq!([(5, 6), (30, 30)].map(|pos| map.level()[pos.into()]), ['B', 'R']);
    assert!((map.measure(Measure::WallShare) - 0.4).abs() <= 0.05);
}

#[test]
fn a_sketch_that_would_lose_its_balance_is_refused_and_a_request_tries_another() {
    let rows = "....R..R .R...... ....#### ....#.R. #....... ...##..# ....##RB #.RB#...";
    let sketch = Proved::check(grid(rows), Rules::default()).unwrap();
    assert_eq!(expand(&sketch, 4, 123).unwrap_err().setting_name(), Some("detail"));
    // This seed's first sketch is the one above.
    let map = with_options(Request::seed(123), |options| options.detail = 4).generate().unwrap();
    assert!(map.measure(Measure::ResourceFairness) >= 0.8);
}
