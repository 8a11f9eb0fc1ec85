use super::Bird;
use crate::level::Error;
use serde::{Deserialize, Serialize};

const MAX_SPARE_BIRDS: usize = 10;

/// Settings of a request for a physics level.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The kinds of bird that a level may have.
    pub birds: Vec<Bird>,
    /// Birds given beyond those that the proof uses.
    pub spare_birds: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { birds: Bird::ALL.to_vec(), spare_birds: 1 }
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
        Ok(())
    }
}
