//! Drafts in a browser's local storage.
//!
//! It has no locks, so the draft of a tab that is still open is offered too. That loses nothing: a
//! tab writes only under a key of its own, and writes again if that has gone.

use crate::{editor::browser, level::Error};
use std::{
    io,
    path::{Path, PathBuf},
    time::Duration,
};
use web_sys::js_sys::{Date, Math};

/// Short, since a tab closes without giving the editor a last turn.
pub const INTERVAL: Duration = Duration::from_millis(200);

pub fn usual_folder() -> Option<PathBuf> {
    Some("levelforge/drafts".into())
}

pub struct Draft {
    pub(super) path: PathBuf,
    is_own: bool,
}

impl Draft {
    pub(super) fn create(folder: &Path) -> io::Result<Self> {
        // The time comes first, so that names sort by age.
        let name = format!("dungeon-{:015.0}-{:.0}.draft", Date::now(), Math::random() * 1e9);
        Ok(Self { path: folder.join(name), is_own: true })
    }

    /// The drafts of other visits, newest last.
    pub(super) fn abandoned(folder: &Path) -> Vec<Self> {
        let names = browser::names(folder).into_iter().filter(|name| name.ends_with(".draft"));
        names.map(|name| Self { path: folder.join(name), is_own: false }).collect()
    }

    pub(super) fn exists(&self) -> bool {
        browser::get(&self.path).is_ok()
    }

    pub(super) fn text(&self) -> Result<String, Error> {
        browser::get(&self.path).map_err(|cause| Error::io(&self.path, &cause))
    }

    pub(super) fn write(&mut self, text: &str) -> Result<(), Error> {
        let failed = |cause| Error::io(&self.path, &cause);
        if self.is_own {
            return browser::set(&self.path, text).map_err(failed);
        }
        let mut own = Self::create(self.path.parent().unwrap_or(Path::new(""))).map_err(failed)?;
        own.write(text)?;
        std::mem::replace(self, own).discard()
    }

    pub fn discard(self) -> Result<(), Error> {
        browser::remove(&self.path).map_err(|cause| Error::io(&self.path, &cause))
    }
}
