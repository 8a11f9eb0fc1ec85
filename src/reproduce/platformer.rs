//! The platformer paper's experiment.
