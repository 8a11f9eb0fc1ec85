//! What a stroke of the pointer does to a room.

use crate::{
    kinds::dungeon::{Level, Room, Spot, Tile},
    level::{Distances, Error, Pos},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Single,
    /// A tile and its four neighbours.
    Cross,
    /// Every connected tile of the same kind, as far as the locks.
    Bucket,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Tile(Tile),
    Lock,
    Unlock,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Brush {
    pub shape: Shape,
    pub ink: Ink,
}

impl Brush {
    /// What the secondary button does with this brush in hand.
    pub fn eraser(self) -> Self {
        let ink = match self.ink {
            Ink::Tile(_) => Ink::Tile(Tile::Floor),
            Ink::Lock | Ink::Unlock => Ink::Unlock,
        };
        Self { ink, ..self }
    }

    /// The tiles that it covers when held over `pos`.
    pub fn footprint(self, room: &Room, pos: Pos) -> Vec<Pos> {
        let (size, tiles) = (room.size(), room.tiles());
        match self.shape {
            _ if !size.contains(pos) => Vec::new(),
            Shape::Single => vec![pos],
            Shape::Cross => size.neighbours(pos).chain([pos]).collect(),
            Shape::Bucket => {
                let alike = |other| tiles[other] == tiles[pos] && room.is_locked(other) == room.is_locked(pos);
                let region = Distances::from(size, pos, alike);
                size.positions().filter(|&other| region.to(other).is_some()).collect()
            }
        }
    }

    /// Paints along a straight line, so that a quick pointer leaves no gaps. Tiles that cannot change
    /// are skipped; only if all are is it an error.
    pub fn stroke(self, level: &mut Level, room: usize, from: Pos, to: Pos) -> Result<(), Error> {
        let Some(placed) = level.rooms().get(room) else { return Ok(()) };
        let tiles: Vec<Pos> = line(from, to).flat_map(|pos| self.footprint(&placed.room, pos)).collect();
        let results = tiles.into_iter().map(|pos| match self.ink {
            Ink::Tile(tile) => level.paint(Spot::new(room, pos), tile),
            Ink::Lock | Ink::Unlock => level.lock(Spot::new(room, pos), self.ink == Ink::Lock),
        });
        results.reduce(Result::or).unwrap_or(Ok(()))
    }
}

fn line(from: Pos, to: Pos) -> impl Iterator<Item = Pos> {
    let steps = from.x.abs_diff(to.x).max(from.y.abs_diff(to.y)).max(1);
    (0..=steps).map(move |step| {
        let between = |from: usize, to: usize| (from * (steps - step) + to * step + steps / 2) / steps;
        Pos::new(between(from.x, to.x), between(from.y, to.y))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn painted(strokes: &[(Shape, Ink, (usize, usize), (usize, usize))]) -> Result<String, Error> {
        let mut level = Level::from("00100\n00100\n00100".parse::<Room>().unwrap());
        for &(shape, ink, from, to) in strokes {
            Brush { shape, ink }.stroke(&mut level, 0, from.into(), to.into())?;
        }
        Ok(level.rooms()[0].room.to_grid().to_rows().join(" "))
    }

    const ENEMY: Ink = Ink::Tile(Tile::Enemy);

    #[test]
    fn each_shape_covers_its_tiles() {
        assert_eq!(painted(&[(Shape::Single, ENEMY, (4, 0), (0, 0))]).unwrap(), "33333 00100 00100");
        assert_eq!(painted(&[(Shape::Cross, ENEMY, (0, 1), (0, 1))]).unwrap(), "30100 33100 30100");
        assert_eq!(painted(&[(Shape::Bucket, ENEMY, (4, 1), (4, 1))]).unwrap(), "00133 00133 00133");
    }

    #[test]
    fn locks_are_skipped_and_hold_back_the_bucket() {
        let lock = (Shape::Single, Ink::Lock, (0, 1), (1, 1));
        assert_eq!(painted(&[lock, (Shape::Cross, ENEMY, (1, 1), (1, 1))]).unwrap(), "03100 00300 03100");
        assert_eq!(painted(&[lock, (Shape::Bucket, ENEMY, (0, 0), (0, 0))]).unwrap(), "33100 00100 00100");
        assert!(painted(&[lock, (Shape::Single, ENEMY, (1, 1), (1, 1))]).is_err());
    }
}
