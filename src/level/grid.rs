use super::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::{
    fmt,
    ops::{Index, IndexMut},
    str::FromStr,
};

/// The place of a tile: `x` runs right and `y` runs down, from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(from = "(usize, usize)", into = "(usize, usize)")]
pub struct Pos {
    /// The column.
    pub x: usize,
    /// The row.
    pub y: usize,
}

impl Pos {
    /// The tile in column `x` of row `y`.
    pub const fn new(x: usize, y: usize) -> Self {
        Self { x, y }
    }

    /// The number of orthogonal steps to `other` on an empty grid.
    pub const fn steps_to(self, other: Self) -> usize {
        self.x.abs_diff(other.x) + self.y.abs_diff(other.y)
    }
}

impl From<(usize, usize)> for Pos {
    fn from((x, y): (usize, usize)) -> Self {
        Self { x, y }
    }
}

impl From<Pos> for (usize, usize) {
    fn from(pos: Pos) -> Self {
        (pos.x, pos.y)
    }
}

/// A size in tiles, written `WxH`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
pub struct Size {
    /// Columns.
    pub width: usize,
    /// Rows.
    pub height: usize,
}

impl Size {
    /// The most tiles that a grid read from text or asked of a generator may have.
    pub const MAX_TILES: usize = 1 << 22;

    /// `width` columns by `height` rows.
    pub const fn new(width: usize, height: usize) -> Self {
        Self { width, height }
    }

    /// The number of tiles.
    pub const fn area(self) -> usize {
        self.width.saturating_mul(self.height)
    }

    /// Whether `pos` lies inside.
    pub const fn contains(self, pos: Pos) -> bool {
        pos.x < self.width && pos.y < self.height
    }

    /// Whether `pos` lies on the outermost ring.
    pub const fn on_border(self, pos: Pos) -> bool {
        self.contains(pos) && (pos.x == 0 || pos.y == 0 || pos.x + 1 == self.width || pos.y + 1 == self.height)
    }

    /// Every place, in reading order.
    pub fn positions(self) -> impl Iterator<Item = Pos> + Clone {
        (0..self.height).flat_map(move |y| (0..self.width).map(move |x| Pos { x, y }))
    }

    /// The orthogonal neighbours of `pos` that lie inside: left, right, up, down.
    #[inline]
    pub fn neighbours(self, Pos { x, y }: Pos) -> impl Iterator<Item = Pos> + Clone {
        [(x.wrapping_sub(1), y), (x.wrapping_add(1), y), (x, y.wrapping_sub(1)), (x, y.wrapping_add(1))]
            .into_iter()
            .map(Pos::from)
            .filter(move |&pos| self.contains(pos))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let side = |side: &str| side.trim().parse().ok();
        text.split_once(['x', 'X', '×'])
            .and_then(|(width, height)| Some(Self::new(side(width)?, side(height)?)))
            .ok_or_else(|| Error::setting("size", format!("`{text}` is not WIDTHxHEIGHT, such as 16x12")))
    }
}

/// A rectangle of values, by default the characters of a level's tiles.
///
/// Indexing outside it panics, as with a slice; [`Grid::get`] does not.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Grid<T = char> {
    size: Size,
    cells: Vec<T>,
}

impl<T> Grid<T> {
    /// A grid with `value` everywhere.
    pub fn filled(size: Size, value: T) -> Self
    where
        T: Clone,
    {
        Self { size, cells: vec![value; size.area()] }
    }

    /// A grid of `value(pos)`, called in reading order.
    pub fn from_fn(size: Size, value: impl FnMut(Pos) -> T) -> Self {
        let mut cells = Vec::with_capacity(size.area());
        cells.extend(size.positions().map(value));
        Self { size, cells }
    }

    /// Columns and rows.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.size.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.size.height
    }

    /// The value at `pos`, if that lies inside.
    pub fn get(&self, pos: Pos) -> Option<&T> {
        self.size.contains(pos).then(|| &self[pos])
    }

    /// All values, in reading order.
    pub fn cells(&self) -> &[T] {
        &self.cells
    }

    /// All values, in reading order, to change.
    pub fn cells_mut(&mut self) -> &mut [T] {
        &mut self.cells
    }

    /// The rows, top first.
    pub fn rows(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator {
        self.cells.chunks(self.size.width.max(1))
    }

    /// Every place with its value, in reading order.
    pub fn iter(&self) -> impl Iterator<Item = (Pos, &T)> + Clone {
        self.size.positions().zip(&self.cells)
    }

    /// A grid of the same size with every value converted.
    pub fn map<U>(&self, convert: impl FnMut(&T) -> U) -> Grid<U> {
        Grid { size: self.size, cells: self.cells.iter().map(convert).collect() }
    }

    fn offset(&self, pos: Pos) -> usize {
        assert!(self.size.contains(pos), "{pos:?} is outside a {} grid", self.size);
        pos.y * self.size.width + pos.x
    }
}

impl<T> Index<Pos> for Grid<T> {
    type Output = T;

    fn index(&self, pos: Pos) -> &T {
        &self.cells[self.offset(pos)]
    }
}

impl<T> IndexMut<Pos> for Grid<T> {
    fn index_mut(&mut self, pos: Pos) -> &mut T {
        let offset = self.offset(pos);
        &mut self.cells[offset]
    }
}

impl Grid {
    /// A grid from its rows, top first. Errors give the row as their line.
    pub fn from_rows(rows: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut grid = Self { size: Size::default(), cells: Vec::new() };
        for (y, row) in rows.into_iter().enumerate() {
            let (row, expected) = (row.as_ref(), grid.size.width);
            let width = row.chars().count();
            if y > 0 && width != expected {
                let cause = format!("this row has {width} tiles, but the first has {expected}");
                return Err(Error::input(cause).at(y + 1, width.min(expected) + 1));
            }
            grid.size = Size::new(width, y + 1);
            if grid.size.area() > Size::MAX_TILES {
                let cause = format!("the grid has more than {} tiles", Size::MAX_TILES);
                return Err(Error::input(cause).at(y + 1, 1));
            }
            grid.cells.extend(row.chars());
        }
        if grid.cells.is_empty() {
            return Err(Error::input("the grid has no tiles").at(1, 1));
        }
        Ok(grid)
    }

    /// The rows as text, top first.
    pub fn to_rows(&self) -> Vec<String> {
        self.rows().map(String::from_iter).collect()
    }
}

/// One line for each row, each ending in a newline.
impl fmt::Display for Grid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_rows().iter().try_for_each(|row| writeln!(f, "{row}"))
    }
}

/// Reads exactly one row from each line. The `formats` module forgives what editors add to files.
impl FromStr for Grid {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_rows(text.lines())
    }
}

impl Serialize for Grid {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_rows().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Grid {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Rows)
    }
}

/// Takes one row at a time, so that a grid past the limit is refused before it fills the memory.
struct Rows;

impl<'de> de::Visitor<'de> for Rows {
    type Value = Grid;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of rows")
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut rows: A) -> Result<Grid, A::Error> {
        let mut fault = None;
        let next = || rows.next_element::<String>().map_err(|error| fault = Some(error)).ok()?;
        let grid = Grid::from_rows(std::iter::from_fn(next));
        fault.map_or(Ok(()), Err)?;
        grid.map_err(|error| match error {
            Error::Input { line: Some(row), cause, .. } => de::Error::custom(format!("grid row {row}: {cause}")),
            other => de::Error::custom(other),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_round_trips() {
        let grid: Grid = "ab\ncé\n".parse().unwrap();
        assert_eq!((grid.size(), grid[Pos::new(1, 1)]), (Size::new(2, 2), 'é'));
        assert_eq!(grid.to_string(), "ab\ncé\n");
        assert_eq!(grid.get(Pos::new(2, 0)), None);
    }

    #[test]
    fn a_ragged_row_is_placed() {
        let message = "abc\nab".parse::<Grid>().unwrap_err().to_string();
        assert_eq!(message, "line 2, column 3: this row has 2 tiles, but the first has 3");
        assert!("".parse::<Grid>().is_err());
    }

    #[test]
    fn sizes_parse() {
        assert_eq!("16x12".parse(), Ok(Size::new(16, 12)));
        assert_eq!("16".parse::<Size>().unwrap_err().setting_name(), Some("size"));
    }
}
