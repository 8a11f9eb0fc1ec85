use super::{Bird, Piece};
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

    /// How far the world reaches to either side. A body wholly beyond that is destroyed.
    pub fn half_width(&self) -> f32 {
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
}

pub(super) fn enclose(points: impl IntoIterator<Item = [f32; 2]>) -> [[f32; 2]; 2] {
    points.into_iter().fold([[f32::MAX; 2], [f32::MIN; 2]], |[low, high], [x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}
