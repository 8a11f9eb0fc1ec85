//! The editor's lab panel, pointed at the level being played.

use crate::demo::game::{Mode, Source, Stage, sized};
use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_egui::egui::Ui;
use bevy_levelforge::{editor::LabPanel, plugin::Inference, prelude::*};

#[derive(SystemParam)]
pub struct Lab<'w, 's> {
    strategy: KindLab<'w, 's, Strategy>,
    zelda: KindLab<'w, 's, Zelda>,
    dungeon: KindLab<'w, 's, Dungeon>,
    platformer: KindLab<'w, 's, Platformer>,
    physics: KindLab<'w, 's, Physics>,
}

impl Lab<'_, '_> {
    pub fn show(&mut self, ui: &mut Ui, stage: &mut Stage) {
        stage.altered |= match stage.mode {
            Mode::Skirmish => self.strategy.show(ui),
            Mode::KeyAndDoor => self.zelda.show(ui),
            Mode::Delve => self.dungeon.show(ui),
            Mode::Runner => self.platformer.show(ui),
            Mode::Slingshot => self.physics.show(ui),
            Mode::Endless => {
                ui.label("Each segment is linked on and proved as you run, and follows how well you are doing.");
                false
            }
        };
    }
}

#[derive(SystemParam)]
struct KindLab<'w, 's, K: Kind> {
    source: Query<
        'w,
        's,
        (Entity, &'static LevelHandle<K>, Option<&'static Generate<K>>, Option<&'static Progress<K>>),
        With<Source>,
    >,
    levels: Res<'w, Assets<Level<K>>>,
    inference: Res<'w, Inference>,
    panel: Local<'s, LabPanel<K>>,
    commands: Commands<'w, 's>,
}

impl<K: Kind> KindLab<'_, '_, K> {
    /// Says whether another level was asked for.
    fn show(&mut self, ui: &mut Ui) -> bool {
        let Ok((source, handle, generate, progress)) = self.source.single() else { return false };
        let Some(level) = self.levels.get(&handle.0) else { return false };
        let changed = self.panel.show(ui, level, generate.map(Generate::request), progress, &self.inference);
        changed.map(|request| self.commands.entity(source).insert(Generate::from(sized(request))).id()).is_some()
    }
}
