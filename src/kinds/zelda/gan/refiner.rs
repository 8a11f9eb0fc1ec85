//! The network that draws terrain. It spreads the latent vector into a field of noise, and then
//! asks one small network again and again what terrain that field hides, each time mixing more of
//! the answer in. A dense branch sees the whole room, and a convolutional one tidies the runs.
//!
//! Fields have a row for each room, with the planes of each place side by side.

use super::{
    Blueprint, LATENT, highest,
    layers::{indices, square},
};
use crate::{
    level::Grid,
    neural::{
        Backend, Init, Layout, Params, Tensor,
        activation::{relu, sigmoid},
        pause,
    },
};
use burn_tensor::Int;

/// At each pass, how strong the terrain is in a field whose noise has a deviation of 1.
pub(super) const STRENGTHS: [f32; 10] = [0.4, 0.8, 1.15, 1.5, 1.85, 2.25, 2.7, 3.3, 4.1, 5.2];
/// Added to a score, this settles it.
pub(super) const PULL: f32 = 100.0;
/// About the share of places that are walls, and its logit.
pub(super) const SHARE: f32 = 0.2;
pub(super) const SHARE_LOGIT: f32 = -1.386;
const WINDOW: usize = 5;
pub(super) const FILTERS: usize = 24;
/// Inputs beside the field: what lies past the border, a 1, and two that tell the strength.
const EXTRAS: usize = 4;
/// Lets the few `tuning` weights learn faster than the many others.
pub(super) const TUNING_PACE: f32 = 30.0;

pub(super) fn lay_out(blueprint: &Blueprint, layout: &mut Layout) {
    let (planes, width) = (blueprint.planes().len(), blueprint.width);
    let field = blueprint.inside().area() * planes;
    layout.add("terrain.noise", &[LATENT, field], Init::Normal(1.0));
    layout.add("terrain.tuning", &[STRENGTHS.len(), 2], Init::Constant(0.0));
    layout.linear("terrain.in", field + EXTRAS, width);
    layout.linear("terrain.first", width, width);
    layout.linear("terrain.second", width, width);
    layout.add("terrain.out", &[width, field], Init::Constant(0.0));
    layout.add("terrain.filters", &[WINDOW * WINDOW * planes + EXTRAS - 1, FILTERS], Init::Normal(0.2));
    layout.add("terrain.blend", &[FILTERS, planes], Init::Normal(0.05));
}

/// Draws latent vectors of about the usual length to just that length, so that nearly all random
/// ones give noise as strong as in training. Much shorter and longer ones stay so.
pub(super) fn evened(latents: &[f32]) -> Vec<f32> {
    let even = |latent: &[f32]| {
        let length = (latent.iter().map(|value| value * value).sum::<f32>() / LATENT as f32).sqrt().max(1e-6);
        let excess = (length - 1.0).min(0.8);
        (1.0 + excess * excess * excess) / length
    };
    latents
        .chunks(LATENT)
        .flat_map(|latent| latent.iter().zip(std::iter::repeat(even(latent))).map(|(value, scale)| value * scale))
        .collect()
}

/// The inputs that the filters see at each place.
pub(super) fn windows(blueprint: &Blueprint) -> Vec<i32> {
    let (inside, planes) = (blueprint.inside(), blueprint.planes().len());
    let (field, mut windows) = (inside.area() * planes, Vec::new());
    for pos in inside.positions() {
        for near in square(inside, pos, WINDOW / 2, WINDOW) {
            windows.extend((0..planes).map(|plane| near.map_or(field, |near| near * planes + plane) as i32));
        }
        windows.extend((field + 1..field + EXTRAS).map(|extra| extra as i32));
    }
    windows
}

/// Scales beliefs to about the same size at every strength.
pub(super) fn belief_spread(strength: f32) -> f32 {
    2.5 / libm::tanhf(strength / 2.5)
}

pub(super) fn extras(strength: f32) -> [f32; EXTRAS] {
    [2.0, 1.0, strength - 2.0, 3.0 / (1.0 + strength * strength)]
}

/// The part of the network that every pass shares.
pub(super) struct Denoiser<'a, B: Backend> {
    params: &'a Params<B>,
    places: usize,
    windows: Tensor<B, 1, Int>,
}

impl<'a, B: Backend> Denoiser<'a, B> {
    pub fn new(blueprint: &Blueprint, params: &'a Params<B>) -> Self {
        Self { params, places: blueprint.inside().area(), windows: indices(params, windows(blueprint)) }
    }

    /// The odds of terrain, as logits in two parts: from each value alone, and from all the others.
    pub async fn logits(&self, fields: Tensor<B, 2>, strengths: &[f32]) -> (Tensor<B, 2>, Tensor<B, 2>) {
        let (params, [rooms, field]) = (self.params, fields.dims());
        let column =
            |of: fn(f32) -> f32| params.input(strengths.iter().map(|&strength| of(strength)).collect(), [rooms, 1]);
        let lean: fn(f32) -> f32 = |strength| SHARE_LOGIT - strength * strength / 2.0;
        // One strength for all rooms, as in sampling, needs no uploads.
        let shared = strengths.first().copied().filter(|&first| strengths.iter().all(|&other| other == first));
        let alone = match shared {
            Some(strength) => fields * strength + lean(strength),
            None => fields * column(|strength| strength) + column(lean),
        };
        let beliefs = sigmoid(alone.clone()) - SHARE;
        let beliefs = match shared {
            Some(strength) => beliefs * belief_spread(strength),
            None => beliefs * column(belief_spread),
        };
        pause().await;
        let extras = strengths.iter().copied().flat_map(extras);
        let inputs = Tensor::cat(vec![beliefs, params.input(extras.collect(), [rooms, EXTRAS])], 1);

        pause().await;
        let mut hidden = relu(params.linear("terrain.in", inputs.clone()));
        for layer in ["terrain.first", "terrain.second"] {
            hidden = relu(params.linear(layer, hidden.clone())) + hidden;
        }
        pause().await;
        let windows = inputs.select(1, self.windows.clone());
        let taps = windows.dims()[1] / self.places;
        let features = relu(windows.reshape([rooms * self.places, taps]).matmul(params.get("terrain.filters")));
        pause().await;
        let nearby = features.matmul(params.get("terrain.blend")).reshape([rooms, field]);
        (alone, hidden.matmul(params.get("terrain.out")) + nearby)
    }
}

/// Finished terrain.
pub(super) struct Drawing<B: Backend> {
    /// Over 0 where there is terrain.
    pub scores: Tensor<B, 2>,
    /// The mean answer of all passes, from 0 to 1, through which training can reach each of them.
    #[cfg(feature = "train")]
    pub shading: Tensor<B, 2>,
}

/// `latents` have been [`evened`].
pub(super) async fn draw<B: Backend>(
    blueprint: &Blueprint,
    params: &Params<B>,
    latents: Tensor<B, 2>,
    pulls: Option<Tensor<B, 2>>,
) -> Drawing<B> {
    let (denoiser, rooms) = (Denoiser::new(blueprint, params), latents.dims()[0]);
    let tuning = params.get::<2>("terrain.tuning") * TUNING_PACE;
    pause().await;
    let noise = latents.matmul(params.get::<2>("terrain.noise").detach());
    pause().await;
    let mut previous = noise.full_like(SHARE);
    let mut drawn = previous.clone() * STRENGTHS[0];
    let logits = |pass: usize, drawn: &Tensor<B, 2>| {
        let (denoiser, fields) = (&denoiser, noise.clone() + drawn.clone().detach());
        async move { denoiser.logits(fields, &vec![STRENGTHS[pass]; rooms]).await }
    };
    let score = |pass: usize, (alone, together): (Tensor<B, 2>, Tensor<B, 2>)| {
        let [gain, lean] = [0, 1].map(|column| tuning.clone().slice([pass..pass + 1, column..column + 1]));
        let scores = alone + together * (gain + 1.0) + lean;
        pulls.iter().fold(scores, |scores, pulls| scores + pulls.clone())
    };
    for (pass, strengths) in STRENGTHS.windows(2).enumerate() {
        pause().await;
        let logits = logits(pass, &drawn).await;
        pause().await;
        let (answer, step) = (sigmoid(score(pass, logits)), strengths[1] - strengths[0]);
        // Each step follows the trend of the last two answers, which is truer than the last alone.
        drawn = drawn + answer.clone() * (1.5 * step) - previous * (0.5 * step);
        previous = answer;
    }
    let last = STRENGTHS.len() - 1;
    let logits = logits(last, &drawn).await;
    Drawing {
        scores: score(last, logits),
        #[cfg(feature = "train")]
        shading: drawn / STRENGTHS[last],
    }
}

/// Draws one room's terrain inside a border.
pub(super) fn decode(blueprint: &Blueprint, scores: &[f32], mut room: Grid) -> Grid {
    let planes = blueprint.planes();
    for (index, scores) in scores.chunks(planes.len()).enumerate() {
        let plane = highest(scores).filter(|&plane| scores[plane] > 0.0);
        room[blueprint.place(index)] = plane.map_or(blueprint.tiles[0], |plane| planes[plane]).0;
    }
    room
}
