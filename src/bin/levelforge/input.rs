//! The level files that a command is given.

use bevy_levelforge::{
    formats::{Document, MAX_FILE_BYTES, Reader},
    level::{Error, Kind},
};
use std::{
    io::{self, Read},
    path::{Path, PathBuf},
};

/// Every level of a file, each with its name. `-` is standard input.
pub fn levels<K: Kind>(reader: &Reader<K>, file: &Path) -> Result<Vec<(PathBuf, Document<K>)>, Error> {
    if file != Path::new("-") {
        return reader.read_all(file);
    }
    let mut bytes = Vec::new();
    io::stdin().take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|cause| Error::io(file, &cause))?;
    let absent = io::Error::new(io::ErrorKind::NotFound, "a level on standard input has no files beside it");
    Ok(vec![(file.to_owned(), reader.decode(&bytes, file, &mut |path| Err(Error::io(path, &absent)))?)])
}
