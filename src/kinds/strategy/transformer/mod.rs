//! A Transformer that has learnt from a search's maps and writes new ones tile by tile, after
//! Sfikas, Liapis and Yannakakis (2025).

mod cpu;
mod draft;
mod inputs;
mod network;
#[cfg(feature = "train")]
mod recipe;
#[cfg(feature = "train")]
mod samples;
#[cfg(feature = "train")]
mod split;
#[cfg(test)]
mod tests;
#[cfg(feature = "train")]
mod training;
mod writer;

pub(super) use writer::Writer;
#[cfg(feature = "train")]
pub(crate) use {samples::sample, split::training_set};

use super::{Rules, Strategy};
use crate::{
    level::{Error, Kind, Model},
    neural::Runner,
};
use network::Transformer;
use std::sync::{Arc, LazyLock};

/// The generator's name.
pub(super) const NAME: &str = "transformer";

const TILES: usize = 64;
const BASES: usize = 2;

const TOKENS: usize = 4;
const FLOOR: u8 = 0;
const WALL: u8 = 1;
const RESOURCE: u8 = 2;
const BASE: u8 = 3;

/// The model that is embedded in the library.
pub(crate) fn built_in() -> Result<Model, Error> {
    static MODEL: LazyLock<Result<Model, Error>> =
        LazyLock::new(|| Model::from_bytes(include_bytes!("../../../../assets/models/strategy.safetensors")));
    MODEL.clone()
}

fn runner(model: &Model) -> Result<Arc<Runner<Transformer>>, Error> {
    model.expect_kind(Strategy::NAME)?;
    model.prepared(|model| {
        let network: Transformer = model.settings()?;
        network.validate().map_err(|(name, cause)| model.fault(format!("its `{name}` is wrong: {cause}")))?;
        Ok(Runner::new(network, network.layout().read(model)?))
    })
}

fn validate_rules(rules: &Rules) -> Result<(), Error> {
    if rules.bases == BASES {
        return Ok(());
    }
    Err(Error::setting("rules", format!("`{NAME}` knows maps with {BASES} bases, not {}; use a search", rules.bases)))
}
