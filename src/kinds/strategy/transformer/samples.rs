//! Raw samples in bulk, for measuring a model.

use super::{
    TILES,
    draft::{self, Draft, Sampling},
    network::Transformer,
};
use crate::{
    kinds::strategy::{Rules, sketch::Sketch},
    level::{Device, Error, Model, Rng, Status},
    neural::Runner,
};
use rayon::prelude::*;

/// Maps written side by side.
const BATCH: usize = 32;
/// Maps between reports.
const ROUND: usize = 64 * BATCH;

/// Maps with no targets, check, retry or repair, at the model's own cutoff.
pub(crate) fn sample(
    model: &Model,
    count: usize,
    seed: u64,
    masked: bool,
    device: &Device,
    report: &mut dyn FnMut(Status),
) -> Result<Vec<Sketch>, Error> {
    let runner = super::runner(model)?;
    let masking = masked.then(|| Rules::default().resource_range());
    let sampling = Sampling { top_p: runner.network.top_p, masking, pins: [None; TILES], targets: Default::default() };
    let mut maps = Vec::new();
    while maps.len() < count {
        let indices = maps.len()..count.min(maps.len() + ROUND);
        let mut drafts: Vec<_> = indices.map(|index| Draft::new(&mut Rng::stream(seed, index as u64))).collect();
        drafts.par_chunks_mut(BATCH).try_for_each(|drafts| finish(model, &runner, &sampling, device, drafts))?;
        maps.extend(drafts.iter().map(Draft::sketch));
        report(Status::new("sampling", maps.len() as u64, count as u64));
    }
    Ok(maps)
}

fn finish(
    model: &Model,
    runner: &Runner<Transformer>,
    sampling: &Sampling,
    device: &Device,
    drafts: &mut [Draft],
) -> Result<(), Error> {
    let (network, window) = (&runner.network, draft::window(device));
    if !device.is_gpu() && drafts.len() > 1 {
        // A CPU gains nothing from a batch, and one map's cache stays near the core.
        return drafts.chunks_mut(1).try_for_each(|draft| finish(model, runner, sampling, device, draft));
    }
    while drafts.iter().any(|draft| draft.written() < TILES) {
        let jobs: Vec<_> = drafts.iter().map(|draft| draft.job(network, sampling, window)).collect();
        let outputs = runner.run(device, &jobs.iter().collect::<Vec<_>>())?;
        drop(jobs);
        for (draft, outputs) in drafts.iter_mut().zip(outputs.chunks(window * network.outputs())) {
            draft.advance(network, sampling, outputs).map_err(|cause| model.fault(cause))?;
        }
    }
    Ok(())
}
