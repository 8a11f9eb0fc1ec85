use super::builtin;
use crate::level::{Error, Kind};
use std::{fmt, path::Path, str::FromStr};

/// A way to store a level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One line for each row and one character for each tile.
    Text,
    /// Science Birds XML, for physics levels.
    Xml,
    /// RON, with the rules, proof and origin.
    Ron,
    /// JSON, with the rules, proof and origin.
    Json,
    /// A picture, which cannot be read back.
    Png,
    /// A Tiled map.
    Tmx,
    /// An LDtk project.
    Ldtk,
}

impl Format {
    /// Every format.
    pub const ALL: &'static [Self] = &[Self::Text, Self::Xml, Self::Ron, Self::Json, Self::Png, Self::Tmx, Self::Ldtk];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        if self == Self::Text { "text" } else { self.extension() }
    }

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Text => "txt",
            Self::Xml => "xml",
            Self::Ron => "ron",
            Self::Json => "json",
            Self::Png => "png",
            Self::Tmx => "tmx",
            Self::Ldtk => "ldtk",
        }
    }

    /// The format that a file's extension stands for, in any case.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "map" => Some(Self::Text),
            "ldtkl" => Some(Self::Ldtk),
            extension => extension.parse().ok(),
        }
    }

    /// Text for grids, XML for physics, and RON for any other kind.
    pub fn default_for<K: Kind>() -> Self {
        [Self::Text, Self::Xml].into_iter().find(|format| format.holds::<K>()).unwrap_or(Self::Ron)
    }

    /// Refuses a format that cannot hold levels of a kind, and names those that can.
    pub fn require<K: Kind>(self) -> Result<(), Error> {
        if self.holds::<K>() {
            return Ok(());
        }
        let others: Vec<_> = Self::ALL.iter().filter(|other| other.holds::<K>()).map(|other| other.name()).collect();
        let cause = format!("{} levels cannot be stored as {self}; their formats are {}", K::NAME, others.join(", "));
        Err(Error::setting("format", cause))
    }

    pub(super) fn holds<K: Kind>(self) -> bool {
        let is_grid = || !K::legend(&K::Rules::default()).tiles().is_empty();
        match self {
            Self::Ron | Self::Json => true,
            Self::Xml => builtin::has_xml::<K>(),
            Self::Png => builtin::has_xml::<K>() || is_grid(),
            Self::Text | Self::Tmx | Self::Ldtk => is_grid(),
        }
    }

    /// The format of a file's text. Tiled and LDtk also save as `.xml` and `.json`, so a name is not enough.
    pub(super) fn of_contents(named: Option<Self>, text: &str) -> Self {
        let xml = || if text.contains("<map") && !text.contains("<Level") { Self::Tmx } else { Self::Xml };
        let json = || if text.contains("\"layerInstances\"") { Self::Ldtk } else { Self::Json };
        let opens = |marks: &[&str]| marks.iter().any(|mark| text.trim_start().starts_with(mark));
        match named {
            Some(Self::Xml) => xml(),
            Some(Self::Json) => json(),
            Some(named) => named,
            None if opens(&["<?xml", "<!", "<map", "<Level"]) => xml(),
            None if opens(&["{"]) && text.contains("\":") => json(),
            None if opens(&["(", "//", "/*", "#!["]) && text.contains("version:") => Self::Ron,
            None => Self::Text,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Reads a format's name or extension, in any case.
impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut all = Self::ALL.iter().copied();
        all.find(|format| [format.name(), format.extension()].iter().any(|name| name.eq_ignore_ascii_case(text)))
            .ok_or_else(|| Error::unknown("format", text, Self::ALL.iter().map(|format| format.name())))
    }
}
