//! One batch through a network in training.

use super::{Backend, Cpu, Params, Tensor, Tensors, params::read};
use crate::level::{Device, Error, Weights};
use burn_autodiff::Autodiff;
use futures_lite::future::block_on;

/// A computation on weights that change between calls, such as the loss of one batch.
pub(crate) trait Pass {
    /// Its results, flattened. For [`backward`], the first is the loss: a single number.
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>>;
}

/// The results of a pass, without gradients.
pub(crate) fn forward(device: &Device, weights: &Tensors, pass: &impl Pass) -> Result<Vec<Vec<f32>>, Error> {
    match device.accelerator() {
        #[cfg(feature = "gpu")]
        Some(gpu) => read_all(pass.run(&Params::<super::gpu::Gpu>::new(weights, &gpu.device))),
        _ => read_all(pass.run(&Params::<Cpu>::new(weights, &Default::default()))),
    }
}

/// The results of a pass, and the gradient of the first for each weight that it depends on.
pub(crate) fn backward(
    device: &Device,
    weights: &Tensors,
    pass: &impl Pass,
) -> Result<(Vec<Vec<f32>>, Tensors), Error> {
    match device.accelerator() {
        #[cfg(feature = "gpu")]
        Some(gpu) => backward_on::<super::gpu::Gpu>(&gpu.device, weights, &|params| pass.run(params)),
        _ => backward_on::<Cpu>(&Default::default(), weights, &|params| pass.run(params)),
    }
}

fn backward_on<B: Backend>(
    device: &B::Device,
    weights: &Tensors,
    run: &dyn Fn(&Params<Autodiff<B>>) -> Vec<Tensor<Autodiff<B>, 1>>,
) -> Result<(Vec<Vec<f32>>, Tensors), Error> {
    let mut params = Params::<Autodiff<B>>::new(weights, device);
    for (flat, _) in params.flat.values_mut() {
        *flat = flat.clone().require_grad();
    }
    let results = run(&params);
    let mut found = results[0].backward();
    let results = read_all(results.into_iter().map(Tensor::inner).collect())?;
    let mut gradients = Tensors::new();
    for (name, (flat, shape)) in params.flat {
        if let Some(gradient) = flat.grad_remove(&mut found) {
            gradients.insert(name, Weights { shape, values: block_on(read(gradient))? });
        }
    }
    let values = gradients.values().flat_map(|gradient| &gradient.values).chain(&results[0]);
    if !values.fold(true, |finite, value| finite & value.is_finite()) {
        return Err(Error::setting("rate", "training diverged: the loss is no longer finite; try a lower rate"));
    }
    Ok((results, gradients))
}

fn read_all<B: Backend>(tensors: Vec<Tensor<B, 1>>) -> Result<Vec<Vec<f32>>, Error> {
    tensors.into_iter().map(|tensor| block_on(read(tensor))).collect()
}
