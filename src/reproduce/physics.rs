//! The physics paper's experiment.
