//! Where results go. Nothing here panics when a pipe closes.

use bevy_levelforge::{formats::Format, level::Error};
use std::{
    fmt::Display,
    io::{self, IsTerminal, Write},
    path::Path,
};

const STDOUT: &str = "standard output";

/// Writes to standard output at once.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Error> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()).map_err(|cause| Error::io(STDOUT, &cause))
}

/// Writes a line to standard error, if anyone is there to read it.
pub fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Whether the reader of standard output has left, as `head` does.
pub fn is_closed(error: &Error) -> bool {
    matches!(error, Error::Io { file, kind: io::ErrorKind::BrokenPipe, .. } if file == Path::new(STDOUT))
}

/// Refuses to print pictures where they would be of no use.
pub fn require_printable(format: Format, count: u64) -> Result<(), Error> {
    if format == Format::Png && (count > 1 || io::stdout().is_terminal()) {
        return Err(Error::setting("out", "pictures need a folder: add --out DIR"));
    }
    Ok(())
}

/// Refuses a path that is taken, even by a broken link.
pub fn require_free(path: &Path) -> Result<(), Error> {
    if path.symlink_metadata().is_ok() {
        let cause = io::Error::new(io::ErrorKind::AlreadyExists, "it exists already; add --overwrite to replace it");
        return Err(Error::io(path, &cause));
    }
    Ok(())
}

/// Makes a folder and tries it, so that long work does not end with nowhere to go.
pub fn prepare_folder(folder: &Path) -> Result<(), Error> {
    let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    if folder.exists() && !folder.is_dir() {
        return Err(Error::io(folder, &io::Error::new(io::ErrorKind::NotADirectory, "it is not a folder")));
    }
    let probe = std::fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    probe.map(drop).map_err(|cause| Error::io(folder, &cause))
}

pub fn levels(count: u64) -> String {
    format!("{count} level{}", if count == 1 { "" } else { "s" })
}
