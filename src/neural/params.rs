//! Weights as tensors of one backend.

use super::{Backend, Tensor, Tensors};
use burn_tensor::{Shape, TensorData};
use std::collections::BTreeMap;

/// A network's weights on a device.
pub(crate) struct Params<B: Backend> {
    /// All flat, so that one type holds every rank.
    pub(super) flat: BTreeMap<String, (Tensor<B, 1>, Vec<usize>)>,
    pub device: B::Device,
}

impl<B: Backend> Params<B> {
    /// Copies weights to a device. No gradient is kept for them.
    pub fn new(weights: &Tensors, device: &B::Device) -> Self {
        let mut params = Self { flat: BTreeMap::new(), device: device.clone() };
        for (name, weights) in weights {
            let flat = params.input(weights.values.clone(), [weights.values.len()]);
            params.flat.insert(name.clone(), (flat, weights.shape.clone()));
        }
        params
    }

    /// A tensor of the network's [`Layout`](super::Layout), in the shape given there.
    pub fn get<const D: usize>(&self, name: &str) -> Tensor<B, D> {
        let (flat, shape) = &self.flat[name];
        flat.clone().reshape(Shape::from(shape.clone()))
    }

    /// Host numbers as a tensor beside the weights.
    pub fn input<const D: usize>(&self, values: Vec<f32>, shape: [usize; D]) -> Tensor<B, D> {
        Tensor::from_data(TensorData::new(values, shape), &self.device)
    }

    /// Applies a layer of [`Layout::linear`](super::Layout::linear) to each row.
    pub fn linear(&self, name: &str, rows: Tensor<B, 2>) -> Tensor<B, 2> {
        rows.matmul(self.get(&format!("{name}.weight"))) + self.get(&format!("{name}.bias"))
    }
}

/// The numbers of a tensor, once its device has them.
pub(super) async fn read<B: Backend>(tensor: Tensor<B, 1>) -> Result<Vec<f32>, crate::level::Error> {
    let failed = |cause: &dyn std::fmt::Debug| crate::level::Error::setting("device", format!("{cause:?}"));
    let data = tensor.into_data_async().await.map_err(|cause| failed(&cause))?;
    data.into_vec().map_err(|cause| failed(&cause))
}
