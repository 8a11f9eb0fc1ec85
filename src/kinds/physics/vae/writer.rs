//! From latent vectors to sentences: always the likeliest next word.

use super::network::{Design, END, Job, SENTENCES, TOKENS};
use crate::{
    level::{Device, Error, Model},
    neural::{Runner, Ticket},
};
use std::sync::{Arc, OnceLock};

/// A model that is ready to write.
pub(crate) type Decoder = Arc<Runner<Design>>;

/// The model that is embedded in the library.
pub(crate) fn built_in() -> Result<&'static Model, Error> {
    static MODEL: OnceLock<Result<Model, Error>> = OnceLock::new();
    let model =
        MODEL.get_or_init(|| Model::from_bytes(include_bytes!("../../../../assets/models/physics.safetensors")));
    model.as_ref().map_err(Error::clone)
}

/// The decoder of a model, or of the built-in one.
pub(crate) fn decoder(model: Option<&Model>) -> Result<Decoder, Error> {
    let model = match model {
        Some(model) => model,
        None => built_in()?,
    };
    model.prepared(|model| {
        let design = Design::of(model)?;
        let weights = design.decoder_layout().read(model)?;
        Ok(Runner::new(design, weights))
    })
}

/// The sentences in a job. A CPU gains nothing from writing them side by side.
pub(super) fn abreast(device: &Device) -> usize {
    if device.is_gpu() { SENTENCES } else { 1 }
}

/// What a step of a [`Writer`] came to.
pub(crate) enum Writing {
    Working,
    Waiting,
    /// The tokens of a sentence for each latent vector.
    Done(Vec<Vec<usize>>),
}

/// Writes the sentences of some latent vectors, a few words in each step.
pub(crate) struct Writer {
    decoder: Decoder,
    device: Device,
    latents: Vec<Vec<f32>>,
    finished: Vec<Vec<usize>>,
    drafts: Vec<Vec<usize>>,
    so_far: Option<Vec<f32>>,
    ticket: Option<Ticket>,
}

impl Writer {
    pub fn new(decoder: &Decoder, device: &Device, latents: Vec<Vec<f32>>) -> Self {
        let (decoder, drafts, device) = (decoder.clone(), vec![Vec::new(); abreast(device)], device.clone());
        Self { decoder, device, latents, finished: Vec::new(), drafts, so_far: None, ticket: None }
    }

    pub fn step(&mut self) -> Result<Writing, Error> {
        let (design, abreast) = (&self.decoder.network, self.drafts.len());
        let pending = &self.latents[self.finished.len()..];
        if pending.is_empty() {
            return Ok(Writing::Done(std::mem::take(&mut self.finished)));
        }
        let ticket = self.ticket.get_or_insert_with(|| {
            // Every job has the same size, so a sentence does not depend on how many are written with it.
            let latents = pending.iter().cycle().take(abreast).flatten().copied().collect();
            self.decoder.submit(&self.device, Job { latents, so_far: self.so_far.take() })
        });
        let Some(answer) = ticket.poll()? else { return Ok(Writing::Waiting) };
        self.ticket = None;
        for (draft, row) in self.drafts.iter_mut().zip(answer.chunks(answer.len() / abreast)) {
            draft.extend(row[..TOKENS].iter().map(|&token| token as usize));
        }
        if self.drafts.iter().all(|draft| draft.contains(&END) || draft.len() >= design.max_words) {
            let ended = |draft: Vec<usize>| {
                draft.into_iter().take_while(|&token| token != END).take(design.max_words).collect::<Vec<_>>()
            };
            self.finished.extend(self.drafts.iter_mut().map(std::mem::take).map(ended));
            self.finished.truncate(self.latents.len());
        } else {
            self.so_far = Some(answer);
        }
        Ok(Writing::Working)
    }
}

/// The sentences of `count` latent vectors drawn from the prior.
#[cfg(feature = "train")]
pub(crate) fn sample(
    decoder: &Decoder,
    device: &Device,
    count: usize,
    rng: &mut crate::level::Rng,
) -> Result<Vec<Vec<usize>>, Error> {
    let latents = (0..count).map(|_| (0..decoder.network.latent).map(|_| rng.normal() as f32).collect()).collect();
    let mut writer = Writer::new(decoder, device, latents);
    loop {
        if let Writing::Done(sentences) = writer.step()? {
            return Ok(sentences);
        }
    }
}
