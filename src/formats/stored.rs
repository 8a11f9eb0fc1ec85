//! This crate's own level files, in RON or JSON.

use super::{
    Document, source,
    syntax::{Syntax, require_finite},
};
use crate::level::{Error, Kind, Origin};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::sync::Arc;

/// The version of level files, rules files and the notes in editors' files.
const VERSION: u32 = 1;
/// A legend is searched for each tile of a grid, so its length must not grow with the file.
const MAX_LEGEND: usize = 256;

#[derive(Deserialize)]
struct Header {
    version: u32,
    kind: String,
}

#[derive(Serialize, Deserialize)]
#[serde(bound = "", deny_unknown_fields, rename = "Document")]
struct LevelFile<K: Kind> {
    version: u32,
    kind: String,
    level: K::Level,
    rules: Option<Arc<K::Rules>>,
    proof: Option<K::Proof>,
    origin: Option<Origin<K::Options>>,
}

/// What a Tiled or LDtk file keeps beside its tiles.
#[derive(Serialize, Deserialize)]
#[serde(bound = "", deny_unknown_fields)]
pub(super) struct Notes<K: Kind> {
    version: u32,
    kind: String,
    pub rules: Arc<K::Rules>,
    pub origin: Option<Origin<K::Options>>,
}

/// Parses a file that has a version and a kind. A wrong one of those explains any other fault, so it comes first.
pub(super) fn open<T: Serialize + DeserializeOwned>(syntax: Syntax, text: &str, kind: &str) -> Result<T, Error> {
    if let Ok(header) = syntax.parse::<Header>(text) {
        header.require(kind)?;
        let contents = syntax.parse(text)?;
        require_finite(&contents, text)?;
        return Ok(contents);
    }
    // The full type gives the better account of what is wrong.
    syntax.parse::<T>(text).and_then(|_| syntax.parse::<Header>(text))?;
    Err(Error::input("the file has no version and kind"))
}

impl Header {
    fn require(&self, kind: &str) -> Result<(), Error> {
        if self.version != VERSION {
            let version = self.version;
            return Err(Error::input(format!(
                "the file has format version {version}, and this release reads version {VERSION}"
            )));
        }
        if self.kind != kind {
            return Err(Error::input(format!(
                "the file is of the kind `{}`, not `{kind}`",
                source::excerpt(&self.kind)
            )));
        }
        Ok(())
    }
}

pub(super) fn read<K: Kind>(syntax: Syntax, text: &str, rules: Option<&Arc<K::Rules>>) -> Result<Document<K>, Error> {
    let file: LevelFile<K> = open(syntax, text, K::NAME)?;
    let rules = valid::<K>(rules.cloned().or(file.rules).unwrap_or_default())?;
    if let Some(grid) = K::to_grid(&file.level) {
        let legend = K::legend(&rules);
        if let Some((pos, &symbol)) = grid.iter().find(|&(_, &symbol)| legend.get(symbol).is_none()) {
            let error = Error::input(legend.unknown(symbol));
            let row = grid.rows().nth(pos.y).unwrap_or_default();
            return Err(match text.find(&format!("\"{}\"", String::from_iter(row))) {
                Some(quote) => source::place(error, text, quote + 1 + String::from_iter(&row[..pos.x]).len()),
                None => Error::input(format!("row {}, column {}: {error}", pos.y + 1, pos.x + 1)),
            });
        }
    }
    Ok(Document { level: file.level, rules, proof: file.proof, origin: file.origin })
}

/// Rules from a file are that file's fault, not a setting's.
pub(super) fn valid<K: Kind>(rules: Arc<K::Rules>) -> Result<Arc<K::Rules>, Error> {
    if K::legend(&rules).tiles().len() > MAX_LEGEND {
        return Err(Error::input(format!("the rules have more than {MAX_LEGEND} tiles")));
    }
    match K::validate_rules(&rules) {
        Ok(()) => Ok(rules),
        Err(Error::Setting { cause, .. }) => Err(Error::input(format!("the rules are not valid: {cause}"))),
        Err(other) => Err(other),
    }
}

pub(super) fn write<K: Kind>(syntax: Syntax, document: &Document<K>) -> Result<String, Error> {
    let mut fields = vec![
        ("version", VERSION.to_string()),
        ("kind", syntax.compact(&K::NAME)?),
        ("level", syntax.pretty(&document.level, if K::to_grid(&document.level).is_some() { 4 } else { 2 })?),
        (
            "rules",
            if syntax == Syntax::Ron { syntax.pretty(&document.rules, 2)? } else { syntax.compact(&document.rules)? },
        ),
    ];
    if document.proof.is_some() {
        fields.push(("proof", syntax.compact(&document.proof)?));
    }
    if document.origin.is_some() {
        fields.push(("origin", syntax.compact(&document.origin)?));
    }
    Ok(syntax.record(&fields))
}

impl<K: Kind> Notes<K> {
    pub fn write(document: &Document<K>) -> Result<String, Error> {
        let (rules, origin) = (document.rules.clone(), document.origin.clone());
        Syntax::Json.compact(&Self { version: VERSION, kind: K::NAME.to_owned(), rules, origin })
    }

    pub fn read(text: &str) -> Result<Self, Error> {
        open(Syntax::Json, text, K::NAME).map_err(|error| match error {
            Error::Input { cause, .. } => Error::input(format!("in its `levelforge` property: {cause}")),
            other => other,
        })
    }
}
