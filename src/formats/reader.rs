use super::{
    Document, Format, builtin,
    canvas::Budget,
    ldtk,
    palette::{Palette, Vocabulary},
    source::{self, Neighbours, excerpt},
    stored::{self, Notes},
    syntax::Syntax,
    text, tiled,
};
use crate::level::{Error, Grid, Kind, Legend};
use std::{
    io,
    path::{Path, PathBuf},
    sync::Arc,
};

/// Reads a level file. Without `rules`, it has those stored in it, or else the default ones.
///
/// `world.ldtk#Cave` is one level of an LDtk project that has several.
pub fn read<K: Kind>(path: impl AsRef<Path>, rules: impl Into<Option<Arc<K::Rules>>>) -> Result<Document<K>, Error> {
    Reader::new(rules).read(path)
}

/// As [`read`], from the bytes of a file called `name`, and without touching the file system. The
/// format comes from the name's extension, or from the contents if that is not a known one.
pub fn decode<K: Kind>(
    bytes: &[u8],
    name: &Path,
    rules: impl Into<Option<Arc<K::Rules>>>,
) -> Result<Document<K>, Error> {
    let absent = io::Error::new(io::ErrorKind::NotFound, "other files cannot be opened from here");
    Reader::new(rules).decode(bytes, name, &mut |path| Err(Error::io(path, &absent)))
}

/// Reads levels by some rules, and by what a rules file says a game's own files call the tiles.
#[derive(Clone, Debug)]
pub struct Reader<K: Kind> {
    pub(super) rules: Option<Arc<K::Rules>>,
    pub(super) vocabulary: Vocabulary,
}

/// Which levels of a file are wanted.
#[derive(Clone, Copy)]
enum Choice<'a> {
    Only,
    Named(&'a str),
    All,
}

/// The levels of a file, each with a path that names it alone.
type Levels<K> = Vec<(PathBuf, Document<K>)>;

impl<K: Kind> Reader<K> {
    /// A reader with some rules. Without them, a file has those stored in it, or else the default ones.
    pub fn new(rules: impl Into<Option<Arc<K::Rules>>>) -> Self {
        Self { rules: rules.into(), vocabulary: Vocabulary::default() }
    }

    /// The rules that it was given, or else the default ones.
    pub fn rules(&self) -> Arc<K::Rules> {
        self.rules.clone().unwrap_or_default()
    }

    /// Reads a level file. `world.ldtk#Cave` is one level of an LDtk project that has several.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Document<K>, Error> {
        self.load(path.as_ref(), Choice::Only).map(first)
    }

    /// Reads every level of a file, each with the path by which [`Reader::read`] finds it.
    pub fn read_all(&self, path: impl AsRef<Path>) -> Result<Vec<(PathBuf, Document<K>)>, Error> {
        self.load(path.as_ref(), Choice::All)
    }

    /// Reads the bytes of a level file called `name`. `open` gives the bytes of the tilesets, templates
    /// and levels that it refers to.
    pub fn decode(
        &self,
        bytes: &[u8],
        name: &Path,
        open: &mut dyn FnMut(&Path) -> Result<Vec<u8>, Error>,
    ) -> Result<Document<K>, Error> {
        let (name, choice) = split_level_name(name).unwrap_or((name, Choice::Only));
        self.levels(bytes, name, choice, &mut Neighbours::new(open)).map(first)
    }

    fn load(&self, path: &Path, choice: Choice) -> Result<Levels<K>, Error> {
        let (path, choice) = split_level_name(path).filter(|_| !path.exists()).unwrap_or((path, choice));
        self.levels(&source::load(path)?, path, choice, &mut Neighbours::new(&mut source::load_regular))
    }

    /// Gives at least one level.
    fn levels(
        &self,
        bytes: &[u8],
        file: &Path,
        choice: Choice,
        neighbours: &mut Neighbours,
    ) -> Result<Levels<K>, Error> {
        let levels = source::text(bytes).and_then(|text| {
            let format = Format::of_contents(Format::of_path(file), &text);
            format.require::<K>().map_err(|error| match error {
                Error::Setting { cause, .. } => Error::input(cause),
                other => other,
            })?;
            let document = match format {
                Format::Ron => stored::read(Syntax::Ron, &text, self.rules.as_ref())?,
                Format::Json if text.contains("\"tiledversion\"") => {
                    return Err(Error::input("Tiled's JSON maps are not read; save it as .tmx"));
                }
                Format::Json => stored::read(Syntax::Json, &text, self.rules.as_ref())?,
                Format::Xml => Document::new(builtin::read_xml::<K>(&text)?, self.rules()),
                Format::Text => {
                    let rules = stored::valid::<K>(self.rules())?;
                    let (grid, (line, column)) = text::read(&text, &self.palette(&K::legend(&rules))?)?;
                    let in_text = |cause, row, tile| Error::input(cause).at(line + row - 1, column + tile - 1);
                    Document::new(level_of::<K>(grid, &rules, &in_text)?, rules)
                }
                Format::Tmx => {
                    let map = tiled::Map::parse(&text)?;
                    self.editor_document(map.notes(), &mut |palette| map.grid(file, palette, neighbours))?
                }
                Format::Ldtk => return self.project(&text, file, choice, neighbours),
                Format::Png => return Err(Error::input("a picture cannot be read back as a level")),
            };
            Ok(vec![(file.to_owned(), document)])
        });
        levels.map_err(|error| error.in_file(file))
    }

    fn project(
        &self,
        text: &str,
        file: &Path,
        choice: Choice,
        neighbours: &mut Neighbours,
    ) -> Result<Levels<K>, Error> {
        let project = ldtk::Project::parse(text, file, neighbours)?;
        let names: Vec<&str> = project.levels.iter().map(|level| &*level.identifier).collect();
        let mut budget = Budget::default();
        let mut levels = Vec::new();
        for level in &project.levels[choice.among(&names)?] {
            let mut name = file.as_os_str().to_owned();
            if names.len() > 1 {
                name.push(format!("#{}", level.identifier));
            }
            let external = level.external(file, neighbours)?;
            let level = external.as_ref().unwrap_or(level);
            let document = level.notes().and_then(|notes| {
                self.editor_document(notes, &mut |palette| project.grid(level, palette, &mut budget))
            });
            levels.push((name.clone().into(), document.map_err(|error| error.in_file(name))?));
        }
        Ok(levels)
    }

    /// The notes come first, since they may hold the rules that say what the tiles are.
    fn editor_document(
        &self,
        notes: Option<String>,
        grid: &mut dyn FnMut(&Palette) -> Result<Grid, Error>,
    ) -> Result<Document<K>, Error> {
        let notes = notes.map(|notes| Notes::<K>::read(&notes)).transpose()?;
        let (stored_rules, origin) = notes.map_or((None, None), |notes| (Some(notes.rules), notes.origin));
        let rules = stored::valid::<K>(self.rules.clone().or(stored_rules).unwrap_or_default())?;
        let grid = grid(&self.palette(&K::legend(&rules))?)?;
        let in_grid = |cause, row, column| Error::input(format!("row {row}, column {column}: {cause}"));
        Ok(Document { level: level_of::<K>(grid, &rules, &in_grid)?, rules, proof: None, origin })
    }

    pub(super) fn palette<'a>(&'a self, legend: &'a Legend) -> Result<Palette<'a>, Error> {
        let mut palette = Palette::new(legend, &self.vocabulary)?;
        for &(old, symbol) in builtin::old_symbols::<K>() {
            palette.also(old, symbol);
        }
        Ok(palette)
    }
}

impl Choice<'_> {
    fn among(self, names: &[&str]) -> Result<std::ops::Range<usize>, Error> {
        let listed = || names.iter().take(12).map(|name| excerpt(name)).collect::<Vec<_>>().join(", ");
        match (self, names) {
            (_, []) => Err(Error::input("the project has no levels")),
            (Self::All, _) | (Self::Only, [_]) => Ok(0..names.len()),
            (Self::Only, [name, ..]) => Err(Error::input(format!(
                "the project has {} levels ({}); choose one by adding `#{}` to its path",
                names.len(),
                listed(),
                excerpt(name)
            ))),
            (Self::Named(wanted), _) => match names.iter().position(|name| name.eq_ignore_ascii_case(wanted)) {
                Some(index) => Ok(index..index + 1),
                None => Err(Error::input(format!("the project has no level `{wanted}`; it has {}", listed()))),
            },
        }
    }
}

/// A kind places its errors by row and column of the grid, and `place` says where that is in the file.
fn level_of<K: Kind>(
    grid: Grid,
    rules: &K::Rules,
    place: &dyn Fn(String, usize, usize) -> Error,
) -> Result<K::Level, Error> {
    K::from_grid(grid, rules).map_err(|error| match error {
        Error::Input { line: Some(row), column: Some(column), cause, .. } => place(cause, row, column),
        other => other,
    })
}

fn split_level_name(path: &Path) -> Option<(&Path, Choice<'_>)> {
    let (project, level) = path.to_str()?.rsplit_once('#')?;
    let project = Path::new(project);
    let is_project = matches!(Format::of_path(project), Some(Format::Ldtk | Format::Json));
    (is_project && !level.contains(['/', '\\', '.'])).then_some((project, Choice::Named(level)))
}

fn first<K: Kind>(mut levels: Levels<K>) -> Document<K> {
    levels.swap_remove(0).1
}
