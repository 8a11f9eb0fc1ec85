//! The settings of a training run.

use super::Record;
use crate::{
    kinds::zelda::{Zelda, gan::WIDTHS},
    level::{Error, Size, Training},
};
use serde::Serialize;
use std::{fmt::Display, ops::RangeInclusive, str::FromStr};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) enum Method {
    /// Our own: a training set grown by search, a warm start, and then the adversarial game.
    Grown,
    /// The examples alone.
    Baseline,
    /// Playable samples join the examples (Torrado et al.).
    Bootstrap,
    /// The paper's method 1: only samples unlike every example join.
    Filtered,
    /// The paper's method 2: a fresh model learns from what method 1 gathered.
    TwoStage,
}

const METHODS: [(&str, Method); 5] = [
    ("grown", Method::Grown),
    ("baseline", Method::Baseline),
    ("bootstrap", Method::Bootstrap),
    ("filtered", Method::Filtered),
    ("two-stage", Method::TwoStage),
];

#[derive(Clone, Debug, Serialize)]
pub(super) struct Recipe {
    pub method: Method,
    pub width: usize,
    /// Adversarial steps.
    pub steps: u64,
    /// Steps of the warm start, or the most that the first of two stages may take.
    pub first_steps: u64,
    /// Rooms to grow, or for the first of two stages to gather.
    pub rooms: usize,
    pub rate: f32,
    /// The weight of the diversity term.
    pub lambda: f32,
}

impl Recipe {
    pub fn of(training: &Training<Zelda>, size: Size) -> Result<Self, Error> {
        training.allow_settings(&["method", "width", "steps", "first_steps", "rooms", "rate", "lambda"])?;
        let preset = training.preset.as_deref().unwrap_or("default");
        let name = training.setting("method", if preset == "paper" { "two-stage" } else { "grown" }.to_owned())?;
        let method = METHODS.iter().find(|method| method.0 == name);
        let &(_, method) = method.ok_or_else(|| Error::unknown("method", &name, METHODS.map(|method| method.0)))?;
        // A step costs more in a large room, and teaches the convolutional branch more too.
        let warm_steps = (2_400_000 / size.area() as u64).clamp(5_000, 12_000);
        let game_steps = (768_000 / size.area() as u64).min(4_000);
        let (width, steps, first_steps, rooms, rate) = match (preset, method) {
            ("default", Method::Grown) => (384, game_steps, warm_steps, 24_000, 2e-3),
            ("quick", Method::Grown) => (64, 10, 300, 500, 5e-3),
            // The last layer has a quarter of the width, and needs more channels than there are tiles.
            ("default", _) => (128, 1_500, 2_000, 200, 3e-4),
            ("quick", _) => (64, 20, 20, 10, 2e-3),
            ("paper", Method::Grown) => return Err(Error::setting("method", "the paper has no method `grown`")),
            ("paper", _) => (512, 10_000, 1_000_000, 200, 5e-5),
            _ => return Err(Error::unknown("preset", preset, ["default", "quick", "paper"])),
        };
        let lambda = match method {
            Method::Filtered => 50.0,
            Method::Grown | Method::TwoStage => 10.0,
            Method::Baseline | Method::Bootstrap => 0.0,
        };
        Ok(Self {
            method,
            width: within(training, "width", width, WIDTHS)?,
            steps: within(training, "steps", steps, 0..=1 << 32)?,
            first_steps: within(training, "first_steps", first_steps, 0..=1 << 32)?,
            rooms: within(training, "rooms", rooms, 1..=200_000)?,
            rate: within(training, "rate", rate, 1e-9..=1.0)?,
            lambda: within(training, "lambda", lambda, 0.0..=1e4)?,
        })
    }

    pub fn record(&self) -> Record {
        let method = METHODS.iter().find(|method| method.1 == self.method).map_or("", |method| method.0);
        let mut notes: Vec<(&str, &dyn Display)> = vec![
            ("method", &method),
            ("width", &self.width),
            ("steps", &self.steps),
            ("rate", &self.rate),
            ("lambda", &self.lambda),
        ];
        if matches!(self.method, Method::Grown | Method::TwoStage) {
            notes.push(("first_steps", &self.first_steps));
        }
        notes.into_iter().map(|(name, value)| (name.to_owned(), value.to_string())).collect()
    }
}

fn within<T>(training: &Training<Zelda>, name: &str, default: T, range: RangeInclusive<T>) -> Result<T, Error>
where
    T: FromStr<Err: Display> + Display + PartialOrd,
{
    let value = training.setting(name, default)?;
    if range.contains(&value) {
        return Ok(value);
    }
    Err(Error::setting(name, format!("{value} is not from {} to {}", range.start(), range.end())))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinds::zelda::{BUILT_IN, examples};

    #[test]
    fn the_built_in_model_was_trained_with_the_default_settings() {
        let (model, training) = (BUILT_IN.clone().unwrap(), Training::default());
        let rooms = examples(&training).unwrap();
        let mut expected = Recipe::of(&training, rooms[0].size()).unwrap().record();
        expected.extend([("examples".into(), rooms.len().to_string()), ("seed".into(), "0".into())]);
        let mut record = model.record().clone();
        record.remove("rooms");
        assert_eq!(record, expected);
    }
}
