use super::{Flaw, Kind, Measure, Pin, Request, Size, SteppedReplay, Target};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A level that passed its kind's check, with the proof. There is no other way to make one.
#[derive(Clone, Debug)]
pub struct Proved<K: Kind> {
    level: K::Level,
    proof: K::Proof,
    rules: Arc<K::Rules>,
    origin: Option<Origin<K::Options>>,
}

/// A level whose proof is being replayed, a step at a time.
pub(super) struct Trial<K: Kind> {
    claim: Proved<K>,
    replay: SteppedReplay,
}

/// How far a level has got towards being proved.
pub(super) enum Hearing<K: Kind> {
    Going(Trial<K>),
    Proved(Proved<K>),
}

impl<K: Kind> Trial<K> {
    /// As [`Proved::replay`], but it stops short if the kind can replay in steps.
    pub fn begin(level: K::Level, rules: Arc<K::Rules>, proof: K::Proof) -> Result<Hearing<K>, Flaw> {
        let claim = Proved { level, proof, rules: valid::<K>(rules)?, origin: None };
        match K::replay_in_steps(&claim.level, &claim.rules, &claim.proof) {
            Some(replay) => Ok(Hearing::Going(Self { claim, replay })),
            None => K::replay(&claim.level, &claim.rules, &claim.proof).map(|()| Hearing::Proved(claim)),
        }
    }

    pub fn step(mut self) -> Result<Hearing<K>, Flaw> {
        Ok(if (self.replay)()? { Hearing::Proved(self.claim) } else { Hearing::Going(self) })
    }
}

impl<K: Kind> Proved<K> {
    /// Checks a level from anywhere.
    pub fn check(level: K::Level, rules: impl Into<Arc<K::Rules>>) -> Result<Self, Flaw> {
        let rules = valid::<K>(rules.into())?;
        let proof = K::check(&level, &rules)?;
        Ok(Self { level, proof, rules, origin: None })
    }

    /// Accepts a level if the given proof holds, which saves the search for one.
    pub fn replay(level: K::Level, rules: impl Into<Arc<K::Rules>>, proof: K::Proof) -> Result<Self, Flaw> {
        let rules = valid::<K>(rules.into())?;
        K::replay(&level, &rules, &proof)?;
        Ok(Self { level, proof, rules, origin: None })
    }

    pub(crate) fn with_origin(self, origin: Option<Origin<K::Options>>) -> Self {
        Self { origin, ..self }
    }

    /// The level.
    pub fn level(&self) -> &K::Level {
        &self.level
    }

    /// How it can be finished.
    pub fn proof(&self) -> &K::Proof {
        &self.proof
    }

    /// The rules under which the proof holds.
    pub fn rules(&self) -> &Arc<K::Rules> {
        &self.rules
    }

    /// The seed and settings that made it, if it was generated.
    pub fn origin(&self) -> Option<&Origin<K::Options>> {
        self.origin.as_ref()
    }

    /// One of its measures.
    pub fn measure(&self, measure: K::Measure) -> f64 {
        K::measure_proved(&self.level, &self.rules, &self.proof, measure)
    }
}

fn valid<K: Kind>(rules: Arc<K::Rules>) -> Result<Arc<K::Rules>, Flaw> {
    K::validate_rules(&rules).map_err(|error| Flaw::new("invalid_rules", error.to_string()))?;
    Ok(rules)
}

/// The seed and settings that made a level. `O` is the kind's options.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Origin<O> {
    /// The version of this crate. Another version may make another level from the same seed.
    pub made_by: String,
    /// The seed.
    pub seed: u64,
    /// The generator.
    pub generator: String,
    /// The size asked for.
    pub size: Option<Size>,
    /// The targets, by the names of their measures.
    pub targets: Vec<Target<String>>,
    /// The pinned tiles.
    pub pins: Vec<Pin>,
    /// The kind's own options.
    pub options: O,
    /// The [checksum](super::Model::checksum) of the model, unless it was the built-in one.
    pub model: Option<u32>,
}

impl<O: Clone> Origin<O> {
    pub(super) fn of<K: Kind<Options = O>>(request: &Request<K>, generator: &str) -> Self {
        let named = |target: &Target<K::Measure>| Target {
            measure: target.measure.name().to_owned(),
            value: target.value,
            tolerance: target.tolerance,
        };
        Self {
            made_by: env!("CARGO_PKG_VERSION").to_owned(),
            seed: request.seed,
            generator: generator.to_owned(),
            size: request.size,
            targets: request.targets.iter().map(named).collect(),
            pins: request.pins.clone(),
            options: request.options.clone(),
            model: request.model.as_ref().map(super::Model::checksum),
        }
    }
}
