//! Rules files: a kind's rules, and what a game's own files call its tiles.

use super::{
    Format, Reader,
    palette::{Palette, Vocabulary},
    source, stored,
    syntax::Syntax,
    vglc,
};
use crate::level::{Error, Kind};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, path::Path, sync::Arc};

#[derive(Serialize, Deserialize)]
#[serde(bound = "", deny_unknown_fields, rename = "Rules")]
struct RulesFile<K: Kind> {
    version: u32,
    kind: String,
    /// The name of built-in rules, in place of `rules`.
    base: Option<String>,
    rules: Option<K::Rules>,
    #[serde(default)]
    aliases: BTreeMap<String, String>,
    #[serde(default)]
    characters: BTreeMap<char, String>,
}

/// The built-in rules with a name, or those of a RON or JSON file.
pub fn read_rules<K: Kind>(name_or_path: impl AsRef<Path>) -> Result<Arc<K::Rules>, Error> {
    Ok(Reader::<K>::open(name_or_path)?.rules())
}

/// The rules in the bytes of a file called `name`.
pub fn decode_rules<K: Kind>(bytes: &[u8], name: &Path) -> Result<K::Rules, Error> {
    Ok(Arc::unwrap_or_clone(Reader::<K>::from_rules_file(bytes, name)?.rules()))
}

impl<K: Kind> Reader<K> {
    /// A reader with built-in rules, or with the rules and tile names of a RON or JSON rules file.
    /// A VGLC legend stands for the default rules with that legend.
    pub fn open(name_or_path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = name_or_path.as_ref();
        if let Some(rules) =
            path.to_str().and_then(|name| K::rules_named(&name.to_lowercase()).or_else(|| K::rules_named(name)))
        {
            return Ok(Self::new(Arc::new(rules)));
        }
        if !path.exists() {
            let cause = format!("`{}` is neither a file nor one of: {}", path.display(), K::RULES.join(", "));
            return Err(Error::setting("rules", cause));
        }
        Self::from_rules_file(&source::load(path)?, path)
    }

    /// As [`Reader::open`], from the bytes of a rules file called `name`.
    pub fn from_rules_file(bytes: &[u8], name: &Path) -> Result<Self, Error> {
        source::text(bytes).and_then(|text| Self::parse_rules(&text, name)).map_err(|error| error.in_file(name))
    }

    /// Reads text levels by the JSON legend of a game in the Video Game Level Corpus (VGLC).
    pub fn with_legend(mut self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        self.vocabulary.corpus = vglc::parse(&source::read_text(path)?).map_err(|error| error.in_file(path))?;
        Ok(self)
    }

    fn parse_rules(text: &str, name: &Path) -> Result<Self, Error> {
        let is_json = Format::of_path(name) == Some(Format::Json) || text.trim_start().starts_with('{');
        if let Ok(corpus) = vglc::parse(text) {
            return Ok(Self {
                rules: Some(Arc::default()),
                vocabulary: Vocabulary { corpus, ..Vocabulary::default() },
            });
        }
        let file: RulesFile<K> = stored::open(if is_json { Syntax::Json } else { Syntax::Ron }, text, K::NAME)?;
        let rules = match (file.base, file.rules) {
            (Some(_), Some(_)) => return Err(Error::input("give either `base` or `rules`, not both")),
            (Some(base), None) => K::rules_named(&base).ok_or_else(|| {
                Error::input(format!("the base `{}` is not one of: {}", source::excerpt(&base), K::RULES.join(", ")))
            })?,
            (None, rules) => rules.unwrap_or_default(),
        };
        let rules = stored::valid::<K>(Arc::new(rules))?;
        let vocabulary = Vocabulary { aliases: file.aliases, characters: file.characters, ..Vocabulary::default() };
        Palette::new(&K::legend(&rules), &vocabulary)?;
        Ok(Self { rules: Some(rules), vocabulary })
    }
}
