use crate::level::{Pos, Size};
use bevy::prelude::*;

/// How large a level is spawned. It is read when the level spawns.
///
/// A grid is centred on its entity, with its first row at the top.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Default)]
#[require(Transform)]
#[cfg_attr(feature = "render", require(Visibility))]
#[non_exhaustive]
pub struct Layout {
    /// The side of a tile in world units; 32 by default.
    pub tile_size: f32,
}

impl Default for Layout {
    fn default() -> Self {
        Self::new(32.0)
    }
}

impl Layout {
    /// Tiles of `tile_size` world units.
    pub const fn new(tile_size: f32) -> Self {
        Self { tile_size }
    }

    /// The centre of a tile in a grid of `size`, relative to the level's entity.
    pub fn centre(self, size: Size, pos: Pos) -> Vec2 {
        self.area(size, pos, Size::new(1, 1)).center()
    }

    /// The tile of a grid of `size` that holds a point relative to the level's entity.
    pub fn tile_at(self, size: Size, point: Vec2) -> Option<Pos> {
        let tiles = Vec2::new(point.x, -point.y) / self.tile_size + extent(size) / 2.0;
        let pos = Pos::new(tiles.x as usize, tiles.y as usize);
        (tiles.cmpge(Vec2::ZERO).all() && size.contains(pos)).then_some(pos)
    }

    /// The rectangle that a block of tiles covers in a grid of `size`.
    pub(crate) fn area(self, size: Size, top_left: Pos, block: Size) -> Rect {
        let corner = Vec2::new(top_left.x as f32, top_left.y as f32) - extent(size) / 2.0;
        let to_world = Vec2::new(self.tile_size, -self.tile_size);
        Rect::from_corners(corner * to_world, (corner + extent(block)) * to_world)
    }
}

fn extent(size: Size) -> Vec2 {
    Vec2::new(size.width as f32, size.height as f32)
}

/// The rectangle that a spawned level covers, relative to its entity.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Deref, Reflect)]
#[reflect(Component)]
pub struct LevelBounds(pub Rect);

/// Keeps a level from spawning children, for a game that builds its own from the data.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct DataOnly;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tiles_and_points_convert_both_ways() {
        let (layout, size) = (Layout::new(10.0), Size::new(4, 3));
        assert_eq!(layout.centre(size, Pos::new(0, 0)), Vec2::new(-15.0, 10.0));
        for pos in size.positions() {
            assert_eq!(layout.tile_at(size, layout.centre(size, pos)), Some(pos));
        }
        for outside in [Vec2::new(-21.0, 0.0), Vec2::new(0.0, -16.0), Vec2::NAN] {
            assert_eq!(layout.tile_at(size, outside), None);
        }
    }
}
