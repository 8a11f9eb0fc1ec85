//! Tests of models and devices.
