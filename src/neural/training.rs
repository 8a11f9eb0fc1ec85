//! The training loop, with checkpoints from which it resumes exactly.

use super::{Learner, Tensors};
use crate::level::{Error, Kind, Model, Rng, Status, Training};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use std::{collections::BTreeMap, path::Path, time::Duration};
use web_time::Instant;

/// Checkpoints start often, and thin out to this.
const LONGEST_UNSAVED: Duration = Duration::from_secs(15);
/// Keeps the steps' random streams apart from any that a trainer numbers from 0.
const FIRST_STREAM: u64 = 1 << 48;

/// All that changes in training. A checkpoint holds this and nothing else.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct State<N> {
    pub learners: Vec<Learner>,
    /// Anything else, stored as JSON, which has no infinities.
    pub notes: N,
    /// The steps that are done.
    pub step: u64,
}

impl<N> State<N> {
    /// The start of training, with a learner for each set of weights.
    pub fn new(weights: impl IntoIterator<Item = Tensors>, notes: N) -> Self {
        Self { learners: weights.into_iter().map(Learner::new).collect(), notes, step: 0 }
    }
}

/// What a step came to, with a message to show.
pub(crate) enum Tick {
    Continue(String),
    /// Training ends early.
    Stop(String),
}

/// What a checkpoint holds beside tensors.
#[derive(Serialize, Deserialize)]
struct Progress {
    run: Value,
    step: u64,
    stopped: bool,
    updates: Vec<u64>,
    notes: Value,
}

/// Calls `step` until `steps` are done or it stops, starting from the checkpoint if there is one.
///
/// Each step gets a random stream of its own. It must keep all else that changes in the state.
/// `settings` must tell this run from any other with the same seed, rules and examples.
pub(crate) fn train<K: Kind, N: Serialize + DeserializeOwned>(
    training: &Training<K>,
    settings: &impl Serialize,
    mut state: State<N>,
    steps: u64,
    report: &mut dyn FnMut(Status),
    step: &mut dyn FnMut(&mut State<N>, &mut Rng) -> Result<Tick, Error>,
) -> Result<State<N>, Error> {
    let kind = format!("{} checkpoint", K::NAME);
    let run = describe(training, settings, steps)?;
    let mut stopped = false;
    if let Some(file) = training.checkpoint.as_deref().filter(|file| file.exists()) {
        let progress = restore(file, &kind, &run, &mut state.learners)?;
        state.notes = serde_json::from_value(progress.notes).map_err(|cause| Error::input(cause).in_file(file))?;
        (state.step, stopped) = (progress.step, progress.stopped);
        report(Status::new("resumed from the checkpoint", state.step, steps));
    }
    let (started, mut due) = (Instant::now(), Duration::ZERO);
    while state.step < steps && !stopped {
        let mut rng = Rng::stream(training.seed, FIRST_STREAM + state.step);
        let tick = step(&mut state, &mut rng)?;
        state.step += 1;
        stopped = matches!(tick, Tick::Stop(_));
        if let Some(file) = &training.checkpoint
            && (stopped || state.step == steps || started.elapsed() >= due)
        {
            let notes = serde_json::to_value(&state.notes).map_err(Error::input)?;
            let updates = state.learners.iter().map(|learner| learner.updates).collect();
            let progress = Progress { run: run.clone(), step: state.step, stopped, updates, notes };
            save(file, &kind, &progress, &state.learners)?;
            due = started.elapsed() + started.elapsed().min(LONGEST_UNSAVED);
        }
        let (Tick::Continue(message) | Tick::Stop(message)) = tick;
        report(Status::new(message, state.step, steps));
    }
    Ok(state)
}

/// What a checkpoint must have in common with the run that takes it up.
fn describe<K: Kind>(training: &Training<K>, settings: &impl Serialize, steps: u64) -> Result<Value, Error> {
    let mut examples = crc32fast::Hasher::new();
    for example in &training.examples {
        examples.update(ron::to_string(&example.level).map_err(Error::input)?.as_bytes());
    }
    Ok(json!({
        "seed": training.seed,
        "settings": serde_json::to_string(settings).map_err(Error::input)?,
        "steps": steps,
        "rules": crc32fast::hash(ron::to_string(&*training.rules).map_err(Error::input)?.as_bytes()),
        "examples": examples.finalize(),
    }))
}

fn save(file: &Path, kind: &str, progress: &Progress, learners: &[Learner]) -> Result<(), Error> {
    let mut all = Tensors::new();
    for (index, Learner { weights, means, squares, .. }) in learners.iter().enumerate() {
        for (part, tensors) in [weights, means, squares].into_iter().enumerate() {
            all.extend(tensors.iter().map(|(name, tensor)| (format!("{index}.{part}.{name}"), tensor.clone())));
        }
    }
    Model::new(kind, progress, BTreeMap::new(), all, false)?.save(file)
}

fn restore(file: &Path, kind: &str, run: &Value, learners: &mut [Learner]) -> Result<Progress, Error> {
    let refuse =
        |cause: &str| Error::setting("checkpoint", format!("{}: {cause}; remove it to start afresh", file.display()));
    let saved = Model::load(file)?;
    if saved.kind() != kind {
        return Err(refuse(&format!("it is not a {kind}")));
    }
    let progress: Progress = saved.settings()?;
    let parts = ["settings", "steps", "seed", "rules", "examples"];
    if let Some(part) = parts.into_iter().find(|part| progress.run[part] != run[part]) {
        return Err(refuse(&format!("it is from a run that differs in its {part}")));
    }
    let mismatch = || refuse("it holds another network");
    for (index, Learner { weights, means, squares, updates }) in learners.iter_mut().enumerate() {
        *updates = *progress.updates.get(index).ok_or_else(mismatch)?;
        for (part, tensors) in [weights, means, squares].into_iter().enumerate() {
            for (name, tensor) in tensors {
                let found = saved.weights().get(&format!("{index}.{part}.{name}"));
                *tensor = found.filter(|found| found.shape == tensor.shape).ok_or_else(mismatch)?.clone();
            }
        }
    }
    Ok(progress)
}
