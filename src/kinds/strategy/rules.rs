use crate::level::Error;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

pub(super) const MAX_BASES: usize = 8;
const MAX_RESOURCES: usize = 256;

/// How many bases and resources a playable map has. The default is the paper's: 2 and 4 to 10.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// One for each player, from 2 to 8.
    pub bases: usize,
    /// The fewest and the most resources, up to 256. By default 2 to 5 for each base.
    pub resources: Option<(usize, usize)>,
}

impl Default for Rules {
    fn default() -> Self {
        Self::players(2)
    }
}

impl Rules {
    /// The rules for a number of players, from 2 to 8.
    pub fn players(players: usize) -> Self {
        Self { bases: players, resources: None }
    }

    /// Sets the fewest and the most resources.
    #[must_use]
    pub fn with_resources(self, fewest: usize, most: usize) -> Self {
        Self { resources: Some((fewest, most)), ..self }
    }

    pub(crate) fn resource_range(&self) -> RangeInclusive<usize> {
        let (fewest, most) = self.resources.unwrap_or((self.bases.saturating_mul(2), self.bases.saturating_mul(5)));
        fewest..=most
    }

    /// Whether these are the paper's constraints.
    pub(crate) fn are_classic(&self) -> bool {
        self.bases == 2 && self.resource_range() == (4..=10)
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        let (fewest, most) = self.resource_range().into_inner();
        let cause = if !(2..=MAX_BASES).contains(&self.bases) {
            format!("`bases` is {}, not from 2 to {MAX_BASES}", self.bases)
        } else if fewest > most || most > MAX_RESOURCES {
            format!("`resources` is ({fewest}, {most}), not the fewest and then the most, up to {MAX_RESOURCES}")
        } else {
            return Ok(());
        };
        Err(Error::setting("rules", cause))
    }
}
