//! The default training. On rooms grown from the examples, the refiner first learns to restore
//! terrain from noise. It then plays the adversarial game, and is told which walls cut its rooms in two.

use super::{
    BATCH, Lesson, Record,
    discriminator::{Discriminator, Hinge, generator_loss},
    growth::{grow, mirrored},
    normal,
};
use crate::{
    kinds::zelda::{
        brief::Brief,
        gan::{
            Blueprint, LATENT,
            layers::positive,
            placer,
            refiner::{self, Denoiser, STRENGTHS},
        },
        masonry::Mason,
        rules::Role,
    },
    level::{Error, Grid, Request, Rng, Status},
    neural::{self, Backend, Learner, Optimiser, Params, Pass, State, Tensor, Tensors, Tick},
};
use burn_tensor::activation::{log_sigmoid, log_softmax};
use futures_lite::future::block_on;

const WARM_BATCH: usize = 96;
/// The placer learns at one in this many steps of the warm start.
const PLACER_EVERY: u64 = 4;
const ADAM: Optimiser = Optimiser { smoothing: 0.99, ..Optimiser::ADAM };
/// Steps of the game in which only the discriminator learns, as a share of all.
const HEAD_START: f32 = 0.15;
const DISCRIMINATOR_WIDTH: usize = 48;
/// The refiner's rate in the game, as a share of the warm start's.
const GAME_RATE: f32 = 0.25;
/// What fooling the discriminator, and each wall that cuts a room, count for beside restoring.
const DECEIT_WEIGHT: f32 = 3.0;
const CUT_WEIGHT: f32 = 150.0;

pub(super) fn train(
    lesson: &Lesson<'_>,
    record: &mut Record,
    report: &mut dyn FnMut(Status),
) -> Result<Tensors, Error> {
    let (Lesson { training, recipe, blueprint, .. }, mut rng) = (lesson, Rng::new(lesson.training.seed));
    let mut weights = blueprint.layout().fresh(&mut rng)?;
    for name in ["terrain.noise", "things.noise"] {
        weights.entry(name.into()).and_modify(|noise| make_columns_unit(&mut noise.values));
    }
    let (things, terrain) = weights.into_iter().partition(|(name, _)| name.starts_with("things."));
    let channels = blueprint.planes().len();
    let discriminator =
        Discriminator { size: blueprint.inside(), channels, width: DISCRIMINATOR_WIDTH, attends_finely: false };
    let state = State::new([terrain, things, discriminator.fresh(&mut rng)?], ());

    let request = Request::seed(training.seed).rules(training.rules.clone());
    let brief = Brief::new(&request, blueprint.size, blueprint.enemies.clone(), blueprint.loot.clone())?;
    let rooms = grow(&lesson.rooms, &brief, recipe.rooms, report);
    record.insert("rooms".into(), rooms.len().to_string());
    let trainer = Trainer { lesson, brief, rooms, discriminator };
    let step = &mut |state: &mut State<()>, rng: &mut Rng| match state.step.checked_sub(recipe.first_steps) {
        None => trainer.warm_up(&mut state.learners, state.step, rng),
        Some(step) => trainer.play(&mut state.learners, step as f32 / recipe.steps as f32, rng),
    };
    let state = neural::train(training, recipe, state, recipe.first_steps + recipe.steps, report, step)?;
    Ok(state.learners.into_iter().take(2).flat_map(|learner| learner.weights).collect())
}

/// Gives every value of a noise field the same variance.
fn make_columns_unit(values: &mut [f32]) {
    let columns = values.len() / LATENT;
    for column in 0..columns {
        let length = values[column..].iter().step_by(columns).map(|value| value * value).sum::<f32>().sqrt();
        values[column..].iter_mut().step_by(columns).for_each(|value| *value /= length);
    }
}

struct Trainer<'a> {
    lesson: &'a Lesson<'a>,
    brief: Brief,
    rooms: Vec<Grid>,
    discriminator: Discriminator,
}

impl Trainer<'_> {
    /// The tiles inside the border of some rooms, each in any of its mirror images.
    fn batch(&self, count: usize, rng: &mut Rng) -> Vec<char> {
        let (inside, mut tiles) = (self.lesson.blueprint.inside(), Vec::new());
        for _ in 0..count {
            let (room, image) = (&self.rooms[rng.below(self.rooms.len())], rng.below(4));
            let places = inside.positions().map(|pos| mirrored(pos, inside, image));
            tiles.extend(places.map(|pos| room.cells()[(pos.y + 1) * room.width() + pos.x + 1]));
        }
        tiles
    }

    fn terrain(&self, tiles: &[char]) -> Vec<f32> {
        let planes = self.lesson.blueprint.planes();
        tiles.iter().flat_map(|&symbol| planes.iter().map(move |plane| f32::from(plane.0 == symbol))).collect()
    }

    fn restoring(&self, tiles: &[char], rng: &mut Rng) -> Restoring<'_> {
        let terrain = self.terrain(tiles);
        let strengths: Vec<f32> = (0..WARM_BATCH).map(|room| STRENGTHS[room % STRENGTHS.len()]).collect();
        let mut fields = normal(terrain.len(), rng);
        let field = terrain.len() / WARM_BATCH;
        for ((field, terrain), strength) in fields.chunks_mut(field).zip(terrain.chunks(field)).zip(&strengths) {
            field.iter_mut().zip(terrain).for_each(|(value, terrain)| *value += strength * terrain);
        }
        Restoring { blueprint: &self.lesson.blueprint, terrain, strengths, fields }
    }

    fn warm_up(&self, learners: &mut [Learner], step: u64, rng: &mut Rng) -> Result<Tick, Error> {
        let Lesson { training, recipe, blueprint, .. } = self.lesson;
        let done = step as f32 / recipe.first_steps as f32;
        let rate = recipe.rate * (50.0 * done + 0.1).min(1.0).min(1.5 * (1.0 - done));
        let tiles = self.batch(WARM_BATCH, rng);
        let (results, gradients) =
            neural::backward(&training.device, &learners[0].weights, &self.restoring(&tiles, rng))?;
        learners[0].update(ADAM, rate, &gradients);
        if step.is_multiple_of(PLACER_EVERY) {
            let pass =
                Placing { blueprint, roles: tiles.iter().map(|&symbol| self.brief.palette.role(symbol)).collect() };
            let (_, gradients) = neural::backward(&training.device, &learners[1].weights, &pass)?;
            learners[1].update(ADAM, 2.0 * rate, &gradients);
        }
        Ok(Tick::Continue(format!("warm start: loss {:.1}", results[0][0])))
    }

    fn play(&self, learners: &mut [Learner], done: f32, rng: &mut Rng) -> Result<Tick, Error> {
        let (Lesson { training, recipe, blueprint, .. }, discriminator) = (self.lesson, self.discriminator);
        let latents = refiner::evened(&normal(BATCH * LATENT, rng));
        let scores =
            neural::forward(&training.device, &learners[0].weights, &Drawing { blueprint, latents: &latents })?
                .remove(0);
        let generated: Vec<f32> = scores.iter().map(|&score| f32::from(score > 0.0)).collect();
        let barriers: Vec<Vec<f32>> =
            scores.chunks(scores.len() / BATCH).map(|scores| self.barriers(scores, rng)).collect();
        let whole = barriers.iter().filter(|barriers| !barriers.contains(&1.0)).count();

        let pass = Hinge { discriminator, real: &self.terrain(&self.batch(BATCH, rng)), generated: &generated };
        let (results, gradients) = neural::backward(&training.device, &learners[2].weights, &pass)?;
        learners[2].update(Optimiser { momentum: 0.5, ..ADAM }, recipe.rate / 2.0, &gradients);
        if done >= HEAD_START {
            let pass = Deceit {
                drawing: Drawing { blueprint, latents: &latents },
                restoring: self.restoring(&self.batch(WARM_BATCH, rng), rng),
                discriminator,
                judge: &learners[2].weights,
                barriers: barriers.concat(),
                lambda: recipe.lambda,
            };
            let (_, gradients) = neural::backward(&training.device, &learners[0].weights, &pass)?;
            learners[0].update(ADAM, recipe.rate * GAME_RATE * (1.0 - done), &gradients);
        }
        Ok(Tick::Continue(format!(
            "adversarial: {whole} of {BATCH} connected, discriminator's loss {:.2}",
            results[0][0]
        )))
    }

    /// A 1 for each value of a drawing that must go for its room to be connected.
    fn barriers(&self, scores: &[f32], rng: &mut Rng) -> Vec<f32> {
        let (blueprint, palette) = (&self.lesson.blueprint, &self.brief.palette);
        let room = refiner::decode(blueprint, scores, Grid::filled(blueprint.size, palette.first(Role::Wall)));
        let mut mason = Mason::new(&self.brief, room.clone());
        mason.connect(rng);
        let places = (0..blueprint.inside().area()).map(|index| blueprint.place(index));
        places
            .flat_map(|pos| std::iter::repeat_n(f32::from(room[pos] != mason.grid[pos]), self.discriminator.channels))
            .collect()
    }
}

/// The cross-entropy, for each room, of telling terrain from a noisy field.
struct Restoring<'a> {
    blueprint: &'a Blueprint,
    terrain: Vec<f32>,
    strengths: Vec<f32>,
    fields: Vec<f32>,
}

impl Pass for Restoring<'_> {
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>> {
        let shape = [WARM_BATCH, self.terrain.len() / WARM_BATCH];
        let (alone, together) = block_on(
            Denoiser::new(self.blueprint, params).logits(params.input(self.fields.clone(), shape), &self.strengths),
        );
        let signs = params.input(self.terrain.iter().map(|terrain| 2.0 * terrain - 1.0).collect(), shape);
        // The cap keeps gradients out of the subnormal range, where a CPU crawls.
        vec![log_sigmoid(((alone + together) * signs).clamp_max(16.0)).sum() / -(WARM_BATCH as f32)]
    }
}

/// The cross-entropy, for each room, of telling where its things stand.
struct Placing<'a> {
    blueprint: &'a Blueprint,
    roles: Vec<Role>,
}

impl Pass for Placing<'_> {
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>> {
        let marks = |marked: &dyn Fn(Role) -> bool| {
            params.input(
                self.roles.iter().map(|&role| f32::from(marked(role))).collect(),
                [WARM_BATCH, self.roles.len() / WARM_BATCH],
            )
        };
        let settle = |turn: usize, logits: Tensor<B, 2>| {
            let truth = marks(&|role| role == placer::ORDER[turn]);
            (log_softmax(logits, 1) * truth.clone(), truth)
        };
        let turns = block_on(placer::take_turns(self.blueprint, params, marks(&Role::blocks), settle));
        vec![Tensor::cat(turns, 0).sum() / -(WARM_BATCH as f32)]
    }
}

/// The refiner's scores for a batch.
struct Drawing<'a> {
    blueprint: &'a Blueprint,
    latents: &'a [f32],
}

impl Drawing<'_> {
    fn draw<B: Backend>(&self, params: &Params<B>) -> refiner::Drawing<B> {
        block_on(refiner::draw(self.blueprint, params, params.input(self.latents.to_vec(), [BATCH, LATENT]), None))
    }
}

impl Pass for Drawing<'_> {
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>> {
        vec![self.draw(params).scores.flatten(0, 1)]
    }
}

/// The refiner's loss in the game. Restoring goes on, lest it forget.
struct Deceit<'a> {
    drawing: Drawing<'a>,
    restoring: Restoring<'a>,
    discriminator: Discriminator,
    judge: &'a Tensors,
    barriers: Vec<f32>,
    lambda: f32,
}

impl Pass for Deceit<'_> {
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>> {
        let refiner::Drawing { scores, shading } = self.drawing.draw(params);
        let barriers = params.input(self.barriers.clone(), shading.dims());
        // The discriminator sees finished tiles, and its gradient passes straight to the shading.
        let rooms = positive(scores.detach()) + shading.clone() - shading.clone().detach();
        let game = generator_loss(self.discriminator, self.judge, rooms, self.lambda) * DECEIT_WEIGHT;
        let cut = (shading * barriers).sum() * (CUT_WEIGHT / BATCH as f32);
        vec![self.restoring.run(params).remove(0) + game + cut]
    }
}
