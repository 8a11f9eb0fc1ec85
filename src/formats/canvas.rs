//! Flattens an editor's layers and objects into one grid.

use crate::level::{Error, Grid, Legend, Meaning, Pos, Size, Tile};

/// The tiles that one file may ask to have decoded or painted, over all its layers and levels.
const MAX_WORK: usize = 8 * Size::MAX_TILES;

/// The work that a file has asked for so far. A small file can describe a great many tiles.
#[derive(Default)]
pub(super) struct Budget(usize);

impl Budget {
    pub fn spend(&mut self, tiles: usize) -> Result<(), Error> {
        self.0 = self.0.saturating_add(tiles);
        if self.0 > MAX_WORK {
            return Err(Error::input(format!("the layers have more than {MAX_WORK} tiles between them")));
        }
        Ok(())
    }
}

/// A rectangle in tiles, which need not be whole ones.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

pub(super) struct Canvas<'a> {
    cells: Grid<Option<&'a Tile>>,
    pub budget: &'a mut Budget,
}

/// Refuses a grid that is empty or too large, before anything is made of it.
pub(super) fn sized(width: usize, height: usize) -> Result<Size, Error> {
    let size = Size::new(width, height);
    if !(1..=Size::MAX_TILES).contains(&size.area()) {
        return Err(Error::input(format!("{size} is not from 1 to {} tiles", Size::MAX_TILES)));
    }
    Ok(size)
}

/// Whether a tile is one object, however large an editor draws it, rather than ground that covers an area.
pub(super) fn is_thing(tile: &Tile) -> bool {
    !tile.meaning.is_terrain() && tile.meaning != Meaning::Hazard
}

impl<'a> Canvas<'a> {
    pub fn new(width: usize, height: usize, budget: &'a mut Budget) -> Result<Self, Error> {
        let size = sized(width, height)?;
        budget.spend(size.area())?;
        Ok(Self { cells: Grid::filled(size, None), budget })
    }

    /// Paints over the layers below. Ground covers the tiles whose centres lie in `area`, and a thing
    /// stands on the one at the middle of its bottom edge.
    pub fn paint(&mut self, area: Area, tile: &'a Tile) -> Result<(), Error> {
        let Area { x, y, width, height } = area;
        let size = self.cells.size();
        if is_thing(tile) {
            let (x, y) = (x + width / 2.0, y + height - height.min(1.0) / 2.0);
            let pos = Pos::new(x as usize, y as usize);
            if !(x >= 0.0 && y >= 0.0 && size.contains(pos)) {
                return Err(Error::input(format!(
                    "the {:?} tile {:?} lies outside the level",
                    tile.meaning, tile.symbol
                )));
            }
            self.cells[pos] = Some(tile);
            return Ok(());
        }
        let (columns, rows) = (covered(x, width, size.width), covered(y, height, size.height));
        self.budget.spend((columns.len() * rows.len()).saturating_sub(1))?;
        for pos in rows.flat_map(|y| columns.clone().map(move |x| Pos::new(x, y))) {
            // Floor on a higher layer does not hide what stands on it.
            if tile.meaning != Meaning::Open || self.cells[pos].is_none_or(|below| below.meaning.is_terrain()) {
                self.cells[pos] = Some(tile);
            }
        }
        Ok(())
    }

    /// Cuts away the empty margin of a map that has no edges of its own.
    pub fn crop(&mut self) {
        let painted = self.cells.iter().filter(|(_, cell)| cell.is_some()).map(|(pos, _)| (pos, pos));
        let bounds = painted.reduce(|(low, high), (pos, _)| {
            (Pos::new(low.x.min(pos.x), low.y.min(pos.y)), Pos::new(high.x.max(pos.x), high.y.max(pos.y)))
        });
        if let Some((low, high)) = bounds {
            let size = Size::new(high.x - low.x + 1, high.y - low.y + 1);
            self.cells = Grid::from_fn(size, |pos| self.cells[Pos::new(low.x + pos.x, low.y + pos.y)]);
        }
    }

    /// The grid, with floor or air wherever nothing was painted.
    pub fn finish(self, legend: &Legend) -> Result<Grid, Error> {
        let open = legend.first(Meaning::Open);
        if let Some((pos, _)) = self.cells.iter().find(|(_, cell)| cell.or(open).is_none()) {
            let (row, column) = (pos.y + 1, pos.x + 1);
            return Err(Error::input(format!("row {row}, column {column} is empty, and the rules have no open tile")));
        }
        Ok(self.cells.map(|cell| cell.or(open).map_or(' ', |tile| tile.symbol)))
    }
}

/// The tiles, of `count` along an axis, whose centres a span covers; or else the one under its own centre.
fn covered(start: f64, length: f64, count: usize) -> std::ops::Range<usize> {
    let (mut first, mut end) = ((start - 0.5).ceil(), (start + length - 0.5).ceil());
    if end <= first {
        first = (start + length / 2.0).floor();
        end = first + 1.0;
    }
    (first as usize).min(count)..(end as usize).min(count)
}
