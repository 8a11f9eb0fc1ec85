//! What levels are built from, and the outline of each. The sizes are those of Science Birds.

use super::level::enclose;
use serde::{Deserialize, Serialize};

/// What a body is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Piece {
    /// A block to build with.
    Block(Form, Material),
    /// What the player must destroy.
    Pig(PigSize),
    /// A crate that explodes when it breaks.
    Tnt,
    /// Ground that never moves or breaks: a square of [`Piece::PLATFORM_SIDE`], scaled across and up.
    Platform(f32, f32),
}

/// The shape of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Form {
    /// 0.85 by 0.43.
    RectFat,
    /// 0.85 by 0.22.
    RectSmall,
    /// 1.68 by 0.22.
    RectMedium,
    /// 2.06 by 0.22.
    RectBig,
    /// 0.43 by 0.22.
    RectTiny,
    /// 0.43 by 0.43.
    SquareSmall,
    /// 0.22 by 0.21.
    SquareTiny,
    /// 0.84 by 0.84. The hole is only drawn.
    SquareHole,
    /// A blunt upright triangle, 0.84 by 0.84. The hole is only drawn.
    TriangleHole,
    /// A right triangle with its square corner at the bottom left, 0.82 by 0.82.
    Triangle,
    /// A wheel 0.76 across, with a flat underside.
    Circle,
    /// A wheel 0.41 across, with a flat underside.
    CircleSmall,
}

/// What a block is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Material {
    /// Of middling strength.
    Wood,
    /// Strong.
    Stone,
    /// Weak and slippery.
    Ice,
}

/// How big a pig is. Bigger ones take more damage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum PigSize {
    /// 0.47 by 0.45.
    Small,
    /// 0.78 by 0.76.
    Medium,
    /// 0.99 by 0.97.
    Big,
}

/// What the slingshot fires.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[non_exhaustive]
pub enum Bird {
    /// Has no ability.
    Red,
    /// Splits into three. Strong against ice.
    Blue,
    /// Speeds up.
    Yellow,
    /// Explodes.
    Black,
    /// Drops an egg that explodes.
    White,
}

impl Form {
    /// Every form.
    pub const ALL: &[Self] = &[
        Self::RectFat,
        Self::RectSmall,
        Self::RectMedium,
        Self::RectBig,
        Self::RectTiny,
        Self::SquareSmall,
        Self::SquareTiny,
        Self::SquareHole,
        Self::TriangleHole,
        Self::Triangle,
        Self::Circle,
        Self::CircleSmall,
    ];
}

impl Material {
    /// Every material.
    pub const ALL: &[Self] = &[Self::Wood, Self::Stone, Self::Ice];
}

impl PigSize {
    /// Every size.
    pub const ALL: &[Self] = &[Self::Small, Self::Medium, Self::Big];
}

impl Bird {
    /// Every bird.
    pub const ALL: &[Self] = &[Self::Red, Self::Blue, Self::Yellow, Self::Black, Self::White];

    /// Its width and height.
    pub fn size(self) -> [f32; 2] {
        match self {
            Self::Red => [0.46, 0.45],
            Self::Blue => [0.45, 0.435],
            Self::Yellow => [0.56, 0.53],
            Self::Black => [0.64, 0.86],
            Self::White => [0.80, 0.94],
        }
    }
}

impl Piece {
    /// The side of an unscaled platform.
    pub const PLATFORM_SIDE: f32 = 0.64;

    /// The corners of its collider about its centre, anticlockwise.
    pub fn outline(self) -> Vec<[f32; 2]> {
        match self {
            Self::Block(Form::RectFat, _) => rectangle(0.85, 0.43),
            Self::Block(Form::RectSmall, _) => rectangle(0.85, 0.22),
            Self::Block(Form::RectMedium, _) => rectangle(1.68, 0.22),
            Self::Block(Form::RectBig, _) => rectangle(2.06, 0.22),
            Self::Block(Form::RectTiny, _) => rectangle(0.43, 0.22),
            Self::Block(Form::SquareSmall, _) => rectangle(0.43, 0.43),
            Self::Block(Form::SquareTiny, _) => rectangle(0.22, 0.21),
            Self::Block(Form::SquareHole, _) => rectangle(0.84, 0.84),
            Self::Block(Form::TriangleHole, _) => TRIANGLE_HOLE.to_vec(),
            Self::Block(Form::Triangle, _) => TRIANGLE.to_vec(),
            Self::Block(Form::Circle, _) => CIRCLE.to_vec(),
            Self::Block(Form::CircleSmall, _) => CIRCLE_SMALL.to_vec(),
            Self::Pig(PigSize::Small) => SMALL_PIG.to_vec(),
            Self::Pig(PigSize::Medium) => octagon([0.78, 0.76], 0.40),
            Self::Pig(PigSize::Big) => octagon([0.99, 0.97], 0.49),
            Self::Tnt => rectangle(0.66, 0.66),
            Self::Platform(x, y) => rectangle(Self::PLATFORM_SIDE * x.abs(), Self::PLATFORM_SIDE * y.abs()),
        }
    }

    /// Its width and height when it is not turned.
    pub fn size(self) -> [f32; 2] {
        let [low, high] = enclose(self.outline());
        [high[0] - low[0], high[1] - low[1]]
    }

    pub(crate) fn is_block(self) -> bool {
        matches!(self, Self::Block(..))
    }

    pub(crate) fn is_pig(self) -> bool {
        matches!(self, Self::Pig(_))
    }

    pub(crate) fn is_platform(self) -> bool {
        matches!(self, Self::Platform(..))
    }
}

fn rectangle(width: f32, height: f32) -> Vec<[f32; 2]> {
    let (x, y) = (width / 2.0, height / 2.0);
    vec![[-x, -y], [x, -y], [x, y], [-x, y]]
}

/// A box with its corners cut off, leaving an underside of length `base`.
pub(super) fn octagon([width, height]: [f32; 2], base: f32) -> Vec<[f32; 2]> {
    let (x, y, flat) = (width / 2.0, height / 2.0, base / 2.0);
    let side = y * base / width;
    vec![[-flat, -y], [flat, -y], [x, -side], [x, side], [flat, y], [-flat, y], [-x, side], [-x, -side]]
}

const TRIANGLE_HOLE: &[[f32; 2]] =
    &[[-0.04, 0.42], [-0.42, -0.26], [-0.42, -0.42], [0.42, -0.42], [0.42, -0.27], [0.04, 0.42]];

const TRIANGLE: &[[f32; 2]] =
    &[[-0.39, 0.41], [-0.41, 0.39], [-0.41, -0.40], [-0.40, -0.41], [0.41, -0.41], [0.424, -0.392], [-0.36, 0.41]];

#[rustfmt::skip]
const CIRCLE: &[[f32; 2]] = &[
    [0.19, 0.375], [-0.17, 0.375], [-0.21, 0.345], [-0.35, 0.195], [-0.38, 0.145], [-0.38, -0.075],
    [-0.35, -0.235], [-0.18, -0.375], [0.16, -0.375], [0.38, -0.205], [0.38, 0.145], [0.33, 0.235],
];

#[rustfmt::skip]
const CIRCLE_SMALL: &[[f32; 2]] = &[
    [-0.091, 0.204], [-0.21, 0.059], [-0.198, -0.076], [-0.11, -0.21],
    [0.063, -0.207], [0.201, -0.09], [0.201, 0.099], [0.06, 0.204],
];

#[rustfmt::skip]
const SMALL_PIG: &[[f32; 2]] = &[
    [-0.165, 0.225], [-0.235, 0.105], [-0.235, -0.175], [-0.165, -0.225],
    [0.215, -0.225], [0.235, -0.175], [0.235, 0.115], [0.115, 0.225],
];
