//! The strategy paper's experiment.
