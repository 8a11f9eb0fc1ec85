use super::*;
use bevy_levelforge::{level::Model, plugin::LevelSettings};
use std::fs;
use tempfile::TempDir;

const ROOM: &str = "wwwwww\nwA.+gw\nwwwwww\n";

fn app_with_files(files: &[(&str, &str)]) -> (App, TempDir) {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let file_path = folder.path().to_str().unwrap().to_owned();
    // Reloads are asked for, so that none can come at a moment of the file system's choosing.
    let assets = AssetPlugin { file_path, watch_for_changes_override: Some(false), ..default() };
    (app_with(|app| _ = app.add_plugins(assets)), folder)
}

fn server(app: &App) -> AssetServer {
    app.world().resource::<AssetServer>().clone()
}

fn load(app: &mut App, file: &'static str) -> Entity {
    let handle = LevelHandle::<Zelda>(server(app).load(file));
    app.world_mut().spawn(handle).id()
}

#[test]
fn a_file_is_checked_spawned_and_reloaded() {
    let (mut app, folder) = app_with_files(&[("room.txt", ROOM)]);
    let entity = load(&mut app, "room.txt");
    ending(&mut app, entity).unwrap();
    assert_eq!(level_of::<Zelda>(&app, entity).level().to_string(), ROOM);
    assert_eq!(children_with::<marker::Enemy>(&app, entity).len(), 0);

    fs::write(folder.path().join("room.txt"), ROOM.replace('.', "3")).unwrap();
    server(&app).reload("room.txt");
    ending(&mut app, entity).unwrap();
    assert_eq!(children_with::<marker::Enemy>(&app, entity).len(), 1);
}

#[test]
fn bad_files_fail_with_file_place_and_cause() {
    let key_behind_door = ROOM.replace("+g", "g+");
    let (mut app, _folder) = app_with_files(&[("ragged.txt", "wwww\nwA\n"), ("locked.txt", &key_behind_door)]);
    for (file, expected) in [("ragged.txt", "line 2"), ("locked.txt", "not playable"), ("absent.txt", "not found")] {
        let entity = load(&mut app, file);
        let message = ending(&mut app, entity).unwrap_err().to_string();
        assert!(message.starts_with(file) && message.contains(expected), "{message}");
        assert!(app.world().get::<Children>(entity).is_none());
    }
}

#[test]
fn a_mended_file_spawns() {
    let (mut app, folder) = app_with_files(&[("room.txt", "wwww\nwA\n")]);
    let entity = load(&mut app, "room.txt");
    ending(&mut app, entity).unwrap_err();
    fs::write(folder.path().join("room.txt"), ROOM).unwrap();
    server(&app).reload("room.txt");
    ending(&mut app, entity).unwrap();
}

#[test]
fn a_file_is_checked_by_the_rules_in_its_settings() {
    let (mut app, _folder) = app_with_files(&[("room.map", "4000\n0030\n0204\n")]);
    let edd = |settings: &mut LevelSettings| settings.rules = Some("edd".into());
    let handle = LevelHandle::<Dungeon>(server(&app).load_builder().with_settings(edd).load("room.map"));
    let entity = app.world_mut().spawn(handle).id();
    ending(&mut app, entity).unwrap();
    assert_eq!(**level_of::<Dungeon>(&app, entity).rules(), Dungeon::rules_named("edd").unwrap());
}

#[test]
fn a_request_follows_its_model_file() {
    let (mut app, folder) = app_with_files(&[("model.safetensors", "not a model")]);
    let model: Handle<Model> = server(&app).load("model.safetensors");
    let entity = app.world_mut().spawn(Generate::<Zelda>::seed(1).model(model)).id();
    let message = ending(&mut app, entity).unwrap_err().to_string();
    assert!(message.starts_with("model.safetensors: not a whole model file"), "{message}");

    let mut replace_with = |shipped: &str| {
        let shipped = format!("{}/assets/models/{shipped}.safetensors", env!("CARGO_MANIFEST_DIR"));
        fs::copy(&shipped, folder.path().join("model.safetensors")).unwrap();
        server(&app).reload("model.safetensors");
        ending(&mut app, entity).map(|()| Model::load(shipped).unwrap().checksum())
    };
    assert!(replace_with("strategy").unwrap_err().to_string().contains("makes strategy levels"));
    let checksum = replace_with("zelda").unwrap();
    assert_eq!(level_of::<Zelda>(&app, entity).origin().unwrap().model, Some(checksum));
}
