//! Runs requests off the frame: on the async pool or, with one thread, under a time budget.

use super::{
    Generate, Inference, Level, LevelHandle, LevelforgeSystems, Progress,
    assets::{self, AwaitsMendedFile},
    events,
    job::{Job, Mailbox, Pause},
};
use crate::level::{Error, Kind, Model, Proved};
use bevy::{
    platform::cell::SyncCell,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};
use futures_lite::future::yield_now;
use std::{marker::PhantomData, sync::Arc, time::Duration};
use web_time::Instant;

/// Where requests do their work. The level is the same either way.
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct Scheduling {
    /// Work on the main thread, a little each frame, and not on the async pool. This is the default
    /// in a browser, and wherever Bevy is built without `multi_threaded`.
    pub on_main_thread: bool,
    /// How long all such work may take in one frame; 4 ms by default. A step that has begun is
    /// finished, and at least one is taken. Where Bevy has one thread, handing a model's pass to the
    /// GPU may take half as long again.
    pub frame_budget: Duration,
}

impl Default for Scheduling {
    fn default() -> Self {
        Self { on_main_thread: !bevy::tasks::cfg::multi_threaded!(), frame_budget: Duration::from_millis(4) }
    }
}

/// Shares the main thread among the requests of all kinds. Each has one turn in a round, so that a long
/// search does not hold up a short one.
#[derive(Resource, Default)]
struct Turns {
    /// The time that steps have taken in this frame, if there were any.
    spent: Option<Duration>,
    round: u64,
    /// Whether a request still waits for its turn in this round.
    is_owed: bool,
}

impl Turns {
    fn begin_frame(&mut self) {
        *self = Self { spent: None, round: self.round + u64::from(!self.is_owed), is_owed: false };
    }

    fn has_time(&self, budget: Duration) -> bool {
        self.spent.is_none_or(|spent| spent < budget)
    }
}

/// A request that has not started, perhaps because its model is still loading.
#[derive(Component)]
struct Queued<K: Kind>(PhantomData<K>);

/// A request under way. Dropping it cancels the work after the current step.
#[derive(Component)]
struct Running<K: Kind> {
    worker: Worker<K>,
    mailbox: Arc<Mailbox<K>>,
}

enum Worker<K: Kind> {
    /// With the last round in which it had its turn.
    MainThread(SyncCell<Box<Job<K>>>, Option<u64>),
    Task(Task<(Box<Job<K>>, Pause<K>)>),
}

pub(super) fn budget_plugin(app: &mut App) {
    app.init_resource::<Turns>().add_systems(First, |mut turns: ResMut<Turns>| turns.begin_frame());
}

pub(super) fn add<K: Kind>(app: &mut App) {
    app.add_observer(|inserted: On<Insert, Generate<K>>, mut commands: Commands| {
        queue::<K>(&mut commands, inserted.entity);
    })
    .add_observer(|removed: On<Remove, Generate<K>>, mut commands: Commands| {
        commands.entity(removed.entity).try_remove::<(Queued<K>, Running<K>, Progress<K>)>();
    })
    .add_systems(PostUpdate, (follow_models::<K>, start::<K>).chain().in_set(LevelforgeSystems::Start))
    .add_systems(PreUpdate, collect::<K>.in_set(LevelforgeSystems::Collect));
}

fn queue<K: Kind>(commands: &mut Commands, entity: Entity) {
    commands.entity(entity).try_remove::<Running<K>>().try_insert((Queued::<K>(PhantomData), Progress::<K>::queued()));
}

fn follow_models<K: Kind>(
    mut changes: MessageReader<AssetEvent<Model>>,
    requests: Query<(Entity, &Generate<K>, Has<AwaitsMendedFile>)>,
    mut commands: Commands,
) {
    for change in changes.read() {
        for (entity, generate, awaits) in &requests {
            let Some(model) = &generate.model else { continue };
            if change.is_modified(model) || (change.is_added(model) && awaits) {
                queue::<K>(&mut commands, entity);
            }
        }
    }
}

fn start<K: Kind>(
    mut queued: Query<(Entity, &Generate<K>, &mut Progress<K>), With<Queued<K>>>,
    models: Res<Assets<Model>>,
    server: Res<AssetServer>,
    scheduling: Res<Scheduling>,
    inference: Res<Inference>,
    mut commands: Commands,
) {
    for (entity, generate, mut progress) in &mut queued {
        let mut request = generate.request().clone();
        request.device = generate.device.clone().unwrap_or_else(|| inference.device());
        if let Some(handle) = &generate.model {
            request.model = models.get(handle).cloned();
            if request.model.is_none() {
                if let Some(error) = assets::failure(&server, handle) {
                    progress.ended = true;
                    commands.entity(entity).try_remove::<Queued<K>>().try_insert(AwaitsMendedFile);
                    events::announce_failure(&mut commands, entity, error);
                }
                continue;
            }
        }
        let job = Box::new(Job::new(request));
        let mailbox = job.mailbox();
        let worker =
            if scheduling.on_main_thread { Worker::MainThread(SyncCell::new(job), None) } else { Worker::task(job) };
        commands.entity(entity).try_remove::<(Queued<K>, AwaitsMendedFile)>().try_insert(Running { worker, mailbox });
    }
}

fn collect<K: Kind>(
    mut running: Query<(Entity, &mut Running<K>, &mut Progress<K>)>,
    mut levels: ResMut<Assets<Level<K>>>,
    scheduling: Res<Scheduling>,
    mut turns: ResMut<Turns>,
    mut commands: Commands,
) {
    for (entity, mut running, mut progress) in &mut running {
        let result = running.worker.advance(scheduling.frame_budget, &mut turns);
        if let Some(latest) = running.mailbox.take() {
            *progress = latest;
        }
        let Some(result) = result else { continue };
        progress.ended = true;
        commands.entity(entity).try_remove::<Running<K>>();
        match result {
            Ok(level) => _ = commands.entity(entity).try_insert(LevelHandle(levels.add(level))),
            Err(error) => events::announce_failure(&mut commands, entity, error),
        }
    }
}

impl<K: Kind> Worker<K> {
    /// The task hands a waiting job back, so that it does not spin until the GPU answers.
    fn task(mut job: Box<Job<K>>) -> Self {
        Self::Task(AsyncComputeTaskPool::get().spawn(async move {
            loop {
                match job.step() {
                    // Lets other requests run, and is the point at which a dropped task stops.
                    Pause::Yielded => yield_now().await,
                    pause => return (job, pause),
                }
            }
        }))
    }

    fn advance(&mut self, budget: Duration, turns: &mut Turns) -> Option<Result<Proved<K>, Error>> {
        match self {
            Self::Task(task) => match check_ready(task)? {
                (_, Pause::Ended(result)) => return Some(*result),
                (job, _) => *self = Self::task(job),
            },
            Self::MainThread(_, served) if *served == Some(turns.round) => {}
            Self::MainThread(..) if !turns.has_time(budget) => turns.is_owed = true,
            Self::MainThread(job, served) => {
                *served = Some(turns.round);
                while turns.has_time(budget) {
                    let begun = Instant::now();
                    let pause = job.get().step();
                    *turns.spent.get_or_insert_default() += begun.elapsed();
                    match pause {
                        Pause::Yielded => {}
                        Pause::Waiting => break,
                        Pause::Ended(result) => return Some(*result),
                    }
                }
            }
        }
        None
    }
}
