//! Drafts as files.
//!
//! Each editor writes its own draft and holds a lock on a file beside it. The system frees that lock
//! when the process dies, which tells an abandoned draft from that of an editor still running.

use crate::level::{Error, write_atomically};
use std::{
    fs::{self, File, TryLockError},
    path::{Path, PathBuf},
    time::Duration,
};

pub const INTERVAL: Duration = Duration::from_secs(2);

/// A folder for this program among the user's own, if the platform has one.
pub fn usual_folder() -> Option<PathBuf> {
    let state = dirs::state_dir().or_else(dirs::data_local_dir)?;
    Some(state.join("levelforge").join(std::env::current_exe().ok()?.file_stem()?))
}

/// A draft that this editor has the lock of.
pub struct Draft {
    pub(super) path: PathBuf,
    lock: File,
}

impl Draft {
    pub(super) fn create(folder: &Path) -> std::io::Result<Self> {
        fs::create_dir_all(folder)?;
        let (lock, path) = tempfile::Builder::new().prefix("dungeon-").suffix(".lock").tempfile_in(folder)?.keep()?;
        // On a file system without locks, the draft is still worth writing.
        let _ = lock.try_lock();
        Ok(Self { path: path.with_extension("draft"), lock })
    }

    fn claim(path: PathBuf) -> Option<Self> {
        let lock = File::options().create(true).write(true).truncate(false).open(path.with_extension("lock")).ok()?;
        (!matches!(lock.try_lock(), Err(TryLockError::WouldBlock))).then_some(Self { path, lock })
    }

    /// The drafts that no running editor holds, newest last.
    pub(super) fn abandoned(folder: &Path) -> Vec<Self> {
        let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|end| end == "draft")).collect();
        paths.sort_by_cached_key(|path| fs::metadata(path).and_then(|file| file.modified()).ok());
        paths.into_iter().filter_map(Self::claim).collect()
    }

    pub(super) fn exists(&self) -> bool {
        self.path.exists()
    }

    pub(super) fn text(&self) -> Result<String, Error> {
        fs::read_to_string(&self.path).map_err(|cause| Error::io(&self.path, &cause))
    }

    pub(super) fn write(&mut self, text: &str) -> Result<(), Error> {
        write_atomically(&self.path, text.as_bytes())
    }

    pub fn discard(self) -> Result<(), Error> {
        let removed = fs::remove_file(&self.path);
        drop(self.lock);
        let _ = fs::remove_file(self.path.with_extension("lock"));
        match removed {
            Err(cause) if cause.kind() != std::io::ErrorKind::NotFound => Err(Error::io(&self.path, &cause)),
            _ => Ok(()),
        }
    }
}
