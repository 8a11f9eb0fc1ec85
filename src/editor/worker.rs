//! Lends a piece of work to the async pool for a slice of time, and takes it back between slices.

use bevy::{
    platform::cell::SyncCell,
    tasks::{AsyncComputeTaskPool, Task, TaskPool, futures::check_ready},
};
use std::time::Duration;
use web_time::Instant;

/// Where, and for how long, a slice runs.
#[derive(Clone, Copy)]
pub struct Pace {
    pub on_main_thread: bool,
    pub slice: Duration,
}

/// Dropping it abandons the work at the end of the slice.
pub struct Worker<T> {
    here: SyncCell<Option<Box<T>>>,
    away: Option<Task<Box<T>>>,
}

impl<T: Send + 'static> Worker<T> {
    pub fn new(work: T) -> Self {
        Self { here: SyncCell::new(Some(Box::new(work))), away: None }
    }

    /// The work, unless a slice is running.
    pub fn between_slices(&mut self) -> Option<&mut T> {
        if let Some(work) = self.away.as_mut().and_then(check_ready) {
            (*self.here.get(), self.away) = (Some(work), None);
        }
        self.here.get().as_deref_mut()
    }

    /// Starts a slice, unless one is running. It calls `step` until that gives false or time is up.
    pub fn run(&mut self, pace: Pace, step: fn(&mut T) -> bool) {
        let Some(mut work) = self.here.get().take() else { return };
        let slice = move || {
            let begun = Instant::now();
            while step(&mut work) && begun.elapsed() < pace.slice {}
            work
        };
        if pace.on_main_thread {
            *self.here.get() = Some(slice());
        } else {
            self.away = Some(AsyncComputeTaskPool::get_or_init(TaskPool::default).spawn(async move { slice() }));
        }
    }
}

#[cfg(test)]
impl Pace {
    /// One step for each slice, so that a test does not depend on the clock.
    pub const STEPWISE: Self = Self { on_main_thread: true, slice: Duration::ZERO };
}
