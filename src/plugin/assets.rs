//! Levels and models as Bevy assets.

use super::{Layout, level_files};
use crate::{
    formats,
    level::{Error, Kind, Model, Proved, contain_panic},
};
use bevy::{
    asset::{
        AssetLoadError, AssetLoader, AsyncReadExt, LoadContext, LoadState, UntypedAssetId, VisitAssetDependencies,
        io::Reader,
    },
    prelude::*,
};
use serde::{Deserialize, Serialize};
use std::{any::type_name, marker::PhantomData, ops::Deref, path::Path, sync::Arc};

/// A proved level as an asset. Generated levels become one, and files of any readable format load
/// as one if they pass the check.
#[derive(Clone, Debug)]
pub struct Level<K: Kind>(Arc<Proved<K>>);

impl<K: Kind> From<Proved<K>> for Level<K> {
    fn from(level: Proved<K>) -> Self {
        Self(Arc::new(level))
    }
}

impl<K: Kind> Deref for Level<K> {
    type Target = Proved<K>;

    fn deref(&self) -> &Proved<K> {
        &self.0
    }
}

/// The level that an entity shows. Insert it to spawn a level from a file, or to spawn one again;
/// [`Generate`](super::Generate) inserts it for you. Removing it despawns the level's children.
#[derive(Component, Clone, Debug, Deref, Reflect)]
#[reflect(Component, type_path = false)]
#[component(immutable)]
#[require(Layout)]
pub struct LevelHandle<K: Kind>(pub Handle<Level<K>>);

/// How a level file is loaded.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct LevelSettings {
    /// The name of a built-in rule set, or the asset path of a rules file. With neither, the rules
    /// are those stored in the level's file, or else the default ones.
    pub rules: Option<String>,
}

pub(super) fn add<K: Kind>(app: &mut App) {
    app.init_asset::<Level<K>>().register_asset_loader(LevelLoader::<K>(PhantomData)).register_type::<LevelHandle<K>>();
}

pub(super) fn model_plugin(app: &mut App) {
    app.init_asset::<Model>().register_asset_loader(ModelLoader);
}

/// Marks an entity whose file did not load. Once mended, such an asset is added rather than modified.
#[derive(Component)]
pub(super) struct AwaitsMendedFile;

/// Why an asset will never arrive, if that is known.
pub(super) fn failure<A: Asset>(server: &AssetServer, handle: &Handle<A>) -> Option<Error> {
    let LoadState::Failed(failure) = server.load_state(handle) else {
        return None;
    };
    let ours = match &*failure {
        AssetLoadError::AssetLoaderError(failure) => failure.error().downcast_ref::<Error>().cloned(),
        _ => None,
    };
    let error = ours.unwrap_or_else(|| Error::input(&failure));
    Some(match handle.path() {
        Some(path) => error.in_file(path.path()),
        None => error,
    })
}

/// It claims no extensions, which other loaders may want: the asset's type picks it.
struct LevelLoader<K>(PhantomData<K>);

impl<K: Kind> AssetLoader for LevelLoader<K> {
    type Asset = Level<K>;
    type Settings = LevelSettings;
    type Error = Error;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        settings: &LevelSettings,
        context: &mut LoadContext<'_>,
    ) -> Result<Level<K>, Error> {
        let file = context.path().path().to_owned();
        let bytes = read(reader, &file, formats::MAX_FILE_BYTES).await?;
        let reader = level_files::reader::<K>(settings.rules.as_deref(), context).await?;
        let document = level_files::decode(&reader, &bytes, context).await;
        let level = contain_panic(|| Ok(document?.prove()?));
        level.map(Level::from).map_err(|error| error.in_file(file))
    }
}

#[derive(TypePath)]
struct ModelLoader;

impl AssetLoader for ModelLoader {
    type Asset = Model;
    type Settings = ();
    type Error = Error;

    async fn load(&self, reader: &mut dyn Reader, _: &(), context: &mut LoadContext<'_>) -> Result<Model, Error> {
        let file = context.path().path();
        Model::from_named_bytes(&read(reader, file, Model::MAX_BYTES).await?, file)
    }
}

async fn read(reader: &mut dyn Reader, file: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    reader.take(limit + 1).read_to_end(&mut bytes).await.map_err(|cause| Error::io(file, &cause))?;
    if bytes.len() as u64 > limit {
        return Err(Error::input(format!("the file is larger than {} MiB", limit >> 20)).in_file(file));
    }
    Ok(bytes)
}

// Written out because the derives would ask every kind, and the engine-free `Model`, to know Bevy.
macro_rules! type_path {
    ($type:ty $(, $kind:ident)?) => {
        impl$(<$kind: Kind>)? TypePath for $type {
            fn type_path() -> &'static str {
                type_name::<Self>()
            }

            fn short_type_path() -> &'static str {
                type_name::<Self>()
            }
        }
    };
}

type_path!(Model);
type_path!(Level<K>, K);
type_path!(LevelHandle<K>, K);
type_path!(LevelLoader<K>, K);

impl Asset for Model {}

impl VisitAssetDependencies for Model {
    fn visit_dependencies(&self, _: &mut impl FnMut(UntypedAssetId)) {}
}

impl<K: Kind> Asset for Level<K> {}

impl<K: Kind> VisitAssetDependencies for Level<K> {
    fn visit_dependencies(&self, _: &mut impl FnMut(UntypedAssetId)) {}
}
