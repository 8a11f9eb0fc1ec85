//! Lends Bevy's wgpu device to the models, and runs their waiting jobs after each frame is drawn.

use super::{Inference, SharedGpu, Tally};
use crate::{
    level::Device,
    neural::{
        gpu::{Accelerator, is_software},
        queue::Queue,
    },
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
use burn::backend::wgpu::WgpuSetup;
use std::{
    sync::{Arc, atomic::Ordering, mpsc},
    time::Duration,
};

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
    unanswered: Option<Task<()>>,
    /// Disconnects when the batch has been handed to the driver.
    submitting: Option<SyncCell<mpsc::Receiver<()>>>,
}

pub(super) fn share_gpu(app: &mut App) {
    let Some(setup) = app.get_sub_app(RenderApp).and_then(|render| setup(render.world())) else { return };
    let (is_software, queue) = (is_software(&setup.adapter), Arc::new(Queue::default()));
    let shared = Accelerator::adopt(setup).map(|mut accelerator| {
        accelerator.queue = Some(queue.clone());
        accelerator.into_device()
    });
    let mut inference = app.world_mut().resource_mut::<Inference>();
    inference.gpu = shared.clone().map(|device| SharedGpu { device, is_software });
    let (Ok(device), tally) = (shared, inference.tally.clone()) else { return };
    let render = app.sub_app_mut(RenderApp);
    render
        .insert_resource(Batches { device, queue, tally, budget: 1, unanswered: None, submitting: None })
        .add_systems(ExtractSchedule, |inference: Extract<Res<Inference>>, mut batches: ResMut<Batches>| {
            batches.budget = inference.jobs_per_frame.max(1);
        })
        .add_systems(Render, launch.in_set(RenderSystems::Cleanup));
    if bevy::tasks::cfg::multi_threaded!() {
        let wait = need_surface_configuration.pipe(await_submission);
        render.add_systems(Render, wait.before(create_surfaces));
    }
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

/// The pass is recorded and read back in a task, so that neither holds up a frame.
fn launch(mut batches: ResMut<Batches>) {
    batches.unanswered.take_if(|task| check_ready(task).is_some());
    let budget = if batches.unanswered.is_some() { 0 } else { batches.budget };
    let Some(batch) = batches.queue.take(budget) else { return };
    let (device, queue, tally) = (batches.device.clone(), batches.queue.clone(), batches.tally.clone());
    let (submitted, submitting) = mpsc::channel();
    batches.submitting = Some(SyncCell::new(submitting));
    batches.unanswered = Some(AsyncComputeTaskPool::get().spawn(async move {
        match batch.run(device, move || drop(submitted)).await {
            Ok(jobs) => _ = tally.jobs.fetch_add(jobs as u64, Ordering::Relaxed),
            Err(error) => {
                warn!("models move to the CPU: {error}");
                tally.failure.get_or_init(|| error.to_string());
                queue.abandon();
            }
        }
    }));
}

/// wgpu fails to configure a window's surface while another thread submits work, and Bevy then quits.
fn await_submission(In(resizing): In<bool>, mut batches: ResMut<Batches>) {
    let longest = if resizing { RESIZING_WAIT } else { USUAL_WAIT };
    batches
        .submitting
        .take_if(|submitting| submitting.get().recv_timeout(longest) != Err(mpsc::RecvTimeoutError::Timeout));
}
