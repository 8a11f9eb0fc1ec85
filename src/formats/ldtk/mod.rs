//! Projects of the LDtk editor.

mod read;
mod write;

pub(super) use read::Project;
pub(super) use write::write;

/// The level field that holds the rules and origin. It is base64, as LDtk rewrites backslashes in strings.
const NOTES: &str = "levelforge";
