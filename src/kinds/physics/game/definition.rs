//! The one description of each body, from which checks and spawned levels both build theirs.

use super::Frame;
use crate::kinds::physics::{Bird, Body, Level, Material, Piece, PigSize, pieces::octagon};
use rapier2d::prelude::*;

/// The share of gravity that pulls on a bird.
pub(crate) const BIRD_GRAVITY: f32 = 0.48;
const GROUND_DEPTH: f32 = 8.0;
const EGG_SIZE: [f32; 2] = [0.45, 0.58];

/// The part that a body plays.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Piece(Piece),
    Ground,
    Bird(Bird),
    /// One of the two others that a blue bird splits into.
    Twin,
    Egg,
}

impl Role {
    /// Whether it is out of play until it is fired or released.
    pub fn is_projectile(self) -> bool {
        matches!(self, Self::Bird(_) | Self::Twin | Self::Egg)
    }
}

/// A body before it is given to rapier, in level units.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub role: Role,
    pub position: Vector,
    /// Radians anticlockwise.
    pub angle: f32,
    friction: f32,
    pub gravity_scale: f32,
    pub linear_damping: f32,
    outline: Vec<[f32; 2]>,
}

impl Definition {
    pub const ANGULAR_DAMPING: f32 = 0.05;

    /// The level's bodies in their order, the ground, and then each bird followed by what it releases.
    pub fn all(level: &Level) -> Vec<Self> {
        let ground =
            Piece::Platform(2.0 * level.half_width() / Piece::PLATFORM_SIDE, GROUND_DEPTH / Piece::PLATFORM_SIDE);
        let ground =
            Self { role: Role::Ground, ..Self::piece(&Body::new(ground, 0.0, Level::GROUND - GROUND_DEPTH / 2.0)) };
        let mut all: Vec<Self> = level.bodies.iter().map(Self::piece).chain([ground]).collect();
        let mut queue = level.slingshot[0] - 0.4;
        for &bird in &level.birds {
            let [width, height] = bird.size();
            let position = Vector::new(queue - width / 2.0, Level::GROUND + height / 2.0);
            queue -= width + 0.1;
            let released: &[_] = match bird {
                Bird::Blue => &[(Role::Twin, bird.size()); 2],
                Bird::White => &[(Role::Egg, EGG_SIZE)],
                _ => &[],
            };
            all.push(Self::projectile(Role::Bird(bird), bird.size(), position));
            all.extend(released.iter().map(|&(role, size)| Self::projectile(role, size, position)));
        }
        all
    }

    fn piece(body: &Body) -> Self {
        let (friction, gravity_scale, linear_damping) = match body.piece {
            Piece::Block(_, Material::Ice) => (0.74, 0.5, 1.0),
            Piece::Block(..) => (4.0, 0.5, 1.0),
            SMALL_PIG => (0.4, 0.5, 0.0),
            _ => (0.4, 1.0, 0.0),
        };
        Self {
            role: Role::Piece(body.piece),
            position: Vector::new(body.x, body.y),
            angle: body.rotation.to_radians(),
            friction,
            gravity_scale,
            linear_damping,
            outline: body.piece.outline(),
        }
    }

    fn projectile(role: Role, size: [f32; 2], position: Vector) -> Self {
        let outline = octagon(size, size[0] * 0.414);
        Self { role, position, angle: 0.0, friction: 0.4, gravity_scale: BIRD_GRAVITY, linear_damping: 0.0, outline }
    }

    pub fn is_fixed(&self) -> bool {
        matches!(self.role, Role::Ground | Role::Piece(Piece::Platform(..)))
    }

    /// The square root of its friction. Two of these multiplied give the geometric mean of the
    /// frictions, for which bevy_rapier has no rule.
    pub fn grip(&self) -> f32 {
        self.friction.sqrt()
    }

    pub fn mass(&self) -> f32 {
        match self.role {
            Role::Piece(Piece::Block(..)) => self.area(),
            Role::Piece(SMALL_PIG) => 0.1,
            Role::Bird(Bird::Red | Bird::Blue | Bird::Yellow) | Role::Twin => 0.5,
            _ => 1.0,
        }
    }

    fn area(&self) -> f32 {
        let next = self.outline.iter().cycle().skip(1);
        self.outline.iter().zip(next).map(|(a, b)| a[0] * b[1] - b[0] * a[1]).sum::<f32>() / 2.0
    }

    /// The groups that it is in, and those that it hits. Projectiles pass through each other.
    pub fn groups(&self) -> (u32, u32) {
        const PROJECTILES: u32 = 1 << 31;
        if self.role.is_projectile() { (PROJECTILES, !PROJECTILES) } else { (u32::MAX, u32::MAX) }
    }

    /// Its collider, `scale` times as large as in the level.
    pub fn shape(&self, scale: f32) -> SharedShape {
        let corners: Vec<Vector> = self.outline.iter().map(|&corner| Vector::from(corner) * scale).collect();
        let half = corners.iter().fold(Vector::splat(1e-3 * scale), |half, corner| half.max(corner.abs()));
        let polygon = (corners.len() > 4).then(|| SharedShape::convex_hull(&corners)).flatten();
        polygon.unwrap_or_else(|| SharedShape::cuboid(half.x, half.y))
    }

    pub(super) fn insert(&self, world: &mut PhysicsWorld) -> RigidBodyHandle {
        let body = if self.is_fixed() { RigidBodyBuilder::fixed() } else { RigidBodyBuilder::dynamic() };
        let body = body
            .gravity_scale(self.gravity_scale)
            .linear_damping(self.linear_damping)
            .angular_damping(Self::ANGULAR_DAMPING)
            .ccd_enabled(self.role.is_projectile());
        let (member, filter) = self.groups();
        let [member, filter] = [member, filter].map(Group::from_bits_retain);
        let collider = ColliderBuilder::new(self.shape(Frame::USUAL.scale))
            .mass(self.mass())
            .friction(self.grip())
            .friction_combine_rule(CoefficientCombineRule::Multiply)
            .collision_groups(InteractionGroups::new(member, filter, InteractionTestMode::And))
            .active_events(ActiveEvents::COLLISION_EVENTS);
        world.insert(body, collider).0
    }
}

const SMALL_PIG: Piece = Piece::Pig(PigSize::Small);
