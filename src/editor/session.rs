//! The editor's state apart from its widgets: the document, and the questions that protect it.

use super::{
    autosave::{Autosave, Draft},
    document::Document,
    files,
    subject::Sample,
};
use crate::{
    kinds::dungeon::{Dungeon, Level, Point, Room, Spot},
    level::{Error, Pos, Proved},
};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

/// A screen of the editor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// The dungeon's rooms and their connections.
    #[default]
    World,
    /// One room's tiles, with suggestions.
    Room,
    /// The archive of a search for strategy maps or platformer segments.
    Archive,
    /// Sliders for each kind's targets and each model's latent space.
    Lab,
}

/// Something that would drop the document.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    New,
    Open(PathBuf),
    /// Opening a file from outside the browser, which has been read.
    #[cfg(target_family = "wasm")]
    Upload(PathBuf, Box<crate::formats::Document<Dungeon>>),
    Quit,
}

/// Why a file is being chosen.
#[derive(Clone)]
pub enum Purpose {
    Open,
    Save { then: Option<Intent> },
    Export(Arc<Sample>),
}

pub struct FileChoice {
    pub purpose: Purpose,
    pub path: String,
    pub error: Option<String>,
    /// An existing file that the user has been warned about.
    pub replacing: Option<String>,
}

pub enum Dialog {
    Unsaved(Intent),
    File(FileChoice),
    Recover(Draft, Box<Document>),
    Shortcuts,
}

/// What only the app can do.
pub enum Errand {
    Play(Box<Proved<Dungeon>>),
    Close,
    Quit,
}

pub struct Session {
    pub document: Document,
    pub view: View,
    /// The room in the room view. It may have been removed since.
    pub room: usize,
    pub dialog: Option<Dialog>,
    /// How the last action went.
    pub notice: Option<Result<String, String>>,
    pub errand: Option<Errand>,
    /// Counts the times that the dungeon was replaced as a whole.
    pub replacements: u64,
    pub autosave: Option<Autosave>,
    abandoned: Vec<Draft>,
}

impl Session {
    pub fn new(autosave: Option<Autosave>) -> Self {
        Self {
            document: Document::new(starter(), Arc::default()),
            view: View::default(),
            room: 0,
            dialog: None,
            notice: None,
            errand: None,
            replacements: 0,
            autosave,
            abandoned: Vec::new(),
        }
    }

    /// Shows an error in the status line, or clears what was there.
    pub fn note<T>(&mut self, result: Result<T, Error>) -> Option<T> {
        self.notice = result.as_ref().err().map(|error| Err(sentence(error)));
        result.ok()
    }

    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Level) -> Result<T, Error>) -> Option<T> {
        let result = self.document.edit(change);
        self.note(result)
    }

    /// Puts another dungeon in the document, as an edit that can be undone.
    pub fn take_level(&mut self, new: &Level) {
        self.edit(|level| {
            level.clone_from(new);
            Ok(())
        });
        (self.view, self.room) = (View::World, 0);
        self.replacements += 1;
    }

    pub fn play(&mut self) {
        let proved = Proved::check(self.document.level().clone(), self.document.rules().clone());
        self.errand = self.note(proved.map_err(Error::from)).map(Box::new).map(Errand::Play);
    }

    /// Carries out `intent`, after asking if that would lose work.
    pub fn request(&mut self, intent: Intent) {
        if self.document.has_unsaved_work() {
            self.dialog = Some(Dialog::Unsaved(intent));
        } else {
            self.proceed(intent);
        }
    }

    /// Carries out `intent`, whatever is lost.
    pub fn proceed(&mut self, intent: Intent) {
        self.dialog = None;
        match intent {
            Intent::New => self.replace(Document::new(starter(), Arc::default())),
            Intent::Open(path) => {
                if let Some(document) = self.note(Document::open(&path)) {
                    self.replace(document);
                    self.notice = Some(Ok(format!("Opened {}", path.display())));
                }
            }
            #[cfg(target_family = "wasm")]
            Intent::Upload(name, file) => {
                self.replace(Document::new(file.level, file.rules));
                self.notice = Some(Ok(format!("Opened {}", name.display())));
            }
            Intent::Quit => {
                self.document.let_go();
                self.errand = Some(Errand::Quit);
            }
        }
    }

    /// Saves to the document's file, and asks for one if it has none or that fails.
    pub fn save(&mut self, then: Option<Intent>) {
        let saved = self.document.path().map(Path::to_owned).map(|path| self.save_as(&path, then.clone()));
        if !matches!(saved, Some(Ok(()))) {
            let error = saved.and_then(Result::err).map(|error| error.to_string());
            self.dialog = Some(Dialog::File(FileChoice { error, ..self.file_choice(Purpose::Save { then }) }));
        }
    }

    pub fn ask_for_file(&mut self, purpose: Purpose) {
        self.dialog = Some(Dialog::File(self.file_choice(purpose)));
    }

    /// Acts on a chosen file. The dialog stays if that fails, or if it would replace a file unasked.
    pub fn choose_file(&mut self, mut choice: FileChoice) {
        if Path::new(&choice.path).extension().is_none() {
            choice.path.push_str(".ron");
        }
        let path = PathBuf::from(&choice.path);
        let is_own = matches!(choice.purpose, Purpose::Save { .. }) && self.document.path() == Some(&path);
        let may_write = is_own || !files::exists(&path) || choice.replacing.as_ref() == Some(&choice.path);
        let done = match choice.purpose.clone() {
            // Read once here, so that a bad file is reported before the user gives up any work.
            Purpose::Open => Document::open(&path).map(|_| self.request(Intent::Open(path))),
            _ if !may_write => {
                (choice.replacing, choice.error) = (Some(choice.path.clone()), None);
                self.dialog = Some(Dialog::File(choice));
                return;
            }
            Purpose::Save { then } => self.save_as(&path, then),
            Purpose::Export(sample) => sample.save(&path).map(|()| self.saved(&path)),
        };
        if let Err(error) = done {
            self.dialog = Some(Dialog::File(FileChoice { error: Some(error.to_string()), ..choice }));
        }
    }

    /// Looks for work that a crash left behind, and offers the newest.
    pub fn look_for_drafts(&mut self) {
        self.abandoned = self.autosave.as_ref().map(Autosave::abandoned).unwrap_or_default();
        self.offer_next_draft();
    }

    pub fn recover(&mut self, draft: Draft, document: Document) {
        self.replace(document);
        // The others are offered again on the next run.
        self.abandoned.clear();
        let adopted = self.autosave.as_mut().map_or(Ok(()), |autosave| autosave.adopt(draft));
        self.note(adopted);
    }

    pub fn offer_next_draft(&mut self) {
        while let Some(draft) = self.abandoned.pop() {
            match draft.read() {
                Ok(document) => return self.dialog = Some(Dialog::Recover(draft, Box::new(document))),
                Err(error) => self.notice = Some(Err(format!("Could not recover {error}"))),
            }
        }
    }

    fn file_choice(&self, purpose: Purpose) -> FileChoice {
        let own = self.document.path().unwrap_or(Path::new("dungeon.ron"));
        let path = match &purpose {
            Purpose::Export(sample) => own.with_file_name(format!("{}-level.ron", sample.kind)),
            Purpose::Open | Purpose::Save { .. } => own.to_owned(),
        };
        FileChoice { purpose, path: path.display().to_string(), error: None, replacing: None }
    }

    fn save_as(&mut self, path: &Path, then: Option<Intent>) -> Result<(), Error> {
        self.document.save_as(path)?;
        self.saved(path);
        then.into_iter().for_each(|intent| self.proceed(intent));
        Ok(())
    }

    fn saved(&mut self, path: &Path) {
        (self.dialog, self.notice) = (None, Some(Ok(format!("Saved {}", path.display()))));
    }

    fn replace(&mut self, document: Document) {
        (self.document, self.room, self.notice) = (document, 0, None);
        self.replacements += 1;
    }
}

impl Drop for Session {
    /// A game may exit, or panic, without asking.
    fn drop(&mut self) {
        if let Some(Err(error)) = self.autosave.as_mut().map(|autosave| autosave.write(&self.document)) {
            bevy::log::error!("the editor's unsaved work could not be kept: {error}");
        }
    }
}

/// An error without the name of the setting, which means nothing to someone drawing a room.
fn sentence(error: &Error) -> String {
    let text = match error {
        Error::Setting { cause, .. } => cause.clone(),
        Error::Unplayable { .. } => error.to_string(),
        _ => return error.to_string(),
    };
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A small playable dungeon, which is easier to start from than nothing.
fn starter() -> Level {
    let build = || {
        let hall =
            "0000000000000\n0110000000110\n0100000000010\n0000003000000\n0100000000010\n0110002000110\n0000000000000";
        let vault = "000010000\n030010020\n000000000\n110111011\n000010000\n020000030\n000010000";
        let mut level = Level::default();
        let hall = level.add_room(Point::new(0, 0), hall.parse::<Room>()?)?;
        let vault = level.add_room(Point::new(16, 2), vault.parse::<Room>()?)?;
        level.connect(Spot::new(hall, Pos::new(12, 3)), Spot::new(vault, Pos::new(0, 2)))?;
        level.set_start(Spot::new(hall, Pos::new(1, 3)))?;
        level.set_goal(Spot::new(vault, Pos::new(8, 6)))?;
        Ok::<_, Error>(level)
    };
    build().expect("the starter dungeon is fixed and tested")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::document::tests::wall;

    fn edited(autosave: Option<&Path>) -> Session {
        let mut session = Session::new(autosave.map(|folder| Autosave::new(folder.into())));
        session.edit(wall(5)).unwrap();
        session
    }

    fn choose(session: &mut Session, path: &Path) {
        let Some(Dialog::File(choice)) = session.dialog.take() else { panic!("no file is being chosen") };
        session.choose_file(FileChoice { path: path.display().to_string(), ..choice });
    }

    #[test]
    fn only_a_playable_dungeon_is_played() {
        let mut session = Session::new(None);
        session.play();
        assert!(matches!(session.errand.take(), Some(Errand::Play(_))));
        session.edit(|level| level.disconnect(0)).unwrap();
        session.play();
        assert!(session.errand.is_none() && matches!(session.notice, Some(Err(_))));
    }

    #[test]
    fn quitting_waits_until_the_work_is_saved() {
        let folder = tempfile::tempdir().unwrap();
        let mut session = edited(None);
        session.request(Intent::Quit);
        assert!(matches!(session.dialog, Some(Dialog::Unsaved(Intent::Quit))));
        session.save(Some(Intent::Quit));
        choose(&mut session, &folder.path().join("lossy.png"));
        assert!(session.errand.is_none() && session.document.has_unsaved_work());
        choose(&mut session, &folder.path().join("kept"));
        assert!(matches!(session.errand, Some(Errand::Quit)) && session.dialog.is_none());
        assert_eq!(Document::open(&folder.path().join("kept.ron")).unwrap().level(), session.document.level());
    }

    #[test]
    fn another_file_is_replaced_only_after_a_warning_and_never_opened_if_bad() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("other.ron");
        std::fs::write(&path, "precious").unwrap();
        let mut session = edited(None);
        session.ask_for_file(Purpose::Open);
        choose(&mut session, &path);
        assert!(
            matches!(&session.dialog, Some(Dialog::File(FileChoice { error: Some(error), .. })) if error.contains("other.ron"))
        );
        session.save(None);
        choose(&mut session, &path);
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "precious");
        choose(&mut session, &path);
        assert!(Document::open(&path).is_ok());
    }

    #[test]
    fn work_survives_an_exit_unless_it_was_given_up() {
        let folder = tempfile::tempdir().unwrap();
        let level = edited(Some(folder.path())).document.level().clone();
        let mut session = Session::new(Some(Autosave::new(folder.path().into())));
        session.look_for_drafts();
        let Some(Dialog::Recover(draft, document)) = session.dialog.take() else { panic!("nothing was offered") };
        session.recover(draft, *document);
        assert_eq!(session.document.level(), &level);
        session.proceed(Intent::Quit);
        drop(session);
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}
