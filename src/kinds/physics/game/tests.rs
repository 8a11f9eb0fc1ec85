use super::*;
use crate::kinds::physics::{Bird, Body, Form, Material, Piece, PigSize};

const PIG: Piece = Piece::Pig(PigSize::Small);
/// Strikes whatever stands on the ground at x = -5 at about 7 units a second.
const POINT_BLANK: Shot = Shot { angle: -16.0, power: 0.6, ability: None };

/// Steps until it is time to aim or the game is over.
fn play_out(game: &mut Game) {
    while matches!(game.phase(), Phase::Settling | Phase::Flying) {
        game.tick();
    }
}

/// A game with a pig far away, as actor 0, and then some pieces on the ground.
fn game(bird: Bird, pieces: &[(Piece, f32)]) -> Game {
    let resting = |&(piece, x): &(Piece, f32)| Body::new(piece, x, Level::GROUND + piece.size()[1] / 2.0);
    let bodies = [(PIG, -16.0)].iter().chain(pieces).map(resting).collect();
    let mut game = Game::new(&Level { birds: vec![bird], bodies, ..Level::default() }, &Rules::default());
    play_out(&mut game);
    game
}

fn played(mut game: Game, shot: Shot) -> Game {
    game.fire(shot);
    play_out(&mut game);
    game
}

/// The velocities of the projectiles in play just after an ability is used.
fn after_ability(bird: Bird, ability: Option<f32>) -> Vec<Vector> {
    let mut game = game(bird, &[]);
    game.fire(Shot { ability, ..Shot::new(30.0, 1.0) });
    (0..26).for_each(|_| _ = game.tick());
    let projectiles = game.referee.actors.iter().filter(|actor| actor.role.is_projectile());
    let flying = projectiles.filter_map(|actor| game.world.bodies.get(actor.handle)).filter(|body| body.is_enabled());
    flying.map(|body| body.linvel() / Frame::USUAL.scale).collect()
}

#[test]
fn materials_differ_in_strength() {
    let breaks = |bird, material| {
        let game = played(game(bird, &[(Piece::Block(Form::SquareHole, material), -5.0)]), POINT_BLANK);
        assert_eq!(
            (game.phase(), game.referee.score),
            (Phase::Lost, if game.referee.actors[1].present { 0 } else { 25 })
        );
        !game.referee.actors[1].present
    };
    let materials = [Material::Ice, Material::Wood, Material::Stone];
    assert_eq!(materials.map(|material| breaks(Bird::Red, material)), [true, true, false]);
    assert_eq!(materials.map(|material| breaks(Bird::Blue, material)), [true, false, false]);
}

#[test]
fn tnt_sets_off_its_neighbours_and_spares_what_is_far() {
    let chain = [(Piece::Tnt, -5.0), (Piece::Tnt, -3.8), (Piece::Tnt, -2.6), (PIG, -1.5), (Piece::Tnt, 15.0)];
    let game = played(game(Bird::Red, &chain), POINT_BLANK);
    let present: Vec<bool> = game.referee.actors[..6].iter().map(|actor| actor.present).collect();
    assert_eq!((present, game.referee.score), (vec![true, false, false, false, false, true], 50));
}

#[test]
fn a_black_bird_explodes_by_itself_after_an_impact() {
    let behind_a_wall = [(Piece::Platform(0.5, 4.0), -5.0), (PIG, -4.5)];
    let survives = |bird| played(game(bird, &behind_a_wall), POINT_BLANK).referee.actors[2].present;
    assert!(survives(Bird::Red) && !survives(Bird::Black));
}

#[test]
fn each_bird_has_its_ability() {
    let plain = after_ability(Bird::Yellow, None)[0];
    assert!((plain.y - (5.0 - 0.52 * GRAVITY * BIRD_GRAVITY)).abs() < 0.01, "{plain}");
    assert!(after_ability(Bird::Red, Some(0.5))[0].distance(plain) < 0.01);
    assert!((after_ability(Bird::Yellow, Some(0.5))[0].length() - plain.length() - 8.0).abs() < 0.05);
    assert!(after_ability(Bird::Black, Some(0.5)).is_empty());
    let turns: Vec<f32> =
        after_ability(Bird::Blue, Some(0.5)).iter().map(|&v| plain.angle_to(v).to_degrees().round()).collect();
    assert_eq!(turns, [5.0, 15.0, -5.0]);
    let white = after_ability(Bird::White, Some(0.5));
    assert!((white[0].y - plain.y - 10.0).abs() < 0.01 && white[1].distance(Vector::NEG_Y * 6.0) < 0.15);
}

#[test]
fn an_egg_explodes_where_it_lands() {
    let game = played(game(Bird::White, &[(PIG, 0.6)]), Shot::new(30.0, 1.0).with_ability(1.0));
    assert!(!game.referee.actors[1].present);
}

#[test]
fn a_copy_of_a_game_plays_on_exactly_as_the_game_does() {
    let block = Piece::Block(Form::SquareHole, Material::Stone);
    let mut game = game(Bird::Red, &[(block, -5.0), (block, -4.1), (Piece::Tnt, -3.2)]);
    game.fire(POINT_BLANK);
    (0..30).for_each(|_| _ = game.tick());
    let mut copy = game.clone();
    play_out(&mut game);
    play_out(&mut copy);
    let poses = |game: &Game| game.world.bodies.iter().map(|(_, body)| *body.position()).collect::<Vec<_>>();
    assert_eq!(poses(&game), poses(&copy));
}
