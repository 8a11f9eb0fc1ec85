use super::{PIG, hut, level, resting};
use crate::plugin::{app, children_with, ending};
use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_levelforge::{
    kinds::physics::{self, Bird, Phase, Physics, Piece, Rules, Shot},
    level::{Kind, Proved, Request},
    plugin::{
        Layout, Level, LevelHandle,
        physics::{Block, Broke, Exploded, GameOver, Health, Pig, Projectile, Slingshot, Tnt},
    },
};
use bevy_rapier2d::prelude::{Collider, ExternalImpulse, RapierRigidBodyHandle};
use std::time::Duration;

#[derive(Resource, Default)]
struct Heard(Vec<String>);

/// An app whose frames each take `millis` of game time.
fn timed_app(millis: u64) -> App {
    let mut app = app();
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(millis)))
        .init_resource::<Heard>()
        .add_observer(|it: On<Broke>, mut heard: ResMut<Heard>| heard.0.push(format!("{:?}", it.piece)))
        .add_observer(|it: On<Exploded>, mut heard: ResMut<Heard>| heard.0.push(format!("blast of {}", it.radius)))
        .add_observer(|it: On<GameOver>, mut heard: ResMut<Heard>| heard.0.push(format!("{} {}", it.won, it.score)));
    app
}

fn proved(level: physics::Level) -> Proved<Physics> {
    Proved::check(level, Rules::default()).unwrap()
}

fn spawn(app: &mut App, proved: &Proved<Physics>, with: impl Bundle) -> Entity {
    let handle = app.world_mut().resource_mut::<Assets<Level<Physics>>>().add(Level::from(proved.clone()));
    let entity = app.world_mut().spawn((LevelHandle(handle), with)).id();
    ending(app, entity).unwrap();
    entity
}

fn slingshot(app: &mut App, level: Entity) -> Mut<'_, Slingshot> {
    app.world_mut().get_mut(level).unwrap()
}

fn frames(app: &mut App, count: usize) {
    (0..count).for_each(|_| app.update());
}

/// Runs until a bird is loaded or the game is over.
fn play_out(app: &mut App, level: Entity) -> Phase {
    let phases = (0..5000).map(|_| {
        app.update();
        slingshot(app, level).phase()
    });
    phases.into_iter().find(|phase| !matches!(phase, Phase::Settling | Phase::Flying)).unwrap()
}

/// Fires the proof as a player would, with a pause and a pull before each shot.
fn wins(app: &mut App, proved: &Proved<Physics>, with: impl Bundle) -> bool {
    let level = spawn(app, proved, with);
    for &shot in &proved.proof().shots {
        if play_out(app, level) == Phase::Aiming {
            slingshot(app, level).pull(Shot::new(10.0, 0.5));
            frames(app, 2);
            slingshot(app, level).fire(shot);
        }
    }
    let won = play_out(app, level) == Phase::Won;
    app.world_mut().despawn(level);
    won
}

fn place(app: &App, entity: Entity) -> Vec2 {
    app.world().get::<GlobalTransform>(entity).unwrap().translation().truncate()
}

#[test]
fn a_spawned_tower_has_its_markers_and_stands() {
    let tower = Request::<Physics>::seed(1).target(physics::Measure::Tnt, 1.0).generate().unwrap();
    let mut app = timed_app(100);
    let level = spawn(&mut app, &tower, (Layout::new(10.0), Transform::from_xyz(500.0, 70.0, 0.0)));
    let (blocks, pigs) = (children_with::<Block>(&app, level), children_with::<Pig>(&app, level));
    assert_eq!(
        [blocks.len(), pigs.len()],
        [physics::Measure::Blocks, physics::Measure::Pigs].map(|m| tower.measure(m) as usize)
    );
    assert_eq!(children_with::<Tnt>(&app, level).len(), 1);
    frames(&mut app, 100);
    assert_eq!(slingshot(&mut app, level).phase(), Phase::Aiming);
    let drawn = tower.level().bodies.iter().filter(|body| matches!(body.piece, Piece::Block(..)));
    for (&block, body) in blocks.iter().zip(drawn) {
        assert!(
            app.world().entity(block).contains::<Collider>()
                && app.world().entity(block).contains::<RapierRigidBodyHandle>()
        );
        assert!(place(&app, block).distance(Vec2::new(500.0 + 10.0 * body.x, 70.0 + 10.0 * body.y)) < 1.0);
        assert_eq!(app.world().get::<Health>(block).unwrap().share(), 1.0);
    }
}

#[test]
fn a_game_can_take_a_support_away_or_push_a_body() {
    let mut app = timed_app(100);
    let level = spawn(&mut app, &proved(hut()), ());
    play_out(&mut app, level);
    let &[post, _, beam, apart] = &children_with::<Block>(&app, level)[..] else { panic!("the hut has four blocks") };
    let (high, left) = (place(&app, beam).y, place(&app, apart).x);
    app.world_mut().despawn(post);
    frames(&mut app, 20);
    assert!(place(&app, beam).y < high - 8.0);
    app.world_mut().entity_mut(apart).insert(ExternalImpulse { impulse: Vec2::X * 80.0, torque_impulse: 0.0 });
    frames(&mut app, 20);
    assert!(place(&app, apart).x > left + 8.0);
}

#[test]
fn a_bird_follows_its_trajectory_and_events_tell_what_it_did() {
    let yard = proved(level(&[Bird::Red], [resting(Piece::Tnt, 0.0, 0.0), resting(PIG, 0.9, 0.0)]));
    let mut app = timed_app(20);
    let level = spawn(&mut app, &yard, ());
    play_out(&mut app, level);
    let mut controls = slingshot(&mut app, level);
    let shot = controls.shot_from(controls.pouch() - Vec2::from_angle(0.03) * 99.0);
    let path: Vec<Vec2> = controls.trajectory(shot).take(22).collect();
    controls.fire(shot);
    frames(&mut app, 20);
    let bird = place(&app, children_with::<Projectile>(&app, level)[0]);
    assert!(path[18..].iter().any(|point| point.distance(bird) < 4.0), "{bird} is off {path:?}");
    assert_eq!(play_out(&mut app, level), Phase::Won);
    assert_eq!(app.world().resource::<Heard>().0, ["Tnt", "Pig(Small)", "blast of 64", "true 50"]);
    assert!(children_with::<Pig>(&app, level).is_empty());
}

#[test]
fn a_lost_level_can_be_started_again_and_won() {
    let (mut app, hut) = (timed_app(200), proved(hut()));
    let level = spawn(&mut app, &hut, ());
    for shot in [Shot::new(f32::NAN, 1.0), Shot::new(170.0, 1.0), Shot::new(170.0, 7.0)] {
        slingshot(&mut app, level).fire(shot);
    }
    frames(&mut app, 100);
    assert_eq!((slingshot(&mut app, level).phase(), slingshot(&mut app, level).birds_left()), (Phase::Lost, 0));
    assert_eq!(app.world().resource::<Heard>().0, ["false 0"]);

    let handle = app.world().get::<LevelHandle<Physics>>(level).unwrap().0.clone();
    app.world_mut().entity_mut(level).insert(LevelHandle(handle));
    ending(&mut app, level).unwrap();
    slingshot(&mut app, level).replay(hut.proof());
    frames(&mut app, 100);
    assert_eq!(slingshot(&mut app, level).phase(), Phase::Won);

    app.world_mut().entity_mut(level).remove::<LevelHandle<Physics>>();
    frames(&mut app, 2);
    assert!(app.world().get::<Slingshot>(level).is_none());
}

#[test]
fn a_player_can_use_an_ability_in_flight() {
    let mut app = timed_app(20);
    let level = spawn(&mut app, &proved(level(&[Bird::Black], [resting(PIG, 2.0, 0.0)])), ());
    play_out(&mut app, level);
    slingshot(&mut app, level).fire(Shot::new(60.0, 1.0));
    frames(&mut app, 10);
    slingshot(&mut app, level).use_ability();
    frames(&mut app, 3);
    assert_eq!(app.world().resource::<Heard>().0, ["blast of 64", "false 0"]);
}

#[test]
fn proofs_win_in_the_spawned_level_at_any_frame_rate() {
    for (seed, millis) in [(0, 7), (1, 33), (2, 250)] {
        assert!(wins(&mut timed_app(millis), &Request::seed(seed).generate().unwrap(), ()), "seed {seed}");
    }
}

#[test]
#[ignore = "needs half a minute"]
fn a_hundred_proofs_win_in_the_spawned_level() {
    let request =
        |seed: usize| Request::seed(seed as u64).generator(Physics::GENERATORS[seed % Physics::GENERATORS.len()]);
    let levels: Vec<Proved<Physics>> = (0..100).map(|seed| request(seed).generate().unwrap()).collect();
    let mut app = timed_app(250);
    let in_place = levels.iter().filter(|level| wins(&mut app, level, ())).count();
    // Another scale and place round every number differently, so no trajectory is the same.
    let elsewhere = (Layout::new(50.0), Transform::from_xyz(700.0, -300.0, 0.0));
    let moved = levels.iter().filter(|level| wins(&mut app, level, elsewhere)).count();
    println!("{in_place} of 100 win in the usual layout, and {moved} in another");
    assert!(in_place == 100 && moved >= 90);
}
