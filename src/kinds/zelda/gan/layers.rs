//! Convolutions and attention as gathers and matrix products, which train much faster on a CPU
//! than burn's own convolutions. Feature maps have a row for each place of each room.

use crate::{
    level::{Pos, Size},
    neural::{Backend, Init, Layout, Params, Tensor},
};
use burn_tensor::{Int, TensorData};

pub(super) fn indices<B: Backend>(params: &Params<B>, indices: Vec<i32>) -> Tensor<B, 1, Int> {
    let count = indices.len();
    Tensor::from_data(TensorData::new(indices, [count]), &params.device)
}

/// The numbers of the places in a square that starts `back` tiles left of and above `pos`.
pub(super) fn square(size: Size, pos: Pos, back: usize, side: usize) -> impl Iterator<Item = Option<usize>> + Clone {
    Size::new(side, side).positions().map(move |step| {
        let near = Pos::new((pos.x + step.x).wrapping_sub(back), (pos.y + step.y).wrapping_sub(back));
        size.contains(near).then(|| near.y * size.width + near.x)
    })
}

/// The chosen rows, with zeros for `None`.
pub(super) fn gather<B: Backend>(
    params: &Params<B>,
    rows: Tensor<B, 2>,
    chosen: impl Iterator<Item = Option<usize>>,
) -> Tensor<B, 2> {
    let [count, channels] = rows.dims();
    let chosen = indices(params, chosen.map(|row| row.unwrap_or(count) as i32).collect());
    Tensor::cat(vec![rows, Tensor::zeros([1, channels], &params.device)], 0).select(0, chosen)
}

pub(super) fn halved(size: Size) -> Size {
    Size::new(size.width.div_ceil(2), size.height.div_ceil(2))
}

/// 1 where a value is over 0, and 0 elsewhere.
pub(super) fn positive<B: Backend>(values: Tensor<B, 2>) -> Tensor<B, 2> {
    values.greater_elem(0.0).float()
}

pub(super) fn lay_out_attention(layout: &mut Layout, name: &str, channels: usize) {
    for (part, outputs) in [("query", channels.div_ceil(8)), ("key", channels.div_ceil(8)), ("value", channels)] {
        layout.linear(&format!("{name}.{part}"), channels, outputs);
    }
    layout.add(format!("{name}.gain"), &[1, 1], Init::Constant(0.0));
}

/// One head of self-attention over each room's places, added to its input with a learnt gain.
pub(super) fn attend<B: Backend>(params: &Params<B>, name: &str, rows: Tensor<B, 2>, size: Size) -> Tensor<B, 2> {
    let [count, channels] = rows.dims();
    let by_room = |rows: Tensor<B, 2>| {
        let width = rows.dims()[1];
        rows.reshape([count / size.area(), size.area(), width])
    };
    let [query, key, value] =
        ["query", "key", "value"].map(|part| params.linear(&format!("{name}.{part}"), rows.clone()));
    let scores = by_room(query).matmul(by_room(key).swap_dims(1, 2));
    let weights = (scores.clone() - scores.detach().max_dim(2)).exp();
    // A column of ones sums the weights, so that the softmax divides the small result and not them.
    let value = Tensor::cat(vec![value, Tensor::ones([count, 1], &params.device)], 1);
    let mixed = weights.matmul(by_room(value)).reshape([count, channels + 1]);
    let gain = params.get::<2>(&format!("{name}.gain")) / mixed.clone().narrow(1, channels, 1);
    rows + mixed.narrow(1, 0, channels) * gain
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::Rng;
    use burn_flex::Flex;
    use burn_tensor::activation::softmax;

    #[test]
    fn attention_is_a_softmax_over_each_room() {
        let (mut layout, mut rng) = (Layout::default(), Rng::new(1));
        lay_out_attention(&mut layout, "a", 9);
        let mut weights = layout.fresh(&mut rng).unwrap();
        weights.get_mut("a.gain").unwrap().values[0] = 0.5;
        let params = Params::<Flex>::new(&weights, &Default::default());
        let rows = params.input((0..108).map(|_| rng.normal() as f32).collect(), [12, 9]);
        let second = rows.clone().narrow(0, 6, 6);
        let [query, key, value] = ["a.query", "a.key", "a.value"].map(|name| params.linear(name, second.clone()));
        let expected = second + softmax(query.matmul(key.transpose()), 1).matmul(value) * 0.5;
        let found = attend(&params, "a", rows, Size::new(3, 2)).narrow(0, 6, 6);
        assert!((found - expected).abs().max().into_scalar() < 1e-5);
    }
}
