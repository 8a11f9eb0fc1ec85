use super::{room, text};
use bevy_levelforge::{
    kinds::dungeon::{
        Dungeon, Level,
        Measure::{self, *},
        Options, Rules, Tile,
    },
    level::{Kind, Measure as _, Pos, Proved, Request},
};

fn dungeon(seed: u64) -> Request<Dungeon> {
    Request::seed(seed)
}

fn single(seed: u64) -> Request<Dungeon> {
    Request::seed(seed).generator("room")
}

fn made(request: &Request<Dungeon>) -> Proved<Dungeon> {
    request.generate().unwrap_or_else(|error| panic!("{error}: {request:?}"))
}

/// The enemies in the rooms of the start and of the goal.
fn enemies_at_the_ends(level: &Level) -> [usize; 2] {
    [level.start(), level.goal()].map(|end| {
        level.rooms()[end.unwrap().room].room.tiles().cells().iter().filter(|&&tile| tile == Tile::Enemy).count()
    })
}

#[test]
fn dungeons_have_loops_matching_doors_and_rising_danger() {
    for seed in 0..20 {
        let proved = made(&dungeon(seed));
        let level = proved.level();
        assert!(proved.measure(Rooms) == 10.0 && proved.measure(Loops) >= 1.0, "{}", text(level));
        let doors: usize = level.rooms().iter().map(|placed| placed.room.doors().count()).sum();
        assert_eq!(doors, 2 * level.connections().len());
        let [first, last] = enemies_at_the_ends(level);
        assert!(first == 0 && last >= 4, "{}", text(level));
        let grid = Dungeon::to_grid(level).unwrap().into_owned();
        assert_eq!(&Dungeon::from_grid(grid, &Rules::default()).unwrap(), level);
    }
    let falling = dungeon(1).options(Options::default().with_difficulty([1.0, 0.2, 0.0]));
    let [first, last] = enemies_at_the_ends(made(&falling).level());
    assert!(first >= 4 && last == 0);
}

#[test]
fn first_samples_are_playable_at_every_size() {
    for (seed, (width, height)) in
        [(9, 5), (5, 9), (13, 7), (12, 12), (16, 16), (31, 9), (40, 30), (5, 200), (130, 90)].into_iter().enumerate()
    {
        let level = dungeon(seed as u64).size(width, height).sample_raw().unwrap();
        let size = Dungeon::to_grid(&level).unwrap().size();
        assert_eq!((size.width, size.height, super::flaw(&level)), (width, height, None), "{}", text(&level));
    }
    for (width, height) in (3..=20).flat_map(|width| [3, 4, 5, 8, 11, 20].map(|height| (width, height))) {
        let level = single(width as u64).size(width, height).sample_raw().unwrap();
        assert!(text(&level).chars().all(|symbol| "01234\n".contains(symbol)));
        assert_eq!(super::flaw(&level), None, "{}", text(&level));
    }
}

#[test]
fn targets_are_met() {
    let both = [
        (Symmetry, 0.5),
        (Leniency, 0.6),
        (Linearity, 0.7),
        (MesoPatterns, 0.4),
        (SpatialPatterns, 0.7),
        (Fitness, 0.8),
        (Enemies, 14.0),
        (Treasures, 0.0),
    ];
    let whole = [(Rooms, 2.0), (Rooms, 40.0), (Loops, 0.0), (Loops, 9.0), (RouteLength, 30.0), (RouteLength, 150.0)];
    let cases = both.iter().chain(&whole).map(|&target| (dungeon(2), target));
    for (request, (measure, value)) in
        cases.chain(both.iter().chain(&[(RouteLength, 26.0)]).map(|&target| (single(2), target)))
    {
        let measured = made(&request.target(measure, value)).measure(measure);
        assert!((measured - value).abs() <= Measure::tolerance(measure) + 1e-9);
    }
}

#[test]
fn a_room_can_resemble_a_target_room() {
    let target = room("000040000 011000110 410232010 011000110 000000000");
    let request = single(1).rules(Rules::default().with_target(target.clone())).target(Similarity, 0.85);
    let proved = made(&request);
    let room = &proved.level().rooms()[0].room;
    let same = room.tiles().cells().iter().zip(target.tiles().cells()).filter(|(a, b)| a == b).count();
    assert!(room.doors().eq(target.doors()) && (36..=40).contains(&same));
}

#[test]
fn pins_and_doors_are_kept() {
    let several = dungeon(3).pin(5, 5, 'S').pin(50, 28, 'G').pin(20, 16, '3').pin(21, 16, '1').pin(38, 5, '#');
    let singles = "01234#+SG".chars().flat_map(|tile| [dungeon(3).pin(30, 17, tile), dungeon(4).pin(22, 11, tile)]);
    for request in singles.chain([several, single(3).pin(6, 3, '2').pin(0, 0, '4').pin(1, 0, '1')]) {
        let proved = made(&request);
        let grid = Dungeon::to_grid(proved.level()).unwrap();
        assert!(request.pins.iter().all(|pin| grid[pin.pos] == pin.tile));
    }
    let doors = [Pos::new(2, 0), Pos::new(12, 5)];
    assert!(made(&single(1).options(Options::default().with_doors(doors))).level().rooms()[0].room.doors().eq(doors));
}

#[test]
fn impossible_requests_name_their_setting() {
    let cases = [
        (dungeon(1).size(8, 8), "size"),
        (dungeon(1).size(300, 20), "size"),
        (dungeon(1).size(20, 20).target(Rooms, 30.0), "rooms"),
        (dungeon(1).target(Rooms, 4.5), "rooms"),
        (dungeon(1).target(Rooms, 4.0).target(Loops, 2.0), "loops"),
        (dungeon(1).target(Similarity, 0.5), "similarity"),
        (dungeon(1).target(Enemies, 1e6), "enemies"),
        (dungeon(1).target(RouteLength, 1e12), "route_length"),
        (dungeon(1).pin(0, 0, '0'), "pins"),
        (dungeon(1).pin(3, 3, 'S').pin(9, 3, 'S'), "pins"),
        (dungeon(1).options(Options::default().with_difficulty([f64::NAN])), "difficulty"),
        (dungeon(1).options(Options::default().with_doors([(0, 1)])), "doors"),
        (single(1).size(21, 7), "size"),
        (single(1).target(Rooms, 3.0), "rooms"),
        (single(1).target(Enemies, 91.0), "enemies"),
        (single(1).size(3, 3).target(SpatialPatterns, 0.0), "spatial_patterns"),
        (single(1).pin(0, 0, '2').pin(1, 0, '1').pin(0, 1, '1'), "pins"),
        (single(1).pin(3, 3, '4'), "pins"),
        (single(1).options(Options::default().with_doors([(3, 3)])), "doors"),
    ];
    for (request, setting) in cases {
        assert_eq!(request.generate().unwrap_err().setting_name(), Some(setting), "{request:?}");
    }
}
