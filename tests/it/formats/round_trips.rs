use super::sketch::{Rules, Sketch};
use crate::support::seeded;
use bevy_levelforge::{
    formats::{self, Document, Format},
    kinds::physics::{self, Physics},
    level::{Grid, Kind, Meaning, Pos, Size, Tile},
};
use proptest::{collection, prelude::*, sample};
use std::{path::Path, sync::Arc};

/// Documents with any tiles under any names, the awkward ones included.
pub fn sketches() -> impl Strategy<Value = Document<Sketch>> {
    use Meaning::*;
    let symbol = prop_oneof![sample::select(&[' ', '"', '\\', '<', '&', '\'', '5', '(', '{'][..]), any::<char>()];
    let symbol = symbol.prop_filter("text holds it", |&symbol| !symbol.is_control() && symbol != '\u{FEFF}');
    let meaning = sample::select(&[Open, Solid, OneWay, Hazard, Player, Enemy, Key][..]);
    let name = prop_oneof!["(wall|Wall|solid|open|NaN|1|\"/><x>|]]>|&amp;|\u{FFFF}|\n|)", any::<String>()];
    let tiles = collection::btree_map(symbol, (meaning, name), 1..9);
    let cells = collection::vec(any::<sample::Index>(), 81);
    (tiles, cells, 1..10usize, 1..10usize, prop::num::f32::NORMAL).prop_map(|(tiles, cells, width, height, gravity)| {
        let tiles: Vec<_> =
            tiles.into_iter().map(|(symbol, (meaning, name))| Tile::new(symbol, meaning, name)).collect();
        let level = Grid::from_fn(Size::new(width, height), |pos| cells[pos.y * 9 + pos.x].get(&tiles).symbol);
        Document::new(level, Rules { tiles: tiles.into_iter().collect(), gravity })
    })
}

pub fn round_trip<K: Kind>(document: &Document<K>, format: Format, rules: Option<Arc<K::Rules>>) -> Document<K> {
    let bytes = formats::encode(document, format).unwrap();
    formats::decode(&bytes, Path::new(&format!("level.{}", format.extension())), rules).unwrap()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn text_keeps_the_tiles(document in sketches()) {
        prop_assert_eq!(round_trip(&document, Format::Text, Some(document.rules.clone())), document);
    }

    #[test]
    fn editors_files_keep_the_tiles_and_rules(document in sketches()) {
        for format in [Format::Tmx, Format::Ldtk] {
            prop_assert_eq!(&round_trip(&document, format, None), &document);
        }
    }

    #[test]
    fn ron_and_json_keep_everything(mut document in sketches(), proof in any::<Option<(usize, usize)>>()) {
        document.proof = proof.map(Pos::from);
        for format in [Format::Ron, Format::Json] {
            prop_assert_eq!(&round_trip(&document, format, None), &document);
        }
    }

    #[test]
    fn a_picture_keeps_its_pixels(document in sketches()) {
        let bytes = formats::encode(&document, Format::Png).unwrap();
        let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let frame = reader.next_frame(&mut pixels).unwrap();
        let picture = formats::picture::<Sketch>(&document.level, &document.rules).unwrap();
        prop_assert_eq!(frame.width as usize, picture.width());
        prop_assert!(pixels == picture.rgba());
    }

    #[test]
    fn physics_levels_keep_every_digit(places in collection::vec((-17.0..17.0f32, -3.0..30.0f32, -360.0..360.0f32), 0..20)) {
        let blocks = places.iter().map(|(x, y, turn)| {
            format!(r#"<Block type="RectFat" material="ice" x="{x}" y="{y}" rotation="{turn}"/>"#)
        });
        let xml = format!("<Level width=\"2\"><GameObjects>{}</GameObjects></Level>", blocks.collect::<String>());
        let document = formats::decode::<Physics>(xml.as_bytes(), Path::new("level.xml"), None).unwrap();
        let read = |body: &physics::Body| (body.x, body.y, body.rotation);
        prop_assert_eq!(document.level.bodies.iter().map(read).collect::<Vec<_>>(), places);
        for format in [Format::Xml, Format::Ron, Format::Json] {
            prop_assert_eq!(&round_trip(&document, format, None), &document);
        }
    }
}
