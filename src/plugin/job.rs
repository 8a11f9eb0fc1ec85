//! One request's work, which can move between the main thread and a task.

use super::Progress;
use crate::level::{Error, Generation, Kind, Outcome, Proved, Request, contain_panic};
use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicBool, Ordering},
};

/// Where a job leaves its progress. It does so only when the last was taken, so once a frame.
pub(super) struct Mailbox<K: Kind> {
    full: AtomicBool,
    progress: Mutex<Option<Progress<K>>>,
}

impl<K: Kind> Mailbox<K> {
    pub fn take(&self) -> Option<Progress<K>> {
        let progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner).take();
        self.full.store(false, Ordering::Relaxed);
        progress
    }

    fn put(&self, progress: Progress<K>) {
        self.full.store(true, Ordering::Relaxed);
        *self.progress.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
    }
}

pub(super) struct Job<K: Kind> {
    request: Request<K>,
    /// Started by the first step, since that may have a model to unpack.
    generation: Option<Generation<K>>,
    mailbox: Arc<Mailbox<K>>,
}

/// Why a job stopped stepping.
pub(super) enum Pause<K: Kind> {
    /// It can go on at once.
    Yielded,
    /// It can go on in the next frame.
    Waiting,
    Ended(Box<Result<Proved<K>, Error>>),
}

impl<K: Kind> Job<K> {
    pub fn new(request: Request<K>) -> Self {
        let mailbox = Mailbox { full: AtomicBool::new(false), progress: Mutex::new(None) };
        Self { request, generation: None, mailbox: Arc::new(mailbox) }
    }

    pub fn mailbox(&self) -> Arc<Mailbox<K>> {
        self.mailbox.clone()
    }

    pub fn step(&mut self) -> Pause<K> {
        contain_panic(|| self.try_step()).unwrap_or_else(|error| Pause::Ended(Box::new(Err(error))))
    }

    fn try_step(&mut self) -> Result<Pause<K>, Error> {
        let Some(generation) = &mut self.generation else {
            self.generation = Some(Generation::start(self.request.clone())?);
            return Ok(Pause::Yielded);
        };
        let pause = match generation.step()? {
            Outcome::Working => Pause::Yielded,
            Outcome::Waiting => Pause::Waiting,
            Outcome::Done(level) => Pause::Ended(Box::new(Ok(level))),
        };
        if matches!(pause, Pause::Ended(_)) || !self.mailbox.full.load(Ordering::Relaxed) {
            self.mailbox.put(Progress::of(generation));
        }
        Ok(pause)
    }
}
