//! The editor's files on a disk.

use super::session::Purpose;
use crate::{
    formats::{self, Document},
    kinds::dungeon::Dungeon,
    level::Error,
};
use std::path::Path;

pub use crate::formats::{write as export, write as save};

const MAX_LISTED: usize = 500;

pub fn open(path: &Path) -> Result<Document<Dungeon>, Error> {
    formats::read(path, None)
}

pub fn exists(path: &Path) -> bool {
    path.exists()
}

/// Tells the user where a chosen file is.
pub fn whereabouts(folder: &Path, _: &Purpose) -> String {
    format!("In {}", std::path::absolute(folder.join(".")).as_deref().unwrap_or(folder).display())
}

/// The levels and folders in a folder. The names of folders end in a slash.
pub fn list(folder: &Path) -> Vec<String> {
    let entries = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| {
        let (path, name) = (entry.path(), entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?);
        let is_level =
            ["ron", "json", "txt", "tmx", "ldtk"].iter().any(|end| path.extension().is_some_and(|own| own == *end));
        if path.is_dir() { Some(name + "/") } else { is_level.then_some(name) }
    });
    let mut names: Vec<String> = names.take(MAX_LISTED).chain(["../".to_owned()]).collect();
    names.sort_by_cached_key(|name| (!name.ends_with('/'), name.to_lowercase()));
    names
}
