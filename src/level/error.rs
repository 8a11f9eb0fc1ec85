use super::Flaw;
use std::{
    fmt::Write,
    io,
    path::{Path, PathBuf},
};

/// Why a level could not be made, read or written.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is wrong, or no level was found that meets it.
    #[error("cannot meet `{setting}`: {cause}")]
    #[non_exhaustive]
    Setting {
        /// `size`, `pins`, `generator`, `rules`, `model`, or the name of a measure or an option.
        setting: String,
        /// What is wrong with it.
        cause: String,
    },
    /// A file or text could not be understood.
    #[error("{}{cause}", location(file.as_deref(), *line, *column))]
    #[non_exhaustive]
    Input {
        /// The file, where the input came from one.
        file: Option<PathBuf>,
        /// The line, from 1.
        line: Option<usize>,
        /// The column in characters, from 1.
        column: Option<usize>,
        /// What is wrong there.
        cause: String,
    },
    /// The system refused to read or write a file.
    #[error("{}: {cause}", file.display())]
    #[non_exhaustive]
    Io {
        /// The file or folder.
        file: PathBuf,
        /// The system's class of error.
        kind: io::ErrorKind,
        /// The system's message.
        cause: String,
    },
    /// A level was understood but cannot be played.
    #[error("{}not playable: {flaw}", location(file.as_deref(), None, None))]
    #[non_exhaustive]
    Unplayable {
        /// The file, where the level came from one.
        file: Option<PathBuf>,
        /// What the check found.
        flaw: Flaw,
    },
    /// A generator, check or preference panicked. Only its own request fails.
    #[error("generation panicked: {0}")]
    Panicked(String),
}

impl Error {
    /// A setting that is wrong or cannot be met.
    pub fn setting(setting: impl Into<String>, cause: impl ToString) -> Self {
        Self::Setting { setting: setting.into(), cause: cause.to_string() }
    }

    /// A setting whose value is none of the known names.
    pub fn unknown<'a>(setting: &str, given: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let known = known.into_iter().collect::<Vec<_>>().join(", ");
        Self::setting(setting, format!("`{given}` is not one of: {known}"))
    }

    /// Input that cannot be understood. Add its place with [`Error::at`] and [`Error::in_file`].
    pub fn input(cause: impl ToString) -> Self {
        Self::Input { file: None, line: None, column: None, cause: cause.to_string() }
    }

    /// A failed read or write.
    pub fn io(file: impl Into<PathBuf>, cause: &io::Error) -> Self {
        Self::Io { file: file.into(), kind: cause.kind(), cause: cause.to_string() }
    }

    /// Gives an input error its line and column, both from 1.
    #[must_use]
    pub fn at(mut self, at_line: usize, at_column: usize) -> Self {
        if let Self::Input { line, column, .. } = &mut self {
            (*line, *column) = (Some(at_line), Some(at_column));
        }
        self
    }

    /// Names the file that the error is about, unless it names one already.
    #[must_use]
    pub fn in_file(mut self, path: impl Into<PathBuf>) -> Self {
        if let Self::Input { file, .. } | Self::Unplayable { file, .. } = &mut self {
            file.get_or_insert_with(|| path.into());
        }
        self
    }

    /// The setting at fault, if that is what went wrong.
    pub fn setting_name(&self) -> Option<&str> {
        match self {
            Self::Setting { setting, .. } => Some(setting),
            _ => None,
        }
    }
}

impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Self {
        Self::Unplayable { file: None, flaw }
    }
}

fn location(file: Option<&Path>, line: Option<usize>, column: Option<usize>) -> String {
    let mut text = file.map(|file| format!("{}: ", file.display())).unwrap_or_default();
    let _ = match (line, column) {
        (Some(line), Some(column)) => write!(text, "line {line}, column {column}: "),
        (Some(line), None) => write!(text, "line {line}: "),
        _ => Ok(()),
    };
    text
}
