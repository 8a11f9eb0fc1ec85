//! Proofs and endless levels in a real Bevy app, on rapier, by inputs alone.

use super::{columns, grid, moving, rules};
use crate::plugin::{app, ending};
use bevy::{prelude::*, time::TimeUpdateStrategy};
use bevy_levelforge::{
    kinds::platformer::{Options, Platformer, Rules},
    level::{Grid, Proved, Request},
    plugin::{
        Level, LevelHandle,
        platformer::{Autopilot, Collected, Died, Endless, Finished, Recentred, Runner, RunnerInput},
    },
};
use bevy_rapier2d::plugin::context::RapierContextColliders;
use rayon::prelude::*;
use std::{iter::repeat_n, time::Duration};

const TILE: f32 = 32.0;

#[derive(Resource, Default)]
struct Seen {
    died: Vec<Entity>,
    finished: Vec<Entity>,
    collected: usize,
    recentred: Vec2,
}

/// A runner with no autopilot, which is given another's inputs.
#[derive(Component)]
struct Mimics(Entity);

/// An app in which every frame is some fixed steps long.
fn game(steps: u32) -> App {
    let mut app = app();
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_micros(15_625) * steps))
        .init_resource::<Seen>()
        .add_observer(|died: On<Died>, mut seen: ResMut<Seen>| seen.died.push(died.entity))
        .add_observer(|finished: On<Finished>, mut seen: ResMut<Seen>| seen.finished.push(finished.entity))
        .add_observer(|_: On<Collected>, mut seen: ResMut<Seen>| seen.collected += 1)
        .add_observer(|moved: On<Recentred>, mut seen: ResMut<Seen>| seen.recentred += moved.by)
        .add_systems(FixedPreUpdate, |mimics: Query<(Entity, &Mimics)>, mut inputs: Query<&mut RunnerInput>| {
            for (mimic, model) in &mimics {
                let input = *inputs.get(model.0).unwrap();
                *inputs.get_mut(mimic).unwrap() = input;
            }
        });
    app
}

fn seen(app: &App) -> &Seen {
    app.world().resource()
}

fn spawn(app: &mut App, level: Proved<Platformer>, at: Vec2) -> Entity {
    let handle = app.world_mut().resource_mut::<Assets<Level<Platformer>>>().add(Level::from(level));
    app.world_mut().spawn((LevelHandle(handle), Transform::from_translation(at.extend(0.0)))).id()
}

fn finishes_by_inputs_alone(requests: Vec<Request<Platformer>>) {
    let levels: Vec<_> = requests.par_iter().map(|request| request.generate().unwrap()).collect();
    levels.par_chunks(10).for_each(|levels| {
        let mut app = game(16);
        let mut players = Vec::new();
        for (index, level) in levels.iter().enumerate() {
            let entity = spawn(&mut app, level.clone(), Vec2::splat(index as f32 * 40.0 * TILE));
            let pilot = app.world_mut().spawn((Runner::on(entity), Autopilot::default())).id();
            players.push(app.world_mut().spawn((Runner::on(entity), Mimics(pilot))).id());
        }
        for _ in 0..1200 {
            app.update();
            if seen(&app).finished.len() == 2 * levels.len() {
                break;
            }
        }
        for (player, level) in players.into_iter().zip(levels) {
            let (finished, died) = (seen(&app).finished.contains(&player), seen(&app).died.contains(&player));
            let at = app.world().get::<Transform>(player).unwrap().translation / TILE;
            assert!(finished && !died, "died {died}, at {at}, {:?}\n{}", level.origin(), level.level());
        }
    });
}

#[test]
fn two_hundred_generated_levels_are_finished() {
    let hardest = Options::default().difficulty([0.7, 1.0]);
    let request = |seed: u64| Request::seed(seed).options(if seed % 4 == 3 { hardest.clone() } else { default() });
    finishes_by_inputs_alone((0..200).map(request).collect());
}

#[test]
fn levels_for_other_movement_and_for_climbing_are_finished() {
    let all =
        [rules("tower"), moving(2.3, 3.5, 6.0), moving(5.5, 8.5, 10.0), moving(4.2, 7.0, 22.0), moving(3.2, 6.0, 3.0)];
    let requests = all.iter().flat_map(|rules| (0..10).map(|seed| Request::seed(seed).rules(rules.clone())));
    finishes_by_inputs_alone(requests.collect());
}

/// One runner, stepped by hand.
struct Hands {
    app: App,
    runner: Entity,
    start: Vec2,
}

impl Hands {
    fn on(level: Grid) -> Self {
        let mut app = game(1);
        let level = spawn(&mut app, Proved::check(level, Rules::default()).unwrap(), Vec2::ZERO);
        let runner = app.world_mut().spawn(Runner::on(level)).id();
        let mut hands = Self { app, runner, start: Vec2::ZERO };
        hands.hold(0.0, false, 10);
        hands.start = hands.at();
        hands
    }

    /// In tiles from the start.
    fn at(&self) -> Vec2 {
        self.app.world().get::<Transform>(self.runner).unwrap().translation.truncate() / TILE - self.start
    }

    fn runner(&self) -> &Runner {
        self.app.world().get(self.runner).unwrap()
    }

    /// Holds some input for some steps, and gives the greatest height reached.
    fn hold(&mut self, run: f32, jump: bool, steps: usize) -> f32 {
        let mut input = self.app.world_mut().get_mut::<RunnerInput>(self.runner).unwrap();
        (input.run, input.jump) = (run, jump);
        let step = |_| {
            self.app.update();
            self.at().y
        };
        (0..steps).map(step).fold(f32::MIN, f32::max)
    }

    fn until(&mut self, run: f32, jump: bool, done: impl Fn(&Self) -> bool) {
        let reached = (0..600).any(|_| {
            self.hold(run, jump, 1);
            done(self)
        });
        assert!(reached);
    }
}

#[test]
fn a_jump_is_as_high_and_as_long_as_the_rules_say() {
    let mut hands = Hands::on(columns(10, repeat_n("X", 30)));
    assert!((hands.hold(0.0, true, 60) - 3.5).abs() < 0.02);
    assert!(hands.hold(0.0, true, 20) < 0.01, "holding the button is not another press");
    hands.hold(0.0, false, 1);
    hands.hold(0.0, true, 2);
    assert!(hands.hold(0.0, false, 60) < 1.5);

    hands.hold(1.0, false, 10);
    let from = hands.at().x;
    hands.until(1.0, true, |hands| hands.runner().is_grounded());
    assert!((hands.at().x - from - 5.5).abs() < 0.15 && hands.runner().velocity().x == 8.0);
}

#[test]
fn a_jump_may_come_a_little_late_or_a_little_early() {
    for (late, works) in [(4, true), (10, false)] {
        let mut hands = Hands::on(columns(14, repeat_n("XXXXXXXX", 3).chain(repeat_n("X", 20))));
        hands.until(1.0, false, |hands| !hands.runner().is_grounded());
        hands.hold(1.0, false, late);
        assert_eq!(hands.hold(1.0, true, 20) > 1.0, works);
    }
    for (height, works) in [(1.0, true), (3.2, false)] {
        let mut hands = Hands::on(columns(10, repeat_n("X", 5)));
        hands.until(0.0, true, |hands| hands.runner().velocity().y < 0.0);
        hands.until(0.0, false, |hands| hands.at().y < height);
        hands.hold(0.0, true, 22);
        assert_eq!(hands.hold(0.0, true, 10) > 1.0, works);
    }
}

#[test]
fn platforms_are_one_way_and_bricks_are_not() {
    let mut hands = Hands::on(grid("---- ---- ---- =B-- ---- P--F XXXX"));
    hands.hold(0.0, true, 60);
    assert!((hands.at().y - 3.0).abs() < 0.01 && hands.runner().is_grounded());
    let mut hands = Hands::on(grid("---- ---- ---- B=-- ---- P--F XXXX"));
    assert!((hands.hold(0.0, true, 60) - (2.0 - Runner::SIZE.y)).abs() < 0.02);
}

#[test]
fn spikes_and_falls_kill_and_coins_are_collected_once() {
    for danger in ["X^", "XE", "~", "-"] {
        let mut hands = Hands::on(columns(8, ["XP", "Xo", "X", danger, danger, danger, "X", "XF"]));
        hands.until(1.0, false, |hands| !seen(&hands.app).died.is_empty());
        hands.hold(1.0, false, 5);
        assert!(hands.at().abs_diff_eq(Vec2::new(2.0, 0.0), 0.01), "{danger}: {}", hands.at());
        assert_eq!((seen(&hands.app).collected, seen(&hands.app).finished.len()), (1, 0));
    }
}

fn endless(app: &App, level: Entity) -> &Endless {
    app.world().get(level).unwrap()
}

#[test]
fn an_endless_level_is_played_through_and_hardens() {
    for (name, segments) in [("default", 200), ("tower", 30)] {
        let mut app = game(16);
        let level = app.world_mut().spawn(Endless::from(Request::seed(3).rules(rules(name)))).id();
        app.world_mut().spawn((Runner::on(level), Autopilot::default()));
        ending(&mut app, level).unwrap();
        let passed = (0..segments * 40).any(|_| {
            app.update();
            let passed = endless(&app, level).passed();
            assert!(
                seen(&app).died.is_empty(),
                "{name}: it died after {passed}, recentred by {}",
                seen(&app).recentred
            );
            passed >= segments
        });
        assert!(passed, "{name}: {}", endless(&app, level).passed());
        assert_eq!(endless(&app, level).difficulty(), 1.0);
        assert_eq!(seen(&app).recentred.x < 0.0, name == "default");
    }
}

#[test]
fn deaths_make_an_endless_level_easier_and_bad_settings_fail_it() {
    let mut app = game(16);
    let mut hard = Endless::seed(1);
    hard.set_difficulty(0.9);
    let level = app.world_mut().spawn(hard).id();
    let runner = app.world_mut().spawn(Runner::on(level)).id();
    for frame in 0..200 {
        let mut input = app.world_mut().get_mut::<RunnerInput>(runner).unwrap();
        (input.run, input.jump) = (1.0, frame % 7 < 2);
        app.update();
    }
    assert!(seen(&app).died.len() > 3 && endless(&app, level).difficulty() < 0.7);

    ending(&mut app, level).unwrap();
    app.world_mut().entity_mut(level).insert(Endless::from(Request::seed(1).rules(rules("mario"))));
    assert_eq!(ending(&mut app, level).unwrap_err().setting_name(), Some("rules"));
    assert!(app.world().get::<Children>(level).is_none());
}

#[test]
#[ignore = "needs up to a minute"]
fn ten_thousand_segments_leave_nothing_behind() {
    let mut app = game(1);
    let player = app.world_mut().spawn(Transform::default()).id();
    let mut level = Endless::seed(5).adaptive(false).follow(player);
    level.set_difficulty(0.6);
    let level = app.world_mut().spawn(level).id();
    // The most entity slots and colliders in each thousand segments.
    let mut most = [[0; 2]; 10];
    while let Some(most) = most.get_mut(endless(&app, level).passed() as usize / 1000) {
        app.world_mut().get_mut::<Transform>(player).unwrap().translation.x += 24.0 * TILE;
        app.update();
        let world = app.world_mut();
        let colliders = world.query::<&RapierContextColliders>().single(world).unwrap().colliders.len();
        *most = [most[0].max(world.entities().len() as usize), most[1].max(colliders)];
    }
    println!("{most:?}");
    assert!((0..2).all(|what| most[9][what] <= most[0][what] * 5 / 4), "{most:?}");
    assert!(app.world().get::<Transform>(player).unwrap().translation.x < 4500.0 * TILE);
}
