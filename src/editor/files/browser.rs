//! The editor's files in a browser: dungeons are kept in local storage, and other levels are downloaded.

use super::{browser, session::Purpose};
use crate::{
    formats::{self, Document, Format},
    kinds::dungeon::Dungeon,
    level::{Error, Kind},
};
use std::path::{Path, PathBuf};

const FOLDER: &str = "levelforge/dungeons";

pub fn open(path: &Path) -> Result<Document<Dungeon>, Error> {
    let text = browser::get(&key(path)).map_err(|cause| Error::io(path, &cause))?;
    formats::decode(text.as_bytes(), path, None)
}

pub fn save(path: &Path, dungeon: &Document<Dungeon>) -> Result<(), Error> {
    let bytes = encode(path, dungeon)?;
    browser::set(&key(path), &String::from_utf8_lossy(&bytes)).map_err(|cause| Error::io(path, &cause))
}

pub fn export<K: Kind>(path: &Path, level: &Document<K>) -> Result<(), Error> {
    browser::download(path, &encode(path, level)?).map_err(|cause| Error::io(path, &cause))
}

pub fn delete(path: &Path) -> Result<(), Error> {
    browser::remove(&key(path)).map_err(|cause| Error::io(path, &cause))
}

pub fn exists(path: &Path) -> bool {
    browser::get(&key(path)).is_ok()
}

/// Tells the user where a chosen file is.
pub fn whereabouts(_: &Path, purpose: &Purpose) -> String {
    match purpose {
        Purpose::Export(_) => "It goes to your downloads.",
        _ => "In this browser's storage. Download what you want to keep for good.",
    }
    .to_owned()
}

/// The dungeons that are stored.
pub fn list(_: &Path) -> Vec<String> {
    browser::names(Path::new(FOLDER))
}

/// There are no folders, so a file is known by its name alone.
fn key(path: &Path) -> PathBuf {
    Path::new(FOLDER).join(path.file_name().unwrap_or_default())
}

fn encode<K: Kind>(path: &Path, level: &Document<K>) -> Result<Vec<u8>, Error> {
    let endings = Format::ALL.iter().map(|format| format.extension());
    let ending = path.extension().unwrap_or_default().to_string_lossy();
    let format = Format::of_path(path).ok_or_else(|| Error::unknown("format", &ending, endings))?;
    formats::encode(level, format).map_err(|error| error.in_file(path))
}
