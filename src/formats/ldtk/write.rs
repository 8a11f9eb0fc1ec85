//! Projects as LDtk 1.5.3 saves them, with every field that its schema requires.

use super::NOTES;
use crate::formats::{canvas::is_thing, palette::labels, source};
use crate::level::{Error, Grid, Legend, Meaning, Pos, Rng, Tile};
use base64::{Engine, prelude::BASE64_STANDARD};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

const CELL: usize = 16;
const BACKGROUND: &str = "#2B2D3A";
/// No entity takes less of the file than this.
const ENTITY_BYTES: u64 = 200;

const LEVEL_UID: usize = 0;
const TERRAIN_UID: usize = 1;
const THINGS_UID: usize = 2;
const NOTES_UID: usize = 3;
const FIRST_TILE_UID: usize = 4;

struct Entry<'a> {
    index: usize,
    tile: &'a Tile,
    label: String,
}

/// A project of one level: terrain and hazards in an IntGrid layer, and all else as entities.
pub(in crate::formats) fn write(grid: &Grid, legend: &Legend, notes: &str) -> Result<String, Error> {
    let entries = legend.tiles().iter().zip(labels(legend)).enumerate();
    let entries: Vec<Entry> = entries.map(|(index, (tile, label))| Entry { index, tile, label }).collect();
    let by_symbol: FxHashMap<char, &Entry> = entries.iter().map(|entry| (entry.tile.symbol, entry)).collect();
    let empty = legend.first(Meaning::Open);
    let is_value = |entry: &&Entry| !is_thing(entry.tile) && Some(entry.tile) != empty;
    let values =
        grid.cells().iter().map(|symbol| Some(by_symbol[symbol]).filter(is_value).map_or(0, |entry| entry.index + 1));
    let things = grid.iter().map(|(pos, symbol)| (pos, by_symbol[symbol])).filter(|(_, entry)| is_thing(entry.tile));
    source::within_limit(things.clone().count() as u64 * ENTITY_BYTES)?;

    // Drawn from the contents, so that a level is always written the same way.
    let checksum = |text: &str| u64::from(crc32fast::hash(text.as_bytes()));
    let mut rng = Rng::stream(checksum(&grid.to_string()), checksum(notes));
    let things: Vec<Value> = things.map(|(pos, entry)| entity(pos, entry, iid(&mut rng))).collect();
    let layers = [
        layer(grid, "Things", "Entities", THINGS_UID, iid(&mut rng), Vec::new(), things),
        layer(grid, "Terrain", "IntGrid", TERRAIN_UID, iid(&mut rng), values.collect(), Vec::new()),
    ];
    let definitions = json!({
        "layers": [
            layer_definition("Things", "Entities", THINGS_UID, Vec::new()),
            layer_definition("Terrain", "IntGrid", TERRAIN_UID, entries.iter().filter(is_value).map(value_definition).collect()),
        ],
        "entities": entries.iter().filter(|entry| is_thing(entry.tile)).map(entity_definition).collect::<Vec<_>>(),
        "tilesets": [], "enums": [], "externalEnums": [], "levelFields": [notes_definition()],
    });
    let mut project = json!({
        "__header__": {
            "fileType": "LDtk Project JSON", "app": "LDtk", "doc": "https://ldtk.io/json",
            "schema": "https://ldtk.io/files/JSON_SCHEMA.json", "appVersion": "1.5.3", "url": "https://ldtk.io"
        },
        "iid": iid(&mut rng), "dummyWorldIid": iid(&mut rng), "jsonVersion": "1.5.3", "appBuildId": 0,
        "nextUid": FIRST_TILE_UID + entries.len(), "identifierStyle": "Free", "toc": [], "worlds": [],
        "worldLayout": "Free", "worldGridWidth": 256, "worldGridHeight": 256,
        "defaultLevelWidth": grid.width() * CELL, "defaultLevelHeight": grid.height() * CELL,
        "defaultPivotX": 0, "defaultPivotY": 0, "defaultGridSize": CELL,
        "defaultEntityWidth": CELL, "defaultEntityHeight": CELL, "bgColor": "#1A1B24", "defaultLevelBgColor": BACKGROUND,
        "minifyJson": false, "externalLevels": false, "exportTiled": false, "simplifiedExport": false,
        "imageExportMode": "None", "exportLevelBg": true, "backupOnSave": false, "backupLimit": 10,
        "levelNamePattern": "Level_%idx", "customCommands": [], "flags": [],
    });
    leave_unset(&mut project, "backupRelPath pngFilePattern tutorialDesc");
    project["defs"] = definitions;
    project["levels"] = Value::Array(vec![level(grid, iid(&mut rng), notes, layers.into())]);
    Ok(format!("{project}\n"))
}

fn level(grid: &Grid, iid: String, notes: &str, layers: Vec<Value>) -> Value {
    let notes = BASE64_STANDARD.encode(notes);
    let mut level = json!({
        "identifier": "Level_0", "iid": iid, "uid": LEVEL_UID, "useAutoIdentifier": true,
        "worldX": 0, "worldY": 0, "worldDepth": 0, "pxWid": grid.width() * CELL, "pxHei": grid.height() * CELL,
        "__bgColor": BACKGROUND, "bgColor": null, "bgPivotX": 0.5, "bgPivotY": 0.5,
        "__smartColor": "#ADADB5", "__neighbours": [], "externalRelPath": null,
        "fieldInstances": [{
            "__identifier": NOTES, "__type": "String", "__value": notes, "__tile": null, "defUid": NOTES_UID,
            "realEditorValues": [{ "id": "V_String", "params": [notes] }],
        }],
    });
    leave_unset(&mut level, "__bgPos bgPos bgRelPath");
    level["layerInstances"] = Value::Array(layers);
    level
}

fn layer(
    grid: &Grid,
    name: &str,
    class: &str,
    uid: usize,
    iid: String,
    values: Vec<usize>,
    things: Vec<Value>,
) -> Value {
    let mut layer = json!({
        "__identifier": name, "__type": class, "__cWid": grid.width(), "__cHei": grid.height(), "__gridSize": CELL,
        "__opacity": 1, "__pxTotalOffsetX": 0, "__pxTotalOffsetY": 0, "iid": iid, "levelId": LEVEL_UID,
        "layerDefUid": uid, "pxOffsetX": 0, "pxOffsetY": 0, "visible": true, "optionalRules": [], "seed": 0,
        "intGridCsv": values, "autoLayerTiles": [], "gridTiles": [],
    });
    leave_unset(&mut layer, "__tilesetDefUid __tilesetRelPath overrideTilesetUid");
    layer["entityInstances"] = Value::Array(things);
    layer
}

fn entity(pos: Pos, entry: &Entry, iid: String) -> Value {
    let (x, y) = (pos.x * CELL, pos.y * CELL);
    json!({
        "__identifier": entry.label, "__grid": [pos.x, pos.y], "__pivot": [0, 0], "__tags": [], "__tile": null,
        "__smartColor": colour(entry.tile), "__worldX": x, "__worldY": y, "iid": iid, "width": CELL, "height": CELL,
        "defUid": FIRST_TILE_UID + entry.index, "px": [x, y], "fieldInstances": [],
    })
}

fn layer_definition(name: &str, class: &str, uid: usize, values: Vec<Value>) -> Value {
    let mut definition = json!({
        "__type": class, "type": class, "identifier": name, "uid": uid, "gridSize": CELL,
        "guideGridWid": 0, "guideGridHei": 0, "displayOpacity": 1, "inactiveOpacity": 1, "hideInList": false,
        "hideFieldsWhenInactive": false, "canSelectWhenInactive": true, "renderInWorldView": true,
        "pxOffsetX": 0, "pxOffsetY": 0, "parallaxFactorX": 0, "parallaxFactorY": 0, "parallaxScaling": true,
        "requiredTags": [], "excludedTags": [], "uiFilterTags": [], "useAsyncRender": false,
        "intGridValues": values, "intGridValuesGroups": [], "autoRuleGroups": [], "tilePivotX": 0, "tilePivotY": 0,
    });
    leave_unset(
        &mut definition,
        "doc uiColor tilesetDefUid autoSourceLayerDefUid autoTilesKilledByOtherLayerUid biomeFieldUid",
    );
    definition
}

fn value_definition(entry: &Entry) -> Value {
    json!({ "value": entry.index + 1, "identifier": entry.label, "color": colour(entry.tile), "tile": null, "groupUid": 0 })
}

fn entity_definition(entry: &Entry) -> Value {
    let mut definition = json!({
        "identifier": entry.label, "uid": FIRST_TILE_UID + entry.index, "tags": [], "exportToToc": false,
        "allowOutOfBounds": false, "width": CELL, "height": CELL, "resizableX": false, "resizableY": false,
        "keepAspectRatio": false, "tileOpacity": 1, "fillOpacity": 1, "lineOpacity": 1, "hollow": false,
        "color": colour(entry.tile), "renderMode": "Ellipse", "showName": true, "tileRenderMode": "FitInside",
        "nineSliceBorders": [], "maxCount": 0, "limitScope": "PerLevel", "limitBehavior": "MoveLastOne",
        "pivotX": 0, "pivotY": 0, "fieldDefs": [],
    });
    leave_unset(&mut definition, "doc minWidth maxWidth minHeight maxHeight tilesetId tileRect uiTileRect");
    definition
}

fn notes_definition() -> Value {
    let mut definition = json!({
        "identifier": NOTES, "doc": "The rules, seed and settings that the level was made with.",
        "__type": "String", "type": "F_String", "uid": NOTES_UID, "isArray": false, "canBeNull": true,
        "editorDisplayMode": "Hidden", "editorDisplayScale": 1, "editorDisplayPos": "Above",
        "editorLinkStyle": "StraightArrow", "editorAlwaysShow": false, "editorShowInWorld": false,
        "editorCutLongValues": true, "useForSmartColor": false, "exportToToc": false, "searchable": false,
        "symmetricalRef": false, "autoChainRef": true, "allowOutOfLevelRef": true, "allowedRefs": "OnlySame",
        "allowedRefTags": [],
    });
    leave_unset(
        &mut definition,
        "arrayMinLength arrayMaxLength editorDisplayColor editorTextPrefix editorTextSuffix min max regex \
         acceptFileTypes defaultOverride textLanguageMode allowedRefsEntityUid tilesetUid",
    );
    definition
}

/// LDtk writes an unset field as `null`, and some readers refuse a project that leaves it out.
fn leave_unset(object: &mut Value, fields: &str) {
    fields.split(' ').for_each(|field| object[field] = Value::Null);
}

fn colour(tile: &Tile) -> &'static str {
    match tile.meaning {
        Meaning::Open => "#3E4157",
        Meaning::Solid => "#8B9BB4",
        Meaning::OneWay | Meaning::Door => "#B86F50",
        Meaning::Hazard => "#F77622",
        Meaning::Player | Meaning::Base => "#0099DB",
        Meaning::Goal | Meaning::Food => "#63C74D",
        Meaning::Enemy => "#E43B44",
        Meaning::Switch => "#B55088",
        Meaning::Key | Meaning::Treasure | Meaning::Resource => "#FEE761",
    }
}

/// A version 4 UUID.
fn iid(rng: &mut Rng) -> String {
    let digits = format!("{:016x}{:016x}", rng.bits(), rng.bits());
    format!("{}-{}-4{}-8{}-{}", &digits[..8], &digits[8..12], &digits[13..16], &digits[17..20], &digits[20..])
}
