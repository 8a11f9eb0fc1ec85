//! The likeliest next token. Reading weights is what takes a CPU's time, so scores are first estimated from 16-bit
//! copies, and only tokens that the estimate cannot tell apart are scored exactly. The choice is always the exact one.

use super::network::END;
use crate::neural::{Tensors, pairs::PairedMatrix};

/// What an input of 1 becomes as a whole number.
const INPUT_SCALE: f32 = 2047.0;

pub(super) struct Chooser {
    /// A row for each token from the end onwards.
    weights: Vec<f32>,
    bias: Vec<f32>,
    rounded: PairedMatrix,
    /// From a sum of whole numbers to a score.
    unit: f32,
    /// The furthest that an estimate can be from its score.
    error: f32,
}

impl Chooser {
    pub fn new(tensors: &Tensors) -> Self {
        Self::of(&tensors["scores.weight"].values, &tensors["scores.bias"].values)
    }

    /// From a row for each input.
    fn of(matrix: &[f32], bias: &[f32]) -> Self {
        let (tokens, inputs) = (bias.len(), matrix.len() / bias.len());
        let weights: Vec<f32> =
            (END..tokens).flat_map(|token| matrix[token..].iter().step_by(tokens)).copied().collect();
        let largest = |values: &[f32]| values.iter().fold(f32::MIN_POSITIVE, |most, value| value.abs().max(most));
        let masses: Vec<f32> = weights.chunks(inputs).map(|row| row.iter().map(|weight| weight.abs()).sum()).collect();
        let mass = largest(&masses);
        // No weight overflows 16 bits, and no sum 32.
        let scale = (32_000.0 / largest(&weights)).min((1 << 30) as f32 / INPUT_SCALE / mass).min(1e12);
        let rounded =
            PairedMatrix::new(inputs, tokens - END, |input, token| round(weights[token * inputs + input] * scale));
        let by_rounding = mass / INPUT_SCALE + inputs as f32 / scale;
        let by_summing = (inputs + 4) as f32 * f32::EPSILON * (mass + largest(bias));
        let (unit, error) = ((scale * INPUT_SCALE).recip(), by_rounding + by_summing);
        Self { weights, bias: bias[END..].to_vec(), rounded, unit, error }
    }

    /// Of the end and the words, the first with the highest score. The inputs are from -1 to 1.
    #[inline(always)]
    pub fn likeliest(&self, inputs: &[f32]) -> usize {
        let mut pairs = vec![[0; 2]; inputs.len().div_ceil(2)];
        for (whole, input) in pairs.as_flattened_mut().iter_mut().zip(inputs) {
            *whole = round(input * INPUT_SCALE);
        }
        let sums = self.rounded.times(&pairs);
        let estimates: Vec<f32> =
            sums.into_iter().zip(&self.bias).map(|(sum, bias)| sum as f32 * self.unit + bias).collect();
        let bar = highest(&estimates) - 2.0 * self.error;
        let contenders = || (0..estimates.len()).filter(|&token| estimates[token] >= bar);
        if estimates.iter().filter(|&&estimate| estimate >= bar).count() == 1 {
            return END + contenders().next().unwrap_or(0);
        }
        let scored = contenders().map(|token| (token, self.score(token, inputs)));
        END + scored.reduce(|best, next| if next.1 > best.1 { next } else { best }).map_or(0, |(token, _)| token)
    }

    fn score(&self, token: usize, inputs: &[f32]) -> f32 {
        let row = &self.weights[token * inputs.len()..];
        inputs.iter().zip(row).fold(self.bias[token], |sum, (input, weight)| sum + input * weight)
    }
}

#[inline(always)]
fn round(value: f32) -> i16 {
    /// Adding it leaves the nearest whole number in the lowest bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    (value + ROUNDER).to_bits() as i16
}

#[inline(always)]
fn highest(values: &[f32]) -> f32 {
    let (eights, rest) = values.as_chunks::<8>();
    let mut highest = [f32::MIN; 8];
    for eight in eights {
        for lane in 0..8 {
            highest[lane] = if eight[lane] > highest[lane] { eight[lane] } else { highest[lane] };
        }
    }
    highest.iter().chain(rest).copied().fold(f32::MIN, f32::max)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::Rng;

    #[test]
    fn the_choice_is_that_of_exact_scores_even_among_near_ties() {
        let mut rng = Rng::new(1);
        for (inputs, tokens, spread) in [(5, 3, 1.0), (128, 300, 1.0), (128, 40, 1e-5), (300, 40, 1e-3), (9, 9, 0.0)] {
            let mut matrix = Vec::new();
            for _ in 0..inputs {
                let shared = rng.normal();
                matrix.extend((0..tokens).map(|_| (shared + spread * rng.normal()) as f32));
            }
            let bias: Vec<f32> = (0..tokens).map(|_| (spread * rng.normal()) as f32).collect();
            let chooser = Chooser::of(&matrix, &bias);
            for _ in 0..100 {
                let row: Vec<f32> = (0..inputs).map(|_| rng.uniform(-1.0, 1.0) as f32).collect();
                let score =
                    |token: usize| (0..inputs).fold(bias[token], |sum, at| sum + row[at] * matrix[at * tokens + token]);
                let exact = (END..tokens).rev().max_by(|&one, &other| score(one).total_cmp(&score(other)));
                assert_eq!(Some(chooser.likeliest(&row)), exact);
            }
        }
    }
}
