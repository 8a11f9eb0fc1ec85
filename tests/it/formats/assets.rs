//! A game's own editor files as Bevy assets.

use crate::{
    plugin::{app_with, ending, level_of},
    support::fixture,
};
use bevy::prelude::*;
use bevy_levelforge::{
    formats::{self, Format, Reader},
    level::{Error, Grid},
    plugin::LevelSettings,
    prelude::*,
};
use serde_json::{Value, json};
use std::fs;

fn text(name: &str) -> String {
    fs::read_to_string(fixture(&format!("formats/v1/{name}"))).unwrap()
}

fn expected() -> Grid {
    let reader = Reader::<Zelda>::open(fixture("formats/v1/rules.ron")).unwrap();
    reader.read(fixture("formats/v1/room.tmx")).unwrap().level
}

/// Loads the first of some files, in an assets folder that also holds the game's rules.
fn load(files: &[(&'static str, &str)]) -> Result<Grid, Error> {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("assets");
    for (name, text) in files.iter().chain(&[("rules.ron", &*text("rules.ron"))]) {
        fs::create_dir_all(root.join(name).parent().unwrap()).unwrap();
        fs::write(root.join(name), text).unwrap();
    }
    let file_path = root.to_str().unwrap().to_owned();
    let assets = AssetPlugin { file_path, watch_for_changes_override: Some(false), ..default() };
    let mut app = app_with(|app| _ = app.add_plugins(assets));
    let rules = |settings: &mut LevelSettings| settings.rules = Some("rules.ron".into());
    let handle = app.world().resource::<AssetServer>().load_builder().with_settings(rules).load(files[0].0);
    let entity = app.world_mut().spawn(LevelHandle::<Zelda>(handle)).id();
    ending(&mut app, entity).map(|()| level_of::<Zelda>(&app, entity).level().clone())
}

#[test]
fn a_map_finds_its_tileset_and_the_aliases_in_its_rules() {
    let map = text("room.tmx").replace("stone.tsx", "../tiles/stone.tsx");
    assert_eq!(load(&[("maps/room.tmx", &map), ("tiles/stone.tsx", &text("stone.tsx"))]), Ok(expected()));

    let missing = load(&[("maps/room.tmx", &map)]).unwrap_err().to_string();
    assert!(missing.contains("stone.tsx") && missing.contains("room.tmx refers to it"), "{missing}");
    let outside = load(&[("room.tmx", &map), ("../tiles/stone.tsx", &text("stone.tsx"))]).unwrap_err().to_string();
    assert!(outside.contains("outside the assets folder"), "{outside}");
}

#[test]
fn text_is_read_in_the_characters_of_its_rules() {
    assert_eq!(load(&[("room.txt", &text("room.txt"))]).unwrap().to_string(), "wwwww\nwA.+w\nw.wgw\nwwwww\n");
}

#[test]
fn an_ldtk_level_in_a_file_of_its_own_loads_by_either_name() {
    let document = formats::Document::<Zelda>::new(expected(), zelda::Rules::default());
    let mut project: Value = serde_json::from_slice(&formats::encode(&document, Format::Ldtk).unwrap()).unwrap();
    let pointer = &mut project["levels"][0];
    let level = pointer.to_string();
    (pointer["layerInstances"], pointer["externalRelPath"]) = (Value::Null, json!("game/Room.ldtkl"));
    let (project, level) = (("game.ldtk", &*project.to_string()), ("game/Room.ldtkl", &*level));
    assert_eq!(load(&[project, level]), Ok(expected()));
    assert_eq!(load(&[level, project]), Ok(expected()));
}
