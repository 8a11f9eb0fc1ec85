//! Folders of levels to learn from.

use super::{Format, Reader, source, text, vglc};
use crate::level::{Error, Example, Kind};
use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

/// Reads the levels in a folder, in the order of their names. See [`Reader::read_examples`].
pub fn read_examples<K: Kind>(
    folder: impl AsRef<Path>,
    rules: impl Into<Option<Arc<K::Rules>>>,
) -> Result<Vec<Example<K>>, Error> {
    Reader::new(rules).read_examples(folder)
}

impl<K: Kind> Reader<K> {
    /// Reads the levels in a folder, in the order of their names, or those of a single file.
    ///
    /// Inner folders and files that are plainly not levels are skipped, and a VGLC legend among them is
    /// used. A level with a mistake in it is an error, and so is a folder without levels.
    pub fn read_examples(&self, folder: impl AsRef<Path>) -> Result<Vec<Example<K>>, Error> {
        let folder = folder.as_ref();
        let example =
            |(name, document): (PathBuf, super::Document<K>)| Example::new(name.to_string_lossy(), document.level);
        if folder.is_file() {
            return Ok(self.read_all(folder)?.into_iter().map(example).collect());
        }
        let files = candidates::<K>(folder)?;
        let reader = self.with_legend_among(&files);
        let mut examples = Vec::new();
        for file in &files {
            match reader.read_all(file) {
                Ok(levels) => examples.extend(levels.into_iter().map(example)),
                Err(_) if reader.is_stray(file) => {}
                Err(error) => return Err(error),
            }
        }
        if examples.is_empty() {
            return Err(Error::input(format!("the folder has no {} levels", K::NAME)).in_file(folder));
        }
        Ok(examples)
    }

    fn with_legend_among(&self, files: &[PathBuf]) -> Self {
        let mut reader = self.clone();
        if reader.vocabulary.corpus.is_empty() {
            let mut json = files.iter().filter(|file| Format::of_path(file) == Some(Format::Json));
            let legend = json.find_map(|file| vglc::parse(&source::read_text(file).ok()?).ok());
            reader.vocabulary.corpus = legend.unwrap_or_default();
        }
        reader
    }

    /// Whether a file that could not be read was never meant as a level.
    fn is_stray(&self, file: &Path) -> bool {
        let named = Format::of_path(file);
        let Ok(bytes) = source::load(file) else {
            return named.is_none();
        };
        let text = source::text(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes));
        match Format::of_contents(named, &text) {
            Format::Text if !Format::Text.holds::<K>() => true,
            Format::Text => {
                self.palette(&K::legend(&self.rules())).is_ok_and(|palette| text::is_prose(&text, &palette))
            }
            Format::Json => !text.contains("\"level\""),
            Format::Ron => !text.contains("level:"),
            Format::Xml => !text.contains("<Level"),
            Format::Tmx | Format::Ldtk | Format::Png => false,
        }
    }
}

/// The files whose names a level could have.
fn candidates<K: Kind>(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let failed = |cause| Error::io(folder, &cause);
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).map_err(failed)? {
        let entry = entry.map_err(failed)?;
        let (path, name) = (entry.path(), entry.file_name());
        let name = name.to_string_lossy();
        let is_hidden_or_backup = name.starts_with(['.', '~']) || name.ends_with('~');
        let may_be_level = match Format::of_path(&path) {
            Some(format) => format != Format::Png && format.holds::<K>(),
            None => path.extension().is_none_or(|extension| extension.eq_ignore_ascii_case("lvl")),
        };
        if may_be_level && !is_hidden_or_backup && path.is_file() {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
