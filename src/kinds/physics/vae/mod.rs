//! The `vae` generator: the sequential VAE of Tanabe, Fukuchi, Sakuma and Akimoto (GECCO 2021).

mod choice;
mod cpu;
mod evolution;
mod network;
mod sampler;
#[cfg(feature = "train")]
mod training;
mod words;
mod writer;

pub(super) use sampler::Sampler;
#[cfg(feature = "train")]
pub(crate) use {
    evolution::{Evolution, Evolving, Plan},
    training::{Settings, training_set},
    words::{Encoding, Word},
    writer::{built_in, decoder, sample},
};
