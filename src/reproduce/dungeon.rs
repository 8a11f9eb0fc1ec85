//! The dungeon paper's experiment.
