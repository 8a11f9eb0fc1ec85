//! Draws a whole level into one picture.

use super::{
    PIXELS_PER_UNIT, Picture, TILE,
    backdrop::scenery,
    bodies::{Skin, bird, slingshot},
    picture::{Colour, over},
    tileset::{paint, swatch, tiles},
};
use crate::{
    kinds::physics::{Level, Piece},
    level::{Error, Grid, Kind, Legend, Pos},
};
use std::any::Any;

const MAX_SIDE: usize = 1 << 14;
const MAX_PIXELS: usize = 1 << 24;
/// The most pixels in a physics scene, and in the boxes around its bodies.
const MAX_SCENE_PIXELS: f32 = (1 << 22) as f32;

/// Draws a level, playable or not, with the built-in art.
///
/// A tile is 16 pixels square and a unit of a physics level is 32 pixels long. A level too large for
/// that is drawn smaller, so that no side is over 16,384 pixels and the area is not over 2²⁴.
pub fn picture<K: Kind>(level: &K::Level, rules: &K::Rules) -> Result<Picture, Error> {
    if let Some(level) = (level as &dyn Any).downcast_ref::<Level>() {
        return scene(level);
    }
    match K::to_grid(level) {
        Some(grid) if grid.size().area() > 0 => Ok(tiled(K::NAME, &grid, &K::legend(rules))),
        _ => Err(Error::input(format!("this {} level has no tiles to draw", K::NAME))),
    }
}

/// One square for each tile of a legend, side by side.
pub(crate) fn tile_strip(kind: &str, legend: &Legend) -> Picture {
    let swatches: Vec<_> = legend.tiles().iter().map(|tile| swatch(kind, legend, tile)).collect();
    Picture::from_fn(swatches.len() * TILE, TILE, |x, y| layered(tiles(), swatches[x / TILE], x % TILE, y))
}

fn layered(pictures: &[Picture], (terrain, thing): (u16, Option<u16>), x: usize, y: usize) -> Colour {
    let pixel = |tile: u16| pictures[usize::from(tile)].at(x, y);
    thing.map_or(pixel(terrain), |thing| over(pixel(thing), pixel(terrain)))
}

fn tiled(kind: &str, grid: &Grid, legend: &Legend) -> Picture {
    let size = |shrink: usize| [grid.width(), grid.height()].map(|side| (side * TILE).div_ceil(shrink));
    let fits = |[width, height]: [usize; 2]| width.max(height) <= MAX_SIDE && width * height <= MAX_PIXELS;
    let mut shrink = 1;
    while !fits(size(shrink)) {
        shrink *= 2;
    }
    // Once a tile is down to one pixel, tiles are skipped.
    let (side, stride) = ((TILE / shrink).max(1), (shrink / TILE).max(1));
    let shrunk: Vec<Picture>;
    let pictures = if side == TILE {
        tiles()
    } else {
        shrunk = tiles().iter().map(|tile| tile.shrunk(TILE / side)).collect();
        &shrunk
    };
    let painting = paint(kind, grid, legend);
    let mut layers = painting.terrain.map(|&terrain| (terrain, None));
    for (pos, thing) in painting.things {
        layers[pos].1 = Some(thing);
    }
    let [width, height] = size(shrink);
    Picture::from_fn(width, height, |x, y| {
        layered(pictures, layers[Pos::new(x / side * stride, y / side * stride)], x % side, y % side)
    })
}

fn scene(level: &Level) -> Result<Picture, Error> {
    let queue = &level.birds[..level.birds.len().min(Level::MAX_BIRDS)];
    let [low, high] = level.bounds();
    let behind = queue.iter().skip(1).map(|bird| bird.size()[0] + 0.15).sum::<f32>();
    let area = [[low[0].min(level.slingshot[0] - behind) - 1.0, low[1] - 0.5], [high[0] + 1.5, high[1].max(1.5) + 1.0]];
    let mut canvas = Canvas::new(level, area.map(|corner| corner.map(f32::round)))?;

    let scenery = canvas.picture.clone();
    let is_platform = |piece| matches!(piece, Piece::Platform(..));
    for platforms in [true, false] {
        for body in level.bodies.iter().filter(|body| is_platform(body.piece) == platforms) {
            let (skin, (sin, cos)) = (Skin::of(body.piece), libm::sincosf(body.rotation.to_radians()));
            canvas.draw(body.bounds(), |x, y| {
                let (x, y) = ((x - body.x) * PIXELS_PER_UNIT, (y - body.y) * PIXELS_PER_UNIT);
                skin.at([x * cos + y * sin, y * cos - x * sin])
            });
        }
        if platforms {
            canvas.bury(&scenery);
        }
    }

    let [x, y] = level.slingshot;
    canvas.stand(&slingshot(), x, y - 1.0);
    let mut waiting_at = x - 0.5;
    for (turn, &kind) in queue.iter().enumerate() {
        let [width, height] = kind.size();
        if turn == 0 {
            canvas.stand(&bird(kind), level.pouch()[0], level.pouch()[1] - height / 2.0);
        } else {
            canvas.stand(&bird(kind), waiting_at - width / 2.0, Level::GROUND);
            waiting_at -= width + 0.15;
        }
    }
    Ok(canvas.picture)
}

/// A picture of a rectangle of a physics world.
struct Canvas {
    picture: Picture,
    top_left: [f32; 2],
    pixels_per_unit: f32,
}

impl Canvas {
    fn new(level: &Level, [low, high]: [[f32; 2]; 2]) -> Result<Self, Error> {
        let extent = |[low, high]: [[f32; 2]; 2]| (high[0] - low[0]) * (high[1] - low[1]);
        let (width, height) = (high[0] - low[0], high[1] - low[1]);
        let work = extent([low, high]) + level.bodies.iter().map(|body| extent(body.bounds())).sum::<f32>();
        if !work.is_finite() || width <= 0.0 || height <= 0.0 {
            return Err(Error::input("the level cannot be drawn: a position or size is not finite, or is too large"));
        }
        let pixels_per_unit =
            PIXELS_PER_UNIT.min((MAX_SCENE_PIXELS / work).sqrt()).min(MAX_SIDE as f32 / width.max(height));
        let pixels = |side: f32| ((side * pixels_per_unit) as usize).clamp(1, MAX_SIDE);
        let picture = scenery([low, high], pixels(width), pixels(height));
        Ok(Self { picture, top_left: [low[0], high[1]], pixels_per_unit })
    }

    /// Paints the pixels in a rectangle of the world with the colour at each one's centre.
    fn draw(&mut self, [low, high]: [[f32; 2]; 2], colour: impl Fn(f32, f32) -> Colour) {
        let ([left, top], scale) = (self.top_left, self.pixels_per_unit);
        let span =
            |from: f32, to: f32, pixels: usize| (from * scale) as usize..((to * scale).ceil() as usize).min(pixels);
        for y in span(top - high[1], top - low[1], self.picture.height) {
            for x in span(low[0] - left, high[0] - left, self.picture.width) {
                self.picture.cover(x, y, colour(left + (x as f32 + 0.5) / scale, top - (y as f32 + 0.5) / scale));
            }
        }
    }

    /// Draws a sprite with the middle of its bottom edge at a point.
    fn stand(&mut self, sprite: &Picture, x: f32, y: f32) {
        let [width, height] = [sprite.width, sprite.height].map(|side| side as f32 / PIXELS_PER_UNIT);
        let snap = |at: f32| (at * PIXELS_PER_UNIT).round() / PIXELS_PER_UNIT;
        let (left, top) = (snap(x - width / 2.0), snap(y + height));
        self.draw([[left, top - height], [left + width, top]], |x, y| {
            sprite.sample((x - left) * PIXELS_PER_UNIT, (top - y) * PIXELS_PER_UNIT)
        });
    }

    /// Puts the ground back over whatever was drawn beneath its surface.
    fn bury(&mut self, scenery: &Picture) {
        let surface = (((self.top_left[1] - Level::GROUND) * self.pixels_per_unit) as usize).min(scenery.height);
        let start = surface * scenery.width * 4;
        self.picture.rgba[start..].copy_from_slice(&scenery.rgba[start..]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        kinds::physics::{Bird, Body, Form, Material},
        level::{Meaning, Size, Tile},
    };

    fn legend() -> Legend {
        [Tile::new('.', Meaning::Open, "floor"), Tile::new('+', Meaning::Key, "key")].into_iter().collect()
    }

    #[test]
    fn things_are_drawn_over_the_terrain() {
        let [bare, with_key] = ["..", ".+"].map(|text| tiled("zelda", &text.parse().unwrap(), &legend()));
        assert_eq!((with_key.width, with_key.height), (32, 16));
        let changed = |x| (0..16).any(|y| bare.at(x, y) != with_key.at(x, y));
        assert!(!(0..16).any(changed) && (16..32).any(changed));
    }

    #[test]
    fn a_strip_has_a_square_for_each_tile() {
        let strip = tile_strip("zelda", &legend());
        assert_eq!((strip.width, strip.height), (32, 16));
        assert!(strip.at(0, 0) == strip.at(16, 0) && strip.at(8, 7) != strip.at(24, 7));
    }

    #[test]
    fn a_very_long_level_is_drawn_smaller() {
        for (tiles, pixels) in [(2000, (16_000, 8)), (100_000, (12_500, 1))] {
            let picture = tiled("zelda", &Grid::filled(Size::new(tiles, 1), '+'), &legend());
            assert_eq!((picture.width, picture.height), pixels);
        }
    }

    #[test]
    fn a_turned_body_is_drawn_turned() {
        let post = Body::new(Piece::Block(Form::RectBig, Material::Stone), 0.0, -2.0).turned(90.0);
        let level = |piece| Level { bodies: vec![Body { piece, ..post }], birds: vec![Bird::Red], ..Level::default() };
        let [stone, wood] =
            [post.piece, Piece::Block(Form::RectBig, Material::Wood)].map(|piece| scene(&level(piece)).unwrap());
        let differs = |x, y| stone.at(x, y) != wood.at(x, y);
        let columns = (0..stone.width).filter(|&x| (0..stone.height).any(|y| differs(x, y))).count();
        let rows = (0..stone.height).filter(|&y| (0..stone.width).any(|x| differs(x, y))).count();
        assert!((7..=8).contains(&columns) && (65..=66).contains(&rows), "{columns}x{rows}");
    }

    #[test]
    fn far_bodies_shrink_the_scene_and_impossible_ones_are_refused() {
        let level = |x| Level { bodies: vec![Body::new(Piece::Tnt, x, 0.0)], ..Level::default() };
        assert!(scene(&level(1e6)).unwrap().width <= MAX_SIDE);
        assert!(scene(&level(f32::INFINITY)).is_err() && scene(&level(f32::NAN)).is_err());
    }
}
