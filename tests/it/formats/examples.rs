use super::sketch::{ROOM, Sketch, assert_refused, document};
use bevy_levelforge::{formats, level::Error};
use std::{fs, path::Path};

fn names(folder: &Path) -> Result<Vec<String>, Error> {
    let examples = formats::read_examples::<Sketch>(folder, None)?;
    Ok(examples.iter().map(|example| Path::new(&example.name).file_name().unwrap().to_str().unwrap().into()).collect())
}

#[test]
fn levels_come_in_name_order_and_strays_are_skipped() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for name in ["e.ldtk", "b.TMX", "a.txt", "d.json", "c.ron", "picture.png", "old/f.txt", ".hidden.txt"] {
        formats::write(folder.join(name), &document(ROOM)).unwrap();
    }
    for (name, contents) in [
        ("README.txt", &b"These are the rooms\nof my game.\n"[..]),
        ("LISEZMOI.txt", b"Les salles pr\xE9f\xE9r\xE9es\n"),
        ("LICENSE", b"Do as you like.\n"),
        ("empty.txt", b""),
        ("Thumbs.db", b"\xD0\xCF\x11"),
        ("settings.json", b"{\"volume\": 3}"),
        ("rules.ron", b"(version: 1, kind: \"sketch\")"),
        ("a.txt~", ROOM.as_bytes()),
        ("a.txt.bak", ROOM.as_bytes()),
    ] {
        fs::write(folder.join(name), contents).unwrap();
    }
    assert_eq!(names(folder).unwrap(), ["a.txt", "b.TMX", "c.ron", "d.json", "e.ldtk"]);
    assert_eq!(names(&folder.join("c.ron")).unwrap(), ["c.ron"]);
}

#[test]
fn a_level_with_a_mistake_is_not_a_stray() {
    for (name, contents) in
        [("b.txt", "####\n#x#\n"), ("b.txt", "wwww\nw++w\n"), ("b.ron", "(level: [\"#\""), ("b.tmx", "")]
    {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.txt"), ROOM).unwrap();
        fs::write(folder.path().join(name), contents).unwrap();
        assert_refused(names(folder.path()), &[name, "line "]);
    }
}

#[test]
fn a_folder_without_levels_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(names(folder.path()), &["no sketch levels"]);
    assert_refused(names(&folder.path().join("missing")), &["missing"]);
}

#[test]
fn a_vglc_legend_in_the_folder_is_used() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.txt"), "--\nXX\n").unwrap();
    fs::write(folder.path().join("game.json"), r#"{"tiles": {"X": ["solid"], "-": ["empty"]}}"#).unwrap();
    let examples = formats::read_examples::<Sketch>(folder.path(), None).unwrap();
    assert_eq!(examples.iter().map(|example| example.level.to_string()).collect::<Vec<_>>(), ["..\n##\n"]);
}
