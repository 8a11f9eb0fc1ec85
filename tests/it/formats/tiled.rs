use super::{
    round_trips::sketches,
    sketch::{ROOM, assert_refused, decode_among, document},
};
use crate::support::seeded;
use base64::{Engine, prelude::BASE64_STANDARD};
use bevy_levelforge::{formats, level::Error};
use flate2::{
    Compression,
    read::{GzEncoder, ZlibEncoder},
};
use proptest::prelude::*;
use std::{fs, io::Read};

/// Floor, wall, player and enemy are 1 to 4.
pub const TILESET: &str = r#"<tileset firstgid="1" name="Cave">
    <tile id="0" type="floor"/><tile id="1" class="Wall"/><tile id="2" type="Player"/><tile id="3" type="EnemyQuick"/>
    </tileset>"#;

pub fn map(width: usize, height: usize, contents: &str) -> String {
    let size = format!(r#"width="{width}" height="{height}" tilewidth="16" tileheight="16""#);
    format!("<map orientation=\"orthogonal\" {size}>{TILESET}\n{contents}</map>")
}

/// A layer of 3 by 2 tiles.
fn layer(name: &str, ids: &str) -> String {
    format!(r#"<layer name="{name}" width="3" height="2"><data encoding="csv">{ids}</data></layer>"#)
}

/// The `data` element of some tiles, in each encoding.
pub fn encodings(ids: &[u32]) -> [String; 6] {
    let bytes: Vec<u8> = ids.iter().flat_map(|id| id.to_le_bytes()).collect();
    let packed = |compression: &str, stream: &mut dyn Read| {
        let mut packed = Vec::new();
        stream.read_to_end(&mut packed).unwrap();
        format!("<data encoding=\"base64\" {compression}>\n   {}\n  </data>", BASE64_STANDARD.encode(packed))
    };
    let zstd = ruzstd::encoding::compress_to_vec(&bytes[..], ruzstd::encoding::CompressionLevel::Fastest);
    [
        format!("<data>{}</data>", ids.iter().map(|id| format!("<tile gid=\"{id}\"/>")).collect::<String>()),
        format!("<data encoding=\"csv\">{}</data>", ids.iter().map(u32::to_string).collect::<Vec<_>>().join(",\n")),
        packed("", &mut &bytes[..]),
        packed("compression=\"gzip\"", &mut GzEncoder::new(&bytes[..], Compression::fast())),
        packed("compression=\"zlib\"", &mut ZlibEncoder::new(&bytes[..], Compression::fast())),
        packed("compression=\"zstd\"", &mut &zstd[..]),
    ]
}

fn read(aliases: &str, contents: &str) -> Result<String, Error> {
    decode_among(aliases, &[("a.tmx", &map(3, 2, contents))])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn every_encoding_is_read_with_any_flips(cells in prop::array::uniform6((0..5u32, 0..16u32))) {
        let ids = cells.map(|(id, flips)| id | flips << 28);
        let mut expected: String = cells.iter().map(|&(id, _)| b"..#@e"[id as usize] as char).collect();
        expected.insert(3, '\n');
        for data in encodings(&ids) {
            let level = read("", &format!("<layer width=\"3\" height=\"2\">{data}</layer>")).unwrap();
            prop_assert_eq!(level.trim_end(), &expected);
        }
    }

    #[test]
    fn the_tiled_crate_reads_what_is_written(document in sketches()) {
        let folder = tempfile::tempdir().unwrap();
        formats::write(folder.path().join("a.tmx"), &document).unwrap();
        let map = ::tiled::Loader::new().load_tmx_map(folder.path().join("a.tmx")).unwrap();
        let tiles = document.rules.tiles.tiles();
        prop_assert_eq!((map.width as usize, map.height as usize), (document.level.width(), document.level.height()));
        let layer = map.get_layer(0).unwrap().as_tile_layer().unwrap();
        for (pos, &symbol) in document.level.iter() {
            prop_assert_eq!(tiles[layer.get_tile(pos.x as i32, pos.y as i32).unwrap().id() as usize].symbol, symbol);
        }

        let image = map.tilesets()[0].image.as_ref().unwrap();
        let file = png::Decoder::new(std::io::Cursor::new(fs::read(&image.source).unwrap())).read_info().unwrap();
        prop_assert_eq!(file.info().size(), (image.width as u32, image.height as u32));

        // Whatever the tiles are called, their names arrive as the text of the one property.
        prop_assert_eq!(map.properties.len(), 1);
        let ::tiled::PropertyValue::StringValue(notes) = &map.properties["levelforge"] else { panic!("not a string") };
        let notes: serde_json::Value = serde_json::from_str(notes).unwrap();
        prop_assert_eq!(&notes["rules"]["tiles"], &serde_json::to_value(tiles).unwrap());
    }
}

#[test]
fn a_repainted_tileset_image_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    formats::write(folder.path().join("a.tmx"), &document(ROOM)).unwrap();
    let mut files = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path());
    let image = files.find(|file| file.extension().unwrap() == "png").unwrap();
    fs::write(&image, "mine").unwrap();
    formats::write(folder.path().join("b.tmx"), &document(ROOM)).unwrap();
    assert_eq!(fs::read(image).unwrap(), b"mine");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn higher_layers_cover_lower_ones_but_floor_hides_no_thing() {
    let layers = [layer("Low", "2,2,3,2,0,0"), format!("<group name=\"G\">{}</group>", layer("High", "0,1,1,4,0,2"))];
    assert_eq!(read("", &layers.concat()).unwrap(), "#.@\ne.#\n");
    assert_eq!(read(r#""G:*": "ignore""#, &layers.concat()).unwrap(), "##@\n#..\n");
}

#[test]
fn aliases_go_from_the_most_specific_to_the_least() {
    let tiles = layer("Ground", "2,11,12,13,30,4");
    let aliases = r#""0-19": "wall", "11": "spike", "Cave:12": "=", "*": "ignore", "enemy quick": "player""#;
    assert_eq!(read(aliases, &tiles).unwrap(), "##^\n=.@\n");
    assert_eq!(read(r#""0-99": "floor""#, &tiles).unwrap(), "#..\n..e\n");
    assert_refused(read("", &tiles), &["a.tmx: line 4", "at (1, 0): tile 10 of `Cave`", "\"Cave:10\""]);
}

#[test]
fn objects_become_tiles() {
    let objects = |objects: &str| read("", &format!("<objectgroup name=\"Things\">{objects}</objectgroup>"));
    assert_eq!(objects(r#"<object gid="3" x="16" y="16" width="16" height="16"/>"#).unwrap(), ".@.\n...\n");
    assert_eq!(objects(r#"<object name="player" x="40,5" y="20"><point/></object>"#).unwrap(), "...\n..@\n");
    assert_eq!(objects(r#"<object type="player" x="-4" y="0" width="24" height="32"/>"#).unwrap(), "...\n@..\n");
    assert_eq!(objects(r#"<object class="Solid" x="15" y="1" width="99" height="16"/>"#).unwrap(), ".##\n...\n");
    assert_eq!(objects(r#"<object type="wall" x="32" width="32" height="16" rotation="90"/>"#).unwrap(), ".#.\n.#.\n");
    assert_eq!(objects(r#"<object x="0" y="0"><text>Hello</text></object>"#).unwrap(), "...\n...\n");
    assert_refused(objects(r#"<object type="Goblin"/>"#), &["`Goblin` of `Things` is unknown"]);
    assert_refused(objects(r#"<object type="player" x="-1"/>"#), &["outside"]);
    assert_refused(objects(r#"<object type="wall"><polygon points="0,0 9,9 0,9"/></object>"#), &["polygons"]);
    assert_refused(objects(r#"<object type="wall" x="NaN"/>"#), &["x=\"NaN\" is not a finite number"]);
}

#[test]
fn tilesets_and_templates_may_be_files_of_their_own() {
    let contents = format!(
        r#"<tileset firstgid="20" source="sets\more.tsj"/><tileset firstgid="10" source="./sets/traps.tsx"/>{}
           <objectgroup offsety="16"><object template="sets/hero.tx" x="32" y="16"/></objectgroup>"#,
        layer("Ground", "2,11,20,0,0,0")
    );
    let map = map(3, 2, &contents);
    let files = [
        ("maps/a.tmx", &*map),
        ("maps/sets/more.tsj", r#"{"name": "More", "tiles": [{"id": 0, "type": "platform"}]}"#),
        ("maps/sets/hero.tx", r#"<template><tileset firstgid="1" source="traps.tsx"/><object gid="6"/></template>"#),
        ("maps/sets/traps.tsx", r#"<tileset name="Traps"><tile id="1" type="spike"/></tileset>"#),
    ];
    assert_eq!(decode_among(r#""Traps:5": "player""#, &files).unwrap(), "#^=\n..@\n");
    assert_refused(decode_among("", &files[..3]), &["traps.tsx", "maps/a.tmx refers to it"]);
}

#[test]
fn an_infinite_map_is_cut_to_what_is_painted() {
    let chunks = r#"<layer width="9" height="9"><data encoding="csv">
        <chunk x="-2" y="-2" width="2" height="2">0,0,0,2</chunk><chunk x="0" y="0" width="2" height="2">0,3,0,0</chunk>
        </data></layer><layer width="9" height="9"><data encoding="csv"/></layer>"#;
    let map = map(9, 9, chunks).replace("<map ", "<map infinite=\"1\" ");
    assert_eq!(decode_among("", &[("a.xml", &map)]).unwrap(), "#..\n..@\n");
}

#[test]
fn maps_that_cannot_be_read_say_why() {
    assert_refused(read("", &layer("A", "1,1,1")), &["calls for 6 tiles, but it has 3"]);
    assert_refused(read("", &layer("A", "")), &["calls for 6 tiles, but it has 0"]);
    assert_refused(read("", &layer("A", "1,1,1,1,1,x")), &["`x` is not a tile id"]);
    assert_refused(read("", &layer("A", "1").replace("csv", "base32")), &["base32"]);
    let whole = map(3, 2, &layer("A", "1,1,1,1,1,1"));
    assert_refused(decode_among("", &[("a.tmx", &whole.replace("orthogonal", "hexagonal"))]), &["hexagonal"]);
    assert_refused(decode_among("", &[("a.tmx", &whole.replace("</map>", ""))]), &["ends before </map>"]);
    assert_refused(decode_among("", &[("a.tmj", "{\"tiledversion\": \"1.10\"}")]), &[".tmx"]);
}
