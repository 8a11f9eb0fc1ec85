use super::{
    Died, Runner,
    course::{Course, Leg},
};
use crate::{
    kinds::platformer::{Direction, Platformer, Stream, kinematics::Kinematics},
    level::{Error, Kind, Request},
    plugin::{Layout, LevelBounds, events, marker::LevelPart, spawn},
};
use bevy::prelude::*;
use std::collections::VecDeque;

/// Tiles of level that are kept ahead of the foremost player, and behind the hindmost.
const AHEAD: f32 = 48.0;
const BEHIND: f32 = 48.0;
/// The most pieces that are made in one frame.
const PIECES_PER_FRAME: usize = 4;
/// Tiles after which everything is moved back, before positions lose their precision.
const RECENTRE_AFTER: f32 = 4096.0;
const FIRST_DIFFICULTY: f64 = 0.2;
/// What a segment passed without a death adds to the difficulty, and what a death takes off.
const HARDER: f64 = 0.05;
const EASIER: f64 = 0.1;

/// A level without end. Proved segments are spawned as its children ahead of its players, and
/// despawned behind them.
///
/// Its players are the [`Runner`]s on it, and any entity that it is told to [follow](Self::follow).
/// It starts at its entity, and gets [`LevelReady`](crate::plugin::LevelReady) once, or
/// [`LevelFailed`](crate::plugin::LevelFailed). Insert another to start again.
#[derive(Component)]
#[require(Layout)]
pub struct Endless {
    request: Request<Platformer>,
    difficulty: f64,
    adaptive: bool,
    followed: Option<Entity>,
    stream: Option<Stream>,
    has_failed: bool,
    pieces: VecDeque<Laid>,
    passed: u64,
    died_here: bool,
}

/// A piece that is spawned.
struct Laid {
    entity: Entity,
    area: Rect,
    legs: usize,
    is_passed: bool,
}

/// An endless level has moved its segments and players, to keep them near the origin. Move the
/// camera, and anything else that is among them, by as much.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct Recentred {
    /// The level.
    pub entity: Entity,
    /// The move, in world units.
    pub by: Vec2,
}

/// Takes the request's seed, rules and model; see [`Stream::new`].
impl From<Request<Platformer>> for Endless {
    fn from(request: Request<Platformer>) -> Self {
        let (followed, stream, has_failed, pieces, passed, died_here) = default();
        Self {
            request,
            difficulty: FIRST_DIFFICULTY,
            adaptive: true,
            followed,
            stream,
            has_failed,
            pieces,
            passed,
            died_here,
        }
    }
}

impl Endless {
    /// An endless level with the default rules.
    pub fn seed(seed: u64) -> Self {
        Request::seed(seed).into()
    }

    /// Whether the difficulty rises with each segment passed without a death, and falls with each
    /// death. It does by default.
    #[must_use]
    pub fn adaptive(self, adaptive: bool) -> Self {
        Self { adaptive, ..self }
    }

    /// Also keeps up with an entity that has no parent, such as a game's own character.
    #[must_use]
    pub fn follow(self, entity: Entity) -> Self {
        Self { followed: Some(entity), ..self }
    }

    /// The difficulty of the next segment to be made, from 0 to 1.
    pub fn difficulty(&self) -> f64 {
        self.difficulty
    }

    /// Sets that difficulty, within 0 to 1. NaN is ignored.
    pub fn set_difficulty(&mut self, difficulty: f64) {
        if !difficulty.is_nan() {
            self.difficulty = difficulty.clamp(0.0, 1.0);
        }
    }

    /// The segments that a player has passed.
    pub fn passed(&self) -> u64 {
        self.passed
    }

    fn forward(&self) -> Vec2 {
        if self.request.rules.direction == Direction::Vertical { Vec2::Y } else { Vec2::X }
    }

    fn end(&self) -> f32 {
        self.pieces.back().map_or(0.0, |piece| piece.area.max.dot(self.forward()))
    }

    fn pass(&mut self, foremost: f32) {
        let forward = self.forward();
        while let Some(piece) =
            self.pieces.iter_mut().find(|piece| !piece.is_passed && piece.area.max.dot(forward) < foremost)
        {
            piece.is_passed = true;
            self.passed += 1;
            if !std::mem::take(&mut self.died_here) && self.adaptive {
                self.set_difficulty(self.difficulty + HARDER);
            }
        }
    }
}

pub(super) fn ease_off(died: On<Died>, runners: Query<&Runner>, mut levels: Query<&mut Endless>) {
    let level = runners.get(died.entity).ok().and_then(|runner| levels.get_mut(runner.level).ok());
    if let Some(mut endless) = level.filter(|endless| endless.adaptive) {
        let easier = endless.difficulty - EASIER;
        endless.set_difficulty(easier);
        endless.died_here = true;
    }
}

/// Takes away the pieces of an endless level that is replaced or removed.
pub(super) fn clear(old: On<Discard, Endless>, levels: Query<&Endless>, mut commands: Commands) {
    let pieces = levels.get(old.entity).into_iter().flat_map(|endless| &endless.pieces);
    pieces.for_each(|piece| commands.entity(piece.entity).try_despawn());
    commands.entity(old.entity).try_remove::<(Course, LevelBounds)>();
}

pub(super) fn stream(
    mut levels: Query<(Entity, &mut Endless, Option<&mut Course>, &Layout, &GlobalTransform)>,
    mut runners: Query<(Entity, &mut Runner)>,
    transforms: Query<&Transform>,
    mut commands: Commands,
) {
    for (entity, mut endless, mut course, &layout, origin) in &mut levels {
        let (forward, tile) = (endless.forward(), layout.tile_size);
        let bodies =
            runners.iter().filter(|(_, runner)| runner.level == entity).filter_map(|(_, runner)| runner.body.as_ref());
        let followed = endless.followed.filter(|_| course.is_some()).and_then(|followed| transforms.get(followed).ok());
        let followed = followed.map(|followed| (followed.translation - origin.translation()).truncate());
        let places =
            bodies.flat_map(|body| [body.feet, body.last_safe]).chain(followed).map(|place| place.dot(forward));
        let (hindmost, foremost) = places.fold((f32::MAX, 0.0_f32), |(low, high), at| (low.min(at), high.max(at)));
        let hindmost = hindmost.min(foremost);
        endless.pass(foremost);

        let mut first_course = None;
        let mut changed = false;
        for _ in 0..PIECES_PER_FRAME {
            if endless.has_failed || endless.end() >= foremost + AHEAD * tile {
                break;
            }
            match lay(&mut endless, entity, layout, &mut commands) {
                Ok(more) => match course.as_deref_mut().or(first_course.as_mut()) {
                    Some(course) => course.route.extend(more.route),
                    None => first_course = Some(more),
                },
                Err(error) => {
                    endless.has_failed = true;
                    events::announce_failure(&mut commands, entity, error);
                }
            }
            changed = true;
        }

        if let Some(course) = &mut course {
            while endless.pieces.len() > 2 && endless.pieces[0].area.max.dot(forward) < hindmost - BEHIND * tile {
                let Some(piece) = endless.pieces.pop_front() else { break };
                commands.entity(piece.entity).try_despawn();
                course.route.drain(..piece.legs);
                course.dropped += piece.legs as u64;
                changed = true;
            }
            let start = endless.pieces[0].area.min.dot(forward);
            if start >= RECENTRE_AFTER * tile {
                let by = -start * forward;
                let mut moved = Vec::from_iter(endless.followed);
                for (runner_entity, mut runner) in runners.iter_mut().filter(|(_, runner)| runner.level == entity) {
                    runner.body.iter_mut().for_each(|body| body.shift(by));
                    moved.extend(Some(runner_entity).filter(|_| endless.followed != Some(runner_entity)));
                }
                for piece in &mut endless.pieces {
                    piece.area = Rect { min: piece.area.min + by, max: piece.area.max + by };
                    moved.push(piece.entity);
                }
                course.route.iter_mut().for_each(|leg| leg.to += by);
                // Queued, since this frame's pieces do not exist yet.
                for moved in moved {
                    commands.queue(move |world: &mut World| {
                        world
                            .get_mut::<Transform>(moved)
                            .into_iter()
                            .for_each(|mut at| at.translation += by.extend(0.0));
                    });
                }
                commands.trigger(Recentred { entity, by });
            }
            course.floor = endless.pieces[0].area.min.y;
        }
        let bounds = endless.pieces.iter().map(|piece| piece.area).reduce(|all, area| all.union(area));
        if let Some(bounds) = bounds.filter(|_| changed) {
            commands.entity(entity).try_insert(LevelBounds(bounds));
        }
        if let Some(course) = first_course {
            commands.entity(entity).try_insert(course);
            commands.queue(move |world: &mut World| events::announce_ready(world, entity));
        }
    }
}

/// Makes and spawns the next piece, and gives a course of that piece alone.
fn lay(endless: &mut Endless, level: Entity, layout: Layout, commands: &mut Commands) -> Result<Course, Error> {
    let stream = match &mut endless.stream {
        Some(stream) => stream,
        none => none.insert(Stream::new(&endless.request)?),
    };
    let piece = stream.next_piece(endless.difficulty)?;
    let (rules, size, tile, forward) =
        (endless.request.rules.clone(), piece.level.size(), layout.tile_size, endless.forward());
    let kinematics =
        Kinematics::of(&rules.movement).ok_or_else(|| Error::setting("rules", "they have no movement `Run`"))?;
    let extent = Vec2::new(size.width as f32, size.height as f32) * tile;
    let centre = forward * (endless.end() + extent.dot(forward) / 2.0);
    // Each route begins with the end of the one before.
    let waypoints = piece.route.iter().skip(usize::from(piece.offset > 0));
    let route: VecDeque<Leg> = waypoints.map(|to| Leg::new(to, size, centre, tile)).collect();

    let place = Transform::from_translation(centre.extend(0.0));
    let entity = commands.spawn((Name::new("Segment"), LevelPart, layout, place, ChildOf(level))).id();
    commands.queue(move |world: &mut World| {
        if world.get_entity(entity).is_ok() {
            spawn::grid(world, entity, Platformer::NAME, &piece.level, &rules.tiles, layout);
        }
    });
    let area = Rect::from_center_size(centre, extent);
    endless.pieces.push_back(Laid { entity, area, legs: route.len(), is_passed: false });
    Ok(Course { kinematics, tile, route, dropped: 0, has_end: false, floor: area.min.y, is_open: false })
}
