//! Grids as lines of characters.

use super::palette::Palette;
use crate::level::{Error, Grid, Size};

/// Reads a grid, forgiving blank lines around it and spaces around its rows, unless a space is a tile.
/// Also gives the line and column of its first tile.
pub(super) fn read(text: &str, palette: &Palette) -> Result<(Grid, (usize, usize)), Error> {
    let mut corner = None;
    let mut size = Size::default();
    let mut cells = Vec::new();
    let mut gap = None;
    for (number, line) in (1..).zip(text.lines()) {
        let row = line.trim_matches(|character| is_padding(character, palette));
        if row.is_empty() {
            gap = gap.or((size.height > 0).then_some(number));
            continue;
        }
        if let Some(gap) = gap {
            return Err(Error::input("an empty line inside the grid; a file holds one level").at(gap, 1));
        }
        let indent = line.chars().take_while(|&character| is_padding(character, palette)).count();
        corner.get_or_insert((number, indent + 1));
        let start = cells.len();
        for (x, character) in row.chars().enumerate() {
            let placed = |error: Error| error.at(number, indent + x + 1);
            if cells.len() == Size::MAX_TILES {
                return Err(placed(Error::input(format!("the grid has more than {} tiles", Size::MAX_TILES))));
            }
            cells.push(palette.symbol(character).ok_or_else(|| placed(palette.unknown_character(character)))?);
        }
        let width = cells.len() - start;
        if size.height > 0 && width != size.width {
            let cause = format!("this row has {width} tiles, but the first has {}", size.width);
            return Err(Error::input(cause).at(number, indent + width.min(size.width) + 1));
        }
        size = Size::new(width, size.height + 1);
    }
    let corner = corner.ok_or_else(|| Error::input("the file has no tiles").at(1, 1))?;
    Ok((Grid::from_fn(size, |pos| cells[pos.y * size.width + pos.x]), corner))
}

fn is_padding(character: char, palette: &Palette) -> bool {
    character.is_whitespace() && palette.symbol(character).is_none()
}

/// Whether text is a README or the like, rather than a level with a mistake in it.
pub(super) fn is_prose(text: &str, palette: &Palette) -> bool {
    let rows = || text.lines().map(str::trim).filter(|row| !row.is_empty());
    let width = rows().next().map(|row| row.chars().count());
    let rectangular = rows().count() > 1 && rows().all(|row| Some(row.chars().count()) == width);
    let characters = || rows().flat_map(str::chars);
    let tiles = characters().filter(|&character| palette.symbol(character).is_some()).count();
    !rectangular && tiles * 4 <= characters().count() * 3
}

pub(super) fn write(grid: &Grid) -> Result<String, Error> {
    match grid.cells().iter().find(|&&symbol| symbol.is_control() || symbol == '\u{FEFF}') {
        Some(symbol) => Err(Error::setting("format", format!("the tile {symbol:?} cannot be written as text"))),
        None => Ok(grid.to_string()),
    }
}
