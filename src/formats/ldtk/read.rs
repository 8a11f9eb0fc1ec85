use super::NOTES;
use crate::formats::{
    canvas::{Area, Budget, Canvas},
    palette::{Foreign, Palette},
    source::{Neighbours, excerpt},
    syntax::Syntax,
};
use crate::level::{Error, Grid, Tile};
use base64::{Engine, prelude::BASE64_STANDARD};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use std::{collections::hash_map::Entry, num::NonZeroUsize, path::Path};

/// The parts of a project that say what stands where.
pub(in crate::formats) struct Project {
    pub levels: Vec<Level>,
    /// The names of IntGrid values, by layer definition and value.
    value_names: FxHashMap<(i64, u32), String>,
}

#[derive(Deserialize)]
struct ProjectFile {
    defs: Definitions,
    levels: Vec<Level>,
    #[serde(default)]
    worlds: Vec<World>,
}

#[derive(Deserialize)]
struct World {
    levels: Vec<Level>,
}

#[derive(Deserialize)]
struct Definitions {
    layers: Vec<LayerDefinition>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct LayerDefinition {
    uid: i64,
    #[serde(default)]
    int_grid_values: Vec<ValueDefinition>,
}

#[derive(Deserialize)]
struct ValueDefinition {
    value: u32,
    identifier: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(in crate::formats) struct Level {
    pub identifier: String,
    px_wid: usize,
    px_hei: usize,
    external_rel_path: Option<String>,
    #[serde(default)]
    field_instances: Vec<Field>,
    /// The top layer first.
    layer_instances: Option<Vec<Layer>>,
}

#[derive(Deserialize)]
struct Field {
    #[serde(rename = "__identifier")]
    identifier: String,
    #[serde(rename = "__value", default)]
    value: serde_json::Value,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Layer {
    #[serde(rename = "__identifier")]
    identifier: String,
    #[serde(rename = "__type")]
    class: String,
    #[serde(rename = "__cWid")]
    width: NonZeroUsize,
    #[serde(rename = "__cHei")]
    height: usize,
    #[serde(rename = "__gridSize")]
    grid_size: NonZeroUsize,
    #[serde(rename = "__pxTotalOffsetX", default)]
    offset_x: f64,
    #[serde(rename = "__pxTotalOffsetY", default)]
    offset_y: f64,
    layer_def_uid: i64,
    #[serde(default)]
    int_grid_csv: Vec<u32>,
    #[serde(default)]
    entity_instances: Vec<Entity>,
}

#[derive(Deserialize)]
struct Entity {
    #[serde(rename = "__identifier")]
    identifier: String,
    #[serde(rename = "__tags", default)]
    tags: Vec<String>,
    #[serde(rename = "__pivot", default)]
    pivot: [f64; 2],
    px: [f64; 2],
    width: u32,
    height: u32,
}

/// What each value of an IntGrid layer stands for.
type Values<'a> = FxHashMap<u32, Option<&'a Tile>>;

impl Project {
    /// Reads a project, or one of its `.ldtkl` level files.
    pub fn parse(text: &str, file: &Path, neighbours: &mut Neighbours) -> Result<Self, Error> {
        if !file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ldtkl")) {
            return Ok(Self::of(Syntax::Json.parse(text)?));
        }
        let level = Syntax::Json.parse(text)?;
        // Only the project names the IntGrid values, and LDtk names the levels' folder after it.
        let whole = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
        let folder = whole.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        let (path, project) = neighbours.text(file, &format!("../{folder}.ldtk"))?;
        let project = Syntax::Json.parse(&project).map_err(|error| error.in_file(path))?;
        Ok(Self { levels: vec![level], ..Self::of(project) })
    }

    fn of(ProjectFile { defs, mut levels, worlds }: ProjectFile) -> Self {
        levels.extend(worlds.into_iter().flat_map(|world| world.levels));
        let value_names = defs.layers.into_iter().flat_map(|layer| {
            let values = layer.int_grid_values.into_iter();
            values.filter_map(move |value| Some(((layer.uid, value.value), value.identifier?)))
        });
        Self { levels, value_names: value_names.collect() }
    }

    pub fn grid(&self, level: &Level, palette: &Palette, budget: &mut Budget) -> Result<Grid, Error> {
        let layers = level.layer_instances.as_deref().unwrap_or_default();
        let fault = |layer: &Layer, error| Error::input(format!("layer `{}`: {error}", excerpt(&layer.identifier)));
        let values =
            layers.iter().map(|layer| self.values(layer, palette, budget).map_err(|error| fault(layer, error)));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        // The finest grid of the layers that matter most: those that give tiles, then any IntGrid.
        let sizes = layers.iter().zip(&values).map(|(layer, values)| {
            (
                values.values().all(Option::is_none),
                layer.class != "IntGrid",
                layer.class != "Entities",
                layer.grid_size.get(),
            )
        });
        let (.., cell) = sizes
            .min()
            .filter(|&(_, no_grid, no_entities, _)| !(no_grid && no_entities))
            .ok_or_else(|| Error::input("it has no IntGrid or entity layer"))?;
        let mut canvas = Canvas::new(level.px_wid.div_ceil(cell), level.px_hei.div_ceil(cell), budget)?;
        for (layer, values) in layers.iter().zip(&values).rev() {
            layer.paint(&mut canvas, cell as f64, values, palette).map_err(|error| fault(layer, error))?;
        }
        canvas.finish(palette.legend)
    }

    fn values<'a>(&self, layer: &Layer, palette: &Palette<'a>, budget: &mut Budget) -> Result<Values<'a>, Error> {
        let (found, wanted) = (layer.int_grid_csv.len(), layer.width.get().saturating_mul(layer.height));
        if layer.class == "IntGrid" && found != wanted {
            return Err(Error::input(format!(
                "its size calls for {wanted} values in `intGridCsv`, but it has {found}"
            )));
        }
        budget.spend(found)?;
        let mut values = Values::default();
        for (index, &value) in layer.int_grid_csv.iter().enumerate().filter(|&(_, &value)| value != 0) {
            if let Entry::Vacant(new) = values.entry(value) {
                let names = self.value_names.get(&(layer.layer_def_uid, value)).map(String::as_str);
                let foreign =
                    Foreign { scopes: vec![&layer.identifier], id: Some(value), names: Vec::from_iter(names) };
                budget.spend(foreign.cost())?;
                let (x, y) = (index % layer.width, index / layer.width);
                new.insert(palette.resolve(&foreign).map_err(|error| Error::input(format!("at ({x}, {y}): {error}")))?);
            }
        }
        Ok(values)
    }
}

impl Level {
    /// The level in a file of its own, if the project only points to it.
    pub fn external(&self, project: &Path, neighbours: &mut Neighbours) -> Result<Option<Self>, Error> {
        let Some(relative) = self.external_rel_path.as_ref().filter(|_| self.layer_instances.is_none()) else {
            return Ok(None);
        };
        let (path, text) = neighbours.text(project, relative)?;
        Syntax::Json.parse(&text).map(Some).map_err(|error| error.in_file(path))
    }

    pub fn notes(&self) -> Result<Option<String>, Error> {
        let field = self.field_instances.iter().find(|field| field.identifier.eq_ignore_ascii_case(NOTES));
        let decode = |notes| {
            let text = BASE64_STANDARD.decode(notes).ok().and_then(|bytes| String::from_utf8(bytes).ok());
            text.ok_or_else(|| Error::input(format!("its `{NOTES}` field is damaged; clear it")))
        };
        field.and_then(|field| field.value.as_str()).filter(|notes| !notes.is_empty()).map(decode).transpose()
    }
}

impl Layer {
    /// `cell` is the side of a tile in pixels.
    fn paint<'a>(
        &self,
        canvas: &mut Canvas<'a>,
        cell: f64,
        values: &Values<'a>,
        palette: &Palette<'a>,
    ) -> Result<(), Error> {
        let area = |x: f64, y: f64, width: f64, height: f64| Area {
            x: (x + self.offset_x) / cell,
            y: (y + self.offset_y) / cell,
            width: width / cell,
            height: height / cell,
        };
        let side = self.grid_size.get() as f64;
        for (index, value) in self.int_grid_csv.iter().enumerate() {
            if let Some(&Some(tile)) = values.get(value) {
                let (x, y) = ((index % self.width) as f64, (index / self.width) as f64);
                canvas.paint(area(x * side, y * side, side, side), tile)?;
            }
        }
        for Entity { identifier, tags, pivot, px, width, height } in &self.entity_instances {
            let names = [identifier].into_iter().chain(tags).map(String::as_str).collect();
            let foreign = Foreign { scopes: vec![&self.identifier], id: None, names };
            canvas.budget.spend(foreign.cost())?;
            if let Some(tile) = palette.resolve(&foreign)? {
                let (width, height) = (f64::from(*width), f64::from(*height));
                canvas.paint(area(px[0] - pivot[0] * width, px[1] - pivot[1] * height, width, height), tile)?;
            }
        }
        Ok(())
    }
}
