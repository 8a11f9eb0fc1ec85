use super::{columns, grid, moving, rules, verdict};
use crate::support::seeded;
use bevy_levelforge::{
    kinds::platformer::{Measure, Platformer, Rules, Waypoint},
    level::{Grid, Kind, Measure as _, Place, Pos, Rng, Size},
};
use proptest::prelude::*;
use std::{collections::HashSet, fs, iter::repeat_n, path::Path};

fn course(middle: &str, width: usize) -> Grid {
    columns(14, repeat_n("X", 3).chain(repeat_n(middle, width)).chain(repeat_n("X", 3)))
}

fn widest(middle: &str, rules: &Rules) -> usize {
    (1..20).take_while(|&width| verdict(&course(middle, width), rules) == "playable").count()
}

fn tallest(rules: &Rules) -> usize {
    (1..12).take_while(|&height| verdict(&course(&"X".repeat(height + 1), 2), rules) == "playable").count()
}

#[test]
fn gaps_and_walls_follow_the_movement() {
    let limits = |rules: Rules| (tallest(&rules), widest("-", &rules));
    assert_eq!(limits(Rules::default()), (3, 4));
    assert_eq!(limits(moving(2.3, 3.5, 6.0)), (2, 2));
    assert_eq!(limits(moving(5.5, 8.5, 10.0)), (5, 7));
}

#[test]
fn hazards_and_enemies_kill_a_runner_but_not_the_papers_agent() {
    assert_eq!((widest("X^", &Rules::default()), widest("XE", &Rules::default())), (3, 3));
    assert_eq!(widest("XE", &rules("mario")), 19);
    let flaw = Platformer::check(&course("X^", 9), &Rules::default()).unwrap_err();
    assert_eq!((flaw.code, flaw.place), ("unfinishable", Place::Tile(Pos::new(2, 12))));
}

#[test]
fn one_way_platforms_let_a_runner_up_but_not_down() {
    let rules = Rules::default();
    assert_eq!(verdict(&grid("XXX X-X XFX X=X X-X XPX XXX"), &rules), "playable");
    assert_eq!(verdict(&grid("XXX X-X XFX XBX X-X XPX XXX"), &rules), "unfinishable");
    assert_eq!(verdict(&grid("XXX X-X XPX X=X X-X XFX XXX"), &rules), "unfinishable");
    assert_eq!(verdict(&grid("XXX X-X XPX X-X X-X XFX XXX"), &rules), "playable");
}

#[test]
fn the_example_levels_and_the_rules_file_are_sound() {
    let assets = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
    for (folder, name, count) in [("platformer", "default", 6), ("tower", "tower", 3)] {
        let files: Vec<_> =
            fs::read_dir(assets.join("levels").join(folder)).unwrap().map(|file| file.unwrap().path()).collect();
        assert_eq!(files.len(), count);
        for file in files {
            let level = fs::read_to_string(&file).unwrap().parse().unwrap();
            assert_eq!(Platformer::check(&level, &rules(name)).err(), None, "{}", file.display());
        }
    }
    #[derive(serde::Deserialize)]
    struct File {
        rules: Rules,
    }
    let text = fs::read_to_string(assets.join("rules/platformer.ron")).unwrap();
    assert_eq!(ron::from_str::<File>(&text).unwrap().rules, Rules::default());
}

#[test]
fn structures_break_inside_a_level_but_not_at_its_ends() {
    let unbroken = |rows, name| Platformer::verdicts(&grid(rows), &rules(name))[0] == ("unbroken", true);
    assert!(unbroken("]-[]-[ XXXXXX", "mario") && unbroken("-<-- XXXX", "mario"));
    assert!(!unbroken("-[-- XXXX", "mario") && !unbroken("-[[] XXXX", "mario"));
    assert!(unbroken("D-- -d- -D- --d", "icarus") && !unbroken("--- -D- -d- ---", "icarus"));
    assert!(unbroken(r"\-//\\-// /-\\//-\\", "dungeongrams") && !unbroken(r"-//\- -\\/-", "dungeongrams"));
}

#[test]
fn stamina_counts_to_the_last_turn() {
    // Padding adds four columns, and the exit is one row down.
    let hall = |width: usize, food: &str| grid(&format!("{0}{food} {0}{food}", "-".repeat(width)));
    let rules = rules("dungeongrams");
    assert_eq!([26, 27].map(|width| verdict(&hall(width, ""), &rules)), ["playable", "unfinishable"]);
    assert_eq!([28, 29].map(|width| verdict(&hall(width, "&"), &rules)), ["playable", "unfinishable"]);
}

#[test]
fn switches_must_be_reached_and_enemies_outrun() {
    let rules = rules("dungeongrams");
    assert_eq!(verdict(&grid("----- -XXX- -X*^- -XXX-"), &rules), "cut_off");
    assert_eq!(verdict(&grid("XXXXXXXXX ----#---- XXXXXXXXX"), &rules), "unfinishable");
    assert_eq!(verdict(&grid("XX-----XX ----#---- XX-----XX"), &rules), "playable");
}

#[test]
fn a_proof_with_a_wrong_waypoint_is_refused() {
    for (name, level) in [("default", course("-", 3)), ("mario", course("-", 3)), ("dungeongrams", grid("-*- --- -^-"))]
    {
        let rules = rules(name);
        let proof = Platformer::check(&level, &rules).unwrap();
        for index in 0..proof.route.len() {
            for far in [(40, 1, None), (i32::MIN, i32::MAX, None)] {
                let mut wrong = proof.clone();
                wrong.route[index] = Waypoint::from(far);
                assert_eq!(Platformer::replay(&level, &rules, &wrong).unwrap_err().code, "bad_proof");
            }
            let mut short = proof.clone();
            short.route.truncate(index);
            assert!(Platformer::replay(&level, &rules, &short).is_err());
        }
    }
}

#[test]
fn senseless_rules_and_levels_are_named() {
    let cause = |rules: &Rules| Platformer::validate_rules(rules).unwrap_err().to_string();
    assert!(cause(&moving(f32::NAN, 5.0, 8.0)).contains("jump_height"));
    assert!(cause(&moving(3.0, 16.0, 1.0)).contains("seconds in the air"));
    let mut foreign = Rules::default();
    foreign.linking.slices.push("X?".to_owned());
    assert!(cause(&foreign).contains("unknown tile '?'"));
    assert_eq!(verdict(&grid("-? XX"), &Rules::default()), "unknown_tile");
    assert_eq!(verdict(&grid("-- --"), &Rules::default()), "no_start");
    assert_eq!(verdict(&Grid::filled(Size::new(3, 65), '-'), &Rules::default()), "bad_size");
}

/// The paper's agent, state by state, for the vertical game or the horizontal one.
fn oracle(level: &Grid, vertical: bool) -> bool {
    const LONG: [(i32, i32); 9] = [(0, 1), (1, 1), (1, 2), (2, 2), (2, 3), (3, 3), (3, 4), (4, 4), (5, 4)];
    let arcs = [
        vec![(0, 1), (0, 2), (0, 3), (1, 3), (1, 4)],
        vec![(0, 1), (0, 2), (0, 3), (0, 4), (1, 4)],
        vec![(0, 1), (1, 1), (1, 2), (1, 3), (1, 4), (2, 4)],
        [&LONG[..], &[(5, 3), (6, 3), (7, 3), (7, 2), (8, 2), (8, 1)]].concat(),
        [&LONG[..], &[(6, 4), (6, 3), (7, 3), (7, 2), (8, 2), (8, 1)]].concat(),
    ];
    let mut rows = level.to_rows();
    if vertical {
        rows.splice(..0, [rows[0].clone(), rows[0].clone()]);
        rows.extend(["-", "X"].map(|tile| tile.repeat(level.width())));
    } else {
        let pad = |y: usize| if y + 1 == level.height() { "XX" } else { "--" };
        rows = rows.iter().enumerate().map(|(y, row)| format!("{0}{row}{0}", pad(y))).collect();
    }
    let (width, height) = (rows[0].len() as i32, rows.len() as i32);
    let solid = |x: i32, y: i32| rows[y as usize].as_bytes()[x as usize] == b'X';
    let (mut seen, mut stack) = (HashSet::new(), vec![(1_i32, height - 2, None::<(usize, usize, i32)>)]);
    while let Some((x, y, jump)) = stack.pop() {
        let x = if vertical { x.rem_euclid(width) } else { x };
        if !(0..width).contains(&x) || !(0..height).contains(&y) || solid(x, y) || !seen.insert((x, y, jump)) {
            continue;
        }
        if if vertical { y == 0 } else { x == width - 1 } {
            return true;
        }
        if y == height - 1 {
            continue;
        }
        if let Some((arc, step, facing)) = jump.filter(|&(arc, step, _)| step + 1 < arcs[arc].len()) {
            let (from, to) = (arcs[arc][step], arcs[arc][step + 1]);
            stack.push((x + facing * (to.0 - from.0), y - (to.1 - from.1), Some((arc, step + 1, facing))));
        }
        if solid(x, y + 1) {
            stack.extend([(x - 1, y, None), (x + 1, y, None)]);
            let facings: &[i32] = if vertical { &[1] } else { &[1, -1] };
            stack.extend(facings.iter().flat_map(|&facing| (0..5).map(move |arc| (x, y - 1, Some((arc, 0, facing))))));
        } else {
            let falls = [(0, 1), (1, 1), (-1, 1), (1, 2), (-1, 2)];
            stack.extend(falls[..if vertical { 3 } else { 5 }].iter().map(|(dx, dy)| (x + dx, y + dy, None)));
        }
    }
    false
}

#[test]
fn the_bit_parallel_agent_agrees_with_a_plain_search() {
    for (name, size, vertical) in [("mario", Size::new(30, 9), false), ("icarus", Size::new(7, 25), true)] {
        let (rules, mut rng, mut finished) = (rules(name), Rng::new(1), 0);
        for _ in 0..800 {
            let share = rng.uniform(0.02, 0.45);
            let level = Grid::from_fn(size, |_| if rng.chance(share) { 'X' } else { '-' });
            let expected = oracle(&level, vertical);
            assert_eq!(verdict(&level, &rules) == "playable", expected, "{name}\n{level}");
            finished += usize::from(expected);
        }
        assert!((80..720).contains(&finished), "{name}: {finished}");
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_tiles_get_a_verdict_and_measures(width in 1..20_usize, height in 1..12_usize, which in 0..5_usize, seed: u64) {
        let rules = rules(Platformer::RULES[which]);
        let (tiles, mut rng) = (rules.tiles.tiles(), Rng::new(seed));
        let level = Grid::from_fn(Size::new(width, height), |_| if rng.chance(0.7) { '-' } else { rng.pick(tiles).unwrap().symbol });
        let usable = Platformer::verdicts(&level, &rules).iter().all(|&(_, holds)| holds);
        prop_assert_eq!(verdict(&level, &rules) == "playable", usable);
        for &measure in Measure::ALL {
            let (low, high) = measure.range();
            prop_assert!((low..=high).contains(&Platformer::measure(&level, &rules, measure)));
        }
    }
}
