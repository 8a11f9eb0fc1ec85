//! Products with a matrix of 16-bit whole numbers, which a CPU reads twice as fast as one of floats.

/// Columns whose sums stay in registers together.
const COLUMNS: usize = 64;

/// For each of some columns, its weights of two neighbouring inputs.
#[repr(C, align(32))]
struct Strip([[i16; 2]; COLUMNS]);

pub(crate) struct PairedMatrix {
    /// In the order that a product reads them.
    strips: Vec<Strip>,
    pairs: usize,
}

impl PairedMatrix {
    /// `weight` takes an input and an output.
    pub fn new(inputs: usize, outputs: usize, weight: impl Fn(usize, usize) -> i16) -> Self {
        let padded = |input, output| if input < inputs && output < outputs { weight(input, output) } else { 0 };
        let (pairs, mut strips) = (inputs.div_ceil(2), Vec::new());
        for first in (0..outputs).step_by(COLUMNS) {
            let column = |pair: usize, column| [2 * pair, 2 * pair + 1].map(|input| padded(input, first + column));
            strips.extend((0..pairs).map(|pair| Strip(std::array::from_fn(|index| column(pair, index)))));
        }
        Self { strips, pairs }
    }

    /// The product with a row, and then some zeros. Sums wrap around.
    pub fn times(&self, row: &[[i16; 2]]) -> Vec<i32> {
        assert_eq!(row.len(), self.pairs);
        let mut sums = Vec::with_capacity(self.strips.len() / self.pairs * COLUMNS);
        self.strips.chunks(self.pairs).for_each(|panel| sums.extend(product(row, panel)));
        sums
    }
}

fn product(row: &[[i16; 2]], panel: &[Strip]) -> [i32; COLUMNS] {
    #[cfg(target_arch = "x86_64")]
    if std::is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has just been found to have these instructions.
        return unsafe { product_with_avx2(row, panel) };
    }
    product_portably(row, panel)
}

fn product_portably(row: &[[i16; 2]], panel: &[Strip]) -> [i32; COLUMNS] {
    let mut sums = [0_i32; COLUMNS];
    for (inputs, strip) in row.iter().zip(panel) {
        for (sum, weights) in sums.iter_mut().zip(&strip.0) {
            let term = |side: usize| i32::from(inputs[side]) * i32::from(weights[side]);
            *sum = sum.wrapping_add(term(0)).wrapping_add(term(1));
        }
    }
    sums
}

/// The compiler does not find the instruction that multiplies and adds pairs by itself.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn product_with_avx2(row: &[[i16; 2]], panel: &[Strip]) -> [i32; COLUMNS] {
    use std::{arch::x86_64::*, mem::transmute};
    type Vectors = [__m256i; COLUMNS / 8];
    let mut sums: Vectors = [_mm256_setzero_si256(); COLUMNS / 8];
    for (&[low, high], strip) in row.iter().zip(panel) {
        let inputs = _mm256_set1_epi32(i32::from(high) << 16 | i32::from(low.cast_unsigned()));
        // SAFETY: both types have the same size and alignment, and any bits are valid in either.
        let weights = unsafe { transmute::<&Strip, &Vectors>(strip) };
        for (sum, &weights) in sums.iter_mut().zip(weights) {
            *sum = _mm256_add_epi32(*sum, _mm256_madd_epi16(inputs, weights));
        }
    }
    // SAFETY: any bits are valid in either type.
    unsafe { transmute::<Vectors, [i32; COLUMNS]>(sums) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::Rng;

    #[test]
    fn a_product_is_the_plain_sum_on_either_path() {
        let mut rng = Rng::new(1);
        let mut draw = |count| (0..count).map(|_| rng.bits() as i16 / 8).collect::<Vec<_>>();
        let (weights, row) = (draw(7 * 70), draw(8));
        let matrix = PairedMatrix::new(7, 70, |input, output| weights[input * 70 + output]);
        let sum = |output| (0..7).map(|input| i32::from(row[input]) * i32::from(weights[input * 70 + output])).sum();
        let (plain, pairs) = ((0..70).map(sum).collect::<Vec<i32>>(), row.as_chunks().0);
        assert_eq!(matrix.times(pairs)[..70], plain);
        assert_eq!(product_portably(pairs, &matrix.strips[..4]), plain[..COLUMNS]);
    }
}
