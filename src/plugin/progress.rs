use crate::level::{ArchiveView, Generation, Kind};
use bevy::prelude::*;

/// How a [`Generate`](super::Generate) request is getting on. It is refreshed each frame, and stays
/// after the request has ended.
#[derive(Component, Clone, Debug)]
#[non_exhaustive]
pub struct Progress<K: Kind> {
    /// Whether the request has ended, with a level or without.
    pub ended: bool,
    /// The share of the generator's budget that is spent, from 0 to 1. Most requests end early.
    pub fraction: f32,
    /// The generator at work, once it has started.
    pub generator: Option<&'static str>,
    /// The best level so far, or the one being written. It has not been checked.
    pub preview: Option<K::Level>,
    /// The archive of a search, as it stands.
    pub archive: Option<ArchiveView<K::Level>>,
}

impl<K: Kind> Progress<K> {
    pub(super) fn queued() -> Self {
        Self { ended: false, fraction: 0.0, generator: None, preview: None, archive: None }
    }

    pub(super) fn of(generation: &Generation<K>) -> Self {
        Self {
            ended: false,
            fraction: generation.progress(),
            generator: Some(generation.generator()),
            preview: generation.preview(),
            archive: generation.archive(),
        }
    }
}
