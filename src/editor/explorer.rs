//! Levels made in the background for the lab: the one that the sliders ask for, and suggestions
//! around it.

use super::{
    subject::{Recipe, Run, Sample, Subject},
    worker::{Pace, Worker},
};
use crate::level::{Error, Rng};
use std::sync::Arc;

const SUGGESTIONS: usize = 4;
/// How far suggestions lie from the current latent vector, in standard deviations.
const LATENT_SPREAD: f64 = 0.45;
/// Frames that a level in the making may still take once the sliders have moved on. Without them, a
/// drag would cancel every level before it was seen.
const PATIENCE: u32 = 12;

type Start = fn(&Recipe) -> Result<Box<dyn Run>, Error>;

/// One level, made or in the making.
#[derive(Default)]
pub struct Slot {
    pub recipe: Recipe,
    /// The last result, which stays while the next is made.
    pub result: Option<Result<Arc<Sample>, Error>>,
    pub progress: f32,
    worker: Option<Worker<Job>>,
    frames: u32,
}

struct Job {
    start: Start,
    recipe: Recipe,
    run: Option<Box<dyn Run>>,
    result: Option<Result<Sample, Error>>,
}

impl Job {
    fn step(&mut self) -> bool {
        self.result = match &mut self.run {
            Some(run) => run.advance().transpose(),
            // Starting may have a model to unpack, so it is off the frame too.
            None => (self.start)(&self.recipe).map(|run| self.run = Some(run)).err().map(Err),
        };
        self.result.is_none()
    }
}

impl Slot {
    pub fn start(&mut self, subject: &Subject, recipe: &Recipe) {
        let job = Job { start: subject.start, recipe: recipe.clone(), run: None, result: None };
        *self = Self {
            recipe: recipe.clone(),
            result: self.result.take(),
            worker: Some(Worker::new(job)),
            ..Self::default()
        };
    }

    pub fn is_busy(&self) -> bool {
        self.worker.is_some()
    }

    pub fn sample(&self) -> Option<&Arc<Sample>> {
        self.result.as_ref()?.as_ref().ok()
    }

    pub fn advance(&mut self, pace: Pace) {
        let Some(worker) = &mut self.worker else { return };
        self.frames = self.frames.saturating_add(1);
        let Some(job) = worker.between_slices() else { return };
        self.progress = job.run.as_ref().map_or(0.0, |run| run.fraction());
        match job.result.take() {
            Some(result) => (self.result, self.worker) = (Some(result.map(Arc::new)), None),
            None => worker.run(pace, Job::step),
        }
    }
}

/// Levels like a favourite, made one after another.
#[derive(Default)]
pub struct Relatives {
    pub slots: Vec<Slot>,
    round: u64,
}

impl Relatives {
    /// Starts on variations of `recipe`: near its latent vector if it has one, or else like `favourite`.
    pub fn start(&mut self, subject: &Subject, recipe: &Recipe, favourite: Option<&Arc<Sample>>) {
        self.round += 1;
        let mut rng = Rng::stream(recipe.seed, self.round);
        let variation = |_| {
            let mut recipe = recipe.clone();
            if recipe.latent.is_empty() {
                (recipe.seed, recipe.like) = (rng.below(1_000_000) as u64, favourite.cloned());
            }
            // Shrinking as noise is added keeps the vector at the length that the model was trained on.
            let kept = (1.0 - LATENT_SPREAD * LATENT_SPREAD).sqrt();
            for value in &mut recipe.latent {
                *value = (f64::from(*value) * kept + rng.normal() * LATENT_SPREAD) as f32;
            }
            let mut slot = Slot::default();
            slot.start(subject, &recipe);
            slot
        };
        self.slots = (0..SUGGESTIONS).map(variation).collect();
    }

    pub fn advance(&mut self, pace: Pace) {
        if let Some(slot) = self.slots.iter_mut().find(|slot| slot.is_busy()) {
            slot.advance(pace);
        }
    }
}

pub struct Explorer {
    pub subject: Subject,
    /// What the sliders say.
    pub recipe: Recipe,
    pub current: Slot,
    pub relatives: Relatives,
}

impl Explorer {
    pub fn new(subject: Subject) -> Self {
        let mut explorer =
            Self { subject, recipe: Recipe::default(), current: Slot::default(), relatives: Relatives::default() };
        explorer.use_generator(explorer.subject.latent.map(|(generator, _)| generator));
        explorer
    }

    pub fn use_generator(&mut self, generator: Option<&'static str>) {
        self.recipe.generator = generator;
        self.use_seed(self.recipe.seed);
    }

    /// Starts afresh from a seed, which also picks the latent vector.
    pub fn use_seed(&mut self, seed: u64) {
        let latent = self.subject.latent.filter(|&(generator, _)| self.recipe.generator == Some(generator));
        let mut rng = Rng::new(seed);
        self.recipe.latent = (0..latent.map_or(0, |(_, length)| length)).map(|_| rng.normal() as f32).collect();
        (self.recipe.seed, self.recipe.like) = (seed, None);
    }

    /// Makes a suggestion the current level, and suggests more like it.
    pub fn favour(&mut self, suggestion: usize) {
        self.current = self.relatives.slots.swap_remove(suggestion);
        self.recipe = self.current.recipe.clone();
        self.relatives.start(&self.subject, &self.recipe, self.current.sample());
    }

    pub fn advance(&mut self, pace: Pace) {
        let is_new = self.current.result.is_none() && !self.current.is_busy();
        let may_interrupt = !self.current.is_busy() || self.current.frames > PATIENCE;
        if is_new || (self.recipe != self.current.recipe && may_interrupt) {
            // A favourite that was followed must not fight the sliders.
            self.recipe.like = None;
            self.current.start(&self.subject, &self.recipe);
            self.relatives.slots.clear();
        }
        if self.current.is_busy() {
            self.current.advance(pace);
        } else if self.relatives.slots.is_empty() && self.current.sample().is_some() {
            self.relatives.start(&self.subject, &self.recipe, None);
        } else {
            self.relatives.advance(pace);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        editor::subject::Look,
        kinds::{strategy::Strategy, zelda::Zelda},
    };

    fn settle(explorer: &mut Explorer) {
        for _ in 0..3 {
            explorer.advance(Pace::STEPWISE);
            while explorer.current.is_busy() || explorer.relatives.slots.iter().any(Slot::is_busy) {
                explorer.advance(Pace::STEPWISE);
            }
        }
    }

    fn mean_likeness(explorer: &Explorer) -> f64 {
        let likeness = |slot: &Slot| match &slot.sample().unwrap().look {
            Look::Tiles(grid, _) => explorer.current.sample().unwrap().likeness(grid),
            Look::Scene(_) => unreachable!(),
        };
        explorer.relatives.slots.iter().map(likeness).sum::<f64>() / SUGGESTIONS as f64
    }

    #[test]
    fn a_favourite_steers_the_next_suggestions() {
        let mut explorer = Explorer::new(Subject::of::<Strategy>());
        explorer.use_generator(Some("fi-cpa"));
        settle(&mut explorer);
        let (unsteered, favourite) = (mean_likeness(&explorer), explorer.relatives.slots[2].sample().cloned());
        explorer.favour(2);
        settle(&mut explorer);
        assert_eq!(explorer.current.sample(), favourite.as_ref());
        assert!(mean_likeness(&explorer) > unsteered + 0.1, "{} after {unsteered}", mean_likeness(&explorer));
    }

    #[test]
    fn the_level_follows_targets_and_the_latent_vector() {
        let mut explorer = Explorer::new(Subject::of::<Zelda>());
        settle(&mut explorer);
        let before = explorer.current.sample().unwrap().level::<Zelda>().cloned();
        explorer.recipe.latent.iter_mut().for_each(|value| *value = -*value);
        settle(&mut explorer);
        assert_ne!(explorer.current.sample().unwrap().level::<Zelda>(), before.as_ref());

        let enemies = explorer.subject.gauges.iter().position(|gauge| gauge.name == "enemies").unwrap();
        explorer.recipe.targets = vec![(enemies, 6.0)];
        settle(&mut explorer);
        assert!((explorer.current.sample().unwrap().measures[enemies] - 6.0).abs() <= 0.5);
    }
}
