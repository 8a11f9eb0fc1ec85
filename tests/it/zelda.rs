//! Tests of the zelda kind, and of the CMA-ES that steers its model.

mod check;
mod cma;
mod generators;
mod oracle;
mod samples;
#[cfg(feature = "train")]
mod training;
