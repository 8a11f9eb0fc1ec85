use super::{Device, Error, Generation, Kind, Measure, Model, Pos, Proved, Size};
use serde::{Deserialize, Serialize};
use std::{fmt, sync::Arc};

/// A value that a measure should have.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Target<M> {
    /// What is measured.
    pub measure: M,
    /// The wanted value.
    pub value: f64,
    /// How far from it a level may be.
    pub tolerance: f64,
}

impl<M> Target<M> {
    /// How far `measured` lies outside the tolerance: 0 when the target is met.
    pub fn miss(&self, measured: f64) -> f64 {
        // The slack keeps a value on the very edge from failing by rounding.
        let miss = (measured - self.value).abs() - self.tolerance - 1e-9;
        if miss.is_nan() { f64::INFINITY } else { miss.max(0.0) }
    }
}

/// A tile that the level must have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pin {
    /// Where.
    pub pos: Pos,
    /// Its character.
    pub tile: char,
}

struct Preference<L>(Arc<dyn Fn(&L) -> f64 + Send + Sync>);

impl<L> Clone for Preference<L> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<L> fmt::Debug for Preference<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Preference")
    }
}

/// All that decides which level is made. The same request gives the same level.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request<K: Kind> {
    /// The source of all chance.
    pub seed: u64,
    /// One of [`Kind::GENERATORS`], or the kind's choice.
    pub generator: Option<String>,
    /// The size in tiles, or the generator's usual one.
    pub size: Option<Size>,
    /// Values that measures must have.
    pub targets: Vec<Target<K::Measure>>,
    /// Tiles that the level must have.
    pub pins: Vec<Pin>,
    /// The rules that the level is made for and checked by.
    pub rules: Arc<K::Rules>,
    /// Settings that only this kind has.
    pub options: K::Options,
    /// A trained model to use in place of the built-in one.
    pub model: Option<Model>,
    /// Where a model runs.
    pub device: Device,
    preference: Option<Preference<K::Level>>,
    raw: bool,
}

impl<K: Kind> Request<K> {
    /// A request with the kind's defaults.
    pub fn seed(seed: u64) -> Self {
        Self {
            seed,
            generator: None,
            size: None,
            targets: Vec::new(),
            pins: Vec::new(),
            rules: Arc::default(),
            options: K::Options::default(),
            model: None,
            device: Device::cpu(),
            preference: None,
            raw: false,
        }
    }

    /// Chooses one of [`Kind::GENERATORS`].
    #[must_use]
    pub fn generator(mut self, name: impl Into<String>) -> Self {
        self.generator = Some(name.into());
        self
    }

    /// Asks for a size in tiles.
    #[must_use]
    pub fn size(mut self, width: usize, height: usize) -> Self {
        self.size = Some(Size::new(width, height));
        self
    }

    /// Asks for a measure to lie within its usual tolerance of `value`.
    #[must_use]
    pub fn target(self, measure: K::Measure, value: f64) -> Self {
        self.target_within(measure, value, measure.tolerance())
    }

    /// Asks for a measure to lie within `tolerance` of `value`, in place of any earlier target on it.
    #[must_use]
    pub fn target_within(mut self, measure: K::Measure, value: f64, tolerance: f64) -> Self {
        self.targets.retain(|target| target.measure != measure);
        self.targets.push(Target { measure, value, tolerance });
        self
    }

    /// Fixes the tile in column `x` of row `y`, in place of any earlier pin there.
    #[must_use]
    pub fn pin(mut self, x: usize, y: usize, tile: char) -> Self {
        let pos = Pos::new(x, y);
        self.pins.retain(|pin| pin.pos != pos);
        self.pins.push(Pin { pos, tile });
        self
    }

    /// Sets the rules.
    #[must_use]
    pub fn rules(mut self, rules: impl Into<Arc<K::Rules>>) -> Self {
        self.rules = rules.into();
        self
    }

    /// Sets the kind's own options.
    #[must_use]
    pub fn options(mut self, options: K::Options) -> Self {
        self.options = options;
        self
    }

    /// Uses a trained model in place of the built-in one.
    #[must_use]
    pub fn model(mut self, model: Model) -> Self {
        self.model = Some(model);
        self
    }

    /// Chooses where a model runs.
    #[must_use]
    pub fn device(mut self, device: Device) -> Self {
        self.device = device;
        self
    }

    /// Among levels that meet everything else, favours those that `score` rates higher.
    #[must_use]
    pub fn prefer(mut self, score: impl Fn(&K::Level) -> f64 + Send + Sync + 'static) -> Self {
        self.preference = Some(Preference(Arc::new(score)));
        self
    }

    /// The target on a measure, if there is one.
    pub fn target_on(&self, measure: K::Measure) -> Option<&Target<K::Measure>> {
        self.targets.iter().find(|target| target.measure == measure)
    }

    /// Whether [`Request::prefer`] was called.
    pub fn has_preference(&self) -> bool {
        self.preference.is_some()
    }

    /// How [`Request::prefer`] rates a level, or 0 with no preference.
    pub fn preference(&self, level: &K::Level) -> f64 {
        self.preference.as_ref().map_or(0.0, |score| (score.0)(level).max(f64::MIN))
    }

    /// Whether the generator must yield its first sample, with no retry or repair.
    pub fn is_raw(&self) -> bool {
        self.raw
    }

    /// Makes the level on this thread and rayon's. Use [`Generation`] to work in small steps.
    pub fn generate(&self) -> Result<Proved<K>, Error> {
        Generation::start(self.clone())?.finish()
    }

    /// The generator's first sample, with no check, retry or repair. It may be unplayable.
    pub fn sample_raw(&self) -> Result<K::Level, Error> {
        Generation::start(Self { raw: true, ..self.clone() })?.first_candidate()
    }

    /// Refuses what no generator of the kind could meet, and gives the generator's name.
    pub(super) fn validate(&self) -> Result<&'static str, Error> {
        K::validate_rules(&self.rules)?;
        if let Some(model) = &self.model {
            model.expect_kind(K::NAME)?;
        }
        if let Some(size) = self.size.filter(|size| !(1..=Size::MAX_TILES).contains(&size.area())) {
            return Err(Error::setting("size", format!("{size} is not from 1 to {} tiles", Size::MAX_TILES)));
        }
        self.targets.iter().try_for_each(validate_target)?;
        self.validate_pins()?;
        let name = self.generator.as_deref().unwrap_or_else(|| K::default_generator(self));
        let known = K::GENERATORS.iter().copied();
        known.clone().find(|&known| known == name).ok_or_else(|| Error::unknown("generator", name, known))
    }

    fn validate_pins(&self) -> Result<(), Error> {
        if self.pins.is_empty() {
            return Ok(());
        }
        let legend = K::legend(&self.rules);
        if legend.tiles().is_empty() {
            return Err(Error::setting("pins", format!("{} levels have no tiles to pin", K::NAME)));
        }
        for Pin { pos, tile } in &self.pins {
            if legend.get(*tile).is_none() {
                return Err(Error::setting("pins", legend.unknown(*tile)));
            }
            if let Some(size) = self.size.filter(|size| !size.contains(*pos)) {
                return Err(Error::setting("pins", format!("({}, {}) is outside a {size} level", pos.x, pos.y)));
            }
        }
        Ok(())
    }
}

fn validate_target<M: Measure>(target: &Target<M>) -> Result<(), Error> {
    let Target { measure, value, tolerance } = *target;
    let (low, high) = measure.range();
    let cause = if !value.is_finite() {
        format!("{value} is not a finite number")
    } else if !tolerance.is_finite() || tolerance < 0.0 {
        format!("the tolerance {tolerance} is not a finite number of 0 or more")
    } else if value < low {
        format!("{value} was asked for, but it is never under {low}")
    } else if value > high {
        format!("{value} was asked for, but it is never over {high}")
    } else {
        return Ok(());
    };
    Err(Error::setting(measure.name(), cause))
}
