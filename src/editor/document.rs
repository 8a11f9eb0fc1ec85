//! The dungeon being edited, with its history and its file.

use super::files;
use crate::{
    formats::{self, Format},
    kinds::dungeon::{Dungeon, Level, Rules},
    level::Error,
};
use std::{
    collections::VecDeque,
    path::{Path, PathBuf},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
};

const MAX_UNDO_STEPS: usize = 500;

/// Names one state of one document, so that whatever is derived from it knows when it is stale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Revision(u64);

impl Revision {
    fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

pub struct Document {
    level: Level,
    rules: Arc<Rules>,
    path: Option<PathBuf>,
    /// The level as it was when there was last nothing to lose.
    safe: Option<Level>,
    undo: VecDeque<Level>,
    redo: Vec<Level>,
    /// Whether the last undo step belongs to a gesture that is still going on.
    in_gesture: bool,
    revision: Revision,
}

impl Document {
    pub fn new(level: Level, rules: Arc<Rules>) -> Self {
        Self { safe: Some(level.clone()), ..Self::unsaved(level, rules, None) }
    }

    /// Work that differs from its file, if it has one.
    pub fn unsaved(level: Level, rules: Arc<Rules>, path: Option<PathBuf>) -> Self {
        let (undo, redo) = Default::default();
        Self { level, rules, path, safe: None, undo, redo, in_gesture: false, revision: Revision::fresh() }
    }

    /// Reads a dungeon, playable or not, in any format.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let file = files::open(path)?;
        // Other formats would lose something, so they are never saved over.
        let path = keeps_everything(path).then(|| path.to_owned());
        Ok(Self { path, ..Self::new(file.level, file.rules) })
    }

    pub fn save_as(&mut self, path: &Path) -> Result<(), Error> {
        if !keeps_everything(path) {
            return Err(Error::input("a dungeon is saved as .ron or .json, which keep its locks").in_file(path));
        }
        files::save(path, &self.contents())?;
        self.path = Some(path.to_owned());
        self.let_go();
        Ok(())
    }

    /// What its file holds.
    pub fn contents(&self) -> formats::Document<Dungeon> {
        formats::Document::new(self.level.clone(), self.rules.clone())
    }

    pub fn level(&self) -> &Level {
        &self.level
    }

    pub fn rules(&self) -> &Arc<Rules> {
        &self.rules
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn revision(&self) -> Revision {
        self.revision
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.safe.as_ref() != Some(&self.level)
    }

    /// Accepts that the work as it stands needs no more saving.
    pub fn let_go(&mut self) {
        self.safe = Some(self.level.clone());
    }

    /// Makes a change as one undo step. If it fails, none of it is kept.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Level) -> Result<T, Error>) -> Result<T, Error> {
        self.end_gesture();
        let result = self.edit_in_gesture(change);
        self.end_gesture();
        result
    }

    /// Makes a change that is undone together with the others up to [`Document::end_gesture`].
    pub fn edit_in_gesture<T>(&mut self, change: impl FnOnce(&mut Level) -> Result<T, Error>) -> Result<T, Error> {
        let mut changed = self.level.clone();
        let value = change(&mut changed)?;
        if changed != self.level {
            let before = self.replace(changed);
            self.redo.clear();
            if !std::mem::replace(&mut self.in_gesture, true) {
                self.undo.push_back(before);
            }
            if self.undo.len() > MAX_UNDO_STEPS {
                self.undo.pop_front();
            }
        }
        Ok(value)
    }

    pub fn end_gesture(&mut self) {
        self.in_gesture = false;
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        if let Some(earlier) = self.undo.pop_back() {
            let later = self.replace(earlier);
            self.redo.push(later);
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.redo.pop() {
            let earlier = self.replace(later);
            self.undo.push_back(earlier);
        }
    }

    fn replace(&mut self, level: Level) -> Level {
        self.revision = Revision::fresh();
        std::mem::replace(&mut self.level, level)
    }
}

fn keeps_everything(path: &Path) -> bool {
    matches!(Format::of_path(path), Some(Format::Ron | Format::Json))
}

#[cfg(test)]
pub mod tests {
    use super::*;
    use crate::{
        kinds::dungeon::{Room, Spot, Tile},
        level::{Pos, Size},
    };

    pub fn blank() -> Document {
        Document::new(Room::new(Size::new(5, 5)).unwrap().into(), Arc::default())
    }

    pub fn wall(x: usize) -> impl FnOnce(&mut Level) -> Result<(), Error> {
        move |level| level.paint(Spot::new(0, Pos::new(x, 1)), Tile::Wall)
    }

    #[test]
    fn a_gesture_is_one_undo_step() {
        let mut document = blank();
        let empty = document.level().clone();
        document.edit(wall(0)).unwrap();
        let first = document.level().clone();
        (1..4).for_each(|x| document.edit_in_gesture(wall(x)).unwrap());
        let last = document.level().clone();
        document.undo();
        assert_eq!(document.level(), &first);
        document.undo();
        assert!(document.level() == &empty && !document.can_undo() && !document.has_unsaved_work());
        document.redo();
        document.redo();
        assert!(document.level() == &last && !document.can_redo() && document.has_unsaved_work());
    }

    #[test]
    fn a_failed_or_idle_edit_leaves_no_trace() {
        let mut document = blank();
        document.edit(wall(1)).unwrap();
        document.edit(wall(2)).unwrap();
        document.undo();
        let revision = document.revision();
        document.edit(wall(1)).unwrap();
        assert!(document.edit(|level| wall(3)(level).and_then(|()| wall(99)(level))).is_err());
        assert!(document.revision() == revision && document.can_redo());
        document.edit(wall(3)).unwrap();
        assert!(!document.can_redo());
    }

    #[test]
    fn an_unplayable_dungeon_is_saved_and_opened_with_its_locks() {
        let folder = tempfile::tempdir().unwrap();
        let mut document = blank();
        document.edit(|level| wall(1)(level).and_then(|()| level.lock(Spot::new(0, Pos::new(1, 1)), true))).unwrap();
        for name in ["draft.ron", "draft.json"] {
            let path = folder.path().join(name);
            document.save_as(&path).unwrap();
            let opened = Document::open(&path).unwrap();
            assert_eq!((opened.level(), opened.path()), (document.level(), Some(path.as_path())));
            assert!(!document.has_unsaved_work() && !opened.has_unsaved_work());
        }
    }

    #[test]
    fn work_is_still_unsaved_after_a_failed_save() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("taken.ron")).unwrap();
        let mut document = blank();
        document.edit(wall(1)).unwrap();
        for name in ["taken.ron", "lossy.txt"] {
            let message = document.save_as(&folder.path().join(name)).unwrap_err().to_string();
            assert!(message.contains(name) && document.has_unsaved_work() && document.path().is_none(), "{message}");
        }
    }
}
