//! Turns a source of drafts into a generator of levels with their proofs.

use super::{
    Level, Measure, Physics, Proof,
    agent::Attempt,
    game::{Game, Phase},
    stability::Settling,
    wishes::{MAX_SHOTS, Wishes},
};
use crate::level::{Error, Generator, Request, Step};

/// The work that one request may take, in steps of one body.
const BUDGET: u64 = 4_000_000;
/// The work of settling that is done in one step.
const SLICE: u64 = 1500;

/// Makes levels that meet the targets but have not been played.
pub(super) trait Source: Send {
    fn step(&mut self) -> Result<Offer, Error>;

    /// The share that is spent of a budget of its own.
    fn progress(&self) -> f32 {
        0.0
    }
}

/// What a step of a [`Source`] came to.
pub(super) enum Offer {
    /// There is more to do. It holds the work to count against the request.
    Working(u64),
    /// Nothing can be done until a GPU answers.
    Waiting,
    /// It has no more levels.
    Exhausted,
    /// A level with the birds of [`Wishes::add_birds`].
    Level(Level),
}

/// One level on its way through settling and the agent's first attempt.
pub(super) enum Audition {
    /// With the most shots to play afterwards, which may be none.
    Settling(Box<Settling>, usize),
    /// With the work after which a check would give up.
    Playing(Box<Attempt>, u64),
}

/// How an audition ended.
pub(super) struct Verdict {
    /// Shots that win in spite of small errors in aim.
    pub proof: Option<Proof>,
    /// The game after the last shot, if the level stood.
    pub game: Option<Game>,
}

impl Audition {
    pub fn new(level: &Level, wishes: &Wishes, play: bool) -> Option<Self> {
        let settling = Settling::new(level, &wishes.request.rules).ok()?;
        Some(Self::Settling(Box::new(settling), if play { wishes.max_shots(level) } else { 0 }))
    }

    /// Does a slice of the work, adding it to `work`.
    pub fn step(&mut self, work: &mut u64) -> Option<Verdict> {
        let failed = Some(Verdict { proof: None, game: None });
        match self {
            Self::Settling(settling, max_shots) => {
                *work += settling.advance(SLICE);
                match settling.game().phase() {
                    _ if settling.moved().next().is_some() => return failed,
                    Phase::Settling => {}
                    // One that is still creeping would be a different level for a player who waits.
                    Phase::Aiming if settling.game().is_at_rest() => {
                        if *max_shots == 0 {
                            return Some(Verdict { proof: None, game: Some(settling.game().clone()) });
                        }
                        let budget = Attempt::budget(settling.game());
                        *self = Self::Playing(Box::new(Attempt::new(settling.game(), 0, *max_shots)), budget);
                    }
                    _ => return failed,
                }
                None
            }
            Self::Playing(attempt, budget) => {
                if attempt.work >= *budget {
                    return failed;
                }
                let before = attempt.work;
                let ending = attempt.step();
                *work += attempt.work - before;
                ending.map(|ending| Verdict { proof: ending.proof, game: Some(ending.game) })
            }
        }
    }
}

/// Auditions a source's levels until one is won.
pub(super) struct Proving<S> {
    source: S,
    wishes: Wishes,
    level: Option<Level>,
    audition: Option<Audition>,
    work: u64,
}

impl<S: Source> Proving<S> {
    pub fn new(source: S, request: &Request<Physics>) -> Result<Self, Error> {
        for (measure, name, most) in [(Measure::Pigs, "pigs", Level::MAX_BODIES), (Measure::Shots, "shots", MAX_SHOTS)]
        {
            if let Some(target) = request.target_on(measure)
                && (1..=most).all(|count| target.miss(count as f64) > 0.0)
            {
                let cause = format!("{} was asked for, not a whole number from 1 to {most}", target.value);
                return Err(Error::setting(name, cause));
            }
        }
        Ok(Self { source, wishes: Wishes::new(request), level: None, audition: None, work: 0 })
    }

    fn draft(&mut self) -> Result<Step<Physics>, Error> {
        match self.source.step()? {
            Offer::Working(work) => self.work += work,
            Offer::Waiting => return Ok(Step::Waiting),
            Offer::Exhausted => return Ok(Step::Exhausted),
            Offer::Level(level) if self.wishes.request.is_raw() => return Ok(Step::candidate(level)),
            Offer::Level(level) => {
                self.work += SLICE;
                self.audition = Audition::new(&level, &self.wishes, true);
                self.level = Some(level);
            }
        }
        Ok(Step::Working)
    }
}

impl<S: Source> Generator<Physics> for Proving<S> {
    fn step(&mut self) -> Result<Step<Physics>, Error> {
        if self.work >= BUDGET {
            return Ok(Step::Exhausted);
        }
        let Some(audition) = &mut self.audition else { return self.draft() };
        let Some(verdict) = audition.step(&mut self.work) else { return Ok(Step::Working) };
        self.audition = None;
        let (Some(proof), Some(mut level)) = (verdict.proof, self.level.clone()) else { return Ok(Step::Working) };
        level.birds.truncate(proof.shots.len() + self.wishes.request.options.spare_birds);
        Ok(Step::solved(level, proof))
    }

    fn progress(&self) -> f32 {
        (self.work as f32 / BUDGET as f32).max(self.source.progress())
    }

    fn preview(&self) -> Option<Level> {
        self.level.clone()
    }

    fn follows_preference(&self) -> bool {
        true
    }
}
