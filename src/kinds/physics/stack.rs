//! Building by dropping: each piece comes straight down until its outline touches something.

use super::{Body, Level, Piece, level::enclose};

/// Outlines that share less width than this slide past each other.
const GRAZE: f32 = 0.004;
/// A body that moves aside does so in steps of this.
const NUDGE: f32 = 0.01;

/// Bodies that have been put in place.
#[derive(Clone, Default)]
pub(super) struct Stack {
    pub bodies: Vec<Body>,
    shapes: Vec<Shape>,
}

#[derive(Clone)]
struct Shape {
    corners: Vec<[f32; 2]>,
    left: f32,
    right: f32,
    bottom: f32,
    top: f32,
}

impl Shape {
    fn of(body: &Body) -> Self {
        let corners = body.outline();
        let [[left, bottom], [right, top]] = enclose(corners.iter().copied());
        Self { corners, left, right, bottom, top }
    }

    /// The lowest and highest points of the outline above `x`.
    fn span(&self, x: f32) -> (f32, f32) {
        let edge = |index: usize| (self.corners[index], *self.corners.get(index + 1).unwrap_or(&self.corners[0]));
        let edges = (0..self.corners.len()).map(edge);
        let crossed = edges.filter(|(a, b)| a[0] != b[0] && (a[0].min(b[0])..=a[0].max(b[0])).contains(&x));
        let heights = crossed.map(|(a, b)| a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]));
        heights.fold((f32::MAX, f32::MIN), |(low, high), y| (low.min(y), high.max(y)))
    }

    /// How far this shape must be raised to lie on `under`, if they share more than `sliver` of width.
    fn lift_over(&self, under: &Self, sliver: f32) -> Option<f32> {
        let (from, to) = (self.left.max(under.left), self.right.min(under.right));
        (to - from > sliver).then(|| {
            // Both outlines are convex, so they first touch at a corner of one of them, or where their overlap ends.
            let (first, last) = ((from + 1e-4).min(to - 1e-4), to - 1e-4);
            let corners = self.corners.iter().chain(&under.corners).map(|&[x, _]| x);
            let places = corners.filter(|&x| first < x && x < last).chain([first, last]);
            places.map(|x| under.span(x).1 - self.span(x).0).fold(f32::MIN, f32::max)
        })
    }
}

impl Stack {
    /// Puts a body exactly where it says.
    pub fn fix(&mut self, body: Body) {
        self.shapes.push(Shape::of(&body));
        self.bodies.push(body);
    }

    /// Drops a piece at `x`.
    pub fn drop(&mut self, piece: Piece, rotation: f32, x: f32) {
        let body = Body::new(piece, x, 0.0).turned(rotation);
        self.fix(Body { x: tidy(x), y: tidy(self.rest(&body, GRAZE)), ..body });
    }

    /// Drops a body whose place was rounded. Rather than perch on a neighbour that it overlaps by
    /// `slack` or less, it moves aside.
    pub fn drop_between(&mut self, body: Body, slack: f32) {
        let meant = self.rest(&body, slack);
        let shifts = (0..=(slack / NUDGE) as u8).flat_map(|steps| [NUDGE, -NUDGE].map(|step| step * f32::from(steps)));
        let clear = shifts.map(|shift| body.x + shift).find(|&x| self.rest(&Body { x, ..body }, GRAZE) < meant + 0.03);
        self.drop(body.piece, body.rotation, clear.unwrap_or(body.x));
    }

    /// The height at which a body's centre comes to rest, passing what it overlaps by `sliver` or less.
    pub fn rest(&self, body: &Body, sliver: f32) -> f32 {
        let shape = Shape::of(body);
        let mut lift = Level::GROUND - shape.bottom;
        // Later shapes tend to be higher, and rule out those well below them.
        for under in self.shapes.iter().rev() {
            if under.top - shape.bottom + NUDGE > lift {
                lift = shape.lift_over(under, sliver).map_or(lift, |over| over.max(lift));
            }
        }
        body.y + lift
    }
}

/// Rounds away the noise of sums, so that files read well.
pub(super) fn tidy(number: f32) -> f32 {
    (number * 1e4).round() / 1e4
}
