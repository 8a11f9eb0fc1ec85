//! Jobs that wait for an app to run them together on its GPU.

use super::inference::Readback;
use crate::level::{Device, Error};
use futures_lite::{
    FutureExt,
    future::{block_on, poll_once, ready},
};
use std::{
    any::Any,
    collections::VecDeque,
    panic::AssertUnwindSafe,
    pin::Pin,
    sync::{Arc, Mutex, MutexGuard, PoisonError, Weak},
    time::Duration,
};
use web_time::Instant;

/// An app that runs no frame while a job is asked for this long has closed, or is itself waiting for the job.
const PATIENCE: Duration = Duration::from_secs(2);

pub(super) type Job = dyn Any + Send + Sync;

/// A pass whose operations are still being given to the device.
pub(super) type Recording<'a> = Pin<Box<dyn Future<Output = Readback> + Send + 'a>>;

/// A [`Runner`](super::Runner) of any network.
pub(super) trait Batcher: Send + Sync {
    fn launch<'a>(&'a self, device: &'a Device, jobs: Vec<&'a Job>) -> Recording<'a>;
}

/// The jobs of all requests on one shared device.
#[derive(Default)]
pub(crate) struct Queue(Mutex<Waiting>);

#[derive(Default)]
struct Waiting {
    jobs: VecDeque<Weak<Slot>>,
    /// When a job was first asked for since the last frame. A pause of the whole app, as in a hidden tab, is no wait.
    first_asked: Option<Instant>,
    abandoned: bool,
}

struct Slot {
    runner: Arc<dyn Batcher>,
    job: Box<Job>,
    outputs: Mutex<Option<Vec<f32>>>,
}

/// A generator's hold on its job.
pub(crate) struct Claim {
    slot: Arc<Slot>,
    queue: Arc<Queue>,
}

/// The jobs of one frame.
pub(crate) struct Batch(Vec<Arc<Slot>>);

/// A batch that the device is working on.
pub(crate) struct Passes(Vec<(Vec<Arc<Slot>>, Readback)>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Queue {
    pub(super) fn push(self: &Arc<Self>, runner: Arc<dyn Batcher>, job: Box<Job>) -> Claim {
        let slot = Arc::new(Slot { runner, job, outputs: Mutex::new(None) });
        let mut waiting = lock(&self.0);
        waiting.jobs.retain(|job| job.strong_count() > 0);
        waiting.jobs.push_back(Arc::downgrade(&slot));
        Claim { slot, queue: self.clone() }
    }

    /// The oldest jobs that are still wanted, up to `most`. Call it every frame, if only with 0.
    pub fn take(&self, most: usize) -> Option<Batch> {
        let mut waiting = lock(&self.0);
        waiting.first_asked = None;
        let oldest = std::iter::from_fn(|| waiting.jobs.pop_front());
        let slots: Vec<_> = oldest.filter_map(|job| job.upgrade()).take(most).collect();
        (!slots.is_empty()).then_some(Batch(slots))
    }

    /// Leaves every job, now and later, to the CPU.
    pub fn abandon(&self) {
        lock(&self.0).abandoned = true;
    }
}

impl Claim {
    pub(super) fn poll(&self) -> Option<Result<Vec<f32>, Error>> {
        if let Some(outputs) = lock(&self.slot.outputs).take() {
            return Some(Ok(outputs));
        }
        let unserved = {
            let mut waiting = lock(&self.queue.0);
            waiting.abandoned || waiting.first_asked.get_or_insert_with(Instant::now).elapsed() > PATIENCE
        };
        unserved.then(|| block_on(block_on(self.slot.runner.launch(&Device::cpu(), vec![&*self.slot.job]))))
    }
}

impl Batch {
    /// Gives the device one pass for each network. It is pending only at a [`pause`](super::pause).
    pub async fn submit(self, device: Device) -> Result<Passes, Error> {
        catching(async move {
            let (mut rest, mut passes) = (self.0, Vec::new());
            while let Some(runner) = rest.first().map(|slot| slot.runner.clone()) {
                let slots: Vec<_> = rest.extract_if(.., |slot| Arc::ptr_eq(&slot.runner, &runner)).collect();
                let recording = runner.launch(&device, slots.iter().map(|slot| &*slot.job).collect());
                let mut readback = recording.await;
                // The first poll is what submits the pass.
                let early = poll_once(&mut readback).await;
                passes.push((slots, early.map_or(readback, |outputs| Box::pin(ready(outputs)))));
            }
            Ok(Passes(passes))
        })
        .await
    }
}

impl Passes {
    /// Hands out the answers, and counts them.
    pub async fn answer(self) -> Result<usize, Error> {
        catching(async move {
            let mut count = 0;
            for (slots, readback) in self.0 {
                let outputs = readback.await?;
                for (slot, share) in slots.iter().zip(outputs.chunks(outputs.len() / slots.len())) {
                    *lock(&slot.outputs) = Some(share.to_vec());
                }
                count += slots.len();
            }
            Ok(count)
        })
        .await
    }
}

async fn catching<T>(work: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
    let panicked = |_| Err(Error::setting("device", "the GPU backend panicked"));
    AssertUnwindSafe(work).catch_unwind().await.unwrap_or_else(panicked)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Answers each job with its own number and the size of its batch.
    struct Echo;

    impl Batcher for Echo {
        fn launch<'a>(&'a self, _: &'a Device, jobs: Vec<&'a Job>) -> Recording<'a> {
            let outputs = jobs.iter().flat_map(|job| [*job.downcast_ref::<f32>().unwrap(), jobs.len() as f32]);
            let readback: Readback = Box::pin(ready(Ok(outputs.collect())));
            Box::pin(ready(readback))
        }
    }

    #[test]
    fn the_oldest_wanted_jobs_are_batched_by_network_within_the_budget() {
        let (queue, one, other) = (Arc::new(Queue::default()), Arc::new(Echo), Arc::new(Echo));
        let runners = [&one, &one, &other, &one, &one].into_iter().enumerate();
        let mut claims: Vec<_> =
            runners.map(|(job, runner)| queue.push(runner.clone(), Box::new(job as f32))).collect();
        claims.remove(1);
        let passes = block_on(queue.take(3).unwrap().submit(Device::cpu())).unwrap();
        assert_eq!(block_on(passes.answer()), Ok(3));
        assert!(queue.take(0).is_none());
        let answers: Vec<_> = claims.iter().map(|claim| claim.poll().map(Result::unwrap)).collect();
        assert_eq!(answers, [Some(vec![0.0, 2.0]), Some(vec![2.0, 1.0]), Some(vec![3.0, 2.0]), None]);
        queue.abandon();
        assert_eq!(claims[3].poll(), Some(Ok(vec![4.0, 1.0])));
    }

    #[test]
    fn a_job_goes_to_the_cpu_only_after_a_long_wait_with_no_frame() {
        let queue = Arc::new(Queue::default());
        let claim = queue.push(Arc::new(Echo), Box::new(7.0_f32));
        let wait = || lock(&queue.0).first_asked = Some(Instant::now() - 2 * PATIENCE);
        wait();
        queue.take(0);
        assert_eq!(claim.poll(), None);
        wait();
        assert_eq!(claim.poll(), Some(Ok(vec![7.0, 1.0])));
    }
}
