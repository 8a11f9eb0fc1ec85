use super::{collide::Surroundings, course::Course};
use crate::{
    kinds::platformer::{Platformer, kinematics},
    plugin::{LevelBounds, LevelHandle, marker::OneWay},
};
use bevy::prelude::*;
use bevy_rapier2d::plugin::context::systemparams::ReadRapierContext;

/// Seconds after running off a ledge in which a jump still works.
const COYOTE_TIME: f32 = 0.1;
/// Seconds before landing in which a press of the button is kept.
const JUMP_BUFFER: f32 = 0.12;
/// How near the middle of a tile a runner must pass, in tiles, to be sure that this tile holds it.
const SURE_FOOTED: f32 = 0.15;

/// A character that runs and jumps as a level's rules say, so that it can finish any level proved
/// under them. It collides with every rapier collider that is not a sensor.
///
/// Give it an entity with no parent, and write its [`RunnerInput`]. It waits for the level, appears
/// at the start, and then moves its `Transform`, whose translation is the middle of its body. The
/// level may be moved, but not turned or scaled, and its rules must have
/// [`Movement::Run`](crate::kinds::platformer::Movement::Run).
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component)]
#[require(RunnerInput, Transform::from_xyz(0.0, 0.0, 2.0))]
pub struct Runner {
    #[entities]
    pub(super) level: Entity,
    /// Nothing until it stands on its level.
    #[reflect(ignore, clone)]
    pub(super) body: Option<Body>,
}

/// Places are those of the feet, in world units from the level's entity.
#[derive(Clone, Debug, Default)]
pub(super) struct Body {
    pub feet: Vec2,
    /// In tiles a second.
    pub velocity: Vec2,
    pub is_grounded: bool,
    pub last_safe: Vec2,
    /// Seconds for which input is still ignored.
    pub dazed: f32,
    pub has_finished: bool,
    pub touching: Vec<Entity>,
    /// Whether an autopilot has brought it here.
    pub is_on_route: bool,
    previous: Vec2,
    /// The translation that it was last given, to notice when the game sets another.
    shown: Option<Vec2>,
    coyote: f32,
    buffer: f32,
    was_pressing: bool,
}

/// What a [`Runner`] is told to do.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub struct RunnerInput {
    /// From -1, full speed to the left, to 1.
    pub run: f32,
    /// Whether the jump button is down. A press jumps, and letting go early cuts the jump short.
    pub jump: bool,
}

impl Runner {
    /// Its width and height, in tiles.
    pub const SIZE: Vec2 = Vec2::from_array(kinematics::SIZE);

    /// A runner on the level of an entity with a request, a level handle or [`Endless`](super::Endless).
    pub fn on(level: Entity) -> Self {
        Self { level, body: None }
    }

    /// In tiles a second.
    pub fn velocity(&self) -> Vec2 {
        self.body.as_ref().map_or(Vec2::ZERO, |body| body.velocity)
    }

    /// Whether it stands on something.
    pub fn is_grounded(&self) -> bool {
        self.body.as_ref().is_some_and(|body| body.is_grounded)
    }

    /// Puts it back at the start, or at the oldest part of an endless level.
    pub fn restart(&mut self) {
        self.body = None;
    }
}

impl Body {
    /// Sets it down at rest.
    pub fn put(&mut self, feet: Vec2) {
        let (has_finished, was_pressing) = (self.has_finished, self.was_pressing);
        *self = Self { feet, previous: feet, last_safe: feet, has_finished, was_pressing, ..default() };
    }

    /// Moves it along with its level's contents.
    pub fn shift(&mut self, by: Vec2) {
        [&mut self.feet, &mut self.previous, &mut self.last_safe].into_iter().for_each(|place| *place += by);
        self.shown = None;
    }

    fn step(&mut self, input: RunnerInput, course: &Course, origin: Vec2, around: &Surroundings, seconds: f32) {
        let run = if self.dazed > 0.0 || input.run.is_nan() { 0.0 } else { input.run };
        if input.jump && !std::mem::replace(&mut self.was_pressing, true) && self.dazed <= 0.0 {
            self.buffer = JUMP_BUFFER;
        }
        self.was_pressing = input.jump;
        if self.is_grounded {
            self.coyote = COYOTE_TIME;
        }
        if self.buffer > 0.0 && self.coyote > 0.0 {
            (self.velocity.y, self.buffer, self.coyote) = (course.kinematics.take_off, 0.0, 0.0);
        }
        [&mut self.buffer, &mut self.coyote, &mut self.dazed]
            .into_iter()
            .for_each(|left| *left = (*left - seconds).max(0.0));

        let moved =
            Vec2::from(course.kinematics.advance(self.velocity.as_mut(), run, input.jump, seconds)) * course.tile;
        let mut feet = origin + self.feet;
        if around.slide(&mut feet, Vec2::X, moved.x) {
            self.velocity.x = 0.0;
        }
        let stopped = around.slide(&mut feet, Vec2::Y, moved.y);
        if stopped {
            self.velocity.y = 0.0;
        }
        (self.previous, self.feet, self.is_grounded) = (self.feet, feet - origin, stopped && moved.y < 0.0);

        let column = (self.feet.x - course.route[0].to.x) / course.tile;
        if self.is_grounded && (column - column.round()).abs() < SURE_FOOTED {
            self.last_safe = Vec2::new(course.route[0].to.x + column.round() * course.tile, self.feet.y);
        }
    }
}

pub(super) fn restart_on_new_course(inserted: On<Insert, Course>, mut runners: Query<&mut Runner>) {
    runners.iter_mut().filter(|runner| runner.level == inserted.entity).for_each(|mut runner| runner.restart());
}

pub(super) fn run(
    mut runners: Query<(Entity, &mut Runner, &RunnerInput)>,
    courses: Query<(&Course, &GlobalTransform)>,
    other_levels: Query<(), (With<LevelHandle<Platformer>>, With<LevelBounds>, Without<Course>)>,
    one_way: Query<(), With<OneWay>>,
    rapier: ReadRapierContext,
    time: Res<Time>,
) {
    let Ok(rapier) = rapier.single() else { return };
    let is_one_way = |entity| one_way.contains(entity);
    for (entity, mut runner, &input) in &mut runners {
        let Some((course, level)) = courses.get(runner.level).ok().filter(|(course, _)| course.is_open) else {
            if other_levels.contains(runner.level) {
                warn_once!("the runner {entity} cannot move: its level's rules do not have the movement `Run`");
            }
            continue;
        };
        let around = Surroundings { rapier: &rapier, is_one_way: &is_one_way, runner: entity, tile: course.tile };
        match &mut runner.body {
            Some(body) => body.step(input, course, level.translation().truncate(), &around, time.delta_secs()),
            empty => empty.insert(Body::default()).put(course.route[0].to),
        }
    }
}

/// Draws runners between their last two steps, since frames and steps do not coincide.
pub(super) fn show(
    mut runners: Query<(&mut Runner, &mut Transform)>,
    courses: Query<(&Course, &GlobalTransform)>,
    time: Res<Time<Fixed>>,
) {
    for (mut runner, mut transform) in &mut runners {
        let (Ok((course, level)), Some(body)) = (courses.get(runner.level), &mut runner.body) else { continue };
        let to_middle = level.translation().truncate() + Vec2::Y * Runner::SIZE.y * course.tile / 2.0;
        let set = transform.translation.truncate();
        if body.shown.is_some_and(|shown| shown != set) && set.is_finite() {
            let last_safe = body.last_safe;
            body.put(set - to_middle);
            body.last_safe = last_safe;
        }
        let shown = body.shown.insert(to_middle + body.previous.lerp(body.feet, time.overstep_fraction()));
        transform.translation = shown.extend(transform.translation.z);
    }
}
