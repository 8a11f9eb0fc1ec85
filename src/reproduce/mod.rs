//! Reruns the papers' experiments and sets the results beside the published ones.

mod dungeon;
mod physics;
mod platformer;
mod plot;
mod strategy;
mod table;
mod zelda;

use crate::level::{Device, Error, Status};
use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};

/// How to rerun a paper's experiment.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Experiment {
    /// The folder with the paper's own data, for experiments that need it.
    pub data: Option<PathBuf>,
    /// A much smaller run, whose figures are not comparable with the published ones.
    pub quick: bool,
    /// The folder for plots and checkpoints.
    pub out: PathBuf,
    /// The source of all chance.
    pub seed: u64,
    /// Single settings by name, such as a network's width.
    pub settings: BTreeMap<String, String>,
    /// Where models run.
    pub device: Device,
}

impl Experiment {
    /// The paper's data for a kind: `folder` inside the data folder, or else the data folder itself.
    fn data(&self, folder: &str) -> Result<PathBuf, Error> {
        let data: &Path = self.data.as_deref().ok_or_else(|| {
            Error::setting("data", "this experiment needs the folder with the paper's data (--data DIR)")
        })?;
        Ok(Some(data.join(folder)).filter(|inner| inner.is_dir()).unwrap_or_else(|| data.to_owned()))
    }

    /// Those of `known` that the setting `methods` lists, or all of them.
    fn methods(&self, known: &[&'static str]) -> Result<Vec<&'static str>, Error> {
        let Some(names) = self.settings.get("methods") else { return Ok(known.to_vec()) };
        let known = || known.iter().copied();
        let find =
            |name| known().find(|&method| method == name).ok_or_else(|| Error::unknown("methods", name, known()));
        names.split(',').map(find).collect()
    }
}

/// A kind whose paper can be reproduced.
pub trait Reproducible {
    /// Runs the experiment, calling `report` as it goes, and returns its tables as text.
    fn reproduce(experiment: &Experiment, report: &mut dyn FnMut(Status)) -> Result<String, Error>;
}
