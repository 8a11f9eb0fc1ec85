//! The settings of training.

use super::{TILES, network::Transformer};
use crate::{
    kinds::strategy::{Method, Strategy},
    level::{Error, Training},
};
use serde::Serialize;

/// Roughly the most numbers that a backward pass may keep: 4 GB of them.
const MAX_ACTIVATIONS: usize = 1 << 30;
const PRESETS: [&str; 3] = ["default", "quick", "paper"];
const SETTINGS: [&str; 14] = [
    "source",
    "maps",
    "width",
    "feed_forward",
    "layers",
    "heads",
    "hints",
    "top_p",
    "steps",
    "batch",
    "rate",
    "augment",
    "check_every",
    "patience",
];

#[derive(Clone, Debug, Serialize)]
pub(super) struct Recipe {
    /// The search that evolves the maps, when there are no examples.
    pub source: String,
    pub maps: usize,
    pub network: Transformer,
    pub steps: u64,
    pub batch: usize,
    pub rate: f32,
    /// Whether each map is shown in a random one of its eight turns and reflections.
    pub augment: bool,
    /// The most steps between validations. There is one after each epoch in any case.
    pub check_every: u64,
    /// Training stops when the validation loss has risen this many times in a row.
    pub patience: u32,
}

impl Recipe {
    pub fn of(training: &Training<Strategy>) -> Result<Self, Error> {
        training.allow_settings(&SETTINGS)?;
        let preset = Self::preset(training.preset.as_deref().unwrap_or(PRESETS[0]))?;
        let network = Transformer {
            width: training.setting("width", preset.network.width)?,
            feed_forward: training.setting("feed_forward", preset.network.feed_forward)?,
            layers: training.setting("layers", preset.network.layers)?,
            heads: training.setting("heads", preset.network.heads)?,
            hints: training.setting("hints", preset.network.hints)?,
            top_p: training.setting("top_p", preset.network.top_p)?,
        };
        let recipe = Self {
            source: training.setting("source", preset.source)?,
            maps: training.setting("maps", preset.maps)?,
            network,
            steps: training.setting("steps", preset.steps)?,
            batch: training.setting("batch", preset.batch)?,
            rate: training.setting("rate", preset.rate)?,
            augment: training.setting("augment", preset.augment)?,
            check_every: training.setting("check_every", preset.check_every)?,
            patience: training.setting("patience", preset.patience)?,
        };
        recipe.validate()?;
        super::split::method(&recipe.source)?;
        match ["source", "maps"].into_iter().find(|&name| training.settings.contains_key(name)) {
            Some(name) if !training.examples.is_empty() => {
                Err(Error::setting(name, "no maps are evolved when examples are given"))
            }
            _ => Ok(recipe),
        }
    }

    fn preset(name: &str) -> Result<Self, Error> {
        let default = Self {
            source: Method::FiCpa.to_string(),
            maps: 1_000_000,
            network: Transformer { width: 64, feed_forward: 128, layers: 2, heads: 2, hints: true, top_p: 0.99 },
            steps: 6000,
            batch: 32,
            rate: 4e-3,
            augment: true,
            check_every: 1000,
            patience: 3,
        };
        match name {
            "default" => Ok(default),
            "quick" => Ok(Self {
                maps: 20_000,
                network: Transformer { width: 32, feed_forward: 64, layers: 1, ..default.network },
                steps: 400,
                batch: 16,
                rate: 1e-2,
                check_every: 100,
                ..default
            }),
            // The paper gives no batch size, rate or limit; these allow 50 epochs.
            "paper" => Ok(Self {
                network: Transformer { width: 256, feed_forward: 256, layers: 2, heads: 2, hints: false, top_p: 0.9 },
                steps: 625_000,
                batch: 64,
                rate: 1e-3,
                augment: false,
                check_every: 12_500,
                ..default
            }),
            _ => Err(Error::unknown("preset", name, PRESETS)),
        }
    }

    fn validate(&self) -> Result<(), Error> {
        self.network.validate().map_err(|(name, cause)| Error::setting(name, cause))?;
        let counts = [
            ("maps", self.maps as u64, 2..=super::split::MAX_MAPS as u64),
            ("steps", self.steps, 1..=1_000_000_000),
            ("batch", self.batch as u64, 1..=1024),
            ("check_every", self.check_every, 1..=1_000_000_000),
            ("patience", self.patience.into(), 1..=1_000_000),
        ];
        if let Some((name, count, range)) = counts.into_iter().find(|(_, count, range)| !range.contains(count)) {
            return Err(Error::setting(name, format!("{count} is not from {} to {}", range.start(), range.end())));
        }
        let Transformer { width, feed_forward, layers, heads, .. } = self.network;
        let per_map = TILES * layers * (16 * width + 4 * feed_forward + 6 * heads * TILES);
        if self.batch > MAX_ACTIVATIONS / per_map {
            let cause = format!(
                "{} maps would not fit in memory; this network allows {}",
                self.batch,
                MAX_ACTIVATIONS / per_map
            );
            return Err(Error::setting("batch", cause));
        }
        if !(self.rate > 0.0 && self.rate <= 1.0) {
            return Err(Error::setting("rate", format!("{} is not over 0 and at most 1", self.rate)));
        }
        Ok(())
    }

    /// The rate at a step: a short warm-up, a plateau, and a long straight fall to nothing.
    pub fn rate_at(&self, step: u64) -> f32 {
        let warm_up = (step + 1) as f32 / (self.steps / 20).clamp(1, 200) as f32;
        let fall = (self.steps - step) as f32 / (0.7 * self.steps as f32);
        self.rate * warm_up.min(fall).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinds::strategy::transformer::built_in;

    #[test]
    fn the_built_in_model_was_trained_with_the_default_settings() {
        let (model, recipe) = (built_in().unwrap(), Recipe::of(&Training::default()).unwrap());
        assert_eq!(model.settings::<Transformer>().unwrap(), recipe.network);
        let notes: [&dyn ToString; 7] =
            [&recipe.source, &recipe.maps, &recipe.steps, &recipe.batch, &recipe.rate, &recipe.augment, &0];
        let names = ["source", "maps", "steps", "batch", "rate", "augment", "seed"];
        assert_eq!(names.map(|name| model.record()[name].clone()), notes.map(ToString::to_string));
    }
}
