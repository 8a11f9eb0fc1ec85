//! Optimisers. They run on the host, so that their state is plain numbers for any backend.

use super::Tensors;

const EPSILON: f32 = 1e-8;

/// How gradients become changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Optimiser {
    /// How much of the running mean of gradients is kept each step.
    pub momentum: f32,
    /// How much of the running mean of squared gradients is kept each step.
    pub smoothing: f32,
    /// Whether to make up for the means starting at 0.
    pub debias: bool,
    /// The share of each weight lost per step and unit of rate.
    pub decay: f32,
    /// Gradients longer than this, all tensors together, are shortened to it.
    pub clip: f32,
}

impl Optimiser {
    pub const ADAM: Self = Self { momentum: 0.9, smoothing: 0.999, debias: true, decay: 0.0, clip: f32::INFINITY };
    pub const RMS_PROP: Self = Self { momentum: 0.0, smoothing: 0.99, debias: false, ..Self::ADAM };
}

/// Weights with their optimiser's state.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Learner {
    pub weights: Tensors,
    pub(super) means: Tensors,
    pub(super) squares: Tensors,
    pub(super) updates: u64,
}

impl Learner {
    pub fn new(weights: Tensors) -> Self {
        let mut zeros = weights.clone();
        zeros.values_mut().for_each(|tensor| tensor.values.fill(0.0));
        Self { weights, means: zeros.clone(), squares: zeros, updates: 0 }
    }

    /// Takes one step down the gradients. Weights without a gradient stay as they are.
    pub fn update(&mut self, optimiser: Optimiser, rate: f32, gradients: &Tensors) {
        let Optimiser { momentum, smoothing, debias, decay, clip } = optimiser;
        self.updates += 1;
        let unbias = |kept: f32| if debias { 1.0 / (1.0 - libm::powf(kept, self.updates as f32)) } else { 1.0 };
        let (mean_scale, square_scale) = (unbias(momentum), unbias(smoothing));
        let scale = if clip.is_finite() { (clip / length(gradients)).min(1.0) } else { 1.0 };
        let states = self.means.values_mut().zip(self.squares.values_mut());
        for ((name, weights), (means, squares)) in self.weights.iter_mut().zip(states) {
            let Some(gradient) = gradients.get(name) else { continue };
            let states = means.values.iter_mut().zip(&mut squares.values);
            for ((weight, gradient), (mean, square)) in weights.values.iter_mut().zip(&gradient.values).zip(states) {
                let gradient = gradient * scale;
                *mean = flush(momentum * *mean + (1.0 - momentum) * gradient);
                *square = flush(smoothing * *square + (1.0 - smoothing) * gradient * gradient);
                *weight -= rate * (*mean * mean_scale / ((*square * square_scale).sqrt() + EPSILON) + decay * *weight);
            }
        }
    }
}

fn length(tensors: &Tensors) -> f32 {
    tensors.values().flat_map(|tensor| &tensor.values).map(|value| value * value).sum::<f32>().sqrt()
}

/// The means of unused weights would decay into subnormal numbers, which are very slow.
fn flush(value: f32) -> f32 {
    if value.abs() < 1e-30 { 0.0 } else { value }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::Weights;

    fn one(value: f32) -> Tensors {
        [("w".to_owned(), Weights { shape: vec![1], values: vec![value] })].into()
    }

    fn after(optimiser: Optimiser, gradients: &[f32]) -> f32 {
        let mut learner = Learner::new(one(1.0));
        gradients.iter().for_each(|&gradient| learner.update(optimiser, 0.1, &one(gradient)));
        learner.weights["w"].values[0]
    }

    #[test]
    fn steps_follow_the_published_formulas() {
        // Adam's second step: the means are 0.08 / 0.19 and 0.004996 / 0.001999.
        assert!((after(Optimiser::ADAM, &[2.0]) - 0.9).abs() < 1e-5);
        assert!((after(Optimiser::ADAM, &[2.0, -1.0]) - 0.873_366).abs() < 1e-4);
        assert!(after(Optimiser::RMS_PROP, &[2.0]).abs() < 1e-5);
        let clipped = Optimiser { clip: 1.0, ..Optimiser::ADAM };
        assert!((after(clipped, &[50.0, -1.0]) - after(Optimiser::ADAM, &[1.0, -1.0])).abs() < 1e-6);
    }
}
