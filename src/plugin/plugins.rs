use super::{
    Layout, LevelFailed, LevelReady, Scheduling, assets,
    spawn::{self, Spawner},
    tasks,
};
use crate::{kinds, level::Kind};
use bevy::{app::PluginGroupBuilder, prelude::*, transform::systems::mark_dirty_trees};
use bevy_rapier2d::plugin::{
    NoUserData, PhysicsSet, RapierContextInitialization, RapierPhysicsPlugin, RapierTransformPropagateSet,
};

/// Everything that a game needs to ask for levels of the built-in kinds.
///
/// Add it after `DefaultPlugins`, or after `MinimalPlugins` in an app with no window or GPU.
pub struct LevelforgePlugins;

impl PluginGroup for LevelforgePlugins {
    fn build(self) -> PluginGroupBuilder {
        let group = PluginGroupBuilder::start::<Self>().add(CorePlugin);
        #[cfg(feature = "render")]
        let group = group.add(super::DrawPlugin);
        group
            .add(KindPlugin::<kinds::strategy::Strategy>::default())
            .add(KindPlugin::<kinds::zelda::Zelda>::default())
            .add(KindPlugin::spawning(super::dungeon::spawn))
            .add(super::platformer::PlatformerPlugin)
            .add(KindPlugin::spawning(super::physics::spawn))
            .add(super::physics::SlingshotPlugin)
    }
}

/// The phases of a level's way into the world.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LevelforgeSystems {
    /// In `PostUpdate`: work on this frame's requests begins.
    Start,
    /// In `PreUpdate`: progress and finished levels are taken from the tasks.
    Collect,
    /// In `PreUpdate`, after `Collect`: levels get their children and [`LevelReady`] is triggered.
    /// Their global transforms are set later in the same frame.
    Spawn,
}

/// What all kinds share. It adds Bevy's asset and transform plugins and rapier, each only if the
/// game has not.
struct CorePlugin;

impl Plugin for CorePlugin {
    fn build(&self, app: &mut App) {
        if !app.is_plugin_added::<AssetPlugin>() {
            app.add_plugins(AssetPlugin::default());
        }
        if !app.is_plugin_added::<TransformPlugin>() {
            app.add_plugins(TransformPlugin);
        }
        app.add_message::<LevelReady>()
            .add_message::<LevelFailed>()
            .init_resource::<Scheduling>()
            .configure_sets(PreUpdate, (LevelforgeSystems::Collect, LevelforgeSystems::Spawn).chain())
            // bevy_rapier propagates transforms without this, so a level's colliders would lag a frame behind it.
            .add_systems(
                PostUpdate,
                mark_dirty_trees.in_set(PhysicsSet::SyncBackend).before(RapierTransformPropagateSet),
            )
            .add_plugins((assets::model_plugin, tasks::budget_plugin, super::inference::InferencePlugin));
    }

    fn finish(&self, app: &mut App) {
        // Left until now so that a game may add its own rapier plugin before or after ours.
        if !app.world().contains_resource::<RapierContextInitialization>() {
            RapierPhysicsPlugin::<NoUserData>::pixels_per_meter(Layout::default().tile_size).build(app);
        }
    }
}

/// Requests, assets and spawning for one kind. Add one, after [`LevelforgePlugins`], for each kind
/// of your own.
pub struct KindPlugin<K: Kind> {
    spawner: Spawner<K>,
}

impl<K: Kind> Default for KindPlugin<K> {
    fn default() -> Self {
        Self { spawner: spawn::tiles::<K> }
    }
}

impl<K: Kind> KindPlugin<K> {
    /// For a kind that spawns more than its tiles.
    pub(super) fn spawning(spawner: Spawner<K>) -> Self {
        Self { spawner }
    }
}

impl<K: Kind> Plugin for KindPlugin<K> {
    fn build(&self, app: &mut App) {
        assets::add::<K>(app);
        tasks::add::<K>(app);
        spawn::add::<K>(app, self.spawner);
    }
}
