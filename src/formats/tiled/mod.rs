//! Maps of the Tiled editor.

mod cells;
mod read;
mod tilesets;
mod write;

pub(super) use read::Map;
pub(super) use write::{image_name, write};

/// The map property that holds the rules and origin.
const NOTES: &str = "levelforge";
