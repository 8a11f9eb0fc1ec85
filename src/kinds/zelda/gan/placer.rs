//! The network that places things on terrain. It scores every place for each thing and the best
//! free one wins, so that a room has exactly one key, one door and one player.

use super::{
    Blueprint, LATENT, highest,
    layers::{indices, positive, square},
};
use crate::{
    kinds::zelda::rules::Role,
    level::Grid,
    neural::{Backend, Init, Layout, Params, Tensor, activation::relu, pause},
};

/// The order of placing. Each choice knows where the landmarks before it went.
pub(super) const ORDER: [Role; 5] = [Role::Key, Role::Door, Role::Player, Role::Enemy, Role::Loot];
pub(super) const LANDMARKS: usize = 3;
/// Taken from the score of a place that is not free.
pub(super) const BARRED: f32 = 1000.0;
const WIDTH: usize = 128;
pub(super) const FILTERS: usize = 16;

pub(super) fn lay_out(blueprint: &Blueprint, layout: &mut Layout) {
    let places = blueprint.inside().area();
    layout.add("things.noise", &[LATENT, ORDER.len() * places], Init::Normal(1.0));
    layout.linear("things.in", places, WIDTH);
    layout.linear("things.middle", WIDTH, WIDTH);
    layout.linear("things.filters", 9, FILTERS);
    layout.add("things.blend", &[FILTERS, ORDER.len()], Init::Normal(0.2));
    for turn in 0..ORDER.len() {
        layout.add(format!("things.out{turn}"), &[WIDTH, places], Init::Constant(0.0));
        if turn < LANDMARKS {
            layout.add(format!("things.placed{turn}"), &[places, WIDTH], Init::Normal(0.3));
        }
    }
}

/// The nine places around each. One past the last stands for the border.
pub(super) fn windows(blueprint: &Blueprint) -> Vec<i32> {
    let inside = blueprint.inside();
    let around = inside.positions().flat_map(|pos| square(inside, pos, 1, 3));
    around.map(|near| near.unwrap_or(inside.area()) as i32).collect()
}

/// Scores the places for each thing in turn. `settle` makes the final scores of a turn from its
/// logits, and says where that thing went, with a 1.
pub(super) async fn take_turns<B: Backend>(
    blueprint: &Blueprint,
    params: &Params<B>,
    mut taken: Tensor<B, 2>,
    settle: impl Fn(usize, Tensor<B, 2>) -> (Tensor<B, 2>, Tensor<B, 2>),
) -> Vec<Tensor<B, 2>> {
    let [rooms, places] = taken.dims();
    let bordered = Tensor::cat(vec![taken.clone(), Tensor::ones([rooms, 1], &params.device)], 1);
    let windows = bordered.select(1, indices(params, windows(blueprint))).reshape([rooms * places, 9]);
    pause().await;
    let features = relu(params.linear("things.filters", windows));
    pause().await;
    let nearby = params.get::<2>("things.blend").transpose().matmul(features.transpose());

    let (mut known, mut turns) = (params.linear("things.in", taken.clone()), Vec::new());
    for turn in 0..ORDER.len() {
        pause().await;
        let hidden = relu(params.linear("things.middle", relu(known.clone())));
        let logits = hidden.matmul(params.get(&format!("things.out{turn}")))
            + nearby.clone().narrow(0, turn, 1).reshape([rooms, places]);
        pause().await;
        let (scores, chosen) = settle(turn, logits - taken.clone() * BARRED);
        turns.push(scores);
        if turn < LANDMARKS {
            known = known + chosen.clone().matmul(params.get(&format!("things.placed{turn}")));
            taken = taken + chosen;
        }
    }
    turns
}

/// The scores of all turns, side by side, given the refiner's scores for the terrain.
pub(super) async fn choose<B: Backend>(
    blueprint: &Blueprint,
    params: &Params<B>,
    latents: Tensor<B, 2>,
    terrain: Tensor<B, 2>,
    pulls: Tensor<B, 2>,
) -> Tensor<B, 2> {
    let (planes, places, rooms) = (blueprint.planes(), blueprint.inside().area(), latents.dims()[0]);
    let blocking = params.input(planes.iter().map(|plane| f32::from(plane.1.blocks())).collect(), [1, planes.len()]);
    let blocked = (positive(terrain).reshape([rooms * places, planes.len()]) * blocking).sum_dim(1);
    pause().await;
    // This bends normal noise into nearly Gumbel noise, under which the best score is a softmax's draw.
    let noise = latents.matmul(params.get("things.noise"));
    let chance = noise.clone() * (noise * 0.2 + 1.2) + pulls;
    let settle = |turn: usize, logits: Tensor<B, 2>| {
        let scores = logits + chance.clone().narrow(1, turn * places, places);
        (scores.clone(), (scores.clone() - scores.max_dim(1)).greater_equal_elem(0.0).float())
    };
    Tensor::cat(take_turns(blueprint, params, positive(blocked.reshape([rooms, places])), settle).await, 1)
}

/// Puts each thing on the free floor where it scores best. The last two latent values set how many
/// enemies and how much loot there is, within the blueprint's ranges.
pub(super) fn decode(blueprint: &Blueprint, scores: &[f32], latent: &[f32], room: &mut Grid) {
    let is_floor = |symbol| blueprint.tiles.contains(&(symbol, Role::Floor));
    let mut free: Vec<bool> =
        (0..blueprint.inside().area()).map(|index| is_floor(room[blueprint.place(index)])).collect();
    for (role, scores) in ORDER.into_iter().zip(scores.chunks(free.len())) {
        let landmark = blueprint.first(role);
        let (tiles, count) = match role {
            Role::Enemy => (&blueprint.enemies.tiles[..], blueprint.enemies.count(latent[LATENT - 1].into())),
            Role::Loot => (&blueprint.loot.tiles[..], blueprint.loot.count(latent[LATENT - 2].into())),
            _ => (landmark.as_slice(), 1),
        };
        let mut scores: Vec<f32> =
            scores.iter().zip(&free).map(|(&score, &free)| if free { score } else { f32::MIN }).collect();
        for _ in 0..count {
            let Some(index) = highest(&scores).filter(|&index| free[index] && !tiles.is_empty()) else { break };
            // By place, so that an enemy stays the same sort while the latent vector moves.
            let sort = ((index as u32 + 1).wrapping_mul(0x9e37_79b9) >> 16) as usize % tiles.len();
            (room[blueprint.place(index)], free[index], scores[index]) = (tiles[sort], false, f32::MIN);
        }
    }
}
