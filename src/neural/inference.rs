//! Running a trained network for a generator, on whichever device its request names.

use super::{Backend, Cpu, Params, Tensor, Tensors, params::read};
use crate::level::{Device, Error};
use futures_lite::future::{block_on, ready, yield_now};
use std::{
    pin::Pin,
    sync::{Arc, atomic::Ordering},
};

/// Outputs that a device is still working on.
pub(super) type Readback = Pin<Box<dyn Future<Output = Result<Vec<f32>, Error>> + Send>>;

/// A point in a pass at which an app with one thread may leave the rest to a later frame. Everywhere else,
/// `block_on` goes straight past it.
pub(crate) async fn pause() {
    yield_now().await;
}

/// A forward pass that can serve many requests at once.
pub(crate) trait Network: Send + Sync + 'static {
    /// The input of one request for one pass.
    type Job: Send + Sync + 'static;

    /// The outputs of one or more jobs, job after job, and equally many for each. It must not read
    /// a tensor, which would stall a frame and panic in a browser. It should [`pause`] every few
    /// operations, each of which may have a shader to build.
    fn run<B: Backend>(&self, params: &Params<B>, jobs: &[&Self::Job]) -> impl Future<Output = Tensor<B, 1>> + Send;

    /// The same pass in plain loops, if it has one.
    fn cpu_pass(&self, weights: &Tensors) -> Option<Box<dyn CpuPass<Self::Job>>>;
}

/// A forward pass on [`kernels`](super::kernels), which holds its own weights.
pub(crate) trait CpuPass<Job>: Send + Sync {
    /// Appends the outputs of a job.
    fn run(&self, job: &Job, outputs: &mut Vec<f32>);
}

enum OnCpu<Job> {
    Loops(Box<dyn CpuPass<Job>>),
    Tensors(Params<Cpu>),
}

/// A network with its weights. Keep it with [`Model::prepared`](crate::level::Model::prepared).
pub(crate) struct Runner<N: Network> {
    pub network: N,
    cpu: OnCpu<N::Job>,
    #[cfg(feature = "gpu")]
    gpu: super::gpu::Uploads,
}

/// The claim to a job's outputs. Dropping it cancels the job.
pub(crate) enum Ticket {
    Answered(Option<Result<Vec<f32>, Error>>),
    #[cfg(all(feature = "gpu", feature = "render"))]
    Queued(super::queue::Claim),
}

impl Ticket {
    /// The outputs, once. Until they come, a generator returns `Step::Waiting`.
    pub fn poll(&mut self) -> Result<Option<Vec<f32>>, Error> {
        match self {
            Self::Answered(answer) => answer.take().transpose(),
            #[cfg(all(feature = "gpu", feature = "render"))]
            Self::Queued(claim) => claim.poll().transpose(),
        }
    }
}

impl<N: Network> Runner<N> {
    pub fn new(network: N, weights: Tensors) -> Self {
        let pass = network.cpu_pass(&weights);
        Self::with_pass(network, weights, pass)
    }

    /// One that runs a GPU's pass on the CPU.
    #[cfg(test)]
    pub fn with_tensors(network: N, weights: Tensors) -> Self {
        Self::with_pass(network, weights, None)
    }

    fn with_pass(network: N, weights: Tensors, pass: Option<Box<dyn CpuPass<N::Job>>>) -> Self {
        Self {
            network,
            cpu: pass.map_or_else(|| OnCpu::Tensors(Params::new(&weights, &Default::default())), OnCpu::Loops),
            #[cfg(feature = "gpu")]
            gpu: super::gpu::Uploads::new(weights),
        }
    }

    /// Starts a job. A device that an app shares answers on a later frame, and any other at once.
    pub fn submit(self: &Arc<Self>, device: &Device, job: N::Job) -> Ticket {
        #[cfg(all(feature = "gpu", feature = "render"))]
        if let Some(queue) = device.accelerator().and_then(|gpu| gpu.queue.as_ref()) {
            return Ticket::Queued(queue.push(self.clone(), Box::new(job)));
        }
        device.answered.fetch_add(1, Ordering::Relaxed);
        Ticket::Answered(Some(self.run(device, &[&job])))
    }

    /// Runs one or more jobs and waits for their outputs. Generators use [`Runner::submit`].
    pub fn run(&self, device: &Device, jobs: &[&N::Job]) -> Result<Vec<f32>, Error> {
        block_on(block_on(self.record(device, jobs.to_vec())))
    }

    async fn record(&self, device: &Device, jobs: Vec<&N::Job>) -> Readback {
        match (device.accelerator(), &self.cpu) {
            #[cfg(feature = "gpu")]
            (Some(gpu), _) => {
                // The first time, this uploads the weights.
                let params = self.gpu.on(&gpu.device);
                pause().await;
                Box::pin(read(self.network.run(&params, &jobs).await))
            }
            (_, OnCpu::Tensors(params)) => Box::pin(read(self.network.run(params, &jobs).await)),
            (_, OnCpu::Loops(pass)) => {
                let mut outputs = Vec::new();
                jobs.iter().for_each(|job| pass.run(job, &mut outputs));
                Box::pin(ready(Ok(outputs)))
            }
        }
    }
}

#[cfg(all(feature = "gpu", feature = "render"))]
impl<N: Network> super::queue::Batcher for Runner<N> {
    fn launch<'a>(&'a self, device: &'a Device, jobs: Vec<&'a super::queue::Job>) -> super::queue::Recording<'a> {
        Box::pin(self.record(device, jobs.into_iter().filter_map(|job| job.downcast_ref()).collect()))
    }
}
