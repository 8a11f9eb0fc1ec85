//! Each mode is won and lost with no window, through [`Controls`] alone.

use super::{
    battle::Side,
    crawl::{Crawled, Hero, Monster},
    mode::next_seed,
    stage::Upcoming,
    walker::{Walker, centre},
    *,
};
use bevy::{state::app::StatesPlugin, time::TimeUpdateStrategy};
use bevy_levelforge::{
    level::{Distances, Meaning, Pos},
    plugin::{
        physics::Slingshot,
        platformer::{Runner, RunnerInput},
    },
    prelude::*,
};
use std::time::{Duration, Instant};

const FRAME: Duration = Duration::from_millis(20);

fn app() -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, StatesPlugin, LevelforgePlugins))
        .init_asset::<Image>()
        .insert_resource(Dice::new(1))
        .insert_resource(TimeUpdateStrategy::ManualDuration(FRAME))
        .add_plugins(plugin);
    app.finish();
    app.cleanup();
    // Handing each small system to another thread takes far longer than running it.
    for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
        schedule.set_executor(bevy::ecs::schedule::SingleThreadedExecutor::new());
    }
    app
}

fn wait(app: &mut App, done: impl Fn(&mut World) -> bool) {
    let start = Instant::now();
    while !done(app.world_mut()) {
        assert!(start.elapsed() < Duration::from_secs(300), "{:?}", app.world().get_resource::<Stage>());
        std::thread::sleep(Duration::from_millis(1));
        app.update();
    }
}

fn count<C: Component>(world: &mut World) -> usize {
    world.query::<&C>().iter(world).count()
}

fn one<C: Component>(world: &mut World) -> &C {
    world.query::<&C>().single(world).unwrap()
}

/// Gives an order that lays a board, and waits for it.
fn order(app: &mut App, order: Order) {
    app.world_mut().write_message(order);
    (0..2).for_each(|_| app.update());
    wait(app, |world| world.resource::<Stage>().phase != Phase::Loading && count::<Focus>(world) == 1);
}

fn start(mode: Mode, seed: u64) -> App {
    let mut app = app();
    order(&mut app, Order::Play(mode, seed));
    app
}

fn level<K: Kind>(world: &mut World) -> Level<K> {
    let handle = world.query_filtered::<&LevelHandle<K>, With<Board>>().single(world).unwrap().clone();
    world.resource::<Assets<Level<K>>>().get(&handle.0).unwrap().clone()
}

/// Plays five minutes at most, with `script` at the controls, and tells how it ended.
fn play(app: &mut App, mut script: impl FnMut(&mut World, &mut Controls)) -> Phase {
    for _ in 0..15_000 {
        let mut controls = *app.world().resource::<Controls>();
        controls.begin_frame();
        script(app.world_mut(), &mut controls);
        app.insert_resource(controls).update();
        if app.world().resource::<Stage>().phase != Phase::Playing {
            break;
        }
    }
    app.world().resource::<Stage>().phase.clone()
}

#[test]
fn skirmish_is_won_by_clicking_and_lost_by_waiting() {
    let mut app = start(Mode::Skirmish, 12340);
    let mut frame = 0;
    let general = |world: &mut World, controls: &mut Controls| {
        frame += 1;
        let Skirmish { battle, size, .. } = one(world);
        let target = battle.advice(Side::Player).filter(|_| frame % 25 == 0);
        controls.pointer = target.map(|site| centre(*size, battle.sites[site].pos));
        controls.pressing = target.is_some();
    };
    assert_eq!(play(&mut app, general), Phase::Won);
    order(&mut app, Order::Retry);
    assert_eq!(play(&mut app, |_, _| {}), Phase::Lost);
}

/// Steers the hero one step along a shortest way to the nearest of `goals`.
fn head_for(world: &mut World, controls: &mut Controls, goals: &[Pos]) {
    let here = world.query_filtered::<&Walker, With<Hero>>().single(world).unwrap().to;
    let Crawl { tiles, exit, .. } = one(world);
    let open = |pos| tiles[pos] != Meaning::Solid && (pos != *exit || goals.contains(exit));
    let distances = Distances::from(tiles.size(), here, open);
    let route = goals.iter().filter_map(|&goal| distances.route_to(goal)).min_by_key(Vec::len).unwrap();
    if let Some(&next) = route.get(1) {
        controls.direction = (centre(tiles.size(), next) - centre(tiles.size(), here)).normalize();
    }
}

fn a_crawl_is_won_with_the_sword_and_lost_without<K: Crawled>(mode: Mode) {
    let mut app = start(mode, 12340);
    let fighter = |world: &mut World, controls: &mut Controls| {
        let key = world.query_filtered::<&marker::Thing, With<marker::Key>>().iter(world).next().map(|key| key.pos);
        let goal = key.unwrap_or(one::<Crawl>(world).exit);
        head_for(world, controls, &[goal]);
        controls.action = true;
    };
    assert_eq!(play(&mut app, fighter), Phase::Won);
    order(&mut app, Order::Retry);
    let reckless = |world: &mut World, controls: &mut Controls| {
        let monsters: Vec<Pos> = world.query_filtered::<&Walker, With<Monster>>().iter(world).map(|it| it.to).collect();
        head_for(world, controls, &monsters);
    };
    assert_eq!(play(&mut app, reckless), Phase::Lost);
    assert_eq!(app.world().resource::<Stage>().hearts, (0, K::HEARTS));
}

#[test]
fn key_and_door_is_won_and_lost() {
    a_crawl_is_won_with_the_sword_and_lost_without::<Zelda>(Mode::KeyAndDoor);
}

#[test]
fn delve_is_won_and_lost() {
    a_crawl_is_won_with_the_sword_and_lost_without::<Dungeon>(Mode::Delve);
}

#[test]
fn runner_is_won_by_repeating_the_ghost_and_lost_by_never_looking() {
    let mut app = start(Mode::Runner, 12340);
    // One step of the runner in each frame, so that inputs can be recorded.
    let step = app.world().resource::<Time<Fixed>>().timestep();
    app.insert_resource(TimeUpdateStrategy::ManualDuration(step));
    order(&mut app, Order::ShowMe);
    let mut inputs = Vec::new();
    let ghost = one::<Runner>(app.world_mut()).velocity();
    assert_eq!(ghost, Vec2::ZERO);
    wait_for_the_ghost(&mut app, |world| inputs.push(*one::<RunnerInput>(world)));

    let mut inputs = inputs.into_iter();
    let mimic = |_: &mut World, controls: &mut Controls| {
        let input = inputs.next().unwrap_or_default();
        (controls.direction.x, controls.action) = (input.run, input.jump);
    };
    assert_eq!(play(&mut app, mimic), Phase::Won);
    let pit = "--------\n--------\n--------\nP------F\nXXX--XXX".parse().unwrap();
    order(&mut app, Order::Open(Given::Course(Proved::check(pit, platformer::Rules::default()).unwrap().into())));
    assert_eq!(play(&mut app, |_, controls| controls.direction = Vec2::X), Phase::Lost);
}

/// Runs right, and jumps only when stopped by a wall.
fn run_blindly(world: &mut World, controls: &mut Controls) {
    let runner: &Runner = one(world);
    controls.direction = Vec2::X;
    controls.action = runner.velocity().y > 0.0 || (runner.is_grounded() && runner.velocity().x.abs() < 0.1);
}

#[test]
fn an_endless_run_scores_its_distance() {
    let mut app = start(Mode::Endless, 12340);
    assert_eq!(play(&mut app, run_blindly), Phase::Lost);
    assert!(app.world().resource::<Stage>().score > 3);
}

#[test]
fn slingshot_is_won_by_dragging_and_lost_by_firing_backwards() {
    let mut app = start(Mode::Slingshot, 12340);
    let drag = |world: &mut World, controls: &mut Controls, shot: physics::Shot, frames_held: &mut u32| {
        let aiming = one::<Slingshot>(world).phase() == physics::Phase::Aiming;
        *frames_held = if aiming { *frames_held + 1 } else { 0 };
        let pull = -Vec2::from_angle(shot.angle.to_radians()) * shot.power * 3.0 * TILE;
        controls.pointer = Some(if *frames_held == 1 { Vec2::ZERO } else { pull });
        controls.pressing = (1..=2).contains(frames_held);
    };
    let level = level::<Physics>(app.world_mut());
    let (mut held, mut flown) = (0, 0);
    let marksman = |world: &mut World, controls: &mut Controls| {
        let game: &Slingshot = one(world);
        let flying = game.phase() == physics::Phase::Flying;
        flown = if flying { flown + 1 } else { 0 };
        let index = level.level().birds.len() - game.birds_left() - usize::from(flying);
        let Some(&shot) = level.proof().shots.get(index) else { return };
        drag(world, controls, shot, &mut held);
        controls.action = flying && shot.ability.is_some_and(|seconds| flown as f32 * 0.02 >= seconds - 1e-3);
    };
    assert_eq!(play(&mut app, marksman), Phase::Won);
    order(&mut app, Order::Retry);
    let backwards = physics::Shot::new(170.0, 1.0);
    assert_eq!(play(&mut app, |world, controls| drag(world, controls, backwards, &mut held)), Phase::Lost);
}

/// Calls `watch` after each frame of a showing, and then waits for the player's own board.
fn wait_for_the_ghost(app: &mut App, mut watch: impl FnMut(&mut World)) {
    let mut frames = 0;
    while app.world().resource::<Stage>().showing {
        frames += 1;
        assert!(frames < 30_000, "the ghost never arrived");
        app.update();
        if count::<Focus>(app.world_mut()) == 1 {
            watch(app.world_mut());
        }
    }
    assert!(frames > 50, "the ghost had nothing to show");
    wait(app, |world| world.resource::<Stage>().phase == Phase::Playing && count::<Focus>(world) == 1);
}

#[test]
fn the_ghost_finishes_and_hands_the_level_back_unscored() {
    for mode in [Mode::KeyAndDoor, Mode::Delve, Mode::Runner, Mode::Slingshot] {
        let mut app = start(mode, 56785);
        order(&mut app, Order::ShowMe);
        let mut scored = 0;
        wait_for_the_ghost(&mut app, |world| scored = scored.max(world.resource::<Stage>().score));
        assert!(mode == Mode::Delve || scored > 0, "{mode:?}");
        assert_eq!(app.world().resource::<Stage>().total(), 0, "{mode:?}");
    }
}

#[test]
fn the_next_level_is_ready_beforehand_and_its_seed_brings_it_back() {
    let mut app = start(Mode::KeyAndDoor, 12340);
    let prepared = |world: &mut World| world.query::<(&Upcoming, &LevelHandle<Zelda>)>().iter(world).count() == 1;
    wait(&mut app, prepared);
    app.world_mut().write_message(Order::Next);
    app.update();
    let stage = app.world().resource::<Stage>();
    assert_eq!((&stage.phase, stage.seed), (&Phase::Playing, Some(next_seed(12340))));

    let mut typed = start(Mode::KeyAndDoor, next_seed(12340));
    assert_eq!(level::<Zelda>(app.world_mut()).level(), level::<Zelda>(typed.world_mut()).level());
}

#[test]
fn nothing_moves_in_a_pause() {
    let mut app = start(Mode::Skirmish, 12340);
    app.world_mut().write_message(Order::Pause);
    app.update();
    let before = one::<Skirmish>(app.world_mut()).battle.seconds;
    (0..20).for_each(|_| app.update());
    assert_eq!(one::<Skirmish>(app.world_mut()).battle.seconds, before);
    app.world_mut().write_message(Order::Pause);
    (0..5).for_each(|_| app.update());
    assert!(one::<Skirmish>(app.world_mut()).battle.seconds > before);
}

#[test]
fn leaving_a_mode_leaves_no_entity_behind() {
    let mut app = app();
    let mut visit_all = || {
        for mode in [Mode::Skirmish, Mode::KeyAndDoor, Mode::Delve, Mode::Runner, Mode::Endless, Mode::Slingshot] {
            order(&mut app, Order::Play(mode, 12340));
            (0..10).for_each(|_| app.update());
        }
        app.world_mut().write_message(Order::Leave(Screen::Title));
        (0..5).for_each(|_| app.update());
        (count::<Transform>(app.world_mut()), app.world().entities().count_spawned())
    };
    let first = visit_all();
    assert_eq!((first.0, visit_all()), (0, first));
}
