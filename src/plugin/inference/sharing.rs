//! Lends Bevy's wgpu device to the models, and runs their waiting jobs after each frame is drawn.

use super::{Inference, SharedGpu, Tally};
use crate::{
    level::{Device, Error},
    neural::{
        gpu::{Accelerator, is_software},
        queue::{Batch, Passes, Queue},
    },
    plugin::Scheduling,
};
use bevy::{
    platform::cell::SyncCell,
    prelude::*,
    render::{
        Extract, ExtractSchedule, Render, RenderApp, RenderSystems,
        renderer::{RenderAdapter, RenderDevice, RenderInstance, RenderQueue},
        view::window::{create_surfaces, need_surface_configuration},
    },
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};
use burn_wgpu::WgpuSetup;
use futures_lite::future::{Boxed, FutureExt, block_on};
use std::{
    sync::{Arc, atomic::Ordering, mpsc},
    time::Duration,
};
use web_time::Instant;

/// How long a frame waits for the last batch to be handed to the driver. That is usually long done,
/// and takes longer only while shaders compile.
const USUAL_WAIT: Duration = Duration::from_millis(2);
/// The same, when a window is known to have changed.
const RESIZING_WAIT: Duration = Duration::from_secs(30);

#[derive(Resource)]
struct Batches {
    device: Device,
    queue: Arc<Queue>,
    tally: Arc<Tally>,
    budget: usize,
    /// With one thread, how long recording may take in a frame.
    slice: Duration,
    /// With one thread, the batch that is being given to the device.
    recording: Option<SyncCell<Boxed<Result<Passes, Error>>>>,
    unanswered: Option<Task<()>>,
    /// Disconnects when the batch has been handed to the driver.
    submitting: Option<SyncCell<mpsc::Receiver<()>>>,
}

pub(super) fn share_gpu(app: &mut App) {
    let Some(setup) = app.get_sub_app(RenderApp).and_then(|render| setup(render.world())) else { return };
    let (is_software, queue) = (is_software(&setup.adapter), Arc::new(Queue::default()));
    let shared = Accelerator::adopt(setup).map(|mut accelerator| {
        accelerator.queue = Some(queue.clone());
        // A browser would do this in the middle of a frame.
        if cfg!(target_family = "wasm") {
            accelerator.warm_up();
        }
        accelerator.into_device()
    });
    let mut inference = app.world_mut().resource_mut::<Inference>();
    inference.gpu = shared.clone().map(|device| SharedGpu { device, is_software });
    let (Ok(device), tally) = (shared, inference.tally.clone()) else { return };
    let render = app.sub_app_mut(RenderApp);
    let (recording, unanswered, submitting, slice) = (None, None, None, Duration::ZERO);
    render
        .insert_resource(Batches { device, queue, tally, budget: 1, slice, recording, unanswered, submitting })
        .add_systems(ExtractSchedule, extract_budgets);
    if bevy::tasks::cfg::multi_threaded!() {
        let wait = need_surface_configuration.pipe(await_submission);
        render.add_systems(Render, (wait.before(create_surfaces), launch.in_set(RenderSystems::Cleanup)));
    } else {
        render.add_systems(Render, launch_in_slices.in_set(RenderSystems::Cleanup));
    }
}

fn extract_budgets(
    inference: Extract<Res<Inference>>,
    scheduling: Extract<Res<Scheduling>>,
    mut batches: ResMut<Batches>,
) {
    (batches.budget, batches.slice) = (inference.jobs_per_frame.max(1), scheduling.frame_budget / 2);
}

fn setup(world: &World) -> Option<WgpuSetup> {
    let adapter = wgpu::Adapter::clone(&world.get_resource::<RenderAdapter>()?.0);
    Some(WgpuSetup {
        instance: wgpu::Instance::clone(&world.get_resource::<RenderInstance>()?.0),
        device: world.get_resource::<RenderDevice>()?.wgpu_device().clone(),
        queue: wgpu::Queue::clone(&world.get_resource::<RenderQueue>()?.0),
        backend: adapter.get_info().backend,
        adapter,
    })
}

impl Batches {
    /// The waiting jobs, unless the last batch is still under way.
    fn next(&mut self) -> Option<Batch> {
        self.unanswered.take_if(|task| check_ready(task).is_some());
        self.queue.take(if self.recording.is_some() || self.unanswered.is_some() { 0 } else { self.budget })
    }

    /// Starts a task that submits a batch and waits for its answers.
    fn follow(&mut self, submit: impl FnOnce() -> Result<Passes, Error> + Send + 'static) {
        let (queue, tally) = (self.queue.clone(), self.tally.clone());
        self.unanswered = Some(AsyncComputeTaskPool::get().spawn(async move {
            match async { submit()?.answer().await }.await {
                Ok(jobs) => _ = tally.jobs.fetch_add(jobs as u64, Ordering::Relaxed),
                Err(error) => {
                    warn!("models move to the CPU: {error}");
                    tally.failure.get_or_init(|| error.to_string());
                    queue.abandon();
                }
            }
        }));
    }
}

/// The pass is recorded and read back in a task, so that neither holds up a frame.
fn launch(mut batches: ResMut<Batches>) {
    let Some(batch) = batches.next() else { return };
    let (device, (submitted, submitting)) = (batches.device.clone(), mpsc::channel());
    batches.submitting = Some(SyncCell::new(submitting));
    batches.follow(move || {
        // All on one thread, since burn keeps a stream of work for each.
        let passes = block_on(batch.submit(device));
        drop(submitted);
        passes
    });
}

/// With one thread a task would hold up the frame all the same, so the pass is recorded a slice at a time.
fn launch_in_slices(mut batches: ResMut<Batches>) {
    if let Some(batch) = batches.next() {
        batches.recording = Some(SyncCell::new(batch.submit(batches.device.clone()).boxed()));
    }
    let begun = Instant::now();
    while let Some(recording) = &mut batches.recording {
        if let Some(passes) = check_ready(recording.get()) {
            batches.recording = None;
            batches.follow(|| passes);
        } else if begun.elapsed() >= batches.slice {
            break;
        }
    }
}

/// wgpu fails to configure a window's surface while another thread submits work, and Bevy then quits.
fn await_submission(In(resizing): In<bool>, mut batches: ResMut<Batches>) {
    let longest = if resizing { RESIZING_WAIT } else { USUAL_WAIT };
    batches
        .submitting
        .take_if(|submitting| submitting.get().recv_timeout(longest) != Err(mpsc::RecvTimeoutError::Timeout));
}
