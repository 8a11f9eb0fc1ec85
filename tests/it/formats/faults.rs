use super::sketch::{ROOM, Sketch, assert_refused, document};
use bevy_levelforge::formats;
use std::fs;

#[test]
fn a_refused_level_leaves_the_old_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("room.txt");
    formats::write(&path, &document(ROOM)).unwrap();
    assert_refused(formats::write(&path, &document("?")), &["room.txt", "unknown tile"]);
    assert_eq!(fs::read_to_string(&path).unwrap(), ROOM);
}

#[test]
fn what_is_not_a_file_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let name = folder.path().to_str().unwrap();
    assert_refused(formats::read::<Sketch>(folder.path(), None), &[name]);
    assert_refused(formats::read::<Sketch>(folder.path().join("gone.txt"), None), &["gone.txt"]);
    fs::write(folder.path().join("a.tmx"), super::tiled::map(1, 1, r#"<tileset firstgid="9" source="."/>"#)).unwrap();
    assert_refused(formats::read::<Sketch>(folder.path().join("a.tmx"), None), &["not a regular file", "a.tmx"]);
}
