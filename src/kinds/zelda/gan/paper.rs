//! The self-attention generator of Takata, Sei, Tahara and Ohsuga.

use super::{
    Blueprint, LATENT,
    layers::{attend, gather, halved, lay_out_attention, square},
};
use crate::{
    level::Size,
    neural::{Backend, Init, Layout, Params, Tensor},
};
use burn_tensor::activation::relu;

/// The mean and then the variance of each batch norm's input, in the order of [`STATISTICS`].
pub(super) type Statistics<B> = Vec<Tensor<B, 1>>;
/// The weights that hold running statistics, and so have no gradient.
pub(super) const STATISTICS: [&str; 6] =
    ["norm0.mean", "norm0.variance", "norm1.mean", "norm1.variance", "norm2.mean", "norm2.variance"];

/// The size and channels of the three feature maps, coarsest first.
pub(super) fn stages(size: Size, width: usize) -> [(Size, usize); 3] {
    [(halved(halved(size)), width), (halved(size), width / 2), (size, width / 4)]
}

pub(super) fn lay_out(blueprint: &Blueprint, layout: &mut Layout) {
    let stages = stages(blueprint.size, blueprint.width);
    layout.linear("seed", LATENT, stages[0].0.area() * stages[0].1);
    for (stage, &(_, channels)) in stages.iter().enumerate() {
        for (part, value) in [("scale", 1.0), ("shift", 0.0), ("mean", 0.0), ("variance", 1.0)] {
            layout.add(format!("norm{stage}.{part}"), &[1, channels], Init::Constant(value));
        }
        if stage > 0 {
            let inputs = stages[stage - 1].1;
            layout.add(
                format!("up{stage}"),
                &[inputs, 9 * channels],
                Init::Normal((9.0 * inputs as f32).sqrt().recip()),
            );
            lay_out_attention(layout, &format!("attention{stage}"), channels);
        }
    }
    layout.linear("tiles", stages[2].1, blueprint.tiles.len());
}

/// Scores for each tile, with a row for each place of each room. Given somewhere to put them, it
/// normalises by the batch's own statistics, as in training.
pub(super) fn generate<B: Backend>(
    blueprint: &Blueprint,
    params: &Params<B>,
    latents: &[f32],
    mut statistics: Option<&mut Statistics<B>>,
) -> Tensor<B, 2> {
    let (rooms, stages) = (latents.len() / LATENT, stages(blueprint.size, blueprint.width));
    let seeds = params.linear("seed", params.input(latents.to_vec(), [rooms, LATENT]));
    let mut rows =
        relu(normalise(params, 0, seeds.reshape([rooms * stages[0].0.area(), stages[0].1]), &mut statistics));
    for (stage, &(size, _)) in stages.iter().enumerate().skip(1) {
        let doubled = double(params, rows, params.get(&format!("up{stage}")), size);
        rows = attend(
            params,
            &format!("attention{stage}"),
            relu(normalise(params, stage, doubled, &mut statistics)),
            size,
        );
    }
    params.linear("tiles", rows)
}

/// Nearest-neighbour doubling to `size` and then a 3x3 convolution. Multiplying comes first, at a
/// quarter of the cost, and each place then sums its nine products.
fn double<B: Backend>(params: &Params<B>, rows: Tensor<B, 2>, kernel: Tensor<B, 2>, size: Size) -> Tensor<B, 2> {
    let (coarse, count, channels) = (halved(size), rows.dims()[0], kernel.dims()[1] / 9);
    let rooms = count / coarse.area();
    let products = rows.matmul(kernel).reshape([count * 9, channels]);
    let parent = |index: usize| index / size.width / 2 * coarse.width + index % size.width / 2;
    let taps: Vec<Option<usize>> =
        size.positions().flat_map(|pos| square(size, pos, 1, 3)).map(|near| near.map(parent)).collect();
    let taps = &taps;
    let chosen = (0..9).flat_map(|tap| {
        (0..rooms).flat_map(move |room| {
            taps.iter().skip(tap).step_by(9).map(move |near| near.map(|near| (room * coarse.area() + near) * 9 + tap))
        })
    });
    let places = rooms * size.area();
    gather(params, products, chosen).reshape([9, places * channels]).sum_dim(0).reshape([places, channels])
}

fn normalise<B: Backend>(
    params: &Params<B>,
    stage: usize,
    rows: Tensor<B, 2>,
    statistics: &mut Option<&mut Statistics<B>>,
) -> Tensor<B, 2> {
    let (centred, variance) = match statistics {
        Some(statistics) => {
            let mean = rows.clone().mean_dim(0);
            let centred = rows - mean.clone();
            let variance = (centred.clone() * centred.clone()).mean_dim(0);
            statistics.extend([mean, variance.clone()].map(|statistic| statistic.detach().flatten(0, 1)));
            (centred, variance)
        }
        None => (rows - params.get(STATISTICS[2 * stage]), params.get(STATISTICS[2 * stage + 1])),
    };
    let scale = params.get::<2>(&format!("norm{stage}.scale")) / (variance + 1e-5).sqrt();
    centred * scale + params.get(&format!("norm{stage}.shift"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::Rng;
    use burn_flex::Flex;
    use burn_tensor::{module::conv2d, ops::ConvOptions};

    #[test]
    fn doubling_equals_upsampling_and_burns_convolution() {
        let (params, mut rng) = (Params::<Flex>::new(&Default::default(), &Default::default()), Rng::new(1));
        let mut noise =
            |shape: [usize; 2]| params.input((0..shape[0] * shape[1]).map(|_| rng.normal() as f32).collect(), shape);
        let (rows, kernel) = (noise([2 * 6, 4]), noise([4, 9 * 5]));
        let upsampled =
            rows.clone().reshape([2, 2, 1, 3, 1, 4]).repeat_dim(2, 2).repeat_dim(4, 2).reshape([2, 4, 6, 4]);
        let filters = kernel.clone().reshape([4, 3, 3, 5]).permute([3, 0, 1, 2]);
        let expected =
            conv2d(upsampled.permute([0, 3, 1, 2]), filters, None, ConvOptions::new([1, 1], [1, 1], [1, 1], 1));
        let found = double(&params, rows, kernel, Size::new(6, 4)).reshape([2, 4, 6, 5]);
        assert!((found - expected.permute([0, 2, 3, 1])).abs().max().into_scalar() < 1e-4);
    }
}
