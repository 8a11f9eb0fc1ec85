//! The paper's 8x8 map on bitboards, with its own ways of making and varying one.

use super::{
    BASE, FLOOR, Measure, RESOURCE, WALL,
    bitboard::{self, Ripples},
    survey::{Contest, Survey, connection, evenness, ratio},
};
use crate::level::{Grid, Rng, Size};

pub(crate) use super::symmetry::Flip;

pub(super) const SIZE: Size = Size::new(8, 8);

/// An 8x8 map as three sets of tiles that do not overlap. Bit `8 * y + x` is a tile.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Sketch {
    pub walls: u64,
    pub resources: u64,
    pub bases: u64,
}

impl Sketch {
    /// From tiles in reading order: 0 floor, 1 wall, 2 resource, 3 base.
    pub fn from_tokens(tokens: &[u8; 64]) -> Self {
        let (mut low, mut high) = (0, 0);
        for (y, &row) in tokens.as_chunks().0.iter().enumerate() {
            // The product gathers the lowest bit of each byte into the top byte.
            let gather = |row: u64| (row & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * y);
            low |= gather(u64::from_le_bytes(row));
            high |= gather(u64::from_le_bytes(row) >> 1);
        }
        Self { walls: low & !high, resources: high & !low, bases: low & high }
    }

    pub fn tokens(&self) -> [u8; 64] {
        let (low, high) = (self.walls | self.bases, self.resources | self.bases);
        std::array::from_fn(|bit| (low >> bit & 1 | (high >> bit & 1) << 1) as u8)
    }

    /// Unless the grid has another size or an unknown tile.
    pub fn from_grid(grid: &Grid) -> Option<Self> {
        let tiles: &[char; 64] = grid.cells().try_into().ok().filter(|_| grid.size() == SIZE)?;
        let (mut tokens, mut known) = ([0; 64], true);
        for (token, &tile) in tokens.iter_mut().zip(tiles) {
            *token = u8::from(tile == WALL) | (2 * u8::from(tile == RESOURCE)) | (3 * u8::from(tile == BASE));
            known &= (*token != 0) | (tile == FLOOR);
        }
        known.then(|| Self::from_tokens(&tokens))
    }

    pub fn to_grid(self) -> Grid {
        let tokens = self.tokens();
        Grid::from_fn(SIZE, |pos| [FLOOR, WALL, RESOURCE, BASE][usize::from(tokens[8 * pos.y + pos.x])])
    }

    /// Whether it has 2 bases and 4 to 10 resources, all connected.
    #[cfg(any(test, feature = "train"))]
    pub fn is_feasible(&self) -> bool {
        self.bases.count_ones() == 2 && (4..=10).contains(&self.resources.count_ones()) && self.connection() >= 1.0
    }

    pub fn measure(&self, measure: Measure) -> f64 {
        if self.bases.count_ones() == 2 {
            return Survey::of_sketch(*self).measure(measure);
        }
        Survey::of(&self.to_grid()).measure(measure)
    }

    /// The paper's 16 measures.
    #[cfg(feature = "train")]
    pub fn features(&self) -> [f64; super::measure::FEATURES] {
        if self.bases.count_ones() == 2 {
            return Survey::of_sketch(*self).features();
        }
        Survey::of(&self.to_grid()).features()
    }

    pub fn flipped(&self, flip: Flip) -> Self {
        let flipped = |tiles| bitboard::flipped(tiles, flip);
        Self { walls: flipped(self.walls), resources: flipped(self.resources), bases: flipped(self.bases) }
    }

    /// Open floor with 2 bases and 4 to 10 resources.
    pub(super) fn random(rng: &mut Rng) -> Self {
        let (resources, mut taken) = (rng.between(4, 10), 0);
        let mut place = |count| (0..count).fold(0, |tiles, _| tiles | 1 << fresh_tile(&mut taken, rng));
        Self { walls: 0, bases: place(2), resources: place(resources) }
    }

    /// 5% to 20% of the tiles each trade places with a neighbour, or turn between wall and floor.
    pub(super) fn mutated(mut self, rng: &mut Rng) -> Self {
        let mut touched = 0;
        for _ in 0..(64.0 * rng.uniform(0.05, 0.2) + 0.5) as usize {
            let here = fresh_tile(&mut touched, rng);
            // One draw is the coin and the neighbour: 12 divides by any number of neighbours.
            let draw = rng.below(24);
            let toggles = (draw >= 12) & ((self.resources | self.bases) >> here & 1 == 0);
            let there = NEIGHBOURS[here][draw % 12];
            let pair = if toggles { 0 } else { 1 << here | 1 << there };
            for tiles in [&mut self.walls, &mut self.resources, &mut self.bases] {
                *tiles ^= pair * ((*tiles >> here ^ *tiles >> there) & 1);
            }
            self.walls ^= u64::from(toggles) << here;
        }
        self
    }

    pub(super) fn count(&self, tile: char) -> usize {
        let tiles = match tile {
            WALL => self.walls,
            RESOURCE => self.resources,
            BASE => self.bases,
            _ => !(self.walls | self.resources | self.bases),
        };
        tiles.count_ones() as usize
    }

    /// The number of tiles that differ from their image.
    pub(super) fn mismatches(&self, flip: Flip) -> usize {
        let Self { walls, resources, bases } = self.flipped(flip);
        ((walls ^ self.walls) | (resources ^ self.resources) | (bases ^ self.bases)).count_ones() as usize
    }

    /// See [`connection`]. For a map with two bases.
    pub(super) fn connection(&self) -> f64 {
        let home = bitboard::flood(bitboard::first(self.bases), !self.walls);
        if (self.bases | self.resources) & !home == 0 {
            return 1.0;
        }
        let regions = [home, bitboard::flood(self.bases & !home, !self.walls)];
        let counts =
            regions.map(|region| [self.bases, self.resources].map(|tiles| (tiles & region).count_ones() as usize));
        connection(counts, 2, self.count(RESOURCE))
    }

    /// For a map with two bases.
    pub(super) fn contest(&self) -> Contest {
        let (open, first) = (!self.walls, bitboard::first(self.bases));
        let [one, other] = &Ripples::from_both([first, self.bases ^ first], open);
        let size = |tiles: u64| f64::from(tiles.count_ones());

        let (mut safety, mut owned) = (0.0, [0.0; 2]);
        for resource in bitboard::each(self.resources) {
            let (safe, shares) = match (one.steps_to(resource), other.steps_to(resource)) {
                (Some(near), Some(far)) => {
                    let (near, far) = (near as f64, far as f64);
                    let share = far * far / (near * near + far * far);
                    ((far - near).abs() / (far + near), [share, 1.0 - share])
                }
                (Some(_), None) => (1.0, [1.0, 0.0]),
                (None, Some(_)) => (1.0, [0.0, 1.0]),
                (None, None) => (0.0, [0.0; 2]),
            };
            safety += safe;
            owned = [owned[0] + shares[0], owned[1] + shares[1]];
        }

        let safe_area = |own: &Ripples, rival: &Ripples| {
            let rings = own.all().iter().enumerate();
            size(rings.fold(0, |safe, (steps, within)| safe | within & !rival.within(27 * steps / 13)))
        };
        let safe = [safe_area(one, other), safe_area(other, one)];
        let distance = one.steps_to(self.bases ^ first);
        let searched = [one, other].map(|ripples| size(ripples.within(distance.unwrap_or(usize::MAX))));
        let open = size(open);
        let resource_safety = ratio(safety, size(self.resources));
        Contest {
            base_distance: distance.unwrap_or(0),
            resource_safety,
            resource_safety_balance: 1.0 - resource_safety,
            base_safety: (safe[0] + safe[1]) / open,
            base_safety_balance: evenness(&safe),
            exploration: (searched[0] + searched[1]) / (2.0 * open),
            exploration_balance: evenness(&searched),
            resource_fairness: evenness(&owned),
            reachable_share: size(one.within(usize::MAX)) / open,
        }
    }
}

/// Draws a tile that is not `taken`, and takes it.
#[inline]
fn fresh_tile(taken: &mut u64, rng: &mut Rng) -> usize {
    loop {
        let tile = (rng.bits() >> 58) as usize;
        if *taken >> tile & 1 == 0 {
            *taken |= 1 << tile;
            return tile;
        }
    }
}

/// Each tile's neighbours, repeated to fill 12 places.
static NEIGHBOURS: [[u8; 12]; 64] = {
    let mut table = [[0; 12]; 64];
    let mut tile = 0;
    while tile < 64 {
        let sides = [(tile % 8 > 0, -1), (tile % 8 < 7, 1), (tile >= 8, -8), (tile < 56, 8)];
        let (mut filled, mut side) = (0, 0);
        while filled < 12 {
            if let (true, offset) = sides[side % 4] {
                table[tile][filled] = (tile as i8 + offset) as u8;
                filled += 1;
            }
            side += 1;
        }
        tile += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        kinds::strategy::{Rules, Strategy, field::Field},
        level::Kind,
    };

    fn lineage() -> impl Iterator<Item = Sketch> {
        let mut rng = Rng::new(3);
        std::iter::successors(Some(Sketch::random(&mut rng)), move |parent| Some(parent.mutated(&mut rng))).take(500)
    }

    #[test]
    fn mutation_keeps_the_counts_and_no_tile_is_two_things() {
        let resources = lineage().next().unwrap().count(RESOURCE);
        for sketch in lineage() {
            assert_eq!((sketch.count(BASE), sketch.count(RESOURCE)), (2, resources));
            assert_eq!([FLOOR, WALL, RESOURCE, BASE].map(|tile| sketch.count(tile)).iter().sum::<usize>(), 64);
        }
    }

    #[test]
    fn tokens_and_grids_come_back() {
        for sketch in lineage() {
            assert_eq!(Sketch::from_tokens(&sketch.tokens()), sketch);
            assert_eq!(Sketch::from_grid(&sketch.to_grid()), Some(sketch));
        }
        assert_eq!(Sketch::from_grid(&Grid::filled(SIZE, '?')), None);
        assert_eq!(Sketch::from_grid(&Grid::filled(Size::new(16, 4), FLOOR)), None);
    }

    #[test]
    fn feasibility_agrees_with_the_check_and_with_larger_maps() {
        for sketch in lineage() {
            let grid = sketch.to_grid();
            assert_eq!(sketch.is_feasible(), Strategy::check(&grid, &Rules::default()).is_ok());
            assert_eq!(sketch.connection(), Field::new(&grid).connection());
        }
    }

    #[test]
    fn near_feasibility_counts_connected_pairs() {
        // The bases are parted, and they reach 1 and 2 of the 4 resources.
        let grid = format!("BR#BRR#R\n{}", "..#...#.\n".repeat(7)).parse().unwrap();
        assert_eq!(Sketch::from_grid(&grid).unwrap().connection(), 3.0 / 16.0);
    }
}
