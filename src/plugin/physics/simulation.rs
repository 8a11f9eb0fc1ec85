//! Steps each level's rapier context under the referee, and shows the results in the ECS.

use super::{Broke, Exploded, GameOver, Health, Slingshot, spawning::Unattached};
use crate::kinds::physics::{
    Phase, Piece,
    game::{Definition, Referee, Role, TICK},
};
use bevy::prelude::*;
use bevy_rapier2d::{
    plugin::{context::SimulationToRenderTime, systems::writeback_rigid_bodies},
    prelude::*,
};
use rapier2d::pipeline::PhysicsWorld;
use std::mem::swap;

/// The parts of a rapier context.
type Context<'a> = (
    &'a mut RapierContextSimulation,
    &'a mut RapierRigidBodySet,
    &'a mut RapierContextColliders,
    &'a mut RapierContextJoints,
);

/// Where a level's bodies are to be found.
#[derive(Component, Clone)]
pub(super) struct Stage {
    pub context: Entity,
    /// One for each of the referee's actors.
    pub entities: Vec<Entity>,
    pub definitions: Vec<Definition>,
    /// Frames since rapier was given the bodies, up to [`Stage::FIRST_FRAME`] and one more.
    frames: u8,
    /// Seconds that have passed but have not been simulated.
    owed: f32,
    bodies_at_last_tick: usize,
}

impl Stage {
    /// Rapier applies each new component once more on the frame after it takes a body, which
    /// would disturb a simulation that had begun.
    const FIRST_FRAME: u8 = 2;

    pub fn new(context: Entity, entities: Vec<Entity>, definitions: Vec<Definition>) -> Self {
        Self { context, entities, definitions, frames: 0, owed: 0.0, bodies_at_last_tick: 0 }
    }
}

pub(super) fn advance(world: &mut World, stages: &mut QueryState<(), With<Stage>>) {
    if stages.iter(world).next().is_none() {
        return;
    }
    match world.run_system_cached::<Vec<Entity>, _, _>(play) {
        Ok(contexts) => write_back(world, &contexts),
        Err(cause) => warn_once!("physics levels cannot be simulated: {cause}"),
    }
}

/// Runs the ticks that are due in every level, and gives their contexts.
fn play(
    mut levels: Query<(Entity, &mut Slingshot, &mut Stage), Without<Unattached>>,
    mut contexts: Query<(Context, &mut SimulationToRenderTime)>,
    mut bodies: Query<(&RapierRigidBodyHandle, &mut TransformInterpolation, Option<&mut Health>)>,
    mut collisions: MessageWriter<CollisionEvent>,
    time: Res<Time>,
    mut commands: Commands,
) -> Vec<Entity> {
    let mut played = Vec::new();
    for (root, slingshot, stage) in &mut levels {
        let (slingshot, stage) = (slingshot.into_inner(), stage.into_inner());
        let Ok(((simulation, set, colliders, joints), mut lag)) = contexts.get_mut(stage.context) else {
            commands.entity(root).try_remove::<(Slingshot, Stage)>();
            continue;
        };
        stage.frames = (stage.frames + 1).min(Stage::FIRST_FRAME + 1);
        if stage.frames < Stage::FIRST_FRAME {
            continue;
        }
        let mut context = (simulation.into_inner(), set.into_inner(), colliders.into_inner(), joints.into_inner());
        let mut physics = PhysicsWorld::new();
        exchange(&mut context, &mut physics);
        if stage.frames == Stage::FIRST_FRAME {
            for (actor, &entity) in slingshot.referee.actors.iter_mut().zip(&stage.entities) {
                actor.handle = bodies.get(entity).map_or(actor.handle, |(handle, ..)| handle.0);
            }
            slingshot.referee.begin(&stage.definitions, &mut physics);
        }
        stage.owed += time.delta_secs();
        while stage.owed >= TICK {
            stage.owed -= TICK;
            remember_poses(stage, &physics, &mut bodies);
            let mut tick = Tick { root, slingshot, stage, physics: &mut physics, commands: &mut commands };
            collisions.write_batch(tick.run());
        }
        if let Some(shot) = slingshot.pull.take() {
            slingshot.referee.pull(shot, &mut physics);
        }
        for (actor, &entity) in slingshot.referee.actors.iter().zip(&stage.entities) {
            if let Ok((.., Some(mut health))) = bodies.get_mut(entity) {
                health.set_if_neq(Health { left: actor.life.max(0.0), ..*health });
            }
        }
        exchange(&mut context, &mut physics);
        lag.diff = stage.owed - TICK;
        played.push(stage.context);
    }
    played
}

/// Lends a context's contents to the kind of world that the referee knows, or takes them back.
fn exchange((simulation, set, colliders, joints): &mut Context, physics: &mut PhysicsWorld) {
    swap(&mut simulation.integration_parameters, &mut physics.integration_parameters);
    swap(&mut simulation.pipeline, &mut physics.physics_pipeline);
    swap(&mut simulation.islands, &mut physics.islands);
    swap(&mut simulation.broad_phase, &mut physics.broad_phase);
    swap(&mut simulation.narrow_phase, &mut physics.narrow_phase);
    swap(&mut simulation.ccd_solver, &mut physics.ccd_solver);
    swap(&mut set.bodies, &mut physics.bodies);
    swap(&mut colliders.colliders, &mut physics.colliders);
    swap(&mut joints.impulse_joints, &mut physics.impulse_joints);
    swap(&mut joints.multibody_joints, &mut physics.multibody_joints);
}

/// Frames fall between ticks, so bodies are drawn on their way from the poses before the last one.
fn remember_poses(
    stage: &Stage,
    physics: &PhysicsWorld,
    bodies: &mut Query<(&RapierRigidBodyHandle, &mut TransformInterpolation, Option<&mut Health>)>,
) {
    for &entity in &stage.entities {
        if let Ok((handle, mut interpolation, _)) = bodies.get_mut(entity) {
            let moving = physics.bodies.get(handle.0).filter(|body| body.is_enabled() && !body.is_sleeping());
            *interpolation = TransformInterpolation { start: moving.map(|body| *body.position()), end: None };
        }
    }
}

/// One step of one level.
struct Tick<'a, 'w, 's> {
    root: Entity,
    slingshot: &'a mut Slingshot,
    stage: &'a mut Stage,
    physics: &'a mut PhysicsWorld,
    commands: &'a mut Commands<'w, 's>,
}

impl Tick<'_, '_, '_> {
    /// Gives the contacts that began or ended.
    fn run(&mut self) -> Vec<CollisionEvent> {
        let Slingshot { referee, shots, wants_ability, .. } = &mut *self.slingshot;
        let phase = referee.phase();
        if let Some(shot) = shots.pop_front_if(|_| phase == Phase::Aiming) {
            referee.fire(shot, self.physics);
        }
        // A world at rest is left untouched, so that it makes no difference how long a player aims.
        let waiting = !matches!(referee.phase(), Phase::Settling | Phase::Flying);
        if waiting && Referee::is_at_rest(self.physics) && self.physics.bodies.len() == self.stage.bodies_at_last_tick {
            *wants_ability = false;
            return Vec::new();
        }
        let places: Vec<_> = (0..referee.actors.len()).map(|index| referee.position(index, self.physics)).collect();
        self.stage.bodies_at_last_tick = self.physics.bodies.len();
        if std::mem::take(wants_ability) {
            referee.ask_for_ability();
        }
        let contacts = referee.tick(self.physics);
        self.announce(&places, phase);
        contacts.into_iter().filter_map(|contact| self.collision(contact)).collect()
    }

    /// A contact as bevy_rapier reports it, if both bodies are still there.
    fn collision(&self, contact: rapier2d::geometry::CollisionEvent) -> Option<CollisionEvent> {
        let entity = |collider| self.physics.colliders.get(collider).map(RapierContextColliders::entity_from_collider);
        let (first, second) = (entity(contact.collider1())?, entity(contact.collider2())?);
        Some(match contact {
            rapier2d::geometry::CollisionEvent::Started(.., flags) => CollisionEvent::Started(first, second, flags),
            rapier2d::geometry::CollisionEvent::Stopped(.., flags) => CollisionEvent::Stopped(first, second, flags),
        })
    }

    /// Despawns what is gone, and tells the game what happened.
    fn announce(&mut self, places_before: &[Option<Vec2>], phase_before: Phase) {
        let (entity, referee) = (self.root, &self.slingshot.referee);
        for ((actor, &body), place) in referee.actors.iter().zip(&self.stage.entities).zip(places_before) {
            let Some(place) = *place else { continue };
            if !actor.present {
                self.commands.entity(body).try_despawn();
                if let Role::Piece(piece @ (Piece::Block(..) | Piece::Pig(_) | Piece::Tnt)) = actor.role {
                    self.commands.trigger(Broke { entity, piece, at: referee.frame.to_world(place) });
                }
            }
            #[cfg(feature = "render")]
            if matches!(actor.role, Role::Twin | Role::Egg)
                && self.physics.bodies.get(actor.handle).is_some_and(|body| body.is_enabled())
            {
                self.commands.entity(body).try_insert(Visibility::Inherited);
            }
        }
        for &centre in &referee.blasts {
            let radius = referee.rules().blast_radius * referee.frame.scale;
            self.commands.trigger(Exploded { entity, at: referee.frame.to_world(centre), radius });
        }
        if referee.phase() != phase_before && matches!(referee.phase(), Phase::Won | Phase::Lost) {
            self.commands.trigger(GameOver { entity, won: referee.phase() == Phase::Won, score: referee.score });
        }
    }
}

/// Copies poses and velocities to the components. Rapier's own system must do it, or it would take
/// the new transforms for the game's doing; it serves only active contexts.
fn write_back(world: &mut World, contexts: &[Entity]) {
    let mut configurations = world.query::<(Entity, &mut RapierConfiguration)>();
    let mut were_active = Vec::new();
    for (context, mut configuration) in configurations.iter_mut(world) {
        let active = &mut configuration.bypass_change_detection().physics_pipeline_active;
        were_active.push((context, std::mem::replace(active, contexts.contains(&context))));
    }
    let interpolated = TimestepMode::Interpolated { dt: TICK, time_scale: 1.0, substeps: 1 };
    let set_mode = |world: &mut World, mode| {
        std::mem::replace(world.get_resource_or_init::<TimestepMode>().bypass_change_detection(), mode)
    };
    let games_mode = set_mode(world, interpolated);
    if let Err(cause) = world.run_system_cached(writeback_rigid_bodies) {
        warn_once!("physics levels cannot be shown: {cause}");
    }
    set_mode(world, games_mode);
    for (context, active) in were_active {
        if let Some(mut configuration) = world.get_mut::<RapierConfiguration>(context) {
            configuration.bypass_change_detection().physics_pipeline_active = active;
        }
    }
}
