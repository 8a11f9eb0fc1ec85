use super::{
    NOTES, cells,
    tilesets::{ID_BITS, Object, Template, Tilesets},
};
use crate::formats::{
    canvas::{self, Area, Budget, Canvas},
    palette::{Foreign, Palette},
    source::{Neighbours, excerpt},
    xml::{self, Element},
};
use crate::level::{Error, Grid, Size};
use rustc_hash::FxHashMap;
use std::{collections::hash_map::Entry, num::NonZeroU32, path::Path, rc::Rc};

const MAX_LAYERS: usize = 4096;

pub(in crate::formats) struct Map<'a>(Element<'a>);

/// A tile or object layer, freed from its groups.
struct Layer<'a> {
    element: &'a Element<'a>,
    /// The groups around it, and then its own name.
    names: Vec<Rc<str>>,
    /// In pixels.
    offset: (f64, f64),
}

/// A rectangle of tile ids: a whole layer, or a chunk of an infinite one.
struct Block<'a> {
    data: &'a Element<'a>,
    element: &'a Element<'a>,
    x: i32,
    y: i32,
    size: Size,
}

struct Painter<'a> {
    canvas: Canvas<'a>,
    palette: &'a Palette<'a>,
    tilesets: Tilesets,
    /// The width and height of a tile, in pixels.
    tile: (f64, f64),
    /// The map's coordinates of the canvas's first tile.
    origin: (f64, f64),
}

impl<'a> Map<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Error> {
        let root = xml::parse(text, "map")?;
        if let Some(other) = root.attribute("orientation").filter(|orientation| orientation != "orthogonal") {
            return Err(root.fault(format!("the map is {}, and only orthogonal maps are read", excerpt(&other))));
        }
        Ok(Self(root))
    }

    pub fn notes(&self) -> Option<String> {
        let mut properties = self.0.child("properties")?.all("property");
        let notes = properties.find(|property| property.attribute("name").as_deref() == Some(NOTES))?;
        Some(notes.attribute("value").map_or_else(|| notes.text.clone(), String::from))
    }

    pub fn grid(&self, file: &Path, palette: &Palette, neighbours: &mut Neighbours) -> Result<Grid, Error> {
        let root = &self.0;
        let mut layers = Vec::new();
        Layer { element: root, names: Vec::new(), offset: (0.0, 0.0) }.flatten(&mut layers)?;
        let infinite = root.whole::<u8>("infinite")? == Some(1);
        let (origin, width, height) = if infinite {
            chunk_bounds(&layers)?
        } else {
            ((0.0, 0.0), root.required("width")?, root.required("height")?)
        };
        let pixels = |name| root.required::<NonZeroU32>(name).map(|pixels| f64::from(pixels.get()));
        let mut budget = Budget::default();
        let mut painter = Painter {
            canvas: Canvas::new(width, height, &mut budget).map_err(|error| root.fault(error))?,
            palette,
            tilesets: Tilesets::of(root, file, neighbours)?,
            tile: (pixels("tilewidth")?, pixels("tileheight")?),
            origin,
        };
        let mut templates = FxHashMap::default();
        for layer in &layers {
            layer.blocks(infinite)?.iter().try_for_each(|block| painter.block(layer, block))?;
            for element in layer.element.all("object") {
                let template = match element.attribute("template").map(|source| templates.entry(source.into_owned())) {
                    None => None,
                    Some(Entry::Occupied(known)) => Some(&*known.into_mut()),
                    Some(Entry::Vacant(new)) => {
                        let template = Template::load(file, new.key(), neighbours)?;
                        Some(&*new.insert(template))
                    }
                };
                painter.object(layer, element, template)?;
            }
        }
        if infinite {
            painter.canvas.crop();
        }
        painter.canvas.finish(palette.legend)
    }
}

impl<'a> Layer<'a> {
    /// Lists the layers of a map or group, from the bottom up.
    fn flatten(&self, layers: &mut Vec<Self>) -> Result<(), Error> {
        for element in &self.element.children {
            if !["layer", "objectgroup", "group"].iter().any(|name| element.is(name)) {
                continue;
            }
            let mut names = self.names.clone();
            names.push(element.attribute("name").unwrap_or_default().into());
            let (x, y) = (element.number("offsetx")?.unwrap_or(0.0), element.number("offsety")?.unwrap_or(0.0));
            let layer = Self { element, names, offset: (self.offset.0 + x, self.offset.1 + y) };
            if element.is("group") {
                layer.flatten(layers)?;
            } else if layers.len() == MAX_LAYERS {
                return Err(element.fault(format!("the map has more than {} layers", MAX_LAYERS)));
            } else {
                layers.push(layer);
            }
        }
        Ok(())
    }

    fn blocks(&self, infinite: bool) -> Result<Vec<Block<'a>>, Error> {
        let Some(data) = self.element.child("data") else {
            return Ok(Vec::new());
        };
        let block = |element: &'a Element<'a>, frame: &Element| {
            let size = canvas::sized(frame.required("width")?, frame.required("height")?);
            let (x, y) = (frame.whole("x")?.unwrap_or(0), frame.whole("y")?.unwrap_or(0));
            Ok(Block { data, element, x, y, size: size.map_err(|error| frame.fault(error))? })
        };
        // A layer of an infinite map may have no chunks at all.
        if data.child("chunk").is_some() || (infinite && data.text.is_empty() && data.children.is_empty()) {
            return data.all("chunk").map(|chunk| block(chunk, chunk)).collect();
        }
        Ok(vec![block(data, self.element)?])
    }

    fn foreign(&self) -> Foreign<'_> {
        Foreign { scopes: self.names.iter().map(|name| &**name).collect(), ..Foreign::default() }
    }
}

/// The first tile, width and height of what the chunks of an infinite map cover.
fn chunk_bounds(layers: &[Layer]) -> Result<((f64, f64), usize, usize), Error> {
    let (mut low, mut high) = ((f64::MAX, f64::MAX), (f64::MIN, f64::MIN));
    for layer in layers {
        for block in layer.blocks(true)? {
            let (x, y) = (f64::from(block.x), f64::from(block.y));
            low = (low.0.min(x), low.1.min(y));
            high = (high.0.max(x + block.size.width as f64), high.1.max(y + block.size.height as f64));
        }
    }
    Ok((low, (high.0 - low.0) as usize, (high.1 - low.1) as usize))
}

impl Painter<'_> {
    fn block(&mut self, layer: &Layer, block: &Block) -> Result<(), Error> {
        self.canvas.budget.spend(block.size.area()).map_err(|error| block.element.fault(error))?;
        let ids = cells::decode(block.data, block.element, block.size.area())?;
        let left = f64::from(block.x) + layer.offset.0 / self.tile.0 - self.origin.0;
        let top = f64::from(block.y) + layer.offset.1 / self.tile.1 - self.origin.1;
        let mut known = FxHashMap::default();
        for (pos, id) in block.size.positions().zip(ids).filter(|&(_, id)| id & ID_BITS != 0) {
            let (x, y) = (i64::from(block.x) + pos.x as i64, i64::from(block.y) + pos.y as i64);
            let fault = |error| block.element.fault(format!("at ({x}, {y}): {error}"));
            let tile = match known.entry(id) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    let mut foreign = layer.foreign();
                    self.tilesets.describe(id, &mut foreign).map_err(fault)?;
                    self.canvas.budget.spend(foreign.cost()).map_err(fault)?;
                    *new.insert(self.palette.resolve(&foreign).map_err(fault)?)
                }
            };
            if let Some(tile) = tile {
                let area = Area { x: left + pos.x as f64, y: top + pos.y as f64, width: 1.0, height: 1.0 };
                self.canvas.paint(area, tile).map_err(fault)?;
            }
        }
        Ok(())
    }

    fn object(&mut self, layer: &Layer, element: &Element, template: Option<&Template>) -> Result<(), Error> {
        let fault = |error| element.fault(error);
        let (own, blank) = (Object::of(element)?, Object::default());
        let base = template.map_or(&blank, |template| &template.object);
        if own.is_text || base.is_text {
            return Ok(());
        }
        let mut foreign = layer.foreign();
        foreign.names.extend([&*own.class, &*base.class]);
        let anchor = match (own.tile, base.tile.zip(template)) {
            (Some(id), _) => self.tilesets.describe(id, &mut foreign).map_err(fault)?,
            (None, Some((id, template))) => template.tilesets.describe(id, &mut foreign).map_err(fault)?,
            (None, None) => (0.0, 0.0),
        };
        foreign.names.extend([&*own.name, &*base.name]);
        self.canvas.budget.spend(foreign.cost()).map_err(fault)?;
        let Some(tile) = self.palette.resolve(&foreign).map_err(fault)? else {
            return Ok(());
        };
        let turns = own.rotation.or(base.rotation).unwrap_or(0.0) / 90.0;
        if own.is_polygon || base.is_polygon || turns.fract() != 0.0 {
            return Err(element.fault("polygons and slanted objects do not fit a grid; use tiles or rectangles"));
        }
        // Tile objects from before Tiled 0.12 have no size.
        let usual = if foreign.id.is_some() { self.tile } else { (0.0, 0.0) };
        let mut size =
            (own.width.or(base.width).unwrap_or(usual.0).abs(), own.height.or(base.height).unwrap_or(usual.1).abs());
        let mut corner = (-anchor.0 * size.0, -anchor.1 * size.1);
        for _ in 0..turns.rem_euclid(4.0) as u8 {
            (corner, size) = ((-corner.1 - size.1, corner.0), (size.1, size.0));
        }
        let (x, y) = (element.number("x")?.unwrap_or(0.0), element.number("y")?.unwrap_or(0.0));
        let area = Area {
            x: (x + corner.0 + layer.offset.0) / self.tile.0 - self.origin.0,
            y: (y + corner.1 + layer.offset.1) / self.tile.1 - self.origin.1,
            width: size.0 / self.tile.0,
            height: size.1 / self.tile.1,
        };
        self.canvas.paint(area, tile).map_err(fault)
    }
}
