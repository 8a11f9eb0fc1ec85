//! Pictures of the things in a physics level.

use super::{
    PIXELS_PER_UNIT, Picture,
    picture::{CLEAR, Colour, over},
    sheet::{PHYSICS, colour},
};
use crate::kinds::physics::{Bird, Form, Material, Piece, PigSize};

/// Platforms can be any size, and beyond this their picture is stretched.
const MAX_SIDE: f32 = 1024.0;

/// An unturned piece, filling a box of [`Piece::size`] about its centre.
pub(crate) fn body(piece: Piece) -> Picture {
    let skin = Skin::of(piece);
    let [width, height] = skin.size.map(|side| (side.round().min(MAX_SIDE) as usize).max(1));
    let along = |pixel: usize, pixels: usize| (pixel as f32 + 0.5) / pixels as f32 - 0.5;
    Picture::from_fn(width, height, |x, y| skin.at([along(x, width) * skin.size[0], -along(y, height) * skin.size[1]]))
}

/// What the slingshot fires.
pub(crate) fn bird(bird: Bird) -> Picture {
    PHYSICS.picture(match bird {
        Bird::Red => "shot_plain",
        Bird::Blue => "shot_split",
        Bird::Yellow => "shot_dash",
        Bird::Black => "shot_bomb",
        Bird::White => "shot_drop",
    })
}

/// What [`Bird::White`] drops.
pub(crate) fn egg() -> Picture {
    PHYSICS.picture("egg")
}

/// The slingshot, with its foot in the middle of the bottom edge.
pub(crate) fn slingshot() -> Picture {
    PHYSICS.picture("slingshot")
}

/// A texture cut to a piece's outline, with a lit rim. Lengths are in pixels and y points up.
pub(super) struct Skin {
    size: [f32; 2],
    /// Each side's outward normal, and its distance from the centre.
    sides: Vec<([f32; 2], f32)>,
    /// How far inside the outline a drawn hole begins.
    hole: Option<f32>,
    texture: Picture,
    face: Option<Picture>,
    /// The outline, the lit rim and the shaded rim.
    rim: [Colour; 3],
}

impl Skin {
    pub fn of(piece: Piece) -> Self {
        let (texture, rim, face) = match piece {
            Piece::Block(_, Material::Wood) => ("wood", b"BTz", None),
            Piece::Block(_, Material::Stone) => ("stone", b"nms", None),
            Piece::Block(_, Material::Ice) => ("ice", b"CwA", None),
            Piece::Pig(PigSize::Small) => ("fur", b"kqV", Some("fur.face")),
            Piece::Pig(_) => ("fur", b"kqV", Some("fur.large_face")),
            Piece::Tnt => ("explosive", b"kpR", Some("explosive.face")),
            Piece::Platform(..) => ("rock", b"btz", None),
        };
        let corners: Vec<_> = outline(piece).iter().map(|corner| corner.map(|at| at * PIXELS_PER_UNIT)).collect();
        let sides = corners.iter().zip(corners.iter().cycle().skip(1)).map(|(from, to)| {
            let length = libm::hypotf(to[0] - from[0], to[1] - from[1]).max(f32::MIN_POSITIVE);
            let normal = [(to[1] - from[1]) / length, (from[0] - to[0]) / length];
            (normal, normal[0] * from[0] + normal[1] * from[1])
        });
        Self {
            size: piece.size().map(|side| side * PIXELS_PER_UNIT),
            sides: sides.collect(),
            hole: match piece {
                Piece::Block(Form::SquareHole, _) => Some(7.0),
                Piece::Block(Form::TriangleHole, _) => Some(6.5),
                _ => None,
            },
            texture: PHYSICS.picture(texture),
            face: face.map(|face| PHYSICS.picture(face)),
            rim: rim.map(colour),
        }
    }

    /// The colour at a point measured from the piece's centre.
    pub fn at(&self, [x, y]: [f32; 2]) -> Colour {
        let depths = self.sides.iter().map(|&(normal, reach)| (reach - normal[0] * x - normal[1] * y, normal));
        let Some((depth, normal)) = depths.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return CLEAR;
        };
        let past_hole = self.hole.map_or(f32::MIN, |hole| depth - hole);
        if depth < 0.0 || past_hole > 0.0 {
            return CLEAR;
        }
        if depth < 1.0 || past_hole > -1.0 {
            return self.rim[0];
        }
        let surface = match depth < 2.0 {
            true if normal[1] > normal[0] => self.rim[1],
            true => self.rim[2],
            false => self.texture.repeated(x + self.size[0] / 2.0, self.size[1] / 2.0 - y),
        };
        let Some(face) = &self.face else {
            return surface;
        };
        // The quarter pixel keeps samples off the boundaries between the face's pixels.
        over(face.sample(x + face.width as f32 / 2.0 + 0.25, face.height as f32 / 2.0 - y + 0.25), surface)
    }
}

/// A critter is drawn round, though its collider has a flat underside.
fn outline(piece: Piece) -> Vec<[f32; 2]> {
    const CORNERS: u8 = 24;
    let Piece::Pig(_) = piece else { return piece.outline() };
    let [width, height] = piece.size();
    let corner = |index| libm::sincosf(f32::from(index) * std::f32::consts::TAU / f32::from(CORNERS));
    (0..CORNERS).map(corner).map(|(sin, cos)| [cos * width / 2.0, sin * height / 2.0]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_body_fills_its_outline_and_no_more() {
        let plank = body(Piece::Block(Form::RectBig, Material::Wood));
        assert_eq!((plank.width, plank.height), (66, 7));
        assert!(plank.rgba.chunks(4).all(|pixel| pixel[3] == 255));
        let wedge = body(Piece::Block(Form::Triangle, Material::Ice));
        assert_eq!((wedge.at(3, 22)[3], wedge.at(22, 3)[3]), (255, 0));
        assert_eq!(body(Piece::Block(Form::SquareHole, Material::Stone)).at(13, 13), CLEAR);
    }

    #[test]
    fn absurd_platforms_get_a_picture_of_bounded_size() {
        for scale in [0.0, -3.0, 1e30, f32::NAN, f32::INFINITY] {
            assert!((1..=1024).contains(&body(Piece::Platform(scale, 1.0)).width));
        }
    }

    #[test]
    fn shots_are_about_the_size_of_their_colliders() {
        let shots = Bird::ALL.iter().map(|&kind| (bird(kind), kind.size())).chain([(egg(), [0.45, 0.58])]);
        for (picture, [width, height]) in shots {
            assert!((picture.width as f32 - width * PIXELS_PER_UNIT).abs() < 4.0);
            assert!((picture.height as f32 - height * PIXELS_PER_UNIT).abs() < 4.0);
        }
    }
}
