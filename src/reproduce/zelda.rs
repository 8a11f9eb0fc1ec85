//! The zelda paper's experiment.
