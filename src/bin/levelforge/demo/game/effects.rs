//! Props, particles and idle animation.

use super::{Dice, Stage, TILE, stage::Piece};
use bevy::{platform::collections::HashMap, prelude::*};
use bevy_levelforge::{formats, prelude::*};
use std::f32::consts::TAU;

pub const GOLD: Color = Color::srgb_u8(0xfb, 0xd0, 0x4a);
pub const RED: Color = Color::srgb_u8(0xdc, 0x44, 0x44);
pub const BLUE: Color = Color::srgb_u8(0x3b, 0x7f, 0xe0);
const VIOLET: Color = Color::srgb_u8(0xc7, 0x95, 0xec);
const DUST: Color = Color::srgb_u8(0xcf, 0xd9, 0xe6);
/// The tint of whoever follows a proof.
pub const GHOST: Color = Color::srgba(0.6, 1.0, 1.0, 0.7);

const PROPS: [&str; 22] = [
    "hero",
    "hero_step",
    "runner",
    "runner_step",
    "runner_jump",
    "slash",
    "heart",
    "heart_empty",
    "key",
    "door_open",
    "coin",
    "soldier_blue",
    "soldier_red",
    "banner_blue",
    "banner_red",
    "cursor",
    "dot",
    "bird_red",
    "bird_blue",
    "bird_yellow",
    "bird_black",
    "bird_white",
];

pub fn plugin(app: &mut App) {
    app.init_resource::<Props>()
        .add_message::<Burst>()
        .add_observer(|added: On<Add, (marker::Key, marker::Treasure, marker::Enemy)>, mut commands: Commands| {
            commands.entity(added.entity).try_insert(Breathes);
        })
        .add_systems(Update, (fade, breathe));
}

/// The built-in props by name.
#[derive(Resource)]
pub struct Props(HashMap<&'static str, Handle<Image>>);

impl FromWorld for Props {
    fn from_world(world: &mut World) -> Self {
        let mut images = world.get_resource_or_init::<Assets<Image>>();
        Self(PROPS.into_iter().filter_map(|name| Some((name, images.add(formats::sprite(name)?)))).collect())
    }
}

impl Props {
    pub fn image(&self, name: &str) -> Handle<Image> {
        self.0.get(name).cloned().unwrap_or_default()
    }

    /// A prop at the size of a tile.
    pub fn sprite(&self, name: &str) -> Sprite {
        Sprite { image: self.image(name), custom_size: Some(Vec2::splat(TILE)), ..default() }
    }

    pub fn dot(&self, color: Color) -> Sprite {
        Sprite { color, custom_size: Some(Vec2::splat(TILE / 4.0)), ..self.sprite("dot") }
    }
}

/// What happened, which decides how it looks and sounds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cue {
    Dust,
    Prize,
    Foe,
    Wound,
    Blast,
}

/// Asks for a spray of particles, and its sound.
#[derive(Message, Clone, Copy)]
pub struct Burst {
    pub place: Vec2,
    pub cue: Cue,
    pub count: usize,
    pub points: u32,
}

impl Burst {
    pub fn new(place: Vec2, cue: Cue, count: usize) -> Self {
        Self { place, cue, count, points: 0 }
    }

    /// Adds to the score, and shows that at the burst.
    pub fn earning(self, points: u32, stage: &mut Stage) -> Self {
        stage.score += points;
        Self { points, ..self }
    }

    pub fn spawn(self, props: &Props, dice: &mut Dice, commands: &mut Commands) {
        // Larger bursts fly further.
        let speed = TILE * (self.count as f32).sqrt() * 1.3;
        for _ in 0..self.count {
            let velocity = Vec2::from_angle(dice.unit() as f32 * TAU) * speed * dice.uniform(0.3, 1.0) as f32;
            let transform = Transform::from_translation(self.place.extend(20.0));
            let colour = match self.cue {
                Cue::Dust => DUST,
                Cue::Prize => GOLD,
                Cue::Foe => VIOLET,
                Cue::Wound => RED,
                Cue::Blast => GOLD.mix(&RED, dice.unit() as f32),
            };
            commands.spawn((props.dot(colour), transform, Fading::new(dice.uniform(0.3, 0.6) as f32, velocity)));
        }
    }
}

/// Drifts, fades and goes.
#[derive(Component)]
#[require(Piece)]
pub struct Fading {
    life: Timer,
    velocity: Vec2,
}

impl Fading {
    pub fn new(seconds: f32, velocity: Vec2) -> Self {
        Self { life: Timer::from_seconds(seconds, TimerMode::Once), velocity }
    }
}

fn fade(time: Res<Time>, mut all: Query<(Entity, &mut Fading, &mut Transform, &mut Sprite)>, mut commands: Commands) {
    for (entity, mut fading, mut transform, mut sprite) in &mut all {
        let left = fading.life.tick(time.delta()).fraction_remaining();
        transform.translation += (fading.velocity * left * time.delta_secs()).extend(0.0);
        sprite.color.set_alpha(left.sqrt());
        if fading.life.is_finished() {
            commands.entity(entity).try_despawn();
        }
    }
}

#[derive(Component)]
struct Breathes;

fn breathe(time: Res<Time>, mut things: Query<(&marker::Thing, &mut Transform), With<Breathes>>) {
    for (thing, mut transform) in &mut things {
        let swell = 0.05 * (time.elapsed_secs() * 5.0 + (thing.pos.x * 3 + thing.pos.y) as f32).sin();
        transform.scale = Vec3::new(1.0 - swell, 1.0 + swell, 1.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_prop_has_a_picture() {
        assert_eq!(Props::from_world(&mut World::new()).0.len(), PROPS.len());
    }
}
