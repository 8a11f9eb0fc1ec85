//! The built-in pixel art, read from the text sprites in `assets/art`.

// Much of it is only for drawing in Bevy.
#![cfg_attr(not(feature = "editor"), allow(dead_code, unused_imports))]

mod backdrop;
mod bodies;
mod picture;
mod props;
mod render;
mod sheet;
mod tileset;

pub use picture::Picture;
pub use props::sprite;
pub use render::picture;

pub(crate) use backdrop::backdrop;
pub(crate) use bodies::{bird, body, egg, slingshot};
pub(crate) use render::tile_strip;
pub(crate) use tileset::{Painting, paint, swatch, tiles};

/// The side of a tile's picture in pixels.
pub(crate) const TILE: usize = 16;
/// The pixels in one unit of a physics level.
pub(crate) const PIXELS_PER_UNIT: f32 = 32.0;
