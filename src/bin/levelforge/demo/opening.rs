//! Finds out which kind of level a file holds.

use super::game::Given;
use bevy_levelforge::{formats, level::Error, prelude::*};
use std::path::Path;

/// Reads a file as whichever kind understands it, and checks it. Given its `bytes`, it leaves the disk alone.
pub fn open(path: &Path, bytes: Option<&[u8]>) -> Result<Given, Error> {
    let attempts: [(&str, &dyn Fn() -> Result<Given, Error>); 5] = [
        (Strategy::NAME, &|| proved(path, bytes).map(Given::Map)),
        (Zelda::NAME, &|| proved(path, bytes).map(Given::Room)),
        (Dungeon::NAME, &|| proved(path, bytes).map(Given::Dungeon)),
        (Platformer::NAME, &|| proved(path, bytes).map(Given::Course)),
        (Physics::NAME, &|| proved(path, bytes).map(Given::Tower)),
    ];
    let mut unplayable = None;
    let mut causes = String::new();
    for (kind, attempt) in attempts {
        match attempt() {
            Ok(level) => return Ok(level),
            Err(error @ Error::Io { .. }) => return Err(error),
            Err(error @ Error::Unplayable { .. }) => unplayable = unplayable.or(Some(error)),
            Err(error) => causes += &format!("\n  as {kind}: {error}"),
        }
    }
    Err(unplayable.unwrap_or_else(|| Error::input(format!("not a level of any kind{causes}"))).in_file(path))
}

fn proved<K: Kind>(path: &Path, bytes: Option<&[u8]>) -> Result<Level<K>, Error> {
    let document = bytes.map_or_else(|| formats::read::<K>(path, None), |bytes| formats::decode(bytes, path, None))?;
    Ok(document.prove()?.into())
}
