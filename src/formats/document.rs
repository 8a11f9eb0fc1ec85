use crate::level::{Flaw, Kind, Origin, Proved};
use std::sync::Arc;

/// What a level file holds. Nothing in it has been checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Document<K: Kind> {
    /// The level, playable or not.
    pub level: K::Level,
    /// The rules that it is meant for.
    pub rules: Arc<K::Rules>,
    /// A proof that was stored with it, which may no longer hold.
    pub proof: Option<K::Proof>,
    /// The seed and settings that made it.
    pub origin: Option<Origin<K::Options>>,
}

impl<K: Kind> Document<K> {
    /// A level with no proof or origin.
    pub fn new(level: K::Level, rules: impl Into<Arc<K::Rules>>) -> Self {
        Self { level, rules: rules.into(), proof: None, origin: None }
    }

    /// Replays the stored proof, or checks the level afresh if there is none or it fails.
    pub fn prove(self) -> Result<Proved<K>, Flaw> {
        let Self { level, rules, proof, origin } = self;
        let replayed = proof.and_then(|proof| Proved::replay(level.clone(), rules.clone(), proof).ok());
        Ok(replayed.map_or_else(|| Proved::check(level, rules), Ok)?.with_origin(origin))
    }
}

impl<K: Kind> From<&Proved<K>> for Document<K> {
    fn from(proved: &Proved<K>) -> Self {
        Self {
            level: proved.level().clone(),
            rules: proved.rules().clone(),
            proof: Some(proved.proof().clone()),
            origin: proved.origin().cloned(),
        }
    }
}

impl<K: Kind> From<Proved<K>> for Document<K> {
    fn from(proved: Proved<K>) -> Self {
        Self::from(&proved)
    }
}

impl<K: Kind> PartialEq for Document<K> {
    fn eq(&self, other: &Self) -> bool {
        self.level == other.level
            && self.rules == other.rules
            && self.proof == other.proof
            && self.origin == other.origin
    }
}
