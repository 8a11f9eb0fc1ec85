//! Keeps a draft of unsaved work, and finds the drafts that a crash left behind.

#[cfg_attr(target_family = "wasm", path = "autosave/browser.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "autosave/disk.rs")]
mod drafts;

pub use drafts::{Draft, usual_folder};

use super::document::{Document, Revision};
use crate::{
    kinds::dungeon::{Level, Rules},
    level::Error,
};
use drafts::INTERVAL;
use serde::{Deserialize, Serialize};
use std::{path::PathBuf, sync::Arc, time::Duration};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    /// The file that the work belongs to.
    file: Option<String>,
    level: Level,
    rules: Arc<Rules>,
}

#[derive(Deserialize)]
struct Version {
    version: u32,
}

pub struct Autosave {
    folder: PathBuf,
    draft: Option<Draft>,
    written: Option<Revision>,
    due: Duration,
}

impl Autosave {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, draft: None, written: None, due: Duration::ZERO }
    }

    /// Calls [`Autosave::write`], but no more often than is needed to lose little.
    pub fn tick(&mut self, document: &Document, now: Duration) -> Result<(), Error> {
        if document.has_unsaved_work() {
            // In a browser, another tab can take the draft away.
            let is_kept =
                || self.written == Some(document.revision()) && self.draft.as_ref().is_some_and(Draft::exists);
            if now < self.due || is_kept() {
                return Ok(());
            }
            self.due = now + INTERVAL;
        }
        self.write(document)
    }

    /// Brings the draft up to date, or removes it if there is nothing to lose.
    pub fn write(&mut self, document: &Document) -> Result<(), Error> {
        if !document.has_unsaved_work() {
            self.written = None;
            return self.draft.take().map_or(Ok(()), Draft::discard);
        }
        let draft = match &mut self.draft {
            Some(draft) => draft,
            none => none.insert(Draft::create(&self.folder).map_err(|cause| Error::io(&self.folder, &cause))?),
        };
        let stored = Stored {
            version: VERSION,
            // The next run may start in another folder.
            file: document.path().and_then(|path| {
                std::path::absolute(path).unwrap_or_else(|_| path.into()).into_os_string().into_string().ok()
            }),
            level: document.level().clone(),
            rules: document.rules().clone(),
        };
        let text = ron::ser::to_string_pretty(&stored, Default::default()).map_err(Error::input)?;
        draft.write(&text)?;
        self.written = Some(document.revision());
        Ok(())
    }

    /// The drafts that no running editor holds, newest last.
    pub fn abandoned(&self) -> Vec<Draft> {
        Draft::abandoned(&self.folder)
    }

    /// Carries on in an abandoned draft, so that the work is kept at every moment.
    pub fn adopt(&mut self, draft: Draft) -> Result<(), Error> {
        self.written = None;
        self.draft.replace(draft).map_or(Ok(()), Draft::discard)
    }
}

impl Draft {
    pub fn read(&self) -> Result<Document, Error> {
        let text = self.text()?;
        let placed = |error: ron::error::SpannedError| {
            Error::input(error.code).at(error.span.start.line, error.span.start.col).in_file(&self.path)
        };
        let Version { version } = ron::from_str(&text).map_err(placed)?;
        if version != VERSION {
            let cause = format!("this draft has version {version}, and only version {VERSION} can be read");
            return Err(Error::input(cause).in_file(&self.path));
        }
        let stored: Stored = ron::from_str(&text).map_err(placed)?;
        Ok(Document::unsaved(stored.level, stored.rules, stored.file.map(PathBuf::from)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::document::tests::{blank, wall};
    use std::fs;

    #[test]
    fn a_draft_is_offered_only_once_its_editor_has_died() {
        let folder = tempfile::tempdir().unwrap();
        let [mut first, mut second] = [(); 2].map(|()| Autosave::new(folder.path().into()));
        let mut document = blank();
        document.save_as(&folder.path().join("keep.ron")).unwrap();
        document.edit(wall(1)).unwrap();
        first.tick(&document, Duration::ZERO).unwrap();
        assert!(second.abandoned().is_empty());
        drop(first);

        let draft = second.abandoned().pop().unwrap();
        let mut recovered = draft.read().unwrap();
        assert_eq!((recovered.level(), recovered.path()), (document.level(), document.path()));
        assert!(recovered.has_unsaved_work());
        second.adopt(draft).unwrap();
        recovered.let_go();
        second.tick(&recovered, Duration::ZERO).unwrap();
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "only the saved file is left");
    }

    #[test]
    fn later_edits_are_written_after_the_interval() {
        let folder = tempfile::tempdir().unwrap();
        let (mut autosave, mut document) = (Autosave::new(folder.path().into()), blank());
        for (x, now, is_written) in [(1, Duration::ZERO, true), (2, INTERVAL / 2, false), (2, INTERVAL, true)] {
            document.edit(wall(x)).unwrap();
            autosave.tick(&document, now).unwrap();
            assert_eq!(autosave.draft.as_ref().unwrap().read().unwrap().level() == document.level(), is_written);
        }
    }

    #[test]
    fn a_draft_that_cannot_be_read_is_named_and_kept() {
        for (text, cause) in [("(version: 1, level: ", "line 1"), ("(version: 9)", "version 9")] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("old.draft");
            fs::write(&path, text).unwrap();
            let message = Autosave::new(folder.path().into()).abandoned()[0].read().err().unwrap().to_string();
            assert!(message.contains("old.draft") && message.contains(cause) && path.exists(), "{message}");
        }
    }

    #[test]
    fn a_version_1_draft_opens() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("old.draft"), include_str!("../../tests/fixtures/editor/v1.draft")).unwrap();
        let document = Autosave::new(folder.path().into()).abandoned()[0].read().unwrap();
        assert!(document.level().rooms()[0].room.is_locked((1, 1).into()));
    }
}
