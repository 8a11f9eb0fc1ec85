//! Latent variable evolution: CMA-ES over the decoder's input, with standing as a constraint.

use super::writer::{Decoder, Writer, Writing};
use crate::{
    kinds::physics::{
        Level, Measure, Objective, Physics, Proof, SearchSpace,
        game::Role,
        proving::{Audition, Verdict},
        wishes::Wishes,
    },
    level::{Error, Request, Rng},
    search::{Cma, CmaSettings},
};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The decoder is only trained near the origin.
const BOUND: f64 = 3.0;
const MAX_VARIANCE: f64 = 2.0;
/// Costs more than any level that meets the constraints.
const PENALTY: f64 = 1e6;
/// Levels simulated side by side.
const LANES: usize = 2;
/// The best levels that are kept.
const KEPT: usize = 24;

/// The size of a search.
#[derive(Clone, Copy)]
pub(crate) struct Plan {
    pub population: usize,
    /// The levels drawn from each distribution.
    pub draws: usize,
}

/// A level that has been judged.
#[derive(Clone)]
pub(crate) struct Judged {
    pub level: Level,
    /// How far it is from meeting the constraints.
    pub miss: f64,
    /// Lower is better. It only counts if there is no miss.
    pub cost: f64,
}

impl Judged {
    fn rank(&self) -> f64 {
        if self.miss > 0.0 { PENALTY * (1.0 + self.miss) } else { self.cost.clamp(-PENALTY, PENALTY) }
    }
}

/// What a step of an [`Evolution`] came to.
pub(crate) enum Evolving {
    Working,
    Waiting,
    /// A generation is over. These were its levels.
    Generation(Vec<Judged>),
}

type Sentence = Vec<usize>;

/// A search in the latent space, in small steps.
pub(crate) struct Evolution {
    decoder: Decoder,
    wishes: Wishes,
    draws: usize,
    cma: Cma,
    rng: Rng,
    writer: Option<Writer>,
    generation: Vec<Sentence>,
    /// Sentences of this generation that have not been looked at.
    unseen: Vec<Sentence>,
    running: Vec<(Sentence, Level, Audition)>,
    /// Nearby vectors often give the same sentence, which is judged only once.
    judged: BTreeMap<Sentence, Judged>,
    /// The best levels so far, the very best last.
    pub best: Vec<Judged>,
}

impl Evolution {
    /// A search around the latent vector `start`.
    pub fn new(
        decoder: &Decoder,
        request: &Request<Physics>,
        start: &[f32],
        plan: Plan,
        mut rng: Rng,
    ) -> Result<Self, Error> {
        let mut start: Vec<f64> = start.iter().map(|&value| f64::from(value).clamp(-BOUND, BOUND)).collect();
        let mut bounds = vec![(-BOUND, BOUND); start.len()];
        let mut draws = 1;
        if request.options.space == SearchSpace::Distribution {
            start.push(MAX_VARIANCE / 2.0);
            bounds.push((0.0, MAX_VARIANCE));
            draws = plan.draws;
        }
        let settings = CmaSettings { population: Some(plan.population), bounds, ..CmaSettings::new(0.8) };
        Ok(Self {
            decoder: decoder.clone(),
            wishes: Wishes::new(request),
            draws,
            cma: Cma::new(&start, settings, rng.bits())?,
            rng,
            writer: None,
            generation: Vec::new(),
            unseen: Vec::new(),
            running: Vec::new(),
            judged: BTreeMap::new(),
            best: Vec::new(),
        })
    }

    pub fn step(&mut self) -> Result<Evolving, Error> {
        if self.generation.is_empty() {
            return self.write();
        }
        for _ in 0..4 {
            if self.running.len() < LANES
                && let Some(sentence) = self.unseen.pop()
            {
                self.look_at(sentence);
            }
        }
        let verdicts: Vec<_> = self.running.par_iter_mut().map(|(.., audition)| audition.step(&mut 0)).collect();
        for (running, verdict) in std::mem::take(&mut self.running).into_iter().zip(verdicts) {
            match verdict {
                Some(verdict) => self.judge(running.0, running.1, &verdict),
                None => self.running.push(running),
            }
        }
        if !self.unseen.is_empty() || !self.running.is_empty() {
            return Ok(Evolving::Working);
        }
        let levels: Vec<Judged> = self.generation.drain(..).map(|sentence| self.judged[&sentence].clone()).collect();
        let mean = |drawn: &[Judged]| drawn.iter().map(Judged::rank).sum::<f64>() / drawn.len() as f64;
        self.cma.tell(&levels.chunks(self.draws).map(mean).collect::<Vec<_>>())?;
        Ok(Evolving::Generation(levels))
    }

    fn write(&mut self) -> Result<Evolving, Error> {
        let mut writer = self.writer.take().unwrap_or_else(|| {
            let mut latents = Vec::new();
            for point in self.cma.ask() {
                let (centre, variance) = point.split_at(self.decoder.network.latent);
                let spread = variance.first().map_or(0.0, |variance| variance.sqrt());
                let mut draw =
                    || centre.iter().map(|mean| (mean + spread * self.rng.normal()) as f32).collect::<Vec<_>>();
                latents.extend((0..self.draws).map(|_| draw()));
            }
            Writer::new(&self.decoder, &self.wishes.request.device, latents)
        });
        let writing = writer.step()?;
        if let Writing::Done(sentences) = writing {
            self.unseen.clone_from(&sentences);
            self.generation = sentences;
            return Ok(Evolving::Working);
        }
        self.writer = Some(writer);
        Ok(if matches!(writing, Writing::Waiting) { Evolving::Waiting } else { Evolving::Working })
    }

    /// Judges a level at once if it misses a target, and otherwise starts to simulate it.
    fn look_at(&mut self, sentence: Sentence) {
        if self.judged.contains_key(&sentence) || self.running.iter().any(|running| running.0 == sentence) {
            return;
        }
        let mut level = self.decoder.network.level(&sentence);
        self.wishes.add_birds(&mut level, &mut self.rng);
        let miss = self.wishes.miss(&level);
        let plays = self.wishes.request.options.objective.is_some_and(Objective::needs_play);
        match (miss == 0.0).then(|| Audition::new(&level, &self.wishes, plays)).flatten() {
            Some(audition) => self.running.push((sentence, level, audition)),
            None => self.keep(sentence, Judged { level, miss: 1.0 + miss, cost: 0.0 }),
        }
    }

    fn judge(&mut self, sentence: Sentence, level: Level, verdict: &Verdict) {
        let judged = match self.cost(&level, verdict) {
            Some(cost) => Judged { level, miss: 0.0, cost },
            None => Judged { level, miss: if verdict.game.is_some() { 0.5 } else { 1.0 }, cost: 0.0 },
        };
        self.keep(sentence, judged);
    }

    /// The objective less the preference, for a level that stands and, if it was played, was won.
    fn cost(&self, level: &Level, verdict: &Verdict) -> Option<f64> {
        let (request, game) = (&self.wishes.request, verdict.game.as_ref()?);
        let count = |measure: Measure| measure.of(level, &Proof::default());
        let objective = match request.options.objective {
            None => 0.0,
            Some(Objective::MostPigs) => -count(Measure::Pigs),
            Some(Objective::MostTnt) => -count(Measure::Tnt),
            Some(Objective::Difficulty) => {
                let (shots, spare) = (verdict.proof.as_ref()?.shots.len(), request.options.spare_birds);
                difficulty(shots + spare, spare, count(Measure::Blocks))
            }
            Some(Objective::Aesthetics) => {
                verdict.proof.as_ref()?;
                let actors = game.referee.actors.iter().filter(|actor| actor.present);
                let left = actors.filter(|actor| matches!(actor.role, Role::Piece(piece) if piece.is_block()));
                aesthetics(count(Measure::Blocks), left.count() as f64, count(Measure::Pigs))
            }
        };
        Some(objective - request.preference(level))
    }

    fn keep(&mut self, sentence: Sentence, judged: Judged) {
        let place = self.best.partition_point(|other| other.rank() >= judged.rank());
        self.best.insert(place, judged.clone());
        self.best.drain(..self.best.len().saturating_sub(KEPT));
        self.judged.insert(sentence, judged);
    }
}

/// Equation 2 of the paper.
fn difficulty(birds: usize, birds_left: usize, blocks: f64) -> f64 {
    10.0 * 5_usize.saturating_sub(birds).max(birds_left) as f64 + blocks
}

/// Equation 3 of the paper.
fn aesthetics(blocks: f64, blocks_left: f64, pigs: f64) -> f64 {
    10.0 * (60.0 - blocks).max(blocks - blocks_left) - pigs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_objectives_take_the_worse_of_their_two_terms() {
        assert_eq!([difficulty(2, 1, 30.0), difficulty(6, 2, 30.0), difficulty(5, 0, 9.0)], [60.0, 50.0, 9.0]);
        assert_eq!([aesthetics(40.0, 38.0, 3.0), aesthetics(70.0, 45.0, 4.0)], [197.0, 246.0]);
    }
}
