use super::NOTES;
use crate::formats::{art::TILE, palette::labels};
use crate::level::{Grid, Legend};
use quick_xml::escape::escape;
use rustc_hash::FxHashMap;

/// The file with the tileset's pictures. Maps with the same tiles share it.
pub(in crate::formats) fn image_name(kind: &str, legend: &Legend) -> String {
    let tiles: String = legend.tiles().iter().map(|tile| format!("{:?} {}\n", tile.meaning, tile.name)).collect();
    let kind = kind.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
    format!("{kind}-tiles-{:08x}.png", crc32fast::hash(tiles.as_bytes()))
}

/// A map with one tile layer, and a tileset whose classes name the tiles.
pub(in crate::formats) fn write(kind: &str, grid: &Grid, legend: &Legend, notes: &str) -> String {
    let ids: FxHashMap<char, String> =
        legend.tiles().iter().zip(1..).map(|(tile, id)| (tile.symbol, format!("{id}"))).collect();
    let rows = grid.rows().map(|row| row.iter().map(|symbol| &*ids[symbol]).collect::<Vec<_>>().join(","));
    let rows = rows.collect::<Vec<_>>().join(",\n");
    let tiles = labels(legend).into_iter().enumerate();
    let tiles: String = tiles.map(|(id, label)| format!("  <tile id=\"{id}\" type=\"{label}\"/>\n")).collect();
    let (width, height, count) = (grid.width(), grid.height(), legend.tiles().len());
    let (image, image_width) = (image_name(kind, legend), count * TILE);
    // XML allows these two nowhere, and JSON has already escaped the control characters.
    let notes = escape(notes.replace('\u{FFFE}', "\\ufffe").replace('\u{FFFF}', "\\uffff"));
    let kind = escape(kind);
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<map version="1.8" orientation="orthogonal" renderorder="right-down" width="{width}" height="{height}" tilewidth="{TILE}" tileheight="{TILE}" infinite="0" nextlayerid="2" nextobjectid="1">
 <properties>
  <property name="{NOTES}" value="{notes}"/>
 </properties>
 <tileset firstgid="1" name="levelforge-{kind}" tilewidth="{TILE}" tileheight="{TILE}" tilecount="{count}" columns="{count}">
  <image source="{image}" width="{image_width}" height="{TILE}"/>
{tiles} </tileset>
 <layer id="1" name="Level" width="{width}" height="{height}">
  <data encoding="csv">
{rows}
</data>
 </layer>
</map>
"#
    )
}
