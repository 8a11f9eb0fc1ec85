//! Slingshot: aiming and feedback, on the plugin's own game rules.

use super::{
    Burst, Controls, Focus, Props, Stage, TILE,
    effects::Cue,
    stage::{BoardLevel, playing},
};
use bevy::prelude::*;
use bevy_levelforge::{
    kinds::physics::{Bird, Phase, Piece, Shot},
    plugin::physics::{Broke, Exploded, GameOver, Slingshot},
    prelude::*,
};

const HINT_DOTS: usize = 16;
/// Steps of flight between two dots of the hint.
const HINT_SPACING: usize = 4;
/// A shorter pull is taken as a change of mind.
const LEAST_POWER: f32 = 0.15;
/// A drag of this many world units is a full pull.
const FULL_DRAG: f32 = 3.0 * TILE;
/// From the pouch to the tip of either prong.
const PRONG: f32 = 0.27 * TILE;
const LEATHER: Color = Color::srgb_u8(0x4a, 0x2c, 0x2a);
const SPARE_BIRD_POINTS: u32 = 100;

pub fn plugin(app: &mut App) {
    app.add_observer(begin)
        .add_observer(|broke: On<Broke>, mut bursts: MessageWriter<Burst>| {
            let (cue, count) = if matches!(broke.piece, Piece::Pig(_)) { (Cue::Foe, 18) } else { (Cue::Dust, 7) };
            bursts.write(Burst::new(broke.at, cue, count));
        })
        .add_observer(|blast: On<Exploded>, mut bursts: MessageWriter<Burst>| {
            bursts.write(Burst::new(blast.at, Cue::Blast, 60));
        })
        .add_observer(end)
        .add_systems(Update, (aim, hint, stretch, report).chain().run_if(playing));
}

#[derive(Component)]
struct Aim {
    shot: Shot,
    /// Where the drag began. It may begin anywhere, which is kinder to fingers than the pouch is.
    anchor: Option<Vec2>,
    birds: Vec<Bird>,
}

#[derive(Component)]
struct HintDot(usize);

/// Half of the elastic, tied this far to the right of the pouch.
#[derive(Component)]
struct Band(f32);

fn begin(
    ready: On<LevelReady>,
    board: BoardLevel<Physics>,
    mut games: Query<(&mut Slingshot, &LevelBounds)>,
    stage: If<Res<Stage>>,
    props: Res<Props>,
    mut commands: Commands,
) {
    let (Some(level), Ok((mut game, bounds))) = (board.get(ready.entity), games.get_mut(ready.entity)) else { return };
    if stage.showing {
        game.replay(level.proof());
    }
    let aim = Aim { shot: Shot::new(35.0, 0.9), anchor: None, birds: level.level().birds.clone() };
    let mut board = commands.entity(ready.entity);
    board.insert((aim, Focus { centre: bounds.center(), size: bounds.size() }));
    for side in [-PRONG, PRONG] {
        board.with_child((Band(side), Sprite::from_color(LEATHER, Vec2::ONE)));
    }
    for index in 0..HINT_DOTS {
        let sprite = props.dot(Color::WHITE.with_alpha(1.0 - 0.8 * index as f32 / HINT_DOTS as f32));
        board.with_child((HintDot(index), sprite, Visibility::Hidden));
    }
}

fn aim(time: Res<Time>, controls: Res<Controls>, stage: Res<Stage>, game: Single<(&mut Slingshot, &mut Aim)>) {
    let (mut game, mut aim) = game.into_inner();
    let by_key = controls.action_began() && !controls.touch;
    match game.phase() {
        _ if stage.showing => {}
        Phase::Flying if by_key || controls.click().is_some() => game.use_ability(),
        Phase::Aiming => {
            // Not only on a click, since the drag may have begun while the tower settled.
            aim.anchor = aim.anchor.or(controls.pointer.filter(|_| controls.pressing));
            let released = aim.anchor.is_some() && !controls.pressing;
            if let (Some(anchor), Some(pointer)) = (aim.anchor, controls.pointer) {
                aim.shot = game.shot_from(game.pouch() + (pointer - anchor) * TILE / FULL_DRAG);
            } else if !controls.touch {
                let turn = controls.direction * time.delta_secs();
                let power = (aim.shot.power + turn.x * 0.4).clamp(LEAST_POWER, 1.0);
                aim.shot = Shot::new(aim.shot.angle + turn.y * 30.0, power);
            }
            if (released || by_key) && aim.shot.power >= LEAST_POWER {
                game.fire(aim.shot);
            } else {
                game.pull(aim.shot);
            }
            aim.anchor = aim.anchor.filter(|_| controls.pressing);
        }
        _ => {}
    }
}

fn hint(
    stage: Res<Stage>,
    game: Single<(&Slingshot, &Aim)>,
    mut dots: Query<(&HintDot, &mut Transform, &mut Visibility)>,
) {
    let (game, aim) = *game;
    let shown = game.phase() == Phase::Aiming && !stage.showing && aim.shot.power >= LEAST_POWER;
    let path: Vec<Vec2> = game.trajectory(aim.shot).step_by(HINT_SPACING).skip(1).take(HINT_DOTS).collect();
    for (dot, mut transform, mut visibility) in &mut dots {
        *visibility = if shown { Visibility::Inherited } else { Visibility::Hidden };
        *transform = Transform::from_translation(path[dot.0].extend(9.0)).with_scale(Vec3::splat(0.6));
    }
}

fn stretch(stage: Res<Stage>, game: Single<(&Slingshot, &Aim)>, mut bands: Query<(&Band, &mut Transform)>) {
    let (game, aim) = *game;
    let pulled = game.trajectory(aim.shot).next().filter(|_| game.phase() == Phase::Aiming && !stage.showing);
    let end = pulled.unwrap_or(game.pouch() - Vec2::Y * 0.1 * TILE);
    for (band, mut transform) in &mut bands {
        let tip = game.pouch() + Vec2::X * band.0;
        *transform = Transform::from_translation(tip.midpoint(end).extend(0.8))
            .with_rotation(Quat::from_rotation_z((end - tip).to_angle()))
            .with_scale(Vec3::new(tip.distance(end), 2.0, 1.0));
    }
}

fn report(mut stage: ResMut<Stage>, game: Single<(&Slingshot, &Aim)>) {
    let (game, aim) = *game;
    stage.score = game.score();
    stage.carried =
        aim.birds[aim.birds.len().saturating_sub(game.birds_left())..].iter().map(|&bird| prop(bird)).collect();
}

fn prop(bird: Bird) -> &'static str {
    match bird {
        Bird::Blue => "bird_blue",
        Bird::Yellow => "bird_yellow",
        Bird::Black => "bird_black",
        Bird::White => "bird_white",
        _ => "bird_red",
    }
}

fn end(over: On<GameOver>, games: Query<&Slingshot, With<Aim>>, mut stage: If<ResMut<Stage>>) {
    if let Ok(game) = games.get(over.entity) {
        stage.score = over.score + if over.won { SPARE_BIRD_POINTS * game.birds_left() as u32 } else { 0 };
        stage.end(over.won);
    }
}
