//! The self-attention discriminator of Takata et al., with their hinge loss and diversity term.

use crate::{
    kinds::zelda::gan::{
        layers::{attend, gather, halved, lay_out_attention, square},
        paper::stages,
    },
    level::{Error, Pos, Rng, Size},
    neural::{Backend, Layout, Params, Pass, Tensor, Tensors},
};
use burn_tensor::activation::relu;

#[derive(Clone, Copy)]
pub(super) struct Discriminator {
    pub size: Size,
    /// Values for each place.
    pub channels: usize,
    pub width: usize,
    /// Whether it attends at full size as well as at half, which is most of its cost.
    pub attends_finely: bool,
}

impl Discriminator {
    pub fn fresh(self, rng: &mut Rng) -> Result<Tensors, Error> {
        let (mut layout, [coarse, middle, fine]) = (Layout::default(), stages(self.size, self.width));
        layout.linear("tiles", self.channels, fine.1);
        lay_out_attention(&mut layout, "fine", fine.1);
        layout.linear("down", 16 * fine.1, middle.1);
        lay_out_attention(&mut layout, "middle", middle.1);
        layout.linear("down again", 16 * middle.1, coarse.1);
        layout.linear("score", coarse.0.area() * coarse.1, 1);
        layout.fresh(rng)
    }

    /// How real each room looks, given a row of values for each.
    pub fn scores<B: Backend>(self, params: &Params<B>, rooms: Tensor<B, 2>) -> Tensor<B, 2> {
        let (count, half) = (rooms.dims()[0], halved(self.size));
        let mut rows = leaky(params.linear("tiles", rooms.reshape([count * self.size.area(), self.channels])));
        if self.attends_finely {
            rows = attend(params, "fine", rows, self.size);
        }
        let rows = attend(params, "middle", leaky(halve(params, "down", rows, self.size)), half);
        let rows = leaky(halve(params, "down again", rows, half));
        params.linear("score", rows.reshape([count, halved(half).area() * self.width]))
    }
}

fn leaky<B: Backend>(values: Tensor<B, 2>) -> Tensor<B, 2> {
    relu(values.clone()) * 0.8 + values * 0.2
}

/// A 4x4 convolution with a stride of 2.
fn halve<B: Backend>(params: &Params<B>, name: &str, rows: Tensor<B, 2>, size: Size) -> Tensor<B, 2> {
    let ([count, channels], half) = (rows.dims(), halved(size));
    let rooms = count / size.area();
    let taps: Vec<_> = half.positions().flat_map(|pos| square(size, Pos::new(2 * pos.x, 2 * pos.y), 1, 4)).collect();
    let chosen = (0..rooms).flat_map(|room| taps.iter().map(move |near| near.map(|near| room * size.area() + near)));
    params.linear(name, gather(params, rows, chosen).reshape([rooms * half.area(), 16 * channels]))
}

/// The discriminator's loss on equally many real and generated rooms.
pub(super) struct Hinge<'a> {
    pub discriminator: Discriminator,
    pub real: &'a [f32],
    pub generated: &'a [f32],
}

impl Pass for Hinge<'_> {
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>> {
        let values = self.discriminator.size.area() * self.discriminator.channels;
        let count = self.real.len() / values;
        let rooms = params.input([self.real, self.generated].concat(), [2 * count, values]);
        let signs = params.input([vec![-1.0; count], vec![1.0; count]].concat(), [2 * count, 1]);
        vec![relu(self.discriminator.scores(params, rooms) * signs + 1.0).mean() * 2.0]
    }
}

/// What a generator minimises: looking false, less `lambda` times the mean distance between
/// consecutive rooms.
pub(super) fn generator_loss<B: Backend>(
    discriminator: Discriminator,
    weights: &Tensors,
    rooms: Tensor<B, 2>,
    lambda: f32,
) -> Tensor<B, 1> {
    let pairs = rooms.dims()[0] - 1;
    let diversity = (rooms.clone().narrow(0, 0, pairs) - rooms.clone().narrow(0, 1, pairs)).abs().mean();
    -discriminator.scores(&Params::new(weights, &rooms.device()), rooms).mean() - diversity * lambda
}
