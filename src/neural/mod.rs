//! What every network shares: weights, backends, inference jobs, sampling and training.
//!
//! Weights live on the host as plain numbers. A network is a function that is generic over burn's
//! backend, and only this module chooses one, so no backend type reaches a game's own crate.
//! For sampling on a CPU, where a pass is too small to repay burn's cost for each operation, a network
//! also has a [`CpuPass`] in plain loops.

pub(crate) mod activation;
mod device;
#[cfg(feature = "gpu")]
pub(crate) mod gpu;
mod inference;
pub(crate) mod kernels;
mod layout;
#[cfg(feature = "train")]
mod learner;
pub(crate) mod pairs;
mod params;
#[cfg(feature = "train")]
mod pass;
#[cfg(all(feature = "gpu", feature = "render"))]
pub(crate) mod queue;
mod sampling;
#[cfg(feature = "train")]
mod training;

pub(crate) use burn_tensor::{Tensor, backend::Backend};
pub(crate) use inference::{CpuPass, Network, Runner, Ticket, pause};
pub(crate) use layout::{Init, Layout, Tensors};
#[cfg(feature = "train")]
pub(crate) use learner::{Learner, Optimiser};
pub(crate) use params::Params;
#[cfg(feature = "train")]
pub(crate) use pass::{Pass, backward, forward};
pub(crate) use sampling::top_p;
#[cfg(feature = "train")]
pub(crate) use training::{State, Tick, train};

/// The backend that needs no GPU.
type Cpu = burn_flex::Flex;
