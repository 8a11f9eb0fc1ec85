//! Tilesets, inside a map or in files of their own, and the templates of objects.

use crate::formats::{
    palette::Foreign,
    source::Neighbours,
    syntax::Syntax,
    xml::{self, Element},
};
use crate::level::Error;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use std::path::Path;

/// The bits of a global tile id that are left without those for flips and turns.
pub(super) const ID_BITS: u32 = 0x0FFF_FFFF;

#[derive(Default)]
struct Tileset {
    name: String,
    classes: FxHashMap<u32, String>,
    /// Where a tile object's position lies in it, as shares of its size.
    anchor: (f64, f64),
}

/// The tilesets of a map or a template, in the order of their first global ids.
pub(super) struct Tilesets(Vec<(u32, Tileset)>);

impl Tilesets {
    pub fn of(parent: &Element, file: &Path, neighbours: &mut Neighbours) -> Result<Self, Error> {
        let mut all = Vec::new();
        for element in parent.all("tileset") {
            let tileset = match element.attribute("source") {
                None => Tileset::from_xml(element)?,
                // Built into the editor.
                Some(source) if source.starts_with(":/") => Tileset { name: source.into(), ..Tileset::default() },
                Some(source) => {
                    let (path, text) = neighbours.text(file, &source)?;
                    Tileset::from_file(&text).map_err(|error| error.in_file(path))?
                }
            };
            all.push((element.required("firstgid")?, tileset));
        }
        all.sort_by_key(|&(first, _)| first);
        Ok(Self(all))
    }

    /// Adds what is known of a tile to `foreign`, and gives its anchor.
    pub fn describe<'a>(&'a self, global_id: u32, foreign: &mut Foreign<'a>) -> Result<(f64, f64), Error> {
        let global_id = global_id & ID_BITS;
        let found = self.0[..self.0.partition_point(|&(first, _)| first <= global_id)].last();
        let (first, tileset) = found.ok_or_else(|| Error::input(format!("the tile {global_id} is in no tileset")))?;
        foreign.id = Some(global_id - first);
        foreign.scopes.push(&tileset.name);
        foreign.names.extend(tileset.classes.get(&(global_id - first)).map(String::as_str));
        Ok(tileset.anchor)
    }
}

impl Tileset {
    fn from_file(text: &str) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Json {
            name: String,
            #[serde(default)]
            objectalignment: String,
            #[serde(default)]
            tiles: Vec<JsonTile>,
        }
        #[derive(Deserialize)]
        struct JsonTile {
            id: u32,
            #[serde(default, alias = "type")]
            class: String,
        }
        if !text.trim_start().starts_with('{') {
            return Self::from_xml(&xml::parse(text, "tileset")?);
        }
        let Json { name, objectalignment, tiles } = Syntax::Json.parse(text)?;
        let classes = tiles.into_iter().map(|tile| (tile.id, tile.class)).collect();
        Ok(Self { name, classes, anchor: anchor(&objectalignment) })
    }

    fn from_xml(element: &Element) -> Result<Self, Error> {
        let classes = element.all("tile").map(|tile| Ok((tile.required("id")?, class(tile))));
        Ok(Self {
            name: element.attribute("name").unwrap_or_default().into(),
            classes: classes.collect::<Result<_, Error>>()?,
            anchor: anchor(&element.attribute("objectalignment").unwrap_or_default()),
        })
    }
}

/// Tiled 1.9 writes `class` where the versions before and after write `type`.
fn class(element: &Element) -> String {
    element.attribute("type").or_else(|| element.attribute("class")).unwrap_or_default().into()
}

fn anchor(alignment: &str) -> (f64, f64) {
    match alignment {
        "topleft" => (0.0, 0.0),
        "top" => (0.5, 0.0),
        "topright" => (1.0, 0.0),
        "left" => (0.0, 0.5),
        "center" => (0.5, 0.5),
        "right" => (1.0, 0.5),
        "bottom" => (0.5, 1.0),
        "bottomright" => (1.0, 1.0),
        _ => (0.0, 1.0),
    }
}

/// What an object says of itself, or a template says for its objects.
#[derive(Default)]
pub(super) struct Object {
    pub class: String,
    pub name: String,
    pub tile: Option<u32>,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub rotation: Option<f64>,
    pub is_text: bool,
    pub is_polygon: bool,
}

impl Object {
    pub fn of(element: &Element) -> Result<Self, Error> {
        Ok(Self {
            class: class(element),
            name: element.attribute("name").unwrap_or_default().into(),
            tile: element.whole("gid")?,
            width: element.number("width")?,
            height: element.number("height")?,
            rotation: element.number("rotation")?,
            is_text: element.child("text").is_some(),
            is_polygon: element.child("polygon").or(element.child("polyline")).is_some(),
        })
    }
}

pub(super) struct Template {
    pub object: Object,
    pub tilesets: Tilesets,
}

impl Template {
    pub fn load(map: &Path, source: &str, neighbours: &mut Neighbours) -> Result<Self, Error> {
        let (path, text) = neighbours.text(map, source)?;
        let template = xml::parse(&text, "template").and_then(|root| {
            let object = root.child("object").ok_or_else(|| root.fault("the template has no object"))?;
            Ok(Self { object: Object::of(object)?, tilesets: Tilesets::of(&root, &path, neighbours)? })
        });
        template.map_err(|error| error.in_file(&path))
    }
}
