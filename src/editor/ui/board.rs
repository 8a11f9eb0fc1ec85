//! Draws tiles with the built-in art.

use crate::{
    formats::art::{self, Painting, TILE},
    kinds::dungeon::Dungeon,
    level::{Kind, Legend, Pos, Size, Tile},
};
use bevy_egui::egui::{self, Color32, Mesh, Painter, Pos2, Rect, TextureHandle, TextureOptions, Vec2, pos2, vec2};

/// Tiles along each side of the atlas.
const ATLAS_TILES: usize = 16;
/// Each tile repeats its outermost pixels, so that filtering never picks up its neighbour.
const PADDED: usize = TILE + 2;
const ATLAS_SIDE: usize = ATLAS_TILES * PADDED;

/// Crisp when enlarged, and smooth when shrunk.
pub const PIXEL_ART: TextureOptions =
    TextureOptions { minification: egui::TextureFilter::Linear, ..TextureOptions::NEAREST };

/// Where a grid lies on the screen.
#[derive(Clone, Copy)]
pub struct Board {
    /// The top left corner of tile (0, 0).
    pub origin: Pos2,
    /// The side of a tile.
    pub tile: f32,
}

impl Board {
    /// The largest board of `size` that fits in the middle of `area`.
    pub fn fit(area: Rect, size: Size) -> Self {
        let tiles = vec2(size.width as f32, size.height as f32);
        let tile = (area.size() / tiles).min_elem().clamp(0.1, 96.0);
        let tile = if tile >= 12.0 { tile.floor() } else { tile };
        Self { origin: (area.center() - tiles * tile / 2.0).round(), tile }
    }

    /// The board whose tile (0, 0) is this one's (`x`, `y`).
    pub fn shifted(self, x: i32, y: i32) -> Self {
        Self { origin: self.origin + vec2(x as f32, y as f32) * self.tile, ..self }
    }

    pub fn rect(self, pos: Pos) -> Rect {
        Rect::from_min_size(self.origin + vec2(pos.x as f32, pos.y as f32) * self.tile, Vec2::splat(self.tile))
    }

    pub fn area(self, size: Size) -> Rect {
        Rect::from_min_size(self.origin, vec2(size.width as f32, size.height as f32) * self.tile)
    }

    /// The column and row under a point. They may be negative.
    pub fn locate(self, point: Pos2) -> [i32; 2] {
        let tiles = ((point - self.origin) / self.tile).floor();
        [tiles.x as i32, tiles.y as i32]
    }

    /// The tile of a grid that is under a point, or nearest to it.
    pub fn nearest(self, size: Size, point: Pos2) -> Pos {
        let [x, y] = self.locate(point).map(|at| at.max(0) as usize);
        Pos::new(x.min(size.width.saturating_sub(1)), y.min(size.height.saturating_sub(1)))
    }

    pub fn draw(self, painter: &Painter, painting: &Painting) {
        let (size, clip) = (painting.terrain.size(), painter.clip_rect());
        if size.area() == 0 {
            return;
        }
        let (first, last) = (self.nearest(size, clip.min), self.nearest(size, clip.max));
        let visible = (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| Pos::new(x, y)));
        let tiles = visible.map(|pos| (pos, painting.terrain[pos])).chain(painting.things.iter().copied());
        sprites(painter, tiles.map(|(pos, tile)| (self.rect(pos), tile)));
    }

    /// Lays a colour over some tiles, with no seams between them.
    pub fn tint(self, painter: &Painter, tiles: impl IntoIterator<Item = Pos>, colour: Color32) {
        let mut mesh = Mesh::default();
        tiles.into_iter().for_each(|pos| mesh.add_colored_rect(self.rect(pos), colour));
        painter.add(mesh);
    }

    /// Draws a line around a group of tiles.
    pub fn surround(self, painter: &Painter, tiles: &[Pos], colour: Color32) {
        for &pos in tiles {
            let (rect, Pos { x, y }) = (self.rect(pos), pos);
            let sides = [
                ((x.wrapping_sub(1), y), rect.with_max_x(rect.min.x + 2.0)),
                ((x + 1, y), rect.with_min_x(rect.max.x - 2.0)),
                ((x, y.wrapping_sub(1)), rect.with_max_y(rect.min.y + 2.0)),
                ((x, y + 1), rect.with_min_y(rect.max.y - 2.0)),
            ];
            for (_, side) in sides.into_iter().filter(|&(beyond, _)| !tiles.contains(&beyond.into())) {
                painter.rect_filled(side, 0, colour);
            }
        }
    }
}

/// Draws pictures from [`art::tiles`].
pub fn sprites(painter: &Painter, tiles: impl IntoIterator<Item = (Rect, u16)>) {
    let mut mesh = Mesh::with_texture(atlas(painter.ctx()).id());
    for (rect, tile) in tiles {
        let corner = |index: usize| (index * PADDED + 1) as f32;
        let (column, row) = (usize::from(tile) % ATLAS_TILES, usize::from(tile) / ATLAS_TILES);
        let pixels = Rect::from_min_size(pos2(corner(column), corner(row)), Vec2::splat(TILE as f32));
        mesh.add_rect_with_uv(rect, pixels / ATLAS_SIDE as f32, Color32::WHITE);
    }
    painter.add(mesh);
}

/// The terrain of a dungeon tile, and any thing over it.
pub fn swatch(tile: &Tile) -> (u16, Option<u16>) {
    art::swatch(Dungeon::NAME, &Legend::default(), tile)
}

/// Kept in the context, since a texture does not outlive that.
fn atlas(context: &egui::Context) -> TextureHandle {
    let id = egui::Id::new("levelforge atlas");
    context.data(|data| data.get_temp(id)).unwrap_or_else(|| {
        let pixels = Size::new(ATLAS_SIDE, ATLAS_SIDE).positions().map(|Pos { x, y }| {
            let inside = |at: usize| (at % PADDED).clamp(1, TILE) - 1;
            let tile = art::tiles().get(y / PADDED * ATLAS_TILES + x / PADDED);
            let [red, green, blue, alpha] =
                tile.map_or([0; 4], |tile| tile.rgba().as_chunks().0[inside(y) * TILE + inside(x)]);
            Color32::from_rgba_unmultiplied(red, green, blue, alpha)
        });
        let image = egui::ColorImage::new([ATLAS_SIDE; 2], pixels.collect());
        let texture = context.load_texture("levelforge atlas", image, PIXEL_ART);
        context.data_mut(|data| data.insert_temp(id, texture.clone()));
        texture
    })
}
