//! The paper's four trainings, which differ in what joins the examples as they go.

use super::{
    BATCH, Lesson, Record,
    discriminator::{Discriminator, Hinge, generator_loss},
    normal,
    recipe::Method,
};
use crate::{
    kinds::zelda::{
        Measure, Zelda,
        gan::{Blueprint, LATENT, paper},
    },
    level::{Error, Grid, Kind, Rng, Status},
    neural::{self, Backend, Learner, Optimiser, Params, Pass, State, Tensor, Tensors, Tick},
};
use burn_tensor::activation::softmax;
use serde::{Deserialize, Serialize};

const EPOCHS_A_ROUND: u64 = 10;
/// The first of two stages gets new weights, and then new data, after this many rooms.
const ROOMS_A_LIFE: usize = 3;
const ROOMS_A_DATA_SET: usize = 30;
const STEPS_A_LIFE: u64 = 3_000;

#[derive(Default, Serialize, Deserialize)]
struct Notes {
    /// What is learnt from beside the copies of the examples.
    joined: Vec<Grid>,
    /// What the first of two stages has kept for the second.
    gathered: Vec<Grid>,
    /// The step at which the model that is kept began, unless the first of two stages is under way.
    last_stage: Option<u64>,
    steps_this_round: u64,
    steps_this_life: u64,
    rooms_this_life: usize,
    seen_playable: bool,
}

pub(super) fn train(
    lesson: &Lesson<'_>,
    record: &mut Record,
    report: &mut dyn FnMut(Status),
) -> Result<Tensors, Error> {
    let (Lesson { training, recipe, blueprint, .. }, mut rng) = (lesson, Rng::new(lesson.training.seed));
    let channels = blueprint.tiles.len();
    let discriminator = Discriminator { size: blueprint.size, channels, width: blueprint.width, attends_finely: true };
    let trainer = Trainer { lesson, discriminator };
    let first_steps = if recipe.method == Method::TwoStage { recipe.first_steps } else { 0 };
    let notes = Notes { last_stage: (first_steps == 0).then_some(0), ..Notes::default() };
    let state = State::new(trainer.fresh(&mut rng)?, notes);
    let step = &mut |state: &mut State<Notes>, rng: &mut Rng| trainer.step(state, rng);
    let mut state = neural::train(training, recipe, state, first_steps + recipe.steps, report, step)?;
    record.insert("rooms".into(), state.notes.joined.len().to_string());
    if let Some(taken) = state.notes.last_stage.filter(|_| first_steps > 0) {
        record.insert("first_steps".into(), taken.to_string());
    }
    Ok(state.learners.swap_remove(0).weights)
}

struct Trainer<'a> {
    lesson: &'a Lesson<'a>,
    discriminator: Discriminator,
}

impl Trainer<'_> {
    fn fresh(&self, rng: &mut Rng) -> Result<[Tensors; 2], Error> {
        Ok([self.lesson.blueprint.layout().fresh(rng)?, self.discriminator.fresh(rng)?])
    }

    fn restart(&self, state: &mut State<Notes>, rng: &mut Rng) -> Result<(), Error> {
        state.learners = self.fresh(rng)?.map(Learner::new).into();
        let notes = &mut state.notes;
        (notes.steps_this_round, notes.steps_this_life, notes.rooms_this_life, notes.seen_playable) = (0, 0, 0, false);
        Ok(())
    }

    fn step(&self, state: &mut State<Notes>, rng: &mut Rng) -> Result<Tick, Error> {
        let Lesson { recipe, rooms, .. } = self.lesson;
        let gathering = state.notes.last_stage.is_none();
        let second_stage = recipe.method == Method::TwoStage && !gathering;
        let copies = match (gathering, second_stage) {
            (true, _) => 100_usize.next_multiple_of(rooms.len()),
            (_, true) => rooms.len(),
            _ => BATCH.next_multiple_of(rooms.len()),
        };
        let data: Vec<&Grid> = rooms.iter().cycle().take(copies).chain(&state.notes.joined).collect();
        let (batch, epoch): (Vec<&Grid>, _) =
            ((0..BATCH).map(|_| data[rng.below(data.len())]).collect(), data.len() / BATCH);
        let lambda = if state.notes.seen_playable { recipe.lambda } else { 0.0 };
        let loss = self.play(&mut state.learners, &batch, lambda, rng)?;

        state.notes.steps_this_round += 1;
        state.notes.steps_this_life += 1;
        let grows = !second_stage && recipe.method != Method::Baseline;
        if grows && state.notes.steps_this_round >= EPOCHS_A_ROUND * epoch as u64 {
            self.bootstrap(state, if gathering { 100 } else { 300 }, rng)?;
        }
        if gathering {
            self.tend_first_stage(state, rng)?;
        }
        let rooms = state.notes.gathered.len().max(state.notes.joined.len());
        let message = format!(
            "{}: {rooms} rooms added, discriminator's loss {loss:.2}",
            if gathering { "gathering" } else { "training" }
        );
        let done = state.notes.last_stage.is_some_and(|began| state.step + 1 >= began + recipe.steps);
        Ok(if done { Tick::Stop(message) } else { Tick::Continue(message) })
    }

    /// One update of each network. Gives the discriminator's loss.
    fn play(&self, learners: &mut [Learner], real: &[&Grid], lambda: f32, rng: &mut Rng) -> Result<f32, Error> {
        let (Lesson { training, recipe, blueprint, .. }, discriminator) = (self.lesson, self.discriminator);
        let pass = Deceit {
            blueprint,
            discriminator,
            judge: &learners[1].weights,
            latents: normal(BATCH * LATENT, rng),
            lambda,
        };
        let (results, gradients) = neural::backward(&training.device, &learners[0].weights, &pass)?;
        learners[0].update(Optimiser::RMS_PROP, recipe.rate, &gradients);
        for (name, batch) in paper::STATISTICS.iter().zip(&results[2..]) {
            let running = learners[0].weights.get_mut(*name).into_iter().flat_map(|running| &mut running.values);
            running.zip(batch).for_each(|(running, batch)| *running += 0.1 * (batch - *running));
        }

        let symbols = real.iter().flat_map(|room| room.cells());
        let real: Vec<f32> =
            symbols.flat_map(|&symbol| blueprint.tiles.iter().map(move |tile| f32::from(tile.0 == symbol))).collect();
        let pass = Hinge { discriminator, real: &real, generated: &results[1] };
        let (results, gradients) = neural::backward(&training.device, &learners[1].weights, &pass)?;
        learners[1].update(Optimiser::RMS_PROP, recipe.rate, &gradients);
        Ok(results[0][0])
    }

    /// Lets one of some samples join the data, if any is playable and, but for the plain bootstrap,
    /// unlike every room there in a tenth of its tiles.
    fn bootstrap(&self, state: &mut State<Notes>, samples: usize, rng: &mut Rng) -> Result<(), Error> {
        let (Lesson { training, recipe, blueprint, rooms }, notes) = (self.lesson, &mut state.notes);
        let least = if recipe.method == Method::Bootstrap { 0 } else { blueprint.size.area().div_ceil(10) };
        let distance = |a: &Grid, b: &Grid| a.cells().iter().zip(b.cells()).filter(|(a, b)| a != b).count();
        notes.steps_this_round = 0;
        // The first that qualifies is as random a choice as any, and saves making the rest.
        for _ in 0..samples / 20 {
            let pass = Samples { blueprint, latents: normal(20 * LATENT, rng) };
            for scores in
                neural::forward(&training.device, &state.learners[0].weights, &pass)?[0].chunks(blueprint.outputs())
            {
                let room = blueprint.decode(scores, &[]);
                let playable = Zelda::measure(&room, &training.rules, Measure::PaperPlayable) == 1.0;
                notes.seen_playable |= playable;
                if playable && rooms.iter().chain(&notes.joined).all(|other| distance(&room, other) >= least) {
                    notes.gathered.extend(notes.last_stage.is_none().then(|| room.clone()));
                    notes.joined.push(room);
                    notes.rooms_this_life += 1;
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Resets the first stage's model and data before they drift, and ends it when it has enough.
    fn tend_first_stage(&self, state: &mut State<Notes>, rng: &mut Rng) -> Result<(), Error> {
        let (recipe, notes) = (&self.lesson.recipe, &mut state.notes);
        if notes.gathered.len() >= recipe.rooms || state.step + 1 >= recipe.first_steps {
            (notes.joined, notes.last_stage) = (std::mem::take(&mut notes.gathered), Some(state.step + 1));
        } else if notes.rooms_this_life < ROOMS_A_LIFE && notes.steps_this_life < STEPS_A_LIFE {
            return Ok(());
        } else if notes.joined.len() >= ROOMS_A_DATA_SET {
            notes.joined.clear();
        }
        self.restart(state, rng)
    }
}

/// The generator's loss, then its rooms, and then its batch statistics.
struct Deceit<'a> {
    blueprint: &'a Blueprint,
    discriminator: Discriminator,
    judge: &'a Tensors,
    latents: Vec<f32>,
    lambda: f32,
}

impl Pass for Deceit<'_> {
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>> {
        let mut statistics = Vec::new();
        let scores = paper::generate(self.blueprint, params, &self.latents, Some(&mut statistics));
        let rooms = softmax(scores, 1).reshape([BATCH, self.blueprint.outputs()]);
        let loss = generator_loss(self.discriminator, self.judge, rooms.clone(), self.lambda);
        [loss, rooms.detach().flatten(0, 1)].into_iter().chain(statistics).collect()
    }
}

struct Samples<'a> {
    blueprint: &'a Blueprint,
    latents: Vec<f32>,
}

impl Pass for Samples<'_> {
    fn run<B: Backend>(&self, params: &Params<B>) -> Vec<Tensor<B, 1>> {
        vec![paper::generate(self.blueprint, params, &self.latents, None).flatten(0, 1)]
    }
}
