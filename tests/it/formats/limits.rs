use super::{
    sketch::{ROOM, Rules, Sketch, assert_refused, decode, decode_among, document, reader},
    tiled::{encodings, map},
};
use base64::{Engine, prelude::BASE64_STANDARD};
use bevy_levelforge::{
    formats::{self, Document, Format, MAX_FILE_BYTES},
    kinds::physics::{self, Body, Physics, Piece},
    level::{Grid, Size},
};
use std::fs;

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.txt");
    fs::File::create(&path).unwrap().set_len(MAX_FILE_BYTES + 1).unwrap();
    assert_refused(formats::read::<Sketch>(&path, None), &["huge.txt", "32 MiB"]);
    assert_refused(formats::read_rules::<Sketch>(&path), &["huge.txt", "32 MiB"]);
    assert_refused(decode("a.ron", vec![0; MAX_FILE_BYTES as usize + 1]), &["32 MiB"]);
}

#[test]
fn a_huge_grid_is_refused() {
    assert_refused(decode("a.txt", "#".repeat(Size::MAX_TILES + 1)), &["more than 4194304 tiles"]);
    assert_refused(decode("a.tmx", map(usize::MAX, usize::MAX, "")), &["4194304 tiles"]);
    let far_apart = r#"<layer><data encoding="csv"><chunk x="-2000000000" width="1" height="1">1</chunk>
        <chunk x="2000000000" width="1" height="1">1</chunk></data></layer>"#;
    assert_refused(decode("a.tmx", map(1, 1, far_apart).replace("<map ", "<map infinite=\"1\" ")), &["4194304 tiles"]);
}

#[test]
fn a_huge_legend_is_refused() {
    let tiles = |count| ('\u{4E00}'..).take(count).map(|symbol| format!("(symbol: '{symbol}', meaning: Open),"));
    let rules = |count| reader(&format!("rules: (tiles: [{}])", tiles(count).collect::<String>()));
    assert_eq!(rules(256).unwrap().rules().tiles.tiles().len(), 256);
    assert_refused(rules(257), &["rules.ron", "more than 256 tiles"]);
}

#[test]
fn what_could_not_be_read_back_is_not_written() {
    let crowd = Document::<Sketch>::new(Grid::filled(Size::new(500, 500), 'e'), Rules::default());
    assert_refused(formats::encode(&crowd, Format::Ldtk), &["32 MiB"]);
    assert_refused(formats::encode(&document("#?"), Format::Tmx), &["unknown tile '?'"]);
    let empty = Document::<Sketch>::new(Grid::filled(Size::new(0, 3), '.'), Rules::default());
    assert_refused(formats::encode(&empty, Format::Text), &["0x3"]);
    let mut heap = Document::<Physics>::new(physics::Level::default(), physics::Rules::default());
    heap.level.bodies = vec![Body::new(Piece::Tnt, 0.0, 0.0); physics::Level::MAX_BODIES];
    formats::encode(&heap, Format::Xml).unwrap();
    heap.level.bodies.push(Body::new(Piece::Tnt, 0.0, 0.0));
    assert_refused(formats::encode(&heap, Format::Xml), &["at most 1000 bodies"]);
}

#[test]
fn packed_layers_are_not_unpacked_past_their_size() {
    let read = |data: &str| decode("a.tmx", map(2, 2, &format!("<layer width=\"2\" height=\"2\">{data}</layer>")));
    for data in encodings(&[1; 4096]) {
        assert_refused(read(&data), &["more"]);
    }
    // A frame that asks for a window of 2 TiB, and fills 12 GiB of it with runs of one byte.
    let bomb = [&[0x28, 0xB5, 0x2F, 0xFD, 0, 0xF8][..], &[0x02, 0, 0x10, 1].repeat(100_000)].concat();
    let data = format!("<data encoding=\"base64\" compression=\"zstd\">{}</data>", BASE64_STANDARD.encode(bomb));
    assert_refused(read(&data), &["more than the layer's size"]);
}

#[test]
fn a_small_file_cannot_ask_for_endless_work() {
    let sheet = r#"<object type="wall" width="99999" height="99999"/>"#;
    let sheets = map(512, 512, &format!("<objectgroup>{}</objectgroup>", sheet.repeat(10_000)));
    assert_refused(decode("a.tmx", sheets), &["tiles between them"]);
    let big = format!("<tileset name=\"Big\"><!--{}--></tileset>", " ".repeat(1 << 20));
    let again_and_again = map(1, 1, &r#"<tileset firstgid="9" source="big.tsx"/>"#.repeat(10_000));
    assert_refused(decode_among("", &[("a.tmx", &again_and_again), ("big.tsx", &big)]), &["256 MiB"]);
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let deep = |text: &str| text.repeat(200_000);
    assert_refused(decode("a.tmx", map(1, 1, &deep("<group>"))), &["128 deep"]);
    assert_refused(decode("a.ron", format!("(extra: {}", deep("[("))), &["a.ron: line 1"]);
    assert_refused(decode("a.json", format!("{{\"extra\": {}", deep("["))), &["a.json: line 1"]);
    let field = format!("{{\"levels\": [{{\"fieldInstances\": [{{\"__value\": {}", deep("["));
    assert_refused(decode("a.ldtk", field), &["recursion limit"]);
}

#[test]
fn entities_of_a_doctype_are_not_expanded() {
    let doctype = r#"<!DOCTYPE map [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]>"#;
    assert_refused(decode("a.tmx", format!("{doctype}{}", map(1, 1, "<layer name=\"&b;\"/>"))), &["entity"]);
}

#[test]
fn numbers_that_are_not_finite_are_refused() {
    assert_refused(reader("rules: (\ngravity: NaN)"), &["rules.ron: line 2, column 10", "NaN"]);
    assert_refused(reader("rules: (gravity: -inf)"), &["infinite"]);
    assert_refused(reader("rules: (gravity: 1e39)"), &["too large"]);
    assert!(
        decode("a.json", r#"{"version": 1, "kind": "sketch", "level": ["."], "rules": {"gravity": 1e39}}"#).is_err()
    );
    let mut weightless = document(ROOM);
    weightless.rules = Rules { gravity: f32::NAN, ..Rules::default() }.into();
    assert_refused(formats::encode(&weightless, Format::Json), &["NaN"]);
}
