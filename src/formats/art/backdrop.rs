//! The sky, hills and ground of a physics level.

use super::{
    PIXELS_PER_UNIT, Picture, TILE,
    picture::{CLEAR, Colour, over},
    sheet::{PLATFORMER, colour},
    tileset::scatter,
};
use crate::kinds::physics::Level;

/// Beyond this the picture has fewer pixels to the unit.
const MAX_SIDE: f32 = 2048.0;
/// The sky is cut into cells of this many pixels, and some of them hold a cloud.
const CLOUD_CELL: [f32; 2] = [112.0, 48.0];
/// Clouds keep this many pixels above the ground.
const CLOUD_BASE: f32 = 112.0;

/// The scenery in a rectangle of the world, given by its lower left and upper right corners.
pub(crate) fn backdrop([low, high]: [[f32; 2]; 2]) -> Picture {
    let pixels = |side: f32| (((side * PIXELS_PER_UNIT).round().min(MAX_SIDE)) as usize).max(1);
    scenery([low, high], pixels(high[0] - low[0]), pixels(high[1] - low[1]))
}

/// As [`backdrop`], with a given number of pixels.
pub(super) fn scenery([low, high]: [[f32; 2]; 2], width: usize, height: usize) -> Picture {
    let [cloud, earth, turf] = ["air.wide", "ground", "ground.top"].map(|name| PLATFORMER.picture(name));
    let at = |from: f32, to: f32, pixel: usize, pixels: usize| {
        (from + (to - from) * (pixel as f32 + 0.5) / pixels as f32) * PIXELS_PER_UNIT
    };
    let columns: Vec<_> = (0..width).map(|x| Column::at(at(low[0], high[0], x, width))).collect();
    // Haze keeps the hills from competing with the towers in front of them.
    let [far_hill, near_hill] = [(b'C', 50), (b'g', 150)].map(|(ink, alpha)| {
        let [red, green, blue, _] = colour(ink);
        over([red, green, blue, alpha], colour(b'A'))
    });
    let mut pixels = vec![CLEAR; width * height];
    for (row, pixels) in pixels.chunks_mut(width).enumerate() {
        let altitude = at(high[1] - Level::GROUND, low[1] - Level::GROUND, row, height);
        let sky = [sky(altitude, row), sky(altitude, row + 1)];
        let clouds = (altitude >= CLOUD_BASE).then(|| cell_and_offset(altitude - CLOUD_BASE, CLOUD_CELL[1]));
        for (index, (pixel, column)) in pixels.iter_mut().zip(&columns).enumerate() {
            *pixel = match clouds {
                _ if altitude < 0.0 => {
                    over(turf.sample(column.in_tile, -altitude), earth.repeated(column.in_tile, -altitude))
                }
                _ if altitude < column.hills[1] => near_hill,
                _ if altitude < column.hills[0] => far_hill,
                Some(up) => clouded(sky[index % 2], &cloud, column.clouds, up),
                None => sky[index % 2],
            };
        }
    }
    Picture { width, height, rgba: pixels.into_flattened() }
}

/// What is the same all down a column. A backdrop is painted within a frame, so little is left to each pixel.
struct Column {
    in_tile: f32,
    hills: [f32; 2],
    clouds: (usize, f32),
}

impl Column {
    fn at(x: f32) -> Self {
        Self { in_tile: x.rem_euclid(TILE as f32), hills: hills(x), clouds: cell_and_offset(x, CLOUD_CELL[0]) }
    }
}

fn cell_and_offset(place: f32, side: f32) -> (usize, f32) {
    ((place / side).floor() as i32 as usize, place.rem_euclid(side))
}

/// The heights of the far and the near hills.
fn hills(x: f32) -> [f32; 2] {
    let wave = |length: f32, phase: f32| libm::sinf(x / length + phase);
    [62.0 + 22.0 * wave(67.0, 1.0) + 9.0 * wave(27.0, 4.0), 24.0 + 11.0 * wave(53.0, 3.0) + 4.0 * wave(21.0, 0.0)]
}

fn sky(altitude: f32, diagonal: usize) -> Colour {
    // Alternate pixels change colour a little early, which dithers the bands into each other.
    match altitude + (diagonal % 2 * 10) as f32 {
        ..120.0 => colour(b'A'),
        ..220.0 => colour(b'a'),
        _ => colour(b'j'),
    }
}

fn clouded(sky: Colour, cloud: &Picture, (column, x): (usize, f32), (row, y): (usize, f32)) -> Colour {
    let luck = scatter(column, row);
    if !luck.is_multiple_of(2) {
        return sky;
    }
    let (left, top) = ((luck / 2 % 48) as f32, (luck / 96 % 16) as f32);
    over(cloud.sample((x - left) / 2.0, (CLOUD_CELL[1] - y - top) / 2.0), sky)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ground_begins_at_its_line() {
        let picture = backdrop([[0.0, Level::GROUND - 1.0], [2.0, Level::GROUND + 1.0]]);
        assert_eq!((picture.width, picture.height), (64, 64));
        assert!((0..64).all(|x| picture.at(x, 32) == colour(b'D') && picture.at(x, 31) != colour(b'D')));
        assert!(picture.rgba.chunks(4).all(|pixel| pixel[3] == 255));
    }
}
