//! Where an app's models run: on its own GPU, a batch each frame, or else on the CPU.

#[cfg(all(feature = "gpu", feature = "render"))]
mod sharing;

use crate::level::Device;
use bevy::prelude::*;
use std::{
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};
use web_time::Instant;

/// Says where models run, and how much of each frame they may take.
///
/// A job is one pass of a model for one request, such as the next few tiles of a map. On the GPU, a
/// frame's jobs run as one batch. On the CPU, a job is part of its request's own work.
#[derive(Resource, Debug, Reflect)]
#[reflect(Resource, Default)]
pub struct Inference {
    /// Where new requests run their models.
    pub choice: DeviceChoice,
    /// The most jobs sent to the GPU in one frame; 64 by default, and 0 counts as 1. The rest wait
    /// their turn, and none is sent while the last batch is unanswered.
    pub jobs_per_frame: usize,
    #[reflect(ignore)]
    cpu: Device,
    #[reflect(ignore)]
    gpu: Result<SharedGpu, String>,
    #[reflect(ignore)]
    tally: Arc<Tally>,
    jobs_per_second: f32,
}

/// Where a game wants its models to run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Reflect)]
#[non_exhaustive]
pub enum DeviceChoice {
    /// The app's GPU, unless it is a software driver, which the CPU outruns.
    #[default]
    Auto,
    /// The CPU, on which a seed gives the same level on every run.
    Cpu,
    /// The app's GPU, even a software driver. If it cannot run models, the CPU still takes over.
    Gpu,
}

#[derive(Debug)]
struct SharedGpu {
    device: Device,
    is_software: bool,
}

/// What the GPU's batches have come to.
#[derive(Debug, Default)]
struct Tally {
    jobs: AtomicU64,
    failure: OnceLock<String>,
}

impl Default for Inference {
    fn default() -> Self {
        let cause = if cfg!(all(feature = "gpu", feature = "render")) {
            "the app has no renderer"
        } else {
            "it needs the `gpu` and `render` features"
        };
        let (choice, gpu) = (DeviceChoice::Auto, Err(cause.to_owned()));
        Self { choice, jobs_per_frame: 64, cpu: Device::cpu(), gpu, tally: Arc::default(), jobs_per_second: 0.0 }
    }
}

impl Inference {
    /// The device that new requests get.
    pub fn device(&self) -> Device {
        self.usable_gpu().unwrap_or(&self.cpu).clone()
    }

    /// Why models run on the CPU, if they do.
    pub fn why_not_gpu(&self) -> Option<&str> {
        self.usable_gpu().err()
    }

    /// The jobs that the GPU has answered since the app started.
    pub fn jobs(&self) -> u64 {
        self.tally.jobs.load(Ordering::Relaxed)
    }

    /// The jobs that were answered in about the last second, on the GPU or the CPU.
    pub fn jobs_per_second(&self) -> f32 {
        self.jobs_per_second
    }

    fn usable_gpu(&self) -> Result<&Device, &str> {
        let gpu = self.gpu.as_ref().map_err(String::as_str)?;
        match (self.choice, self.tally.failure.get()) {
            (_, Some(failure)) => Err(failure),
            (DeviceChoice::Cpu, _) => Err("the CPU was chosen"),
            (DeviceChoice::Auto, _) if gpu.is_software => Err("the GPU is a software driver"),
            _ => Ok(&gpu.device),
        }
    }
}

pub(super) struct InferencePlugin;

impl Plugin for InferencePlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Inference>().add_systems(First, measure_rate);
    }

    #[cfg(all(feature = "gpu", feature = "render"))]
    fn finish(&self, app: &mut App) {
        sharing::share_gpu(app);
    }
}

fn measure_rate(mut inference: ResMut<Inference>, mut mark: Local<Option<(Instant, u64)>>) {
    let now = (Instant::now(), inference.jobs() + inference.cpu.answered.load(Ordering::Relaxed));
    let (then, jobs) = *mark.get_or_insert(now);
    if now.0 - then >= Duration::from_secs(1) {
        inference.jobs_per_second = (now.1 - jobs) as f32 / (now.0 - then).as_secs_f32();
        *mark = Some(now);
    }
}
