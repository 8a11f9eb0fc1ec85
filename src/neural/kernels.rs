//! The arithmetic of sampling on a CPU. Every sum has a fixed order and uses only the basic
//! operations, so all processors give the same bits.

use super::Tensors;
use crate::level::vectorised;

/// Inputs that are sifted for zeros at a time.
const STRETCH: usize = 1 << u8::BITS;

/// Columns whose sums stay in registers together.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(crate) struct Lanes<const N: usize>(pub [f32; N]);

impl<const N: usize> Lanes<N> {
    /// Up to `N` values, and then zeros.
    #[inline(always)]
    pub fn of(values: &[f32]) -> Self {
        if let Some(&whole) = values.first_chunk() {
            return Self(whole);
        }
        let mut lanes = [0.0; N];
        lanes[..values.len()].copy_from_slice(values);
        Self(lanes)
    }

    #[inline(always)]
    pub fn add_scaled(&mut self, factor: f32, other: &Self) {
        for lane in 0..N {
            self.0[lane] += factor * other.0[lane];
        }
    }
}

/// A matrix with a bias, stored in panels of `N` columns in the order that a product reads them.
pub(crate) struct Dense<const N: usize = 64> {
    panels: Vec<Lanes<N>>,
    bias: Vec<f32>,
    inputs: usize,
}

impl<const N: usize> Dense<N> {
    /// From a row for each input.
    pub fn new(values: &[f32], outputs: usize) -> Self {
        let panel = |first| values.chunks(outputs).map(move |row| Lanes::of(&row[first..]));
        let panels = (0..outputs).step_by(N).flat_map(panel).collect();
        Self { panels, bias: vec![0.0; outputs], inputs: values.len() / outputs }
    }

    /// A tensor whose last side is the outputs.
    pub fn matrix(weights: &Tensors, name: &str) -> Self {
        let tensor = &weights[name];
        Self::new(&tensor.values, tensor.shape[tensor.shape.len() - 1])
    }

    /// A layer of [`Layout::linear`](super::Layout::linear).
    pub fn linear(weights: &Tensors, name: &str) -> Self {
        let bias = weights[&format!("{name}.bias")].values.clone();
        Self { bias, ..Self::matrix(weights, &format!("{name}.weight")) }
    }

    pub fn outputs(&self) -> usize {
        self.bias.len()
    }

    /// Sets `sums` to the product with a row, plus the bias.
    pub fn apply(&self, row: &[f32], sums: &mut [f32]) {
        sums.copy_from_slice(&self.bias);
        self.add_product(row, sums);
    }

    /// The product with a row, plus the bias.
    pub fn times(&self, row: &[f32]) -> Vec<f32> {
        let mut sums = self.bias.clone();
        self.add_product(row, &mut sums);
        sums
    }

    /// Adds the product with a row to `sums`, without the bias.
    pub fn add_product(&self, row: &[f32], sums: &mut [f32]) {
        vectorised(
            #[inline(always)]
            || self.add_product_portably(row, sums),
        );
    }

    /// Reading weights is what takes the time, and most inputs are 0, so theirs are skipped.
    #[inline(always)]
    fn add_product_portably(&self, row: &[f32], sums: &mut [f32]) {
        assert_eq!((row.len(), sums.len()), (self.inputs, self.outputs()));
        for (stretch, row) in row.chunks(STRETCH).enumerate() {
            let mut used = [0; STRETCH + 8];
            let count = sift(row, &mut used);
            for (panel, sums) in self.panels.chunks(self.inputs).zip(sums.chunks_mut(N)) {
                let (panel, mut lanes) = (&panel[stretch * STRETCH..][..row.len()], Lanes::of(sums));
                if count == row.len() {
                    for (&input, weights) in row.iter().zip(panel) {
                        lanes.add_scaled(input, weights);
                    }
                } else {
                    for &input in &used[..count] {
                        lanes.add_scaled(row[usize::from(input)], &panel[usize::from(input)]);
                    }
                }
                let whole = lanes.0;
                sums.copy_from_slice(&whole[..sums.len()]);
            }
        }
    }
}

/// Lists the places in a stretch that do not hold 0, and counts them.
#[inline(always)]
fn sift(row: &[f32], places: &mut [u8; STRETCH + 8]) -> usize {
    /// The set bits of each byte, a byte for each.
    static BITS: [u64; 256] = {
        let (mut table, mut byte) = ([0; 256], 1_usize);
        while byte < 256 {
            table[byte] = table[byte & (byte - 1)] << 8 | byte.trailing_zeros() as u64;
            byte += 1;
        }
        table
    };
    let (eights, rest) = row.as_chunks::<8>();
    let mut count = 0;
    for (index, eight) in eights.iter().enumerate() {
        let mut mask = 0_u8;
        for (lane, &value) in eight.iter().enumerate() {
            mask |= u8::from(value != 0.0) << lane;
        }
        let found = BITS[usize::from(mask)] + index as u64 * 0x0808_0808_0808_0808;
        places[count..count + 8].copy_from_slice(&found.to_le_bytes());
        count += mask.count_ones() as usize;
    }
    for (place, &value) in (8 * eights.len()..).zip(rest) {
        places[count] = place as u8;
        count += usize::from(value != 0.0);
    }
    count
}

#[inline(always)]
pub(crate) fn dot(one: &[f32], other: &[f32]) -> f32 {
    let ((eights, rest), (other_eights, other_rest)) = (one.as_chunks::<8>(), other.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (one, other) in eights.iter().zip(other_eights) {
        for lane in 0..8 {
            sums[lane] += one[lane] * other[lane];
        }
    }
    // Seeing the sum below, the compiler would narrow the loop above to two lanes.
    let sums = std::hint::black_box(sums);
    let sum = ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
    rest.iter().zip(other_rest).fold(sum, |sum, (one, other)| sum + one * other)
}

/// Within a few units of the last place for powers up to 87 from 0, to which others are clamped.
#[inline(always)]
pub(crate) fn exp(power: f32) -> f32 {
    /// Adding it leaves the nearest whole number in the lowest bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    /// The logarithm of 2, in a part whose multiples are exact and the rest.
    const LN_2: [f32; 2] = [355.0 / 512.0, (std::f64::consts::LN_2 - 355.0 / 512.0) as f32];
    let power = power.clamp(-87.0, 87.0);
    let rounded = power * std::f32::consts::LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let x = power - doublings * LN_2[0] - doublings * LN_2[1];
    let series =
        1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0 + x * (1.0 / 24.0 + x * (1.0 / 120.0 + x * (1.0 / 720.0))))));
    series * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

#[inline(always)]
pub(crate) fn sigmoid(value: f32) -> f32 {
    1.0 / (1.0 + exp(-value))
}

#[inline(always)]
pub(crate) fn tanh(value: f32) -> f32 {
    2.0 * sigmoid(2.0 * value) - 1.0
}

#[inline(always)]
pub(crate) fn relu(value: f32) -> f32 {
    if value < 0.0 { 0.0 } else { value }
}

#[inline(always)]
pub(crate) fn rectify(values: &mut [f32]) {
    for value in values {
        *value = relu(*value);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::Rng;

    #[test]
    fn a_product_has_the_bits_of_the_plain_sum_on_either_path() {
        let mut rng = Rng::new(1);
        for (inputs, outputs) in [(1, 1), (7, 64), (256, 65), (600, 140)] {
            let values: Vec<f32> = (0..inputs * outputs).map(|_| rng.normal() as f32).collect();
            for floor in [0.0, f32::MIN] {
                let row: Vec<f32> = (0..inputs).map(|_| (rng.normal() as f32).max(floor)).collect();
                let sum =
                    |output| (0..inputs).fold(0.0, |sum, input| sum + row[input] * values[input * outputs + output]);
                let (dense, mut portable) = (<Dense>::new(&values, outputs), vec![0.0; outputs]);
                dense.add_product_portably(&row, &mut portable);
                assert_eq!(portable, (0..outputs).map(sum).collect::<Vec<f32>>());
                assert_eq!(dense.times(&row), portable);
            }
        }
    }

    #[test]
    fn functions_are_near_the_true_ones() {
        for value in (-8600..8600).map(|step| step as f32 / 100.0) {
            assert!((exp(value) / libm::expf(value) - 1.0).abs() < 5e-7, "{value}");
            assert!((tanh(value) - libm::tanhf(value)).abs() < 5e-7, "{value}");
        }
        assert!(sigmoid(-1e30) < 1e-30 && sigmoid(1e30) == 1.0 && exp(f32::NAN).is_nan());
        let counting: Vec<f32> = (1..20).map(|number| number as f32).collect();
        assert_eq!(dot(&counting, &counting), 2470.0);
    }
}
