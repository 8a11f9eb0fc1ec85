use super::{moving, rules, verdict};
use crate::support::fixture;
use bevy_levelforge::{
    kinds::platformer::{Measure, Options, Platformer, Proof, Rules, Stream, Waypoint},
    level::{Generation, Grid, Kind, Model, Outcome, Pos, Request, Size},
};

fn seed(seed: u64) -> Request<Platformer> {
    Request::seed(seed)
}

fn blamed(request: Request<Platformer>) -> String {
    request.generate().unwrap_err().setting_name().unwrap().to_owned()
}

#[test]
fn every_jumping_rule_set_gets_levels_from_the_built_in_models() {
    let named = ["default", "tower", "mario", "icarus"].map(rules);
    for rules in named.into_iter().chain([moving(2.3, 3.5, 6.0), moving(5.5, 8.5, 10.0)]) {
        let [first, second] = [1, 2].map(|number| seed(number).rules(rules.clone()).generate().unwrap());
        assert_eq!(verdict(first.level(), &rules), "playable");
        assert_ne!(first.level(), second.level());
    }
    assert_eq!(blamed(seed(1).rules(rules("dungeongrams"))), "model");
    assert_eq!(
        blamed(seed(1).rules(moving(0.5, 1.0, 4.0)).options(Options::default().difficulty([0.9]))),
        "difficulty"
    );
}

#[test]
fn sizes_are_exact() {
    for (width, height) in [(12, 14), (37, 10), (100, 20), (1000, 14)] {
        assert_eq!(seed(3).size(width, height).generate().unwrap().level().size(), Size::new(width, height));
    }
    assert_eq!(seed(3).rules(rules("tower")).size(16, 75).generate().unwrap().level().height(), 75);
    assert_eq!(blamed(seed(3).size(100, 5)), "size");
    assert_eq!(blamed(seed(3).size(100, 14).options(Options::default().segments(3))), "segments");
}

#[test]
fn targets_are_met_alone_and_together() {
    let targets = [
        (Measure::Linearity, 0.2),
        (Measure::Density, 0.22),
        (Measure::Leniency, 0.05),
        (Measure::Difficulty, 0.8),
        (Measure::Gaps, 3.0),
        (Measure::Hazards, 20.0),
        (Measure::Enemies, 0.0),
        (Measure::Treasures, 40.0),
    ];
    for (measure, value) in targets {
        seed(4).target(measure, value).generate().unwrap();
    }
    seed(4).target(Measure::Enemies, 8.0).target(Measure::Gaps, 5.0).generate().unwrap();
    assert_eq!(blamed(seed(4).target(Measure::Density, 0.9)), "density");
}

#[test]
fn difficulty_follows_the_curve() {
    let thirds = |curve: [f64; 3]| {
        let level = seed(5).options(Options::default().segments(18).difficulty(curve)).generate().unwrap();
        let (grid, width) = (level.level(), level.level().width() / 3);
        let part =
            |third: usize| Grid::from_fn(Size::new(width, 14), |pos| grid[Pos::new(third * width + pos.x, pos.y)]);
        [0, 1, 2].map(|third| Platformer::measure(&part(third), level.rules(), Measure::Difficulty))
    };
    let near =
        |ours: [f64; 3], wanted: [f64; 3]| ours.iter().zip(wanted).all(|(ours, wanted)| (ours - wanted).abs() < 0.1);
    assert!(near(thirds([0.0, 0.45, 0.9]), [0.15, 0.45, 0.75]));
    assert!(near(thirds([0.9, 0.0, 0.9]), [0.6, 0.15, 0.6]));
    assert_eq!(blamed(seed(5).options(Options::default().difficulty([f64::NAN]))), "difficulty");
}

#[test]
fn a_pinned_goal_replaces_the_usual_one() {
    let level = seed(6).size(80, 14).pin(75, 11, 'F').pin(40, 11, 'o').generate().unwrap();
    let flags: Vec<Pos> = level.level().iter().filter(|&(_, &tile)| tile == 'F').map(|(pos, _)| pos).collect();
    assert_eq!(flags, [Pos::new(75, 11)]);
}

#[test]
fn the_live_search_shows_its_archive_filling() {
    let mut options = Options::default();
    options.iterations = Some(400);
    let mut generation = Generation::start(seed(7).generator("gram-elites").options(options)).unwrap();
    let mut occupied = Vec::new();
    while !matches!(generation.step().unwrap(), Outcome::Done(_)) {
        occupied.push(generation.archive().unwrap().occupied());
    }
    assert!(occupied.is_sorted() && occupied[0] + 30 < occupied[occupied.len() - 1], "{occupied:?}");
}

#[test]
fn the_routes_of_a_streams_pieces_are_one_proof() {
    let mut stream = Stream::new(&seed(8)).unwrap();
    let (mut rows, mut route) = (vec![String::new(); 14], Vec::new());
    for index in 0..40 {
        let wanted = f64::from(index % 10) / 10.0;
        let piece = stream.next_piece(wanted).unwrap();
        assert!((piece.difficulty - wanted).abs() <= 0.15);
        assert_eq!(piece.offset, rows[0].len() as u64);
        rows.iter_mut().zip(piece.level.to_rows()).for_each(|(row, more)| *row += &more);
        let placed = piece.route.iter().skip(usize::from(index > 0)).map(|&(mut waypoint): &Waypoint| {
            waypoint.x += piece.offset as i32;
            waypoint
        });
        route.extend(placed);
    }
    let (mut level, end) = (Grid::from_rows(rows).unwrap(), route[route.len() - 1]);
    assert!(end.x as usize + 8 > level.width());
    level[Pos::new(end.x as usize, end.y as usize)] = 'F';
    let proof: Proof = serde_json::from_value(serde_json::json!({ "route": route })).unwrap();
    Platformer::replay(&level, &Rules::default(), &proof).unwrap();
    assert_eq!(Stream::new(&seed(8).size(50, 14)).err().unwrap().setting_name(), Some("size"));
}

#[test]
fn files_of_version_1_still_open() {
    let model = Model::load(fixture("platformer/model-v1.safetensors")).unwrap();
    let level = seed(1).rules(rules("dungeongrams")).model(model.clone()).generate().unwrap();
    assert_eq!(level.level().height(), 11);
    let error = seed(1).model(model).generate().unwrap_err().to_string();
    assert!(error.contains("other rules (`dungeongrams`)"), "{error}");
}
