//! Tests of the file formats.

#[cfg(feature = "plugin")]
mod assets;
mod examples;
mod faults;
mod fuzzed;
mod ldtk;
mod limits;
mod mutation;
mod outside;
mod round_trips;
mod rules;
mod saved;
mod sketch;
mod stored;
mod tiled;
