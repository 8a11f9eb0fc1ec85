use crate::{
    kinds::physics::{
        Physics,
        vae::{Encoding, network::MAX_LATENT},
    },
    level::{Error, Training},
};
use serde::Serialize;

/// Declares the settings, each with the least and greatest value that it may have.
macro_rules! settings {
    ($($(#[$doc:meta])* $name:ident: $type:ty = $range:expr),+ $(,)?) => {
        /// How a model is trained.
        #[derive(Clone, Debug, Serialize)]
        pub(crate) struct Settings {
            pub encoding: Encoding,
            $($(#[$doc])* pub $name: $type),+
        }

        impl Settings {
            pub const NAMES: &[&str] = &["encoding", $(stringify!($name)),+];

            fn overridden(self, training: &Training<Physics>) -> Result<Self, Error> {
                training.allow_settings(Self::NAMES)?;
                $(
                    let $name = training.setting(stringify!($name), self.$name)?;
                    if !$range.contains(&$name) {
                        let cause = format!("{} is not from {} to {}", $name, $range.start(), $range.end());
                        return Err(Error::setting(stringify!($name), cause));
                    }
                )+
                Ok(Self { encoding: training.setting("encoding", self.encoding)?, $($name),+ })
            }
        }
    };
}

settings! {
    /// The levels that the builder makes when there are no examples.
    levels: usize = 1..=1_000_000,
    /// Levels with a word rarer than this are left out.
    min_count: usize = 1..=1000,
    embedding: usize = 0..=1024,
    /// Passes of CBOW that give the embedding its first values. With none they are random.
    cbow: usize = 0..=1000,
    encoder: usize = 1..=2048,
    decoder: usize = 1..=2048,
    latent: usize = 1..=MAX_LATENT,
    remind: bool = false..=true,
    steps: u64 = 1..=100_000_000,
    batch: usize = 1..=1024,
    /// Batches that are dealt together by length, so that less is spent on padding.
    bucket: usize = 1..=1024,
    rate: f32 = 1e-7..=1.0,
    /// The share of the steps, at the end, over which the rate falls to 0.
    cooling: f32 = 0.0..=1.0,
    word_drop: f32 = 0.0..=1.0,
    /// The final weight of the KL divergence.
    beta: f32 = 0.0..=100.0,
    /// The share of the steps after which that weight leaves 0.
    kl_start: f32 = 0.0..=1.0,
    /// The share of the steps after which it has reached `beta`.
    kl_full: f32 = 0.0..=1.0,
}

impl Settings {
    const DEFAULT: Self = Self {
        encoding: Encoding::Runs,
        levels: 16_000,
        min_count: 8,
        embedding: 32,
        cbow: 5,
        encoder: 48,
        decoder: 128,
        latent: 16,
        remind: true,
        steps: 6000,
        batch: 32,
        bucket: 16,
        rate: 0.004,
        cooling: 0.5,
        word_drop: 0.1,
        beta: 0.3,
        kl_start: 0.1,
        kl_full: 0.6,
    };

    /// The steps are 501 epochs of the paper's 180 levels, and the decoder is as in its authors' code.
    const PAPER: Self = Self {
        encoding: Encoding::Rows,
        levels: 180,
        min_count: 1,
        embedding: 50,
        cbow: 5,
        encoder: 400,
        decoder: 800,
        latent: 60,
        remind: false,
        steps: 4509,
        batch: 20,
        bucket: 1,
        rate: 0.001,
        cooling: 0.0,
        word_drop: 0.3,
        beta: 1.0,
        kl_start: 0.5,
        kl_full: 1.0,
    };

    pub fn of(training: &Training<Physics>) -> Result<Self, Error> {
        let preset = match training.preset.as_deref() {
            None | Some("default") => Self::DEFAULT,
            Some("paper") => Self::PAPER,
            Some("quick") => {
                Self { levels: 200, min_count: 1, encoder: 16, decoder: 32, steps: 100, rate: 0.01, ..Self::DEFAULT }
            }
            Some(other) => return Err(Error::unknown("preset", other, ["default", "paper", "quick"])),
        };
        // A game's own examples are too few to spare any.
        let min_count = if training.examples.is_empty() { preset.min_count } else { 1 };
        Self { min_count, ..preset }.overridden(training)
    }

    pub fn beta_at(&self, step: u64) -> f32 {
        let done = step as f32 / self.steps as f32;
        self.beta * ((done - self.kl_start) / (self.kl_full - self.kl_start).max(1e-6)).clamp(0.0, 1.0)
    }

    pub fn rate_at(&self, step: u64) -> f32 {
        self.rate * ((self.steps - step) as f32 / self.steps as f32 / self.cooling.max(1e-9)).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinds::physics::vae::built_in;

    #[test]
    fn the_built_in_model_was_trained_with_the_default_settings() {
        let record = built_in().unwrap().record();
        assert_eq!(record["settings"], serde_json::to_string(&Settings::DEFAULT).unwrap());
        assert_eq!([&record["data"], &record["seed"]], ["made by the builder", "0"]);
    }
}
