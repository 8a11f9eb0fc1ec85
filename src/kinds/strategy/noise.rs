/// Smooth noise over the plane, from -1 to 1, with features about one unit across. It uses only
/// arithmetic that every platform rounds alike.
#[derive(Clone, Copy)]
pub(super) struct Noise(pub u64);

impl Noise {
    /// Two layers: broad shapes, and finer ones at an angle that hides the lattice.
    pub fn at(self, x: f64, y: f64) -> f64 {
        let broad = self.layer(0.96 * x + 0.28 * y, 0.96 * y - 0.28 * x);
        let fine = Self(!self.0).layer(1.7 * x - 1.3 * y + 0.5, 1.3 * x + 1.7 * y + 0.5);
        0.72 * broad + 0.28 * fine
    }

    fn layer(self, x: f64, y: f64) -> f64 {
        let (left, top) = (x.floor(), y.floor());
        let corner = |right: i64, down: i64| self.corner(left as i64 + right, top as i64 + down);
        let blend = |from: f64, to: f64, along: f64| from + (to - from) * along * along * (3.0 - 2.0 * along);
        let row = |down| blend(corner(0, down), corner(1, down), x - left);
        blend(row(0), row(1), y - top)
    }

    fn corner(self, x: i64, y: i64) -> f64 {
        let mix = |bits: u64| (bits ^ bits >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let bits = mix(mix(mix(self.0 ^ x as u64) ^ y as u64));
        f64::from((bits >> 32) as i32) / f64::from(i32::MAX)
    }
}
