use super::sketch::{ROOM, Sketch, assert_refused, decode_among, document, reader};
use bevy_levelforge::formats::{self, Format};
use serde_json::{Value, json};
use std::{collections::HashSet, fs};

fn layer(name: &str, class: &str, cell: usize, values: &[u32], entities: Value) -> Value {
    json!({
        "__identifier": name, "__type": class, "__cWid": 48 / cell, "__cHei": 32 / cell, "__gridSize": cell,
        "layerDefUid": 7, "intGridCsv": values, "entityInstances": entities,
    })
}

/// A level of 48 by 32 pixels, with a tall hero standing in its bottom middle.
fn level(name: &str, values: &[u32]) -> Value {
    let hero = json!({"__identifier": "Hero", "__pivot": [0.5, 1], "px": [24, 32], "width": 20, "height": 28});
    let layers = [
        layer("Entities", "Entities", 8, &[], json!([hero])),
        layer("Shadows", "AutoLayer", 4, &[], json!([])),
        layer("Collisions", "IntGrid", 16, values, json!([])),
    ];
    json!({"identifier": name, "pxWid": 48, "pxHei": 32, "layerInstances": layers})
}

fn project(levels: Value) -> Value {
    let values = json!([{"value": 1, "identifier": "Wall"}, {"value": 2, "identifier": null}]);
    json!({"defs": {"layers": [{"uid": 7, "intGridValues": values}]}, "levels": levels})
}

const ALIASES: &str = r#""Hero": "player", "Collisions:2": "spike""#;

#[test]
fn values_and_entities_become_tiles() {
    let text = project(json!([level("A", &[1, 1, 1, 2, 0, 0])])).to_string();
    for name in ["a.ldtk", "a.json"] {
        assert_eq!(decode_among(ALIASES, &[(name, &text)]).unwrap(), "###\n^@.\n");
    }
    assert_refused(
        decode_among("", &[("a.ldtk", &text)]),
        &["a.ldtk", "`Collisions`", "at (0, 1)", "\"Collisions:2\""],
    );
    assert_refused(decode_among(r#""2": "spike""#, &[("a.ldtk", &text)]), &["`Hero` of `Entities` is unknown"]);
    let short = project(json!([level("A", &[1, 1])])).to_string();
    assert_refused(decode_among(ALIASES, &[("a.ldtk", &short)]), &["calls for 6 values"]);
}

#[test]
fn a_coarse_layer_covers_several_tiles_of_a_fine_one() {
    let mut fine = [0; 24];
    fine[5] = 2;
    let layers = [
        layer("Collisions", "IntGrid", 8, &fine, json!([])),
        layer("B", "IntGrid", 16, &[1, 0, 0, 0, 0, 0], json!([])),
    ];
    let level = json!({"identifier": "A", "pxWid": 48, "pxHei": 32, "layerInstances": layers});
    let files = [("a.ldtk", &*project(json!([level])).to_string())];
    assert_eq!(decode_among(ALIASES, &files).unwrap(), "##...^\n##....\n......\n......\n");
    assert_eq!(decode_among(r#""Collisions:*": "ignore""#, &files).unwrap(), "#..\n...\n");
}

#[test]
fn levels_may_be_several_in_worlds_and_in_files_of_their_own() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    let mut pointer = level("Cave", &[]);
    (pointer["layerInstances"], pointer["externalRelPath"]) = (Value::Null, json!("game/Cave.ldtkl"));
    let mut project = project(json!([]));
    project["worlds"] = json!([{"levels": [level("Field", &[0; 6])]}, {"levels": [pointer]}]);
    fs::write(at("game.ldtk"), project.to_string()).unwrap();
    let reader = reader(&format!("aliases: {{{ALIASES}}}")).unwrap();
    assert_refused(reader.read(at("game.ldtk#Cave")), &["Cave.ldtkl", "game.ldtk refers to it"]);
    fs::create_dir(at("game")).unwrap();
    fs::write(at("game/Cave.ldtkl"), level("Cave", &[1; 6]).to_string()).unwrap();

    let all = reader.read_all(at("game.ldtk")).unwrap();
    let all: Vec<_> = all.into_iter().map(|(name, document)| (name, document.level.to_string())).collect();
    assert_eq!(all, [(at("game.ldtk#Field"), "...\n.@.\n".into()), (at("game.ldtk#Cave"), "###\n#@#\n".into())]);
    for name in ["game.ldtk#cave", "game/Cave.ldtkl"] {
        assert_eq!(reader.read(at(name)).unwrap().level.to_string(), all[1].1);
    }
    assert_eq!(reader.read_examples(folder.path()).unwrap().len(), 2);
    assert_refused(reader.read(at("game.ldtk")), &["2 levels (Field, Cave)", "#Field"]);
    assert_refused(formats::read::<Sketch>(at("game.ldtk#Sky"), None), &["no level `Sky`", "Field, Cave"]);
}

#[test]
fn a_written_project_hangs_together() {
    let project: Value = serde_json::from_slice(&formats::encode(&document(ROOM), Format::Ldtk).unwrap()).unwrap();
    let list = |value: &Value| value.as_array().unwrap().clone();
    let (definitions, level) = (&project["defs"], &project["levels"][0]);
    let defined =
        |class: &str, uid: &Value| list(&definitions[class]).into_iter().find(|it| it["uid"] == *uid).unwrap();
    let [things, terrain] = &list(&level["layerInstances"])[..] else { panic!("not two layers") };

    let values = list(&defined("layers", &terrain["layerDefUid"])["intGridValues"]);
    let name = |value: &Value| values.iter().find(|it| it["value"] == *value).map(|it| it["identifier"].clone());
    let bottom_row: Vec<_> = list(&terrain["intGridCsv"])[8..].iter().map(name).collect();
    assert_eq!(json!(bottom_row), json!(["wall", null, "spike", "wall"]));

    let entities = list(&things["entityInstances"]);
    let entity = |it: &Value| json!([defined("entities", &it["defUid"])["identifier"], it["__grid"], it["px"]]);
    let expected = [json!(["player", [1, 1], [16, 16]]), json!(["enemy_quick", [2, 1], [32, 16]])];
    assert_eq!(entities.iter().map(entity).collect::<Vec<_>>(), expected);

    let iids = [&project, level, things, terrain, &entities[0], &entities[1]].map(|it| it["iid"].as_str().unwrap());
    assert_eq!(HashSet::from(iids).len(), iids.len());
    let uids = ["layers", "entities", "levelFields"].iter().flat_map(|class| list(&definitions[class]));
    let uids: Vec<_> = uids.map(|it| it["uid"].as_u64().unwrap()).collect();
    assert_eq!(uids.iter().collect::<HashSet<_>>().len(), uids.len());
    assert!(uids.iter().all(|&uid| uid < project["nextUid"].as_u64().unwrap()));
}
