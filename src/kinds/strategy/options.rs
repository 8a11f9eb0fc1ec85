use super::Symmetry;
use crate::level::Error;
use serde::{Deserialize, Serialize};

const MAX_EVALUATIONS: u64 = 100_000_000;
pub(super) const MAX_DETAIL: usize = 16;

/// Settings of a request for a strategy map.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// An exact symmetry of every tile.
    pub symmetry: Symmetry,
    /// Whether to favour maps that players like, as far as targets and pins allow: bases far apart
    /// with equal chances, some walls, and no sealed pockets. On by default. Off, a map comes from
    /// the generator's whole range.
    pub fair: bool,
    /// Above 1, a sketch this many times smaller than the size is made and then
    /// [expanded](super::expand). Up to 16.
    pub detail: usize,
    /// How many maps a search tries before it polishes the best. By default 10,000 at 8x8, and
    /// fewer for larger maps.
    pub evaluations: Option<u64>,
    /// The `transformer` draws each tile from the likeliest ones that together have this
    /// probability, over 0 and at most 1. Lower is safer and less varied. By default, the model's own.
    pub top_p: Option<f64>,
    /// Whether the `transformer` rules out tiles that would break the base and resource counts. On
    /// by default.
    pub masking: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { symmetry: Symmetry::Off, fair: true, detail: 1, evaluations: None, top_p: None, masking: true }
    }
}

impl Options {
    pub(super) fn validate(&self) -> Result<(), Error> {
        if !(1..=MAX_DETAIL).contains(&self.detail) {
            return Err(Error::setting("detail", format!("{} is not from 1 to {MAX_DETAIL}", self.detail)));
        }
        if let Some(cutoff) = self.top_p.filter(|&cutoff| !(cutoff > 0.0 && cutoff <= 1.0)) {
            return Err(Error::setting("top_p", format!("{cutoff} is not over 0 and at most 1")));
        }
        match self.evaluations.filter(|count| !(1..=MAX_EVALUATIONS).contains(count)) {
            Some(count) => Err(Error::setting("evaluations", format!("{count} is not from 1 to {MAX_EVALUATIONS}"))),
            None => Ok(()),
        }
    }
}
