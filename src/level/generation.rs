use super::{
    ArchiveView, Candidate, Error, Flaw, Generator, Kind, Measure, Origin, Proved, Request, Step,
    proved::{Hearing, Trial},
};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Candidates checked before a request fails, should its generator never give up.
const MAX_CANDIDATES: usize = 2000;
/// Acceptable levels compared for a preference that the generator does not follow itself.
const PREFERENCE_POOL: usize = 16;

/// A request on its way through generator and check, advanced in small steps.
pub struct Generation<K: Kind> {
    request: Request<K>,
    generator_name: &'static str,
    generator: Box<dyn Generator<K>>,
    trial: Option<Trial<K>>,
    candidates: usize,
    accepted: usize,
    best: Option<(Proved<K>, f64)>,
    nearest_miss: Option<Miss>,
}

/// What one call of [`Generation::step`] came to.
#[derive(Debug)]
#[non_exhaustive]
pub enum Outcome<K: Kind> {
    /// There is more to do.
    Working,
    /// Nothing can be done until a GPU answers.
    Waiting,
    /// The level, which meets every setting.
    Done(Proved<K>),
}

/// Why a candidate was refused, and how badly it did.
struct Miss {
    distance: f64,
    error: Error,
}

impl Miss {
    fn hopeless(error: Error) -> Self {
        Self { distance: f64::MAX, error }
    }
}

impl<K: Kind> Generation<K> {
    /// Validates a request and starts its generator.
    pub fn start(mut request: Request<K>) -> Result<Self, Error> {
        if request.model.is_none() {
            request.device = request.device.for_built_in_model();
        }
        contain_panic(|| {
            let generator_name = request.validate()?;
            let generator = K::generator(generator_name, &request)?;
            Ok(Self {
                request,
                generator_name,
                generator,
                trial: None,
                candidates: 0,
                accepted: 0,
                best: None,
                nearest_miss: None,
            })
        })
    }

    /// Does a bounded amount of work. An error is final.
    pub fn step(&mut self) -> Result<Outcome<K>, Error> {
        contain_panic(|| {
            if let Some(trial) = self.trial.take() {
                return self.hear(trial.step());
            }
            match self.generator.step()? {
                Step::Working => Ok(Outcome::Working),
                Step::Waiting => Ok(Outcome::Waiting),
                Step::Candidate(candidate) => self.receive(candidate),
                Step::Exhausted => self.conclude(),
            }
        })
    }

    /// Steps to the end.
    pub fn finish(mut self) -> Result<Proved<K>, Error> {
        loop {
            match self.step()? {
                Outcome::Working => {}
                Outcome::Waiting => std::thread::yield_now(),
                Outcome::Done(level) => return Ok(level),
            }
        }
    }

    /// The name of the generator at work.
    pub fn generator(&self) -> &'static str {
        self.generator_name
    }

    /// The share of the generator's budget that is spent, from 0 to 1.
    pub fn progress(&self) -> f32 {
        self.generator.progress().clamp(0.0, 1.0)
    }

    /// The best level so far, or the one being written. It has not been checked.
    pub fn preview(&self) -> Option<K::Level> {
        self.generator.preview()
    }

    /// The archive of a search, as it stands.
    pub fn archive(&self) -> Option<ArchiveView<K::Level>> {
        self.generator.archive()
    }

    pub(super) fn first_candidate(mut self) -> Result<K::Level, Error> {
        contain_panic(|| {
            loop {
                match self.generator.step()? {
                    Step::Working => {}
                    Step::Waiting => std::thread::yield_now(),
                    Step::Candidate(candidate) => return Ok(candidate.level),
                    Step::Exhausted => return Err(self.nothing_found("it made no level")),
                }
            }
        })
    }

    fn receive(&mut self, Candidate { level, proof }: Candidate<K>) -> Result<Outcome<K>, Error> {
        if let Err(error) = self.fits_size_and_pins(&level) {
            return self.consider(Err(Miss::hopeless(error)));
        }
        let rules = self.request.rules.clone();
        self.hear(match proof {
            Some(proof) => Trial::begin(level, rules, proof),
            None => Proved::check(level, rules).map(Hearing::Proved),
        })
    }

    fn hear(&mut self, hearing: Result<Hearing<K>, Flaw>) -> Result<Outcome<K>, Error> {
        let judged = match hearing {
            Ok(Hearing::Going(trial)) => {
                self.trial = Some(trial);
                return Ok(Outcome::Working);
            }
            Ok(Hearing::Proved(level)) => self.meets_targets(&level).map(|()| level),
            Err(flaw) => Err(Miss::hopeless(self.nothing_found(&format!("its levels were flawed: {flaw}")))),
        };
        self.consider(judged)
    }

    fn consider(&mut self, judged: Result<Proved<K>, Miss>) -> Result<Outcome<K>, Error> {
        self.candidates += 1;
        match judged {
            Ok(level) => {
                self.accepted += 1;
                let score = self.request.preference(level.level());
                if self.best.as_ref().is_none_or(|&(_, best)| score > best) {
                    self.best = Some((level, score));
                }
            }
            Err(miss) => {
                if self.nearest_miss.as_ref().is_none_or(|nearest| miss.distance < nearest.distance) {
                    self.nearest_miss = Some(miss);
                }
            }
        }
        let compares = self.request.has_preference() && !self.generator.follows_preference();
        let wanted = if compares { PREFERENCE_POOL } else { 1 };
        if self.accepted >= wanted || self.candidates >= MAX_CANDIDATES {
            return self.conclude();
        }
        Ok(Outcome::Working)
    }

    fn fits_size_and_pins(&self, level: &K::Level) -> Result<(), Error> {
        let Some(grid) = K::to_grid(level) else {
            return Ok(());
        };
        if let Some(size) = self.request.size.filter(|&size| size != grid.size()) {
            let cause = format!("{size} was asked for, but `{}` made {}", self.generator_name, grid.size());
            return Err(Error::setting("size", cause));
        }
        match self.request.pins.iter().find(|pin| grid.get(pin.pos) != Some(&pin.tile)) {
            Some(pin) => {
                let cause = format!("no level was found with {:?} at ({}, {})", pin.tile, pin.pos.x, pin.pos.y);
                Err(Error::setting("pins", cause))
            }
            None => Ok(()),
        }
    }

    fn meets_targets(&self, level: &Proved<K>) -> Result<(), Miss> {
        let misses = self.request.targets.iter().map(|target| {
            let measured = level.measure(target.measure);
            // In tolerances, so that counts and shares can be compared.
            (target.miss(measured) / target.measure.tolerance().max(1e-3), target, measured)
        });
        match misses.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, target, measured)) if distance > 0.0 => {
                let cause = format!(
                    "{} ± {} was asked for, and the nearest playable level had {}",
                    target.value,
                    target.tolerance,
                    (measured * 1e3).round() / 1e3
                );
                Err(Miss { distance, error: Error::setting(target.measure.name(), cause) })
            }
            _ => Ok(()),
        }
    }

    fn conclude(&mut self) -> Result<Outcome<K>, Error> {
        match (self.best.take(), self.nearest_miss.take()) {
            (Some((level, _)), _) => {
                Ok(Outcome::Done(level.with_origin(Some(Origin::of(&self.request, self.generator_name)))))
            }
            (None, Some(miss)) => Err(miss.error),
            (None, None) => Err(self.nothing_found("it made no level")),
        }
    }

    /// Blames the setting most likely to have ruled out every playable level.
    fn nothing_found(&self, detail: &str) -> Error {
        let request = &self.request;
        let setting = match (request.pins.first(), request.targets.first(), request.size) {
            (Some(_), ..) => "pins",
            (_, Some(target), _) => target.measure.name(),
            (.., Some(_)) => "size",
            _ => "generator",
        };
        Error::setting(setting, format!("`{}` found nothing playable within its budget: {detail}", self.generator_name))
    }
}

/// Turns a panic in a game's own code into an error for that one request.
pub(crate) fn contain_panic<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Error::Panicked(message.unwrap_or("no message").to_owned()))
    })
}
