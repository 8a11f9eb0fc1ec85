use super::{Device, Error, Kind, Model};
use std::{collections::BTreeMap, path::PathBuf, sync::Arc};
#[cfg(feature = "train")]
use std::{fmt::Display, str::FromStr};

/// A kind that can learn a [`Model`] from examples.
pub trait Trainable: Kind {
    /// Trains to the end, calling `report` as it goes.
    fn train(training: &Training<Self>, report: &mut dyn FnMut(Status)) -> Result<Model, Error>;
}

/// A level to learn from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example<K: Kind> {
    /// What errors call it, usually its file.
    pub name: String,
    /// The level.
    pub level: K::Level,
}

impl<K: Kind> Example<K> {
    /// A level with its name.
    pub fn new(name: impl Into<String>, level: K::Level) -> Self {
        Self { name: name.into(), level }
    }
}

/// What to train on, and how.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Training<K: Kind> {
    /// The levels to learn from. With none, the kind uses or makes its own.
    pub examples: Vec<Example<K>>,
    /// The rules that the examples follow.
    pub rules: Arc<K::Rules>,
    /// The source of all chance.
    pub seed: u64,
    /// A named bundle of settings, such as `paper`.
    pub preset: Option<String>,
    /// Single settings by name, which override the preset's.
    pub settings: BTreeMap<String, String>,
    /// A file where progress is kept, and taken up again after an interruption.
    pub checkpoint: Option<PathBuf>,
    /// Where to train.
    pub device: Device,
}

impl<K: Kind> Default for Training<K> {
    fn default() -> Self {
        Self {
            examples: Vec::new(),
            rules: Arc::default(),
            seed: 0,
            preset: None,
            settings: BTreeMap::new(),
            checkpoint: None,
            device: Device::cpu(),
        }
    }
}

#[cfg(feature = "train")]
impl<K: Kind> Training<K> {
    /// A setting's value, or `default` when it is not given.
    pub(crate) fn setting<T: FromStr<Err: Display>>(&self, name: &str, default: T) -> Result<T, Error> {
        self.settings.get(name).map_or(Ok(default), |text| {
            text.parse().map_err(|cause| Error::setting(name, format!("`{text}`: {cause}")))
        })
    }

    /// Refuses misspelt settings.
    pub(crate) fn allow_settings(&self, known: &[&str]) -> Result<(), Error> {
        match self.settings.keys().find(|name| !known.contains(&name.as_str())) {
            Some(name) => Err(Error::unknown("setting", name, known.iter().copied())),
            None => Ok(()),
        }
    }
}

/// How far some long work has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Status {
    /// What is being done, with any figure worth watching.
    pub message: String,
    /// Units of this stage that are done.
    pub done: u64,
    /// Units in this stage.
    pub total: u64,
}

impl Status {
    /// `done` of `total` units.
    pub fn new(message: impl Into<String>, done: u64, total: u64) -> Self {
        Self { message: message.into(), done, total }
    }
}
