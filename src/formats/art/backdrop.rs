//! The sky, hills and ground of a physics level.

use super::{
    PIXELS_PER_UNIT, Picture, TILE,
    picture::{Colour, over},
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
    let columns: Vec<_> = (0..width).map(|x| at(low[0], high[0], x, width)).map(|x| (x, hills(x))).collect();
    Picture::from_fn(width, height, |column, row| {
        let (x, [far, near]) = columns[column];
        let altitude = at(high[1] - Level::GROUND, low[1] - Level::GROUND, row, height);
        if altitude < 0.0 {
            return over(turf.sample(x.rem_euclid(TILE as f32), -altitude), earth.repeated(x, -altitude));
        }
        let sky = sky(altitude, column + row);
        // Haze keeps the hills from competing with the towers in front of them.
        let hazy = |ink: u8, alpha: u8| {
            let [red, green, blue, _] = colour(ink);
            over([red, green, blue, alpha], colour(b'A'))
        };
        match altitude {
            _ if altitude < near => hazy(b'g', 150),
            _ if altitude < far => hazy(b'C', 50),
            _ if altitude < CLOUD_BASE => sky,
            _ => over(clouds(&cloud, x, altitude - CLOUD_BASE), sky),
        }
    })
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

fn clouds(cloud: &Picture, x: f32, height: f32) -> Colour {
    let [across, up] = CLOUD_CELL;
    let luck = scatter((x / across).floor() as i32 as usize, (height / up) as usize);
    let absent = if luck.is_multiple_of(2) { 0.0 } else { across };
    let (left, top) = (absent + (luck / 2 % 48) as f32, (luck / 96 % 16) as f32);
    cloud.sample((x.rem_euclid(across) - left) / 2.0, (up - height % up - top) / 2.0)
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
