//! Best scores and settings, kept between runs.

use super::game::{Mode, Notice, Phase, Stage};
#[cfg(target_family = "wasm")]
use super::web::storage::{self as fs, folder, write_atomically};
use bevy::prelude::*;
#[cfg(not(target_family = "wasm"))]
use bevy_levelforge::level::write_atomically;
use serde::{Deserialize, Serialize};
#[cfg(not(target_family = "wasm"))]
use std::fs;
use std::{
    collections::BTreeMap,
    io,
    path::{Path, PathBuf},
};

const VERSION: u32 = 1;

pub fn plugin(app: &mut App) {
    let (save, file, problem) = match folder() {
        Some(folder) => load(&folder.join("save.ron")),
        None => (Save::default(), None, Some("There is no folder for saves, so scores will not be kept.".into())),
    };
    if let Some(problem) = problem {
        app.world_mut().resource_mut::<Notice>().show(problem);
    }
    app.insert_resource(Stored { file, save: save.clone() })
        .insert_resource(save)
        .add_systems(Last, (record_best, store).chain());
}

/// Where the game keeps its files.
#[cfg(not(target_family = "wasm"))]
pub fn folder() -> Option<PathBuf> {
    dirs::data_dir().map(|data| data.join("levelforge"))
}

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Save {
    version: u32,
    pub best: BTreeMap<Mode, u32>,
    pub particles: bool,
    pub sound: bool,
    pub lab: bool,
}

impl Default for Save {
    fn default() -> Self {
        Self { version: VERSION, best: BTreeMap::new(), particles: true, sound: true, lab: false }
    }
}

/// What is on disk. There is no file when writing could destroy a save that was not understood.
#[derive(Resource)]
struct Stored {
    file: Option<PathBuf>,
    save: Save,
}

/// The save, the file to write it to, and anything that the player should be told.
fn load(file: &Path) -> (Save, Option<PathBuf>, Option<String>) {
    let cause = match fs::read(file).map(|bytes| ron::de::from_bytes::<Save>(&bytes)) {
        Ok(Ok(save)) if save.version == VERSION => return (save, Some(file.into()), None),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return (Save::default(), Some(file.into()), None),
        Ok(Ok(save)) => format!("it has format version {}", save.version),
        Ok(Err(cause)) => cause.to_string(),
        Err(cause) => cause.to_string(),
    };
    let problem = format!("{} could not be read ({cause})", file.display());
    let aside = (1..1000)
        .map(|number| file.with_extension(format!("damaged-{number}.ron")))
        .find(|name| matches!(fs::exists(name), Ok(false)));
    match aside.filter(|aside| fs::rename(file, aside).is_ok()) {
        Some(aside) => {
            (Save::default(), Some(file.into()), Some(format!("{problem}. It is kept as {}.", aside.display())))
        }
        None => (Save::default(), None, Some(format!("{problem}. It is left alone, and scores will not be kept."))),
    }
}

fn record_best(stage: Option<Res<Stage>>, mut save: ResMut<Save>) {
    if let Some(stage) = stage.filter(|stage| matches!(stage.phase, Phase::Won | Phase::Lost) && stage.counts()) {
        let best = save.best.entry(stage.mode).or_default();
        *best = stage.total().max(*best);
    }
}

fn store(save: Res<Save>, mut stored: ResMut<Stored>, mut notice: ResMut<Notice>) {
    if *save == stored.save {
        return;
    }
    stored.save = save.clone();
    let Some(file) = &stored.file else { return };
    let text = ron::ser::to_string_pretty(&*save, default()).map_err(|cause| cause.to_string());
    if let Err(cause) = text.and_then(|text| write_atomically(file, text.as_bytes()).map_err(|cause| cause.to_string()))
    {
        notice.show(format!("Scores could not be saved: {cause}"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_version_1_save_opens() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("save.ron");
        fs::write(&file, include_str!("../../../../tests/fixtures/demo/save-v1.ron")).unwrap();
        let (save, _, problem) = load(&file);
        assert_eq!((problem, save.best.len(), save.best[&Mode::Runner], save.particles), (None, 6, 1450, false));
    }

    #[test]
    fn scores_come_back_in_the_next_run() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("new/save.ron");
        let save = Save { best: [(Mode::Delve, 70)].into(), ..default() };
        let mut app = App::new();
        app.init_resource::<Notice>().insert_resource(save.clone()).add_systems(Update, store);
        app.insert_resource(Stored { file: load(&file).1, save: default() }).update();
        assert_eq!(load(&file).0, save);
    }

    #[test]
    fn each_damaged_save_is_set_aside_with_a_notice() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("save.ron");
        for (text, aside) in [("(version: 1, be", "save.damaged-1.ron"), ("", "save.damaged-2.ron")] {
            fs::write(&file, text).unwrap();
            assert!(load(&file).2.unwrap().contains(aside));
            assert_eq!(fs::read_to_string(folder.path().join(aside)).unwrap(), text);
        }
    }
}
