//! Reads a level file through the asset server, with its rules and the files that it refers to.

use crate::{
    formats::{Document, Reader},
    level::{Error, Kind, contain_panic},
};
use bevy::{
    asset::{AssetPath, LoadContext},
    platform::collections::HashMap,
};
use std::{
    io,
    path::{Component, Path, PathBuf},
    sync::Arc,
};

/// Each costs another reading of the level's own file.
const MAX_REFERRED_FILES: usize = 256;

/// The reader for built-in rules, or for the rules file at an asset path.
pub(super) async fn reader<K: Kind>(rules: Option<&str>, context: &mut LoadContext<'_>) -> Result<Reader<K>, Error> {
    let Some(name) = rules else {
        return Ok(Reader::new(None));
    };
    if let Some(rules) = K::rules_named(name) {
        return Ok(Reader::new(Arc::new(rules)));
    }
    let path = AssetPath::try_parse(name).map_err(|cause| Error::setting("rules", cause))?;
    let bytes = context.read_asset_bytes(path).await.map_err(|cause| Error::setting("rules", cause))?;
    contain_panic(|| Reader::from_rules_file(&bytes, Path::new(name)))
}

/// A reader cannot wait for a file, so it starts again after each one that it asks for has arrived.
pub(super) async fn decode<K: Kind>(
    reader: &Reader<K>,
    bytes: &[u8],
    context: &mut LoadContext<'_>,
) -> Result<Document<K>, Error> {
    let mut fetched: HashMap<PathBuf, Result<Vec<u8>, Error>> = HashMap::new();
    while fetched.len() <= MAX_REFERRED_FILES {
        let mut wanted = None;
        let document = contain_panic(|| {
            reader.decode(bytes, context.path().path(), &mut |path| {
                fetched.get(path).cloned().unwrap_or_else(|| {
                    wanted = Some(path.to_owned());
                    Err(Error::io(path, &io::ErrorKind::WouldBlock.into()))
                })
            })
        });
        let Some(path) = wanted else {
            return document;
        };
        let bytes = fetch(&path, context).await;
        fetched.insert(path, bytes);
    }
    Err(Error::input(format!("it refers to more than {MAX_REFERRED_FILES} other files")))
}

async fn fetch(path: &Path, context: &mut LoadContext<'_>) -> Result<Vec<u8>, Error> {
    let failed = |cause: String| Error::io(path, &io::Error::other(cause));
    let asset = AssetPath::from_path_buf(direct(path)).with_source(context.path().source().clone_owned());
    if asset.is_unapproved() && !context.path().is_unapproved() {
        return Err(failed("it lies outside the assets folder".into()));
    }
    context.read_asset_bytes(asset).await.map_err(|cause| failed(cause.to_string()))
}

/// A path without detours through `..`, as the file watcher reports it.
fn direct(path: &Path) -> PathBuf {
    let mut direct = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir && direct.file_name().is_some() {
            direct.pop();
        } else {
            direct.push(part);
        }
    }
    direct
}
