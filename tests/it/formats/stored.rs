//! The crate's own files. Those in `tests/fixtures/formats` must open in every later release.

use super::{
    round_trips::round_trip,
    sketch::{ROOM, Rules, Sketch, assert_refused, decode, document},
};
use crate::support::fixture;
use bevy_levelforge::{
    formats::{self, Document, Format},
    kinds::{dungeon::Dungeon, physics::Physics, platformer::Platformer, strategy::Strategy, zelda::Zelda},
    level::{Kind, Model, Pos, Request},
};
use std::{path::Path, sync::Arc};

/// A tiny model of each kind that has one.
pub const MODELS: [&str; 4] = [
    "neural/transformer-v1.safetensors",
    "formats/v1/zelda.safetensors",
    "platformer/model-v1.safetensors",
    "formats/v1/physics.safetensors",
];

fn version_1_opens<K: Kind>() {
    let read = |extension| formats::read::<K>(fixture(&format!("formats/v1/{}.{extension}", K::NAME)), None).unwrap();
    let document = read("ron");
    assert_eq!(read("json"), document);
    assert_eq!(document.origin.as_ref().unwrap().seed, 1);
    assert!(document.proof.is_some());
    let proved = Document::from(document.clone().prove().unwrap());
    assert_eq!((&proved.level, &proved.origin), (&document.level, &document.origin));

    for &format in Format::ALL.iter().filter(|&&format| format != Format::Png && format.require::<K>().is_ok()) {
        let copy = round_trip(&document, format, Some(document.rules.clone()));
        assert_eq!(copy.level, document.level, "{format}");
    }
}

#[test]
fn version_1_levels_open_and_survive_every_format() {
    version_1_opens::<Strategy>();
    version_1_opens::<Zelda>();
    version_1_opens::<Dungeon>();
    version_1_opens::<Platformer>();
    version_1_opens::<Physics>();
}

#[test]
fn version_1_notes_in_editors_files_open() {
    let read =
        |extension| formats::read::<Strategy>(fixture(&format!("formats/v1/strategy.{extension}")), None).unwrap();
    let mut expected = read("ron");
    assert_ne!(expected.rules, Arc::default());
    expected.proof = None;
    assert_eq!(read("tmx"), expected);
    assert_eq!(read("ldtk"), expected);
}

#[test]
fn version_1_rules_open() {
    let reader = formats::Reader::<Zelda>::open(fixture("formats/v1/rules.ron")).unwrap();
    let text = |document| String::from_utf8(formats::encode(&document, Format::Text).unwrap()).unwrap();
    let room = "wwwww\nwA.+w\nw.wgw\nwwwww\n";
    assert_eq!(text(reader.read(fixture("formats/v1/room.txt")).unwrap()), room);
    assert_eq!(text(reader.read(fixture("formats/v1/room.tmx")).unwrap()), room);
}

#[test]
fn version_1_models_open_and_sample() {
    fn samples<K: Kind>(name: &str, rules: &str) {
        let request = |seed| {
            Request::<K>::seed(seed).rules(K::rules_named(rules).unwrap()).model(Model::load(fixture(name)).unwrap())
        };
        assert_ne!(request(1).sample_raw().unwrap(), request(2).sample_raw().unwrap(), "{name}");
    }
    let [strategy, zelda, platformer, physics] = MODELS;
    samples::<Strategy>(strategy, "default");
    samples::<Zelda>(zelda, "default");
    samples::<Platformer>(platformer, "dungeongrams");
    samples::<Physics>(physics, "default");
}

#[test]
fn another_version_or_kind_is_named_before_any_other_fault() {
    assert_refused(decode("a.ron", "(version: 2, kind: \"sketch\", floors: [Up(1)])"), &["format version 2"]);
    assert_refused(decode("a.json", r#"{"level": {}, "version": 1, "kind": "physics"}"#), &["`physics`, not `sketch`"]);
    assert_refused(decode("a.json", r#"{"kind": "sketch", "level": ["."]}"#), &["version"]);
    let map = formats::encode(&document(ROOM), Format::Tmx).unwrap();
    assert_refused(formats::decode::<Zelda>(&map, Path::new("a.tmx"), None), &["`sketch`, not `zelda`"]);
}

#[test]
fn a_stored_proof_is_replayed_but_not_trusted() {
    let with_proof = |level, x| {
        let mut document = document(level);
        document.proof = Some(Pos::new(x, 0));
        document.prove().map(|proved| proved.proof().x).map_err(|flaw| flaw.code)
    };
    assert_eq!(with_proof("@.@", 2), Ok(2));
    assert_eq!(with_proof("@.@", 1), Ok(0));
    assert_eq!(with_proof("...", 0), Err("no_player"));
}

#[test]
fn given_rules_replace_stored_ones() {
    let moon = Arc::new(Rules { gravity: 1.6, ..Rules::default() });
    for format in [Format::Ron, Format::Json, Format::Tmx, Format::Ldtk] {
        assert_eq!(round_trip(&document(ROOM), format, Some(moon.clone())).rules, moon);
    }
}

#[test]
fn formats_are_found_by_name_and_refused_where_they_do_not_fit() {
    assert_eq!((Format::default_for::<Sketch>(), Format::default_for::<Physics>()), (Format::Text, Format::Xml));
    assert_eq!("LDtk".parse(), Ok(Format::Ldtk));
    assert_refused("svg".parse::<Format>(), &["svg", "text, xml"]);
    assert_refused(Format::Tmx.require::<Physics>(), &["physics", "xml, ron, json, png"]);
    assert_refused(formats::encode(&document(ROOM), Format::Xml), &["sketch", "xml"]);
    assert_refused(formats::write("room.svg", &document(ROOM)), &["room.svg", "txt"]);
    assert_refused(decode("a.png", formats::encode(&document(ROOM), Format::Png).unwrap()), &["a.png", "picture"]);
}
