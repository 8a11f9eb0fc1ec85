//! All that the formats know about particular kinds.

use crate::kinds::physics;
use crate::level::{Error, Kind};
use std::any::TypeId;

/// Whether the kind's levels are those that Science Birds XML holds.
pub(super) fn has_xml<K: Kind>() -> bool {
    TypeId::of::<K::Level>() == TypeId::of::<physics::Level>()
}

pub(super) fn read_xml<K: Kind>(_: &str) -> Result<K::Level, Error> {
    Err(no_xml::<K>())
}

pub(super) fn write_xml<K: Kind>(_: &K::Level) -> Result<String, Error> {
    Err(no_xml::<K>())
}

fn no_xml<K: Kind>() -> Error {
    Error::setting("format", format!("{} levels cannot be stored as Science Birds XML", K::NAME))
}

/// Characters of older text files, each with the tile that it stands for.
pub(super) fn old_symbols<K: Kind>() -> &'static [(char, char)] {
    // The Evolutionary Dungeon Designer once wrote a room's entrance as 5.
    if K::NAME == "dungeon" { &[('5', '4')] } else { &[] }
}
