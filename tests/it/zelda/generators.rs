use super::{check::own_legend, oracle};
use bevy_levelforge::{
    kinds::zelda::{Measure, Objective, Options, Zelda},
    level::{Grid, Kind, Pos, Request, Size},
};
use std::collections::HashSet;

fn requests(seeds: u64) -> impl Iterator<Item = Request<Zelda>> {
    (0..seeds).flat_map(|seed| Zelda::GENERATORS.iter().map(move |&name| Request::seed(seed).generator(name)))
}

fn made(request: &Request<Zelda>) -> Grid {
    request.generate().unwrap_or_else(|error| panic!("{error}: {request:?}")).level().clone()
}

#[test]
fn default_rooms_have_quality_and_differ() {
    let rooms: Vec<Grid> = requests(40).map(|request| made(&request)).collect();
    rooms.iter().for_each(|room| assert!(oracle::has_quality(room, 3), "\n{room}"));
    assert_eq!(rooms.iter().collect::<HashSet<_>>().len(), rooms.len());
}

#[test]
fn default_rooms_do_not_start_with_an_enemy_upon_the_player() {
    for room in requests(60).map(|request| made(&request)) {
        let places = |tiles: &str| room.size().positions().filter(|&pos| tiles.contains(room[pos])).collect::<Vec<_>>();
        assert!(places("123").iter().all(|enemy| enemy.steps_to(places("A")[0]) > 2), "\n{room}");
    }
}

#[test]
fn any_size_has_quality() {
    for (width, height, enemies) in
        [(5, 5, 1), (8, 8, 3), (13, 9, 12), (20, 14, 8), (5, 40, 3), (64, 48, 30), (256, 256, 99)]
    {
        let room = made(&Request::seed(1).size(width, height).target(Measure::Enemies, enemies as f64));
        assert_eq!(room.size(), Size::new(width, height));
        assert!(oracle::has_quality(&room, enemies), "\n{room}");
    }
}

#[test]
fn targets_are_met_together() {
    for request in requests(2) {
        for (enemies, walls, route) in [(0, 56, 26), (6, 80, 40), (12, 120, 30), (3, 95, 70)] {
            let targets = [(Measure::Enemies, enemies), (Measure::Walls, walls), (Measure::RouteLength, route)];
            let room =
                made(&targets.iter().fold(request.clone(), |request, &(of, value)| request.target(of, value as f64)));
            assert!(oracle::has_quality(&room, enemies) && oracle::count(&room, "123") == enemies, "\n{room}");
            assert!(
                oracle::count(&room, "w").abs_diff(walls) <= 2 && oracle::route(&room).unwrap().abs_diff(route) <= 2
            );
        }
        assert!(oracle::route(&made(&request.target(Measure::RouteLength, 10.0))).unwrap() <= 12);
    }
}

#[test]
fn pins_and_openings_are_kept() {
    let pins = [(1, 1, 'A'), (14, 5, 'g'), (7, 5, 'w'), (8, 5, '1'), (8, 6, '.')];
    let openings = [(0, 5), (15, 6), (7, 0), (8, 11)];
    for request in requests(6) {
        let options = openings.iter().fold(Options::default(), |options, &(x, y)| options.opening(x, y));
        let room = made(&pins.iter().fold(request, |request, &(x, y, tile)| request.pin(x, y, tile)).options(options));
        assert!(oracle::has_quality(&room, 3), "\n{room}");
        assert!(pins.iter().all(|&(x, y, tile)| room[Pos::new(x, y)] == tile));
        assert!(openings.iter().all(|&pos| room[pos.into()] == '_') && oracle::count(&room, "_") == 4);
    }
}

#[test]
fn objectives_and_preferences_are_climbed() {
    for request in requests(1) {
        let walls = |request: Request<Zelda>| oracle::count(&made(&request), "w");
        let towards = |objective| walls(request.clone().options(Options::default().objective(objective)));
        let (sparse, crowded) = (towards(Objective::Sparse), towards(Objective::Crowded));
        assert!(sparse < 72 && crowded > 100, "{sparse} and {crowded} walls from {:?}", request.generator);
        let long = made(&request.prefer(|room| oracle::route(room).unwrap_or(0) as f64));
        assert!(oracle::route(&long) > Some(55) && oracle::has_quality(&long, 3), "\n{long}");
    }
}

#[test]
fn rooms_are_made_in_a_games_own_tiles() {
    for request in requests(1) {
        let room = made(&request.rules(own_legend()).pin(5, 5, '~').target(Measure::Enemies, 5.0));
        assert_eq!([oracle::count(&room, "e"), oracle::count(&room, "~"), oracle::count(&room, "w")], [5, 1, 0]);
    }
}

#[test]
fn what_cannot_be_met_is_named() {
    for request in requests(1) {
        let with = || request.clone();
        let opening = |x, y| with().options(Options::default().opening(x, y));
        for (request, setting) in [
            (with().size(4, 4), "size"),
            (with().size(300, 12), "size"),
            (with().target(Measure::Enemies, 500.0), "enemies"),
            (with().target(Measure::Walls, 10.0), "walls"),
            (with().target(Measure::Walls, 186.0), "walls"),
            (with().target(Measure::RouteLength, 270.0), "route_length"),
            (with().target(Measure::Regions, 2.0), "regions"),
            (with().pin(0, 3, '.'), "pins"),
            (with().pin(16, 3, '.'), "pins"),
            (with().pin(2, 2, '+').pin(3, 3, '+'), "pins"),
            (with().pin(1, 1, '+').pin(2, 1, 'w').pin(1, 2, 'w'), "pins"),
            (opening(0, 0), "openings"),
            (opening(3, 3), "openings"),
            (opening(0, 3).rules(own_legend()), "openings"),
        ] {
            let error = request.generate().unwrap_err();
            assert_eq!(error.setting_name(), Some(setting), "{error}");
        }
    }
}
