use super::sketch::{Rules, Sketch, assert_refused, reader};
use bevy_levelforge::{
    formats::{self, Reader},
    level::Error,
};
use std::{fs, path::Path};

fn text(reader: &Reader<Sketch>, text: &str) -> Result<String, Error> {
    let document =
        reader.decode(text.as_bytes(), Path::new("a.txt"), &mut |_| unreachable!("text refers to nothing"))?;
    Ok(document.level.to_string())
}

#[test]
fn rules_come_from_a_name_or_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("moon.JSON");
    fs::write(&file, "\u{FEFF}{\"version\": 1, \"kind\": \"sketch\", \"rules\": {\"gravity\": 1.6}}").unwrap();
    assert_eq!(formats::read_rules::<Sketch>(&file).unwrap().gravity, 1.6);
    assert_eq!(*formats::read_rules::<Sketch>("Default").unwrap(), Rules::default());
    assert_eq!(reader("rules: (gravity: 2)").unwrap().rules().gravity, 2.0);
    assert_refused(formats::read_rules::<Sketch>("mars"), &["`mars` is neither a file nor one of: default"]);
}

#[test]
fn mistakes_in_a_rules_file_are_named() {
    assert_refused(reader("rules: (gravety: 2)"), &["rules.ron: line 1", "gravety"]);
    assert_refused(reader("base: \"mars\""), &["rules.ron", "mars", "default"]);
    assert_refused(reader("base: \"default\", rules: ()"), &["not both"]);
    assert_refused(reader("aliases: {\"1\": \"wal\"}"), &["`wal` is not a tile", "floor, wall"]);
    assert_refused(reader("aliases: {\"9-1\": \"wall\"}"), &["9-1", "backwards"]);
    let twice = "rules: (tiles: [(symbol: 'a', meaning: Open), (symbol: 'a', meaning: Solid)])";
    assert_refused(reader(twice), &["rules.ron", "twice"]);
}

#[test]
fn characters_stand_for_tiles_by_symbol_name_or_meaning() {
    let reader = reader("characters: {'X': \"#\", ' ': \"floor\", 'e': \"Hazard\"}").unwrap();
    assert_eq!(text(&reader, " X@e \n     \n").unwrap(), ".#@^.\n.....\n");
}

#[test]
fn a_vglc_legend_translates_by_properties() {
    let legend = r##"{"tiles": {
        "X": ["solid", "ground"], "-": ["passable", "empty"], "T": ["solid", "passable", "platform"],
        "H": ["solid", "damaging"], "E": ["enemy", "damaging", "hazard"], "B": ["solid", "hazard"],
        "o": ["collectable", "passable"], "#": ["passable", "ladder"], ".": ["weather"]
    }}"##;
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("game.json");
    fs::write(&file, legend).unwrap();
    for reader in [Reader::new(None).with_legend(&file).unwrap(), Reader::open(&file).unwrap()] {
        assert_eq!(text(&reader, "X-THEBo#").unwrap(), "#.=^e#..\n");
        assert_refused(text(&reader, "X."), &["line 1, column 2", "weather", "characters"]);
    }
}
