use super::Layout;
use crate::level::{Device, Kind, Model, Request};
use bevy::prelude::*;
use std::sync::Arc;

/// Asks for a level. It ends in [`LevelReady`](super::LevelReady) or [`LevelFailed`](super::LevelFailed).
///
/// Inserting another request replaces the level once the new one is ready. Removing this
/// component, or despawning its entity, cancels the work.
#[derive(Component, Clone, Debug)]
#[component(immutable)]
#[require(Layout)]
pub struct Generate<K: Kind> {
    request: Request<K>,
    pub(super) model: Option<Handle<Model>>,
    pub(super) device: Option<Device>,
}

impl<K: Kind> From<Request<K>> for Generate<K> {
    fn from(request: Request<K>) -> Self {
        let device = request.device.is_gpu().then(|| request.device.clone());
        Self { request, model: None, device }
    }
}

impl<K: Kind> Generate<K> {
    /// A request with the kind's defaults.
    pub fn seed(seed: u64) -> Self {
        Request::seed(seed).into()
    }

    /// What is asked for.
    pub fn request(&self) -> &Request<K> {
        &self.request
    }

    /// Chooses one of [`Kind::GENERATORS`].
    #[must_use]
    pub fn generator(self, name: impl Into<String>) -> Self {
        self.with(|request| request.generator(name))
    }

    /// Asks for a size in tiles.
    #[must_use]
    pub fn size(self, width: usize, height: usize) -> Self {
        self.with(|request| request.size(width, height))
    }

    /// Asks for a measure to lie within its usual tolerance of `value`.
    #[must_use]
    pub fn target(self, measure: K::Measure, value: f64) -> Self {
        self.with(|request| request.target(measure, value))
    }

    /// Asks for a measure to lie within `tolerance` of `value`.
    #[must_use]
    pub fn target_within(self, measure: K::Measure, value: f64, tolerance: f64) -> Self {
        self.with(|request| request.target_within(measure, value, tolerance))
    }

    /// Fixes the tile in column `x` of row `y`.
    #[must_use]
    pub fn pin(self, x: usize, y: usize, tile: char) -> Self {
        self.with(|request| request.pin(x, y, tile))
    }

    /// Sets the rules.
    #[must_use]
    pub fn rules(self, rules: impl Into<Arc<K::Rules>>) -> Self {
        self.with(|request| request.rules(rules))
    }

    /// Sets the kind's own options.
    #[must_use]
    pub fn options(self, options: K::Options) -> Self {
        self.with(|request| request.options(options))
    }

    /// Among levels that meet everything else, favours those that `score` rates higher.
    #[must_use]
    pub fn prefer(self, score: impl Fn(&K::Level) -> f64 + Send + Sync + 'static) -> Self {
        self.with(|request| request.prefer(score))
    }

    /// Uses a model asset in place of the built-in one. The request waits for it to load, and runs
    /// again whenever it is reloaded.
    #[must_use]
    pub fn model(self, model: Handle<Model>) -> Self {
        Self { model: Some(model), ..self }
    }

    /// Runs this request's model on a device other than the app's.
    #[must_use]
    pub fn device(self, device: Device) -> Self {
        Self { device: Some(device), ..self }
    }

    fn with(self, change: impl FnOnce(Request<K>) -> Request<K>) -> Self {
        Self { request: change(self.request), ..self }
    }
}
