//! All that the formats know about particular kinds.

use super::science_birds;
use crate::kinds::physics;
use crate::level::{Error, Kind};
use std::any::{Any, TypeId};

/// Whether the kind's levels are those that Science Birds XML holds.
pub(super) fn has_xml<K: Kind>() -> bool {
    TypeId::of::<K::Level>() == TypeId::of::<physics::Level>()
}

pub(super) fn read_xml<K: Kind>(text: &str) -> Result<K::Level, Error> {
    let level: Box<dyn Any> = Box::new(science_birds::read(text)?);
    level.downcast().map(|level| *level).map_err(|_| no_xml::<K>())
}

pub(super) fn write_xml<K: Kind>(level: &K::Level) -> Result<String, Error> {
    let text = (level as &dyn Any).downcast_ref().map(science_birds::write).ok_or_else(no_xml::<K>)?;
    // The reader holds the format's limits. Its lines and columns would be those of a file that is never written.
    match science_birds::read(&text) {
        Err(Error::Input { cause, .. }) => Err(Error::input(cause)),
        other => other.map(|_| text),
    }
}

fn no_xml<K: Kind>() -> Error {
    Error::setting("format", format!("{} levels cannot be stored as Science Birds XML", K::NAME))
}

/// Characters of older text files, each with the tile that it stands for.
pub(super) fn old_symbols<K: Kind>() -> &'static [(char, char)] {
    // The Evolutionary Dungeon Designer once wrote a room's entrance as 5.
    if K::NAME == "dungeon" { &[('5', '4')] } else { &[] }
}
