//! Arguments that several commands share.

use bevy_levelforge::{
    formats::{Format, Reader},
    level::{Device, Error, Kind},
};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::{collections::BTreeMap, path::PathBuf};

/// How level files are understood.
#[derive(clap::Args)]
pub struct Reading {
    /// Built-in rules, or a rules file [default: those stored in the level's file, else `default`]
    #[arg(long, value_name = "NAME|FILE")]
    pub rules: Option<PathBuf>,
    /// A VGLC JSON legend that says what the characters of text levels mean
    #[arg(long, value_name = "FILE")]
    pub legend: Option<PathBuf>,
}

impl Reading {
    pub fn reader<K: Kind>(&self) -> Result<Reader<K>, Error> {
        let reader = self.rules.as_ref().map_or_else(|| Ok(Reader::new(None)), Reader::open)?;
        match &self.legend {
            Some(legend) => reader.with_legend(legend),
            None => Ok(reader),
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum DeviceName {
    Auto,
    Gpu,
    Cpu,
}

impl DeviceName {
    pub fn open(self) -> Result<Device, Error> {
        match self {
            Self::Auto => Ok(Device::auto()),
            Self::Gpu => Device::gpu(),
            Self::Cpu => Ok(Device::cpu()),
        }
    }
}

/// The settings of a training or an experiment.
#[derive(clap::Args)]
pub struct Tuning {
    /// The source of all chance
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// One setting; a wrong name lists the right ones
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = assignment)]
    settings: Vec<(String, String)>,
    /// Where networks run
    #[arg(long, default_value = "auto", ignore_case = true)]
    pub device: DeviceName,
}

impl Tuning {
    pub fn settings(&self) -> BTreeMap<String, String> {
        self.settings.iter().cloned().collect()
    }
}

pub fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("it has no `=`")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

/// Lists the formats in the help and in completions.
pub fn format() -> impl TypedValueParser<Value = Format> {
    let values =
        Format::ALL.iter().map(|format| clap::builder::PossibleValue::new(format.name()).alias(format.extension()));
    PossibleValuesParser::new(values).try_map(|name| name.parse())
}
