//! Files as editors and other systems really save them.

use super::sketch::{ROOM, Sketch, assert_refused, decode, document};
use bevy_levelforge::{
    formats::{self, Format},
    kinds::{dungeon::Dungeon, physics::Physics},
};
use std::{fs, path::Path};

fn ways_to_save(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let mut ways = vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
    ];
    ways.extend(
        [
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', "\r\r\n"),
            text.replace('\n', " \t\n"),
            text.replace('\n', "\n  "),
            text.trim_end().to_owned(),
            format!("\n \n{text}\n\n"),
            format!("{text}\u{1A}"),
            marked,
        ]
        .map(String::into_bytes),
    );
    ways
}

#[test]
fn every_format_is_read_however_it_was_saved_and_named() {
    for format in [Format::Text, Format::Ron, Format::Json, Format::Tmx, Format::Ldtk] {
        let text = String::from_utf8(formats::encode(&document(ROOM), format).unwrap()).unwrap();
        for (way, bytes) in ways_to_save(&text).iter().enumerate() {
            for name in [&format!("ROOM.{}", format.extension().to_uppercase()), "room", "room.dat"] {
                assert_eq!(decode(name, bytes).as_deref(), Ok(ROOM), "{format}, way {way}");
            }
        }
    }
}

#[test]
fn science_birds_xml_is_read_however_it_was_saved() {
    let text = "<?xml version=\"1.0\" encoding=\"utf-16\"?>\n<Level width=\"2\">\n<GameObjects>\n\
                <Pig type=\"BasicSmall\" x=\"1,5\" y=\"-3.25\"/>\n</GameObjects>\n</Level>\n";
    for bytes in ways_to_save(text) {
        let level = formats::decode::<Physics>(&bytes, Path::new("TOWER.XML"), None).unwrap().level;
        assert_eq!((level.bodies[0].x, level.bodies[0].y), (1.5, -3.25));
    }
}

#[test]
fn paths_may_have_spaces_accents_and_hashes() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["mes niveaux/salle é #1.TXT", "a.json#b/c.Tmx", "ü.ldtk"] {
        let path = folder.path().join(name);
        formats::write(&path, &document(ROOM)).unwrap();
        assert_eq!(formats::read::<Sketch>(&path, None).unwrap(), document(ROOM));
    }
}

#[test]
fn mistakes_are_placed_in_the_file_as_it_was_saved() {
    assert_refused(decode("a.txt", "\r\n\r\n  ###\r\n  #é#\r\n"), &["a.txt: line 4, column 4: unknown tile 'é'"]);
    assert_refused(decode("a.txt", "\n###\n##\n"), &["line 3, column 3", "2 tiles, but the first has 3"]);
    assert_refused(decode("a.txt", "###\n\n###\n"), &["line 2", "empty line inside"]);
    assert_refused(decode("a.txt", b"##\n#\xE9\n"), &["line 2, column 2", "0xE9", "UTF-8"]);
    assert_refused(decode("a.txt", b"\xFF\xFE#\0#"), &["UTF-16", "cut short"]);
    assert_refused(decode("a.txt", " \n"), &["no tiles"]);
    let json = "{\"version\": 1, \"kind\": \"sketch\",\n \"level\": [\"##\", \"#x\"]}";
    assert_refused(decode("a.json", json), &["line 2, column 20: unknown tile 'x'"]);
    assert_refused(decode("a.json", json.replace("#x", "#")), &["line 2", "grid row 2"]);
    assert_refused(decode("a.json", "{\"kind\": \"éé\" x"), &["line 1, column 15"]);
    assert_refused(decode("a.json", "{\"version\": NaN, "), &["line 1, column 13: `NaN` is not JSON"]);
    assert_refused(decode("a.ron", "\n"), &["a.ron", "the file is empty"]);
    assert_refused(decode("a.ron", "(version: 1, kind: \"sketch\",\n levle: [])"), &["line 2", "levle"]);
}

#[test]
fn a_kinds_own_errors_are_placed_in_the_file() {
    let two_starts = "\n\n  #####\n  #S0S#\n  #####\n";
    let read = formats::decode::<Dungeon>(two_starts.as_bytes(), Path::new("a.txt"), None);
    assert_refused(read, &["line 4, column 6", "second start"]);
}

#[test]
fn old_edd_rooms_write_a_door_as_5() {
    let read = |text: &str| formats::decode::<Dungeon>(text.as_bytes(), Path::new("room.map"), None).unwrap();
    assert_eq!(read("050\n010\n023\n"), read("040\n010\n023\n"));
    assert_refused(decode("room.map", "5"), &["unknown tile '5'"]);
}

#[test]
#[ignore = "needs reference data"]
fn the_edd_teams_own_rooms_are_read() {
    for name in ["3x3noroom", "4x4", "10x10corners", "16x16generated"] {
        let path = crate::support::reference(&format!("dungeon/samples/{name}.map"));
        let room = formats::encode(&formats::read::<Dungeon>(&path, None).unwrap(), Format::Text).unwrap();
        let digits = |text: &str| text.split_whitespace().collect::<String>();
        assert_eq!(
            digits(str::from_utf8(&room).unwrap()),
            digits(&fs::read_to_string(path).unwrap()).replace('5', "4")
        );
    }
}
