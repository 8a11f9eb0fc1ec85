//! Reads the text sprites. They are embedded and all read by the tests, so a mistake in one is a
//! bug and panics.

use super::picture::{Colour, Picture};
use std::sync::LazyLock;

/// In an edge, removes the pixel beneath it.
pub(super) const CUT: u8 = b'x';

pub(super) static DUNGEON: LazyLock<Sheet> =
    LazyLock::new(|| Sheet::read(include_str!("../../../assets/art/dungeon.txt")));
pub(super) static STRATEGY: LazyLock<Sheet> =
    LazyLock::new(|| Sheet::read(include_str!("../../../assets/art/strategy.txt")));
pub(super) static PLATFORMER: LazyLock<Sheet> =
    LazyLock::new(|| Sheet::read(include_str!("../../../assets/art/platformer.txt")));
pub(super) static PHYSICS: LazyLock<Sheet> =
    LazyLock::new(|| Sheet::read(include_str!("../../../assets/art/physics.txt")));
pub(super) static PROPS: LazyLock<Sheet> = LazyLock::new(|| Sheet::read(include_str!("../../../assets/art/props.txt")));

static PALETTE: LazyLock<[Option<Colour>; 128]> = LazyLock::new(|| {
    let mut palette = [None; 128];
    for line in content(include_str!("../../../assets/art/palette.txt")) {
        let rgba = u32::from_str_radix(&line[2..10], 16).expect("a colour is eight hex digits");
        palette[usize::from(line.as_bytes()[0])] = Some(rgba.to_be_bytes());
    }
    palette
});

/// The colour of a palette character.
pub(super) fn colour(ink: u8) -> Colour {
    PALETTE[usize::from(ink)].unwrap_or_else(|| panic!("{:?} is not in the palette", char::from(ink)))
}

/// The sprites of one look.
pub(super) struct Sheet(pub Vec<Sprite>);

/// Rows of palette characters.
pub(super) struct Sprite {
    /// Its own name, then others that it answers to.
    pub names: Vec<&'static str>,
    pub rows: Vec<Vec<u8>>,
}

impl Sheet {
    fn read(text: &'static str) -> Self {
        let mut sheet = Self(Vec::new());
        for line in content(text) {
            let Some(heading) = line.strip_prefix(':') else {
                sheet.0.last_mut().expect("rows follow a heading").rows.push(line.into());
                continue;
            };
            let (names, recipe) = heading.split_once('=').unwrap_or((heading, ""));
            let mut recipe = recipe.split_whitespace();
            let mut rows = recipe.next().map(|source| sheet.expect(source).rows.clone()).unwrap_or_default();
            for ink in rows.iter_mut().flatten() {
                *ink = recipe.clone().map(str::as_bytes).find(|swap| swap[0] == *ink).map_or(*ink, |swap| swap[1]);
            }
            sheet.0.push(Sprite { names: names.split_whitespace().collect(), rows });
        }
        sheet
    }

    pub fn get(&self, name: &str) -> Option<&Sprite> {
        self.0.iter().find(|sprite| sprite.names.contains(&name))
    }

    pub fn picture(&self, name: &str) -> Picture {
        self.expect(name).picture()
    }

    fn expect(&self, name: &str) -> &Sprite {
        self.get(name).unwrap_or_else(|| panic!("there is no sprite `{name}`"))
    }
}

impl Sprite {
    pub fn picture(&self) -> Picture {
        Picture::from_fn(self.rows[0].len(), self.rows.len(), |x, y| colour(self.rows[y][x]))
    }
}

fn content(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim_end).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sprite_is_a_rectangle_of_palette_colours() {
        for sprite in [&DUNGEON, &STRATEGY, &PLATFORMER, &PHYSICS, &PROPS].into_iter().flat_map(|sheet| &sheet.0) {
            let width = sprite.picture().width;
            assert!(sprite.rows.iter().all(|row| row.len() == width), "{:?} is ragged", sprite.names);
        }
    }

    #[test]
    fn a_recipe_swaps_each_colour_once() {
        let sheet = Sheet::read(": one\nrgk\n: two other = one rg gr");
        assert_eq!(sheet.expect("other").rows, [b"grk"]);
    }
}
