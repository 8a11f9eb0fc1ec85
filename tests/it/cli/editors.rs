//! Files from Tiled, LDtk and the VGLC wherever the program takes levels.

use super::Desk;
use crate::support::reference;
use bevy_levelforge::level::Model;
use serde_json::Value;
use std::fs;

#[test]
fn every_grid_kind_is_written_and_checked_in_both_editors_formats() {
    let desk = Desk::new();
    for (kind, generator) in [("strategy", "fins"), ("zelda", "search"), ("dungeon", "dungeon"), ("platformer", "walk")]
    {
        let generate = format!("generate {kind} --generator {generator}");
        let text = desk.output(&generate);
        for format in ["tmx", "ldtk"] {
            desk.output(&format!("{generate} --format {format} --out ."));
            let file = format!("{kind}-0.{format}");
            assert_eq!(desk.output(&format!("check {kind} {file}")), format!("{file}: playable\n"));
            assert_eq!(desk.output(&format!("convert {kind} {file} --format text")), text);
        }
    }
}

#[test]
fn examples_teach_the_same_in_any_format() {
    for (kind, generator, settings) in [
        ("strategy", "fins", "--preset quick --set steps=2"),
        ("zelda", "search", "--preset quick --set method=baseline --set steps=2"),
        ("platformer", "walk", "--set iterations=100"),
    ] {
        let desk = Desk::new();
        desk.output(&format!("generate {kind} --generator {generator} --count 3 --out text"));
        let files: Vec<_> = desk.files("text").iter().map(|name| format!("text/{name}")).collect();
        let [text, tmx, ldtk] = ["text", "tmx", "ldtk"].map(|format| {
            desk.output(&format!("convert {kind} {} --format {format} --out {format} --overwrite", files.join(" ")));
            desk.output(&format!("train {kind} --from {format} --out model --overwrite --device cpu {settings}"));
            Model::load(desk.path("model")).unwrap().checksum()
        });
        assert_eq!([tmx, ldtk], [text; 2], "{kind}");
    }
}

#[test]
fn segments_may_come_from_editors_and_a_list_from_a_spreadsheet() {
    let desk = Desk::new();
    desk.write("flat.txt", "---\n---\n---\n---\nXXX\n");
    desk.write("pipe.txt", "---\n---\n--<\n--[\nXXX\n");
    desk.output("convert platformer pipe.txt --rules mario --format tmx --out .");
    desk.output("convert platformer flat.txt --rules mario --format ldtk --out .");
    assert_eq!(desk.output("link pipe.tmx flat.ldtk"), "-------\n-------\n--<>---\n--[]---\nXXXXXXX\n");

    let list = "\u{FEFF}\"pipe.tmx\"\tflat.ldtk \t\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    fs::write(desk.path("pairs.tsv"), list.collect::<Vec<_>>()).unwrap();
    let expected =
        r#"{"linked":true,"linkers":[["X]>--"]],"rows":["-------","-------","--<>---","--[]---","XXXXXXX"]}"#;
    assert_eq!(desk.output("link --pairs pairs.tsv --rules mario --json").trim_end(), expected);
    desk.write("pairs.tsv", "\n");
    desk.assert_refused("link --pairs pairs.tsv --json", "pairs.tsv: the list has no pairs");
}

#[test]
#[ignore = "needs reference data"]
fn the_vglcs_mario_levels_become_levels_under_the_default_rules() {
    let desk = Desk::new();
    let solid = "XS?Q<>[]Bb".chars().map(|symbol| format!(r#""{symbol}": ["solid"], "#)).collect::<String>();
    let others =
        r#""-": ["passable", "empty"], "E": ["enemy", "damaging", "hazard"], "o": ["collectable", "passable"]"#;
    desk.write("smb/smb.json", &format!(r#"{{"tiles": {{{solid}{others}}}}}"#));
    let levels: Vec<Value> =
        serde_json::from_slice(&fs::read(reference("linking/mario/training.json")).unwrap()).unwrap();
    for (index, level) in levels.iter().enumerate() {
        let text: String =
            level["rows"].as_array().unwrap().iter().flat_map(|row| [row.as_str().unwrap(), "\n"]).collect();
        desk.write(&format!("smb/{index}.txt"), &text);
        let read = desk.output(&format!("convert platformer smb/{index}.txt --legend smb/smb.json --format text"));
        assert_eq!(read, text.replace(['S', '?', 'Q', '<', '>', '[', ']', 'b'], "X"));
    }
    let run = desk.run("train platformer --from smb --out model --set iterations=300");
    assert!(run.status == 0 && run.stderr.contains("8 levels"), "{run:?}");
    assert_eq!(desk.feed("check platformer -", &desk.output("generate platformer --model model")).status, 0);
}
