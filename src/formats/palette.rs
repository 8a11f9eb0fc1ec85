//! Which of the rules' tiles a character, tile id or name in somebody's file stands for.

use super::{source::excerpt, vglc};
use crate::level::{Error, Legend, Tile};
use rustc_hash::FxHashMap;
use std::{collections::BTreeMap, ops::RangeInclusive};

/// What a game's own files call the tiles, as its rules file or VGLC legend says.
#[derive(Clone, Debug, Default)]
pub(super) struct Vocabulary {
    pub aliases: BTreeMap<String, String>,
    pub characters: BTreeMap<char, String>,
    pub corpus: vglc::Corpus,
}

/// A tile, object or IntGrid value, as an editor knows it.
#[derive(Default)]
pub(super) struct Foreign<'a> {
    /// Its layer, the groups around that, and its tileset.
    pub scopes: Vec<&'a str>,
    pub id: Option<u32>,
    /// Its classes and names, the most telling first.
    pub names: Vec<&'a str>,
}

impl Foreign<'_> {
    /// The work of looking it up, counted as tiles.
    pub fn cost(&self) -> usize {
        self.scopes.iter().chain(&self.names).map(|name| 1 + name.len() / 4).sum()
    }
}

struct Alias<'a> {
    scope: Option<String>,
    subject: Subject,
    /// `None` ignores it.
    tile: Option<&'a Tile>,
}

enum Subject {
    Name(String),
    Ids(RangeInclusive<u32>),
    Anything,
}

/// A [`Vocabulary`] bound to a legend.
pub(super) struct Palette<'a> {
    pub legend: &'a Legend,
    names: FxHashMap<String, &'a Tile>,
    /// The most specific first.
    aliases: Vec<Alias<'a>>,
    characters: FxHashMap<char, char>,
    corpus: &'a vglc::Corpus,
}

impl<'a> Palette<'a> {
    pub fn new(legend: &'a Legend, vocabulary: &'a Vocabulary) -> Result<Self, Error> {
        let mut palette = Self {
            legend,
            names: FxHashMap::default(),
            aliases: Vec::new(),
            characters: legend.tiles().iter().map(|tile| (tile.symbol, tile.symbol)).collect(),
            corpus: &vocabulary.corpus,
        };
        let tiles = || legend.tiles().iter();
        let meanings = tiles().map(|tile| (format!("{:?}", tile.meaning), tile));
        for (name, tile) in labels(legend).into_iter().zip(tiles()).chain(meanings) {
            palette.names.entry(plain(&name)).or_insert(tile);
        }
        for (&symbol, properties) in &vocabulary.corpus {
            match vglc::tile(symbol, properties, legend) {
                Some(tile) => palette.characters.insert(symbol, tile.symbol),
                None => palette.characters.remove(&symbol),
            };
        }
        for (&symbol, name) in &vocabulary.characters {
            let tile = palette.tile_called(name)?;
            palette.characters.insert(symbol, tile.symbol);
        }
        for (key, name) in &vocabulary.aliases {
            let tile = if name.eq_ignore_ascii_case("ignore") { None } else { Some(palette.tile_called(name)?) };
            let (scope, subject) =
                key.rsplit_once(':').map_or((None, &**key), |(scope, rest)| (Some(plain(scope)), rest));
            palette.aliases.push(Alias { scope, subject: Subject::parse(subject.trim())?, tile });
        }
        palette.aliases.sort_by_key(|alias| (alias.scope.is_none(), alias.subject.breadth()));
        Ok(palette)
    }

    /// Reads a character that is not otherwise known as another.
    pub fn also(&mut self, symbol: char, stands_for: char) {
        if self.legend.get(stands_for).is_some() && !self.corpus.contains_key(&symbol) {
            self.characters.entry(symbol).or_insert(stands_for);
        }
    }

    /// The symbol that a character of a text level stands for.
    pub fn symbol(&self, character: char) -> Option<char> {
        self.characters.get(&character).copied()
    }

    pub fn unknown_character(&self, character: char) -> Error {
        Error::input(match self.corpus.get(&character) {
            Some(properties) => format!(
                "the legend calls {character:?} \"{}\", and the rules have no such tile; choose one under `characters` \
                 in a rules file",
                properties.join(", ")
            ),
            None => self.legend.unknown(character),
        })
    }

    /// The tile that something in an editor's file stands for, or `None` if the rules ignore it.
    pub fn resolve(&self, foreign: &Foreign) -> Result<Option<&'a Tile>, Error> {
        let scopes: Vec<String> = foreign.scopes.iter().map(|scope| plain(scope)).collect();
        let names: Vec<String> = foreign.names.iter().map(|name| plain(name)).filter(|name| !name.is_empty()).collect();
        let alias = self.aliases.iter().find(|alias| {
            alias.scope.as_ref().is_none_or(|scope| scopes.contains(scope))
                && match &alias.subject {
                    Subject::Name(name) => names.contains(name),
                    Subject::Ids(ids) => foreign.id.is_some_and(|id| ids.contains(&id)),
                    Subject::Anything => true,
                }
        });
        // A bare id was written with one tileset in mind, so a tile's own name says more.
        match (alias, names.iter().find_map(|name| self.names.get(name))) {
            (Some(alias), _) if alias.scope.is_some() || matches!(alias.subject, Subject::Name(_)) => Ok(alias.tile),
            (_, Some(&tile)) => Ok(Some(tile)),
            (Some(alias), None) => Ok(alias.tile),
            (None, None) => Err(self.unknown(foreign)),
        }
    }

    fn unknown(&self, foreign: &Foreign) -> Error {
        let name = foreign.names.iter().find(|name| !name.is_empty()).map(|name| excerpt(name));
        let scope = excerpt(foreign.scopes.last().unwrap_or(&""));
        let (what, key) = match (name, foreign.id) {
            (Some(name), _) => (format!("`{name}`"), name),
            (None, Some(id)) => (format!("tile {id}"), format!("{scope}:{id}")),
            (None, None) => ("an object with no class".to_owned(), format!("{scope}:*")),
        };
        Error::input(format!(
            "{what} of `{scope}` is unknown; name it after a tile ({}), or give it one in a rules file, as in \
             `aliases: {{\"{key}\": \"ignore\"}}`",
            labels(self.legend).join(", ")
        ))
    }

    fn tile_called(&self, name: &str) -> Result<&'a Tile, Error> {
        let by_symbol = name.parse().ok().and_then(|symbol| self.legend.get(symbol));
        by_symbol.or_else(|| self.names.get(&plain(name)).copied()).ok_or_else(|| {
            Error::input(format!("`{}` is not a tile; the tiles are {}", excerpt(name), labels(self.legend).join(", ")))
        })
    }
}

impl Subject {
    fn parse(text: &str) -> Result<Self, Error> {
        let (low, high) = text.split_once('-').unwrap_or((text, text));
        Ok(match (low.trim().parse(), high.trim().parse()) {
            (Ok(low), Ok(high)) if low <= high => Self::Ids(low..=high),
            (Ok(_), Ok(_)) => return Err(Error::input(format!("the range of ids `{text}` runs backwards"))),
            _ if text == "*" => Self::Anything,
            _ => Self::Name(plain(text)),
        })
    }

    fn breadth(&self) -> u64 {
        match self {
            Self::Name(_) => 0,
            Self::Ids(ids) => 1 + u64::from(ids.end() - ids.start()),
            Self::Anything => u64::MAX,
        }
    }
}

/// What editors call each tile: a distinct ASCII identifier, which is the tile's name where that will do.
pub(super) fn labels(legend: &Legend) -> Vec<String> {
    let mut taken = rustc_hash::FxHashSet::default();
    let label = |tile: &Tile| {
        let mut label = tile.name.replace(|character: char| !character.is_ascii_alphanumeric(), "_");
        if !label.starts_with(|first: char| first.is_ascii_alphabetic()) {
            label = format!("{:?}{label}", tile.meaning).to_lowercase();
        }
        while !taken.insert(plain(&label)) {
            label += &format!("_{:x}", u32::from(tile.symbol));
        }
        label
    };
    legend.tiles().iter().map(label).collect()
}

/// Editors restyle names, so `Enemy_Quick`, `enemy quick` and `EnemyQuick` are one.
fn plain(name: &str) -> String {
    name.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
