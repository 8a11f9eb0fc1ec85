//! Devices, training and sampling for models of any kind.
