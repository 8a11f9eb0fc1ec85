use super::Bird;
use crate::level::Error;
use serde::{Deserialize, Serialize};

const MAX_SPARE_BIRDS: usize = 10;
const MAX_LATENT: f32 = 100.0;
const MAX_EVALUATIONS: usize = 100_000;

/// Settings of a request for a physics level.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The kinds of bird that a level may have.
    pub birds: Vec<Bird>,
    /// Birds given beyond those that the proof uses.
    pub spare_birds: usize,
    /// For `vae`: the first numbers of the latent vector, usually from -3 to 3. The seed gives the
    /// rest. If its level cannot be won, vectors further and further from it are tried.
    pub latent: Vec<f32>,
    /// For `vae`: what a search of the latent space should achieve.
    pub objective: Option<Objective>,
    /// For `vae`: what that search moves.
    pub space: SearchSpace,
    /// For `vae`: the levels that a search looks at; by default 480, or 32 if each must be played.
    pub evaluations: Option<usize>,
}

/// The aims of the paper's latent searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Objective {
    /// As many pigs as can be.
    MostPigs,
    /// As much TNT as can be.
    MostTnt,
    /// Few blocks that take many birds.
    Difficulty,
    /// A large level that is mostly still standing when it has been won.
    Aesthetics,
}

impl Objective {
    pub(crate) fn needs_play(self) -> bool {
        matches!(self, Self::Difficulty | Self::Aesthetics)
    }
}

/// What a latent search moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SearchSpace {
    /// One latent vector.
    #[default]
    Point,
    /// The mean and variance of a normal distribution, judged by several levels drawn from it.
    Distribution,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            birds: Bird::ALL.to_vec(),
            spare_birds: 1,
            latent: Vec::new(),
            objective: None,
            space: SearchSpace::Point,
            evaluations: None,
        }
    }
}

impl Options {
    pub(super) fn validate(&self) -> Result<(), Error> {
        if self.birds.is_empty() {
            return Err(Error::setting("birds", "at least one kind of bird must be allowed"));
        }
        if self.spare_birds > MAX_SPARE_BIRDS {
            return Err(Error::setting("spare_birds", format!("{} is more than {MAX_SPARE_BIRDS}", self.spare_birds)));
        }
        if let Some(value) = self.latent.iter().find(|value| !(-MAX_LATENT..=MAX_LATENT).contains(*value)) {
            return Err(Error::setting(
                "latent",
                format!("{value} is not a number from -{MAX_LATENT} to {MAX_LATENT}"),
            ));
        }
        match self.evaluations.filter(|count| !(1..=MAX_EVALUATIONS).contains(count)) {
            Some(count) => Err(Error::setting("evaluations", format!("{count} is not from 1 to {MAX_EVALUATIONS}"))),
            None => Ok(()),
        }
    }

    /// The first setting in use that only `vae` can honour.
    pub(super) fn latent_setting(&self) -> Option<&'static str> {
        let settings = [
            ("latent", !self.latent.is_empty()),
            ("objective", self.objective.is_some()),
            ("space", self.space != SearchSpace::Point),
            ("evaluations", self.evaluations.is_some()),
        ];
        settings.into_iter().find_map(|(name, used)| used.then_some(name))
    }
}
