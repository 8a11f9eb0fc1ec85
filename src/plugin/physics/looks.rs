//! Sprites for a physics level.

use super::spawning::name;
use crate::{
    formats::{
        Picture,
        art::{self, PIXELS_PER_UNIT},
    },
    kinds::physics::{Bird, Level, game::Role},
    plugin::{Layout, draw, spawn::THING_DEPTH},
};
use bevy::prelude::*;

/// The backdrop's edges lie on multiples of this, so that most levels share one picture.
const BACKDROP_STEP: f32 = 6.0;

/// A body's sprite, in an app that draws. What a bird releases is hidden until it does.
pub(super) fn body(world: &mut World, role: Role, layout: Layout) -> Option<(Sprite, Visibility)> {
    let (name, key) = (name(role), format!("{role:?}"));
    let sprite = match role {
        Role::Ground => return None,
        Role::Piece(piece) => sprite(world, &name, &key, piece.size().into(), layout, || art::body(piece)),
        Role::Bird(bird) => natural(world, &name, art::bird(bird), layout),
        Role::Twin => natural(world, &name, art::bird(Bird::Blue), layout),
        Role::Egg => natural(world, &name, art::egg(), layout),
    };
    let released_later = matches!(role, Role::Twin | Role::Egg);
    Some((sprite?, if released_later { Visibility::Hidden } else { Visibility::Inherited }))
}

/// The sky, the ground and the slingshot.
pub(super) fn scenery(world: &mut World, root: Entity, level: &Level, view: Rect, layout: Layout) {
    let reach = |length: f32| (length / BACKDROP_STEP).ceil() * BACKDROP_STEP;
    let side = reach(level.half_width().max(-view.min.x).max(view.max.x));
    let sky = Rect::new(-side, Level::GROUND, side, Level::GROUND + reach(view.height() + 4.0).max(18.0));
    let earth = Rect::new(-side, Level::GROUND - BACKDROP_STEP, side, Level::GROUND);
    let place = |world: &mut World, name: &'static str, sprite: Option<Sprite>, centre: Vec2, depth: f32| {
        let transform = Transform::from_translation((centre * layout.tile_size).extend(depth * THING_DEPTH));
        if let Some(sprite) = sprite {
            world.spawn((Name::new(name), sprite, transform, ChildOf(root)));
        }
    };
    // The earth is in front of the platforms, which are partly buried.
    for (name, area, depth) in [("sky", sky, 0.0), ("earth", earth, 0.5)] {
        let picture = || art::backdrop([area.min.into(), area.max.into()]);
        let sprite = sprite(world, name, &format!("backdrop {area:?}"), area.size(), layout, picture);
        place(world, name, sprite, area.center(), depth);
    }
    let picture = art::slingshot();
    let centre = Vec2::from(level.slingshot) + Vec2::Y * (size(&picture).y / 2.0 - 1.0);
    let sprite = natural(world, "slingshot", picture, layout);
    place(world, "slingshot", sprite, centre, 0.75);
}

fn size(picture: &Picture) -> Vec2 {
    Vec2::new(picture.width() as f32, picture.height() as f32) / PIXELS_PER_UNIT
}

fn natural(world: &mut World, name: &str, picture: Picture, layout: Layout) -> Option<Sprite> {
    sprite(world, name, &format!("physics {name}"), size(&picture), layout, || picture)
}

fn sprite(
    world: &mut World,
    name: &str,
    key: &str,
    size: Vec2,
    layout: Layout,
    picture: impl FnOnce() -> Picture,
) -> Option<Sprite> {
    Some(Sprite {
        image: draw::image(world, name, key, picture)?,
        custom_size: Some(size * layout.tile_size),
        ..default()
    })
}
