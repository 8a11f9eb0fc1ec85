//! Activations in fewer GPU dispatches than burn's own, which are kept for training since they bring exact gradients.

use super::{Backend, Tensor};
use burn_tensor::activation;

pub(crate) fn relu<B: Backend>(values: Tensor<B, 2>) -> Tensor<B, 2> {
    if B::ad_enabled(&values.device()) { activation::relu(values) } else { values.clamp(0.0, f32::MAX) }
}

pub(crate) fn sigmoid<B: Backend>(values: Tensor<B, 2>) -> Tensor<B, 2> {
    if B::ad_enabled(&values.device()) { activation::sigmoid(values) } else { ((-values).exp() + 1.0).recip() }
}
