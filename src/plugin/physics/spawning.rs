//! A child entity for each of the level's body definitions.

use super::{Block, Health, Pig, Platform, Projectile, Slingshot, Tnt, simulation::Stage};
use crate::{
    kinds::physics::{
        Level, Physics, Piece,
        game::{Definition, Frame, Referee, Role},
    },
    level::Proved,
    plugin::{Layout, spawn::THING_DEPTH},
};
use bevy::prelude::*;
use bevy_rapier2d::{
    plugin::systems::{init_colliders, init_rigid_bodies},
    prelude::*,
};

/// Marks a level whose bodies rapier has not been given yet.
#[derive(Component)]
pub(super) struct Unattached;

pub(in crate::plugin) fn spawn(world: &mut World, root: Entity, proved: &Proved<Physics>, layout: Layout) -> Rect {
    let definitions = Definition::all(proved.level());
    let mut referee = Referee::new(proved.level(), proved.rules(), &definitions);
    referee.frame.scale = layout.tile_size;
    let view = view(proved.level(), &definitions);
    #[cfg(feature = "render")]
    super::looks::scenery(world, root, proved.level(), view, layout);

    // Left inactive so that rapier's own systems do not step it.
    let configuration =
        RapierConfiguration { physics_pipeline_active: false, ..RapierConfiguration::new(layout.tile_size) };
    let context = (Name::new("Physics"), RapierContextSimulation::default(), configuration, ChildOf(root));
    let context = world.spawn(context).id();
    let actors = definitions.iter().zip(&referee.actors);
    let entities = actors.map(|(definition, actor)| spawn_body(world, root, definition, actor.life, layout)).collect();
    if let Ok(mut root) = world.get_entity_mut(root) {
        root.insert((Slingshot::new(referee), Stage::new(context, entities, definitions), Unattached));
    }
    Rect { min: view.min * layout.tile_size, max: view.max * layout.tile_size }
}

/// What a camera should show, in level units: every body, the waiting birds and some sky.
fn view(level: &Level, definitions: &[Definition]) -> Rect {
    let [low, high] = level.bounds();
    let birds = definitions.iter().filter(|definition| definition.role.is_projectile());
    let left = birds.map(|bird| bird.position.x).fold(low[0], f32::min);
    Rect::new(left - 1.0, Level::GROUND - 1.0, high[0] + 1.5, (high[1] + 1.5).max(Level::GROUND + 7.0))
}

fn spawn_body(world: &mut World, root: Entity, definition: &Definition, life: f32, layout: Layout) -> Entity {
    let depth = match definition.role {
        Role::Ground | Role::Piece(Piece::Platform(..)) => 0.25,
        Role::Piece(_) => 1.0,
        Role::Bird(_) | Role::Twin | Role::Egg => 1.5,
    };
    let transform = Transform::from_translation((definition.position * layout.tile_size).extend(depth * THING_DEPTH));
    let (member, filter) = definition.groups();
    #[cfg(feature = "render")]
    let looks = super::looks::body(world, definition.role, layout);
    let mut body = world.spawn((
        Name::new(name(definition.role)),
        transform.with_rotation(Quat::from_rotation_z(definition.angle)),
        TransformInterpolation::default(),
        Velocity::zero(),
        GravityScale(definition.gravity_scale),
        Damping { linear_damping: definition.linear_damping, angular_damping: Definition::ANGULAR_DAMPING },
        Ccd { enabled: definition.role.is_projectile() },
        ColliderMassProperties::Mass(definition.mass()),
        ColliderScale::Absolute(Vec2::ONE),
        Friction { coefficient: definition.grip(), combine_rule: CoefficientCombineRule::Multiply },
        CollisionGroups::new(Group::from_bits_retain(member), Group::from_bits_retain(filter)),
        ActiveEvents::COLLISION_EVENTS,
        ChildOf(root),
    ));
    #[cfg(feature = "render")]
    if let Some(looks) = looks {
        body.insert(looks);
    }
    if life.is_finite() {
        body.insert(Health { left: life, full: life });
    }
    let entity = body.id();
    // Last, so that a game's observer of the marker sees the whole body.
    match definition.role {
        Role::Piece(Piece::Block(form, material)) => body.insert(Block { form, material }),
        Role::Piece(Piece::Pig(size)) => body.insert(Pig { size }),
        Role::Piece(Piece::Tnt) => body.insert(Tnt),
        Role::Piece(Piece::Platform(..)) | Role::Ground => body.insert(Platform),
        Role::Bird(_) | Role::Twin | Role::Egg => body.insert(Projectile),
    };
    entity
}

/// What the entity is called, and the name under which a game can replace its picture.
pub(super) fn name(role: Role) -> String {
    let name = match role {
        Role::Piece(Piece::Block(_, material)) => format!("block_{material:?}"),
        Role::Piece(Piece::Pig(_)) => "pig".to_owned(),
        Role::Piece(Piece::Tnt) => "tnt".to_owned(),
        Role::Piece(Piece::Platform(..)) => "slab".to_owned(),
        Role::Ground => "earth".to_owned(),
        Role::Bird(bird) => format!("bird_{bird:?}"),
        Role::Twin => "bird_blue".to_owned(),
        Role::Egg => "egg".to_owned(),
    };
    name.to_lowercase()
}

/// Gives new levels' bodies to rapier, now that their place in the world is known.
pub(super) fn attach(world: &mut World, new: &mut QueryState<Entity, With<Unattached>>) {
    for root in new.iter(world).collect::<Vec<_>>() {
        let Ok(mut level) = world.get_entity_mut(root) else { continue };
        level.remove::<Unattached>();
        let (scale, _, origin) =
            level.get::<GlobalTransform>().copied().unwrap_or_default().to_scale_rotation_translation();
        let Some(mut slingshot) = level.get_mut::<Slingshot>() else { continue };
        let frame = Frame { origin: origin.truncate(), scale: slingshot.referee.frame.scale * scale.x.abs() };
        slingshot.referee.frame = frame;
        let Some(Stage { context, entities, definitions, .. }) = level.get::<Stage>().cloned() else { continue };
        for (entity, definition) in entities.into_iter().zip(definitions) {
            let Ok(mut body) = world.get_entity_mut(entity) else { continue };
            let kind = if definition.is_fixed() { RigidBody::Fixed } else { RigidBody::Dynamic };
            body.insert((kind, Collider::from(definition.shape(frame.scale)), RapierContextEntityLink(context)));
            // One at a time, because rapier's results depend on the order of its bodies.
            if let Err(cause) =
                world.run_system_cached(init_rigid_bodies).and_then(|()| world.run_system_cached(init_colliders))
            {
                warn!("a physics level cannot be given to rapier: {cause}");
            }
        }
    }
}
