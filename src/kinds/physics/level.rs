use super::{Bird, Piece};
use crate::level::Flaw;
use serde::{Deserialize, Serialize};

/// A slingshot, its birds, and the bodies to knock down.
///
/// Lengths are world units, y points up, and the ground is the line `y = Level::GROUND`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Level {
    /// The width of the world in screens of 17.5 units, centred on x = 0.
    pub screens: u32,
    /// The view that Science Birds opens with. It has no effect on play.
    #[serde(default)]
    pub camera: Camera,
    /// The slingshot's position, one unit above its foot.
    pub slingshot: [f32; 2],
    /// The birds, in firing order.
    pub birds: Vec<Bird>,
    /// Blocks, pigs, TNT and platforms. Flaws name them by their index here.
    pub bodies: Vec<Body>,
}

impl Default for Level {
    /// An empty world, two screens wide.
    fn default() -> Self {
        Self { screens: 2, camera: Camera::default(), slingshot: [-8.0, -2.5], birds: Vec::new(), bodies: Vec::new() }
    }
}

impl Level {
    /// The height of the ground's surface.
    pub const GROUND: f32 = -3.5;
    /// The most bodies that a level may have.
    pub const MAX_BODIES: usize = 1000;
    /// The most birds that a level may have.
    pub const MAX_BIRDS: usize = 50;
    pub(crate) const MAX_SCREENS: u32 = 100;
    /// The greatest size of any coordinate, angle or scale.
    pub(crate) const MAX_NUMBER: f32 = 10_000.0;
    /// More pairs of touching bodies than this would make each step of the simulation slow.
    const MAX_TOUCHING: usize = 6000;

    /// How far the world reaches to either side. A body wholly beyond that is destroyed.
    pub(crate) fn half_width(&self) -> f32 {
        8.75 * self.screens as f32
    }

    /// Where a loaded bird sits before it is pulled back.
    pub fn pouch(&self) -> [f32; 2] {
        [self.slingshot[0] - 0.15, self.slingshot[1] + 0.8]
    }

    /// The lower left and upper right corners of a box around the slingshot and every body.
    pub fn bounds(&self) -> [[f32; 2]; 2] {
        let [x, y] = self.slingshot;
        let slingshot = [[x - 0.5, (y - 1.0).min(Self::GROUND)], [x + 0.5, y + 1.2]];
        enclose(self.bodies.iter().flat_map(Body::bounds).chain(slingshot))
    }

    /// Refuses a level that cannot be simulated.
    pub(super) fn validate(&self) -> Result<(), Flaw> {
        let invalid = |cause: String| Flaw::new("invalid_level", cause);
        if self.bodies.len() > Self::MAX_BODIES || self.birds.len() > Self::MAX_BIRDS {
            return Err(invalid(format!(
                "a level has at most {} bodies and {} birds",
                Self::MAX_BODIES,
                Self::MAX_BIRDS
            )));
        }
        if !(1..=Self::MAX_SCREENS).contains(&self.screens) {
            return Err(invalid(format!("a level is from 1 to {} screens wide", Self::MAX_SCREENS)));
        }
        let out_of_range =
            |what: &str| invalid(format!("{what} has a number that is not finite or is beyond ±{}", Self::MAX_NUMBER));
        let Camera { x, y, min_width, max_width } = self.camera;
        if !in_range(&self.slingshot) || !in_range(&[x, y, min_width, max_width]) {
            return Err(out_of_range("the slingshot or the camera"));
        }
        if let Some(index) = self.bodies.iter().position(|body| !body.is_in_range()) {
            return Err(out_of_range(&format!("body {index}")).on_bodies(vec![index]));
        }
        let boxes: Vec<_> = self.bodies.iter().map(Body::bounds).collect();
        let touch = |a: &[[f32; 2]; 2], b: &[[f32; 2]; 2]| (0..2).all(|i| a[0][i] <= b[1][i] && b[0][i] <= a[1][i]);
        let touching: usize =
            boxes.iter().enumerate().map(|(i, a)| boxes[..i].iter().filter(|b| touch(a, b)).count()).sum();
        if touching > Self::MAX_TOUCHING {
            return Err(invalid(format!("{touching} pairs of bodies overlap, which is too many to simulate")));
        }
        Ok(())
    }
}

/// The view that Science Birds opens a level with.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Camera {
    /// The centre of the view, across.
    pub x: f32,
    /// The centre of the view, up.
    pub y: f32,
    /// The view's width when zoomed in.
    pub min_width: f32,
    /// The view's width when zoomed out.
    pub max_width: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self { x: 0.0, y: 2.0, min_width: 20.0, max_width: 30.0 }
    }
}

/// A piece at its place in a level.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Body {
    /// What it is.
    pub piece: Piece,
    /// Its centre, across.
    pub x: f32,
    /// Its centre, up.
    pub y: f32,
    /// Degrees anticlockwise.
    #[serde(default)]
    pub rotation: f32,
}

impl Body {
    /// An unturned piece with its centre at a point.
    pub fn new(piece: Piece, x: f32, y: f32) -> Self {
        Self { piece, x, y, rotation: 0.0 }
    }

    /// Sets the rotation, in degrees anticlockwise.
    #[must_use]
    pub fn turned(self, rotation: f32) -> Self {
        Self { rotation, ..self }
    }

    /// The corners of its collider in the world, anticlockwise.
    pub fn outline(&self) -> Vec<[f32; 2]> {
        let (sin, cos) = libm::sincosf(self.rotation.to_radians());
        let place = |[x, y]: [f32; 2]| [self.x + x * cos - y * sin, self.y + x * sin + y * cos];
        self.piece.outline().into_iter().map(place).collect()
    }

    /// The lower left and upper right corners of a box around it.
    pub fn bounds(&self) -> [[f32; 2]; 2] {
        enclose(self.outline())
    }

    pub(super) fn is_in_range(&self) -> bool {
        let scale = if let Piece::Platform(x, y) = self.piece { [x, y] } else { [1.0; 2] };
        in_range(&[self.x, self.y, self.rotation]) && in_range(&scale)
    }
}

fn in_range(numbers: &[f32]) -> bool {
    numbers.iter().all(|number| number.abs() <= Level::MAX_NUMBER)
}

pub(super) fn enclose(points: impl IntoIterator<Item = [f32; 2]>) -> [[f32; 2]; 2] {
    points.into_iter().fold([[f32::MAX; 2], [f32::MIN; 2]], |[low, high], [x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}
