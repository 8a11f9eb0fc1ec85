//! `ldtk-reader LEVELFORGE` has the program write a project of each grid kind, reads it with the types of
//! bevy_ecs_ldtk, saves it again with its level in a file of its own, and has the program read that.

mod engine {
    pub use bevy_color::{Color, Srgba};
    pub use glam::{IVec2, Vec2};
}

#[allow(warnings, clippy::all)]
mod ldtk {
    include!(concat!(env!("OUT_DIR"), "/ldtk.rs"));
}

use ldtk::{LdtkJson, Type};
use std::{env, fs, path::Path, process::Command};

/// Each kind with what its projects call its characters. The first stands wherever a project has nothing.
const KINDS: [(&str, &str); 4] = [
    ("strategy", ".floor #wall Rresource Bbase"),
    ("zelda", ".floor wwall gdoor +key 1enemy_quick 2enemy 3enemy_slow Aplayer _opening"),
    ("dungeon", "0floor 1wall 2treasure 3enemy 4door #void +passage Splayer Ggoal"),
    ("platformer", "-air Xground Bbrick =platform ^spike ~lava Eenemy ocoin Pplayer Fflag"),
];

fn main() {
    let program = env::args_os().nth(1).expect("the argument is the path of levelforge");
    let levelforge = |arguments: &[&str]| {
        let output = Command::new(&program).args(arguments).output().unwrap();
        assert!(output.status.success(), "{arguments:?}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    };
    let folder = env::temp_dir().join(format!("ldtk-reader-{}", std::process::id()));
    fs::create_dir(&folder).unwrap();
    for (kind, names) in KINDS {
        let file = format!("{}/../../tests/fixtures/formats/v1/{kind}.ron", env!("CARGO_MANIFEST_DIR"));
        let convert = |file: &str, format| levelforge(&["convert", kind, file, "--format", format]);
        let text = convert(&file, "text");
        let project: LdtkJson = serde_json::from_str(&convert(&file, "ldtk")).unwrap();
        assert_eq!(draw(&project, names), text, "{kind}");

        let saved = folder.join("game.ldtk");
        save_apart(project, &saved);
        assert_eq!(convert(saved.to_str().unwrap(), "text"), text, "{kind}");
        println!("{kind}: read and written again by the types of bevy_ecs_ldtk");
    }
    fs::remove_dir_all(folder).unwrap();
}

fn draw(project: &LdtkJson, names: &str) -> String {
    let symbol = |name: &str| names.split(' ').find(|entry| entry[1..] == *name).expect(name).as_bytes()[0];
    let (level, cell) = (&project.levels[0], project.default_grid_size);
    let width = (level.px_wid / cell) as usize;
    let mut tiles = vec![names.as_bytes()[0]; width * (level.px_hei / cell) as usize];
    for layer in level.layer_instances.iter().flatten().rev() {
        let definition = project.defs.layers.iter().find(|it| it.uid == layer.layer_def_uid).unwrap();
        assert_eq!(layer.layer_instance_type, definition.purple_type);
        assert_eq!(layer.layer_instance_type == Type::IntGrid, layer.int_grid_csv.len() == tiles.len());
        for (index, &value) in layer.int_grid_csv.iter().enumerate().filter(|&(_, &value)| value != 0) {
            let value = definition.int_grid_values.iter().find(|it| it.value == value).unwrap();
            tiles[index] = symbol(value.identifier.as_ref().unwrap());
        }
        for entity in &layer.entity_instances {
            let definition = project.defs.entities.iter().find(|it| it.uid == entity.def_uid).unwrap();
            assert_eq!((&entity.identifier, entity.px), (&definition.identifier, entity.grid * cell));
            tiles[entity.grid.y as usize * width + entity.grid.x as usize] = symbol(&entity.identifier);
        }
    }
    tiles.chunks(width).map(|row| format!("{}\n", String::from_utf8_lossy(row))).collect()
}

fn save_apart(mut project: LdtkJson, file: &Path) {
    let level = &mut project.levels[0];
    fs::write(file.with_file_name("level.ldtkl"), serde_json::to_string(level).unwrap()).unwrap();
    (level.layer_instances, level.external_rel_path) = (None, Some("level.ldtkl".into()));
    project.external_levels = true;
    fs::write(file, serde_json::to_string_pretty(&project).unwrap()).unwrap();
}
