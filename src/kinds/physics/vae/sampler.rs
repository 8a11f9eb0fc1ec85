//! Where the `vae` generator's levels come from: the prior, or a search when the request asks for more.

use super::{
    evolution::{Evolution, Evolving, Plan},
    network::SENTENCES,
    writer::{Decoder, Writer, Writing, abreast, decoder},
};
use crate::{
    kinds::physics::{
        Measure, Objective, Physics, SearchSpace,
        proving::{Offer, Source},
        wishes::Wishes,
    },
    level::{Error, Request, Rng},
};

/// The levels that a search looks at unless the request says otherwise, and how many if each must be played.
const EVALUATIONS: usize = 480;
const PLAYED_EVALUATIONS: usize = 32;
/// The levels drawn from each distribution.
const DRAWS: usize = 4;
/// With no search, the request fails once this many samples have been of no use.
const MAX_SAMPLES: usize = 400;

/// Offers the levels of latent vectors.
pub(in crate::kinds::physics) enum Sampler {
    Drawing(Box<Drawing>),
    Searching(Box<Searching>),
}

impl Sampler {
    pub fn new(request: &Request<Physics>) -> Result<Self, Error> {
        let (decoder, wishes, options) = (decoder(request.model.as_ref())?, Wishes::new(request), &request.options);
        let width = decoder.network.latent;
        if options.latent.len() > width {
            return Err(Error::setting(
                "latent",
                format!("it has {} numbers, and the model takes {width}", options.latent.len()),
            ));
        }
        let mut rng = Rng::new(request.seed);
        let mut start: Vec<f32> = (0..width).map(|_| rng.normal() as f32).collect();
        start[..options.latent.len()].copy_from_slice(&options.latent);
        let optimises = options.objective.is_some() || request.has_preference();
        if request.is_raw() || (!optimises && request.targets.iter().all(|target| target.measure == Measure::Shots)) {
            let drawing = Drawing {
                decoder,
                wishes,
                start,
                rng,
                drawn: 0,
                latents: Vec::new(),
                writer: None,
                sentences: Vec::new(),
            };
            return Ok(Self::Drawing(Box::new(drawing)));
        }
        let plays = options.objective.is_some_and(Objective::needs_play);
        let plan = match (options.space, plays) {
            (SearchSpace::Point, false) => Plan { population: 16, draws: 1 },
            (SearchSpace::Point, true) => Plan { population: 8, draws: 1 },
            (SearchSpace::Distribution, false) => Plan { population: 8, draws: DRAWS },
            (SearchSpace::Distribution, true) => Plan { population: 4, draws: 2 },
        };
        let evolution = Evolution::new(&decoder, request, &start, plan, rng)?;
        let budget = options.evaluations.unwrap_or(if plays { PLAYED_EVALUATIONS } else { EVALUATIONS });
        Ok(Self::Searching(Box::new(Searching { evolution, wishes, optimises, budget, spent: 0, offered: false })))
    }
}

impl Source for Sampler {
    fn step(&mut self) -> Result<Offer, Error> {
        match self {
            Self::Drawing(drawing) => drawing.step(),
            Self::Searching(searching) => searching.step(),
        }
    }

    fn progress(&self) -> f32 {
        match self {
            Self::Drawing(_) => 0.0,
            Self::Searching(searching) => searching.spent as f32 / searching.budget as f32,
        }
    }
}

/// The level of the request's own vector, and then those of others.
pub(in crate::kinds::physics) struct Drawing {
    decoder: Decoder,
    wishes: Wishes,
    start: Vec<f32>,
    rng: Rng,
    drawn: usize,
    /// Drawn but not yet written.
    latents: Vec<Vec<f32>>,
    writer: Option<Writer>,
    /// Written but not yet offered, the next one last.
    sentences: Vec<Vec<usize>>,
}

impl Drawing {
    fn step(&mut self) -> Result<Offer, Error> {
        if let Some(sentence) = self.sentences.pop() {
            let mut level = self.decoder.network.level(&sentence);
            self.wishes.add_birds(&mut level, &mut self.rng);
            let usable = self.wishes.request.is_raw() || self.wishes.miss(&level) == 0.0;
            return Ok(if usable { Offer::Level(level) } else { Offer::Working(0) });
        }
        let mut writer = match self.writer.take() {
            Some(writer) => writer,
            None if self.latents.is_empty() && self.drawn >= MAX_SAMPLES => return Ok(Offer::Exhausted),
            None => {
                // As many on any device, so that a seed means the same on all.
                if self.latents.is_empty() {
                    self.latents = (0..SENTENCES).map(|_| self.draw()).collect();
                }
                let device = &self.wishes.request.device;
                Writer::new(&self.decoder, device, self.latents.drain(..abreast(device)).collect())
            }
        };
        let writing = writer.step()?;
        if let Writing::Done(sentences) = writing {
            self.sentences = sentences.into_iter().rev().collect();
            return Ok(Offer::Working(0));
        }
        self.writer = Some(writer);
        Ok(if matches!(writing, Writing::Waiting) { Offer::Waiting } else { Offer::Working(0) })
    }

    /// Vectors stray from a given one only little by little, so that a slider's levels stay alike.
    fn draw(&mut self) -> Vec<f32> {
        let pace = if self.wishes.request.options.latent.is_empty() { 1.0 } else { 0.1 };
        let stray = (pace * self.drawn as f32).min(1.0);
        self.drawn += 1;
        self.start.iter().map(|value| value * (1.0 - stray * stray).sqrt() + stray * self.rng.normal() as f32).collect()
    }
}

/// The best levels of a latent search.
pub(in crate::kinds::physics) struct Searching {
    evolution: Evolution,
    wishes: Wishes,
    /// Whether there is something to improve once the targets are met.
    optimises: bool,
    budget: usize,
    spent: usize,
    offered: bool,
}

impl Searching {
    fn step(&mut self) -> Result<Offer, Error> {
        let over = self.spent >= self.budget;
        if (over || !self.optimises)
            && let Some(best) = self.evolution.best.pop_if(|best| best.miss == 0.0)
        {
            self.offered = true;
            return Ok(Offer::Level(best.level));
        }
        if over {
            let nearest = self.evolution.best.last().filter(|_| !self.offered);
            return nearest.map_or(Ok(Offer::Exhausted), |nearest| Err(self.wishes.refusal("vae", &nearest.level)));
        }
        match self.evolution.step()? {
            Evolving::Waiting => return Ok(Offer::Waiting),
            Evolving::Working => {}
            Evolving::Generation(levels) => self.spent += levels.len(),
        }
        Ok(Offer::Working(0))
    }
}
