//! Runner and Endless Runner, on the plugin's own character controller.

use super::{
    Board, Burst, Controls, Focus, Mode, Phase, Props, Stage, TILE,
    effects::{Cue, GHOST},
    stage::{Piece, playing, replace_board},
};
use bevy::prelude::*;
use bevy_levelforge::{
    plugin::platformer::{Autopilot, Collected, Died, Endless, Finished, Recentred, Runner, RunnerInput},
    prelude::*,
};

const HEARTS: u32 = 3;
/// Seconds after a wound in which another is free, so that one held key does not cost every heart.
const GRACE: f32 = 1.5;

pub fn plugin(app: &mut App) {
    app.add_observer(begin)
        .add_observer(die)
        .add_observer(finish)
        .add_observer(collect)
        .add_observer(recentre)
        .add_systems(Update, (lay_endless, steer, (animate, count_distance).run_if(playing)));
}

#[derive(Component, Default)]
#[require(Piece)]
struct Athlete {
    /// The furthest right that it has been.
    furthest: Option<f32>,
    was_grounded: bool,
    safe_until: f32,
}

fn lay_endless(mut stage: If<ResMut<Stage>>, pieces: Query<Entity, With<Piece>>, mut commands: Commands) {
    if stage.mode == Mode::Endless && stage.phase == Phase::Loading {
        let endless = Endless::seed(stage.seed.unwrap_or_default());
        replace_board(&mut stage, &pieces, &mut commands).insert(endless);
    }
}

fn begin(
    ready: On<LevelReady>,
    boards: Query<(), (With<Board>, Without<Focus>, Or<(With<LevelHandle<Platformer>>, With<Endless>)>)>,
    starts: Query<Entity, With<marker::PlayerStart>>,
    stage: Option<ResMut<Stage>>,
    props: Res<Props>,
    mut commands: Commands,
) {
    let Some(mut stage) = stage.filter(|_| boards.contains(ready.entity)) else { return };
    stage.hearts = (HEARTS, HEARTS);
    starts.iter().for_each(|start| _ = commands.entity(start).try_insert(Visibility::Hidden));
    let color = if stage.showing { GHOST } else { Color::WHITE };
    // The picture's feet are at the bottom of its tile, and the runner is a little shorter than one.
    let anchor = bevy::sprite::Anchor(Vec2::Y * (Runner::SIZE.y - 1.0) / 2.0);
    let sprite = Sprite { color, ..props.sprite("runner") };
    let mut runner = commands.spawn((Runner::on(ready.entity), Athlete::default(), sprite, anchor));
    if stage.showing {
        runner.insert(Autopilot::default());
    }
    commands.entity(ready.entity).insert(Focus { centre: Vec2::NEG_X * 1e6, size: Vec2::new(16.0, 13.0) * TILE });
}

fn steer(
    controls: Res<Controls>,
    stage: If<Res<Stage>>,
    runner: Single<(&mut RunnerInput, &Transform), (With<Athlete>, Without<Autopilot>)>,
) {
    let (mut input, transform) = runner.into_inner();
    let active = stage.phase == Phase::Playing;
    let across = controls.steering(transform.translation.truncate()).x;
    // A mouse held above or below the runner still means a full run.
    let across = if controls.pressing { (across * 2.0).clamp(-1.0, 1.0) } else { across };
    input.run = if active { across } else { 0.0 };
    input.jump = active && (controls.action || (controls.direction.y > 0.5 && !controls.touch));
}

fn animate(
    time: Res<Time>,
    props: Res<Props>,
    mut focus: Single<&mut Focus>,
    runner: Single<(&Runner, &mut Athlete, &Transform, &mut Sprite)>,
    mut bursts: MessageWriter<Burst>,
) {
    let (runner, mut athlete, transform, mut sprite) = runner.into_inner();
    let (place, speed) = (transform.translation.truncate(), runner.velocity().x);
    focus.centre = place + Vec2::X * 3.0 * TILE;
    if speed.abs() > 0.1 {
        sprite.flip_x = speed < 0.0;
    }
    let strides = speed.abs() > 0.1 && ((time.elapsed_secs() * 10.0) as u32).is_multiple_of(2);
    sprite.image = props.image(match (runner.is_grounded(), strides) {
        (false, _) => "runner_jump",
        (true, true) => "runner_step",
        (true, false) => "runner",
    });
    if !std::mem::replace(&mut athlete.was_grounded, runner.is_grounded()) && runner.is_grounded() {
        bursts.write(Burst::new(place - Vec2::Y * TILE * 0.4, Cue::Dust, 3));
    }
}

/// A point for each new tile reached.
fn count_distance(mut stage: ResMut<Stage>, runner: Single<(&Runner, &mut Athlete, &Transform)>) {
    let (runner, mut athlete, transform) = runner.into_inner();
    if runner.is_grounded() {
        let furthest = athlete.furthest.get_or_insert(transform.translation.x);
        let tiles = ((transform.translation.x - *furthest) / TILE).floor().max(0.0);
        *furthest += tiles * TILE;
        stage.score += tiles as u32;
    }
}

fn recentre(moved: On<Recentred>, mut athlete: Single<&mut Athlete>) {
    athlete.furthest = athlete.furthest.map(|furthest| furthest + moved.by.x);
}

fn die(
    died: On<Died>,
    time: Res<Time>,
    mut stage: If<ResMut<Stage>>,
    mut athlete: Single<&mut Athlete>,
    mut bursts: MessageWriter<Burst>,
) {
    if stage.phase == Phase::Playing && time.elapsed_secs() >= athlete.safe_until {
        athlete.safe_until = time.elapsed_secs() + GRACE;
        bursts.write(Burst::new(died.at, Cue::Wound, 20));
        stage.hurt();
    }
}

fn finish(
    _: On<Finished>,
    mut stage: If<ResMut<Stage>>,
    runner: Single<&Transform, With<Athlete>>,
    mut bursts: MessageWriter<Burst>,
) {
    if stage.phase == Phase::Playing {
        bursts.write(Burst::new(runner.translation.truncate(), Cue::Prize, 40));
        stage.score += 50 * stage.hearts.0;
        stage.end(true);
    }
}

fn collect(
    collected: On<Collected>,
    coins: Query<&GlobalTransform>,
    mut stage: If<ResMut<Stage>>,
    mut bursts: MessageWriter<Burst>,
    mut commands: Commands,
) {
    if let Ok(coin) = coins.get(collected.treasure) {
        bursts.write(Burst::new(coin.translation().truncate(), Cue::Prize, 6).earning(10, &mut stage));
        commands.entity(collected.treasure).try_despawn();
    }
}
