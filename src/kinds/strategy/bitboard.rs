//! Sets of tiles of an 8x8 map, one bit each: bit `8 * y + x`.

use super::symmetry::Flip;
use crate::level::vectorised;

const LEFT_COLUMN: u64 = 0x0101_0101_0101_0101;
const RIGHT_COLUMN: u64 = LEFT_COLUMN << 7;

/// The tiles one step from any of `tiles`.
#[inline(always)]
fn beside(tiles: u64) -> u64 {
    (tiles << 1 & !LEFT_COLUMN) | (tiles >> 1 & !RIGHT_COLUMN) | tiles << 8 | tiles >> 8
}

/// `tiles` and the open tiles one step from them.
#[inline(always)]
pub(super) fn grow(tiles: u64, open: u64) -> u64 {
    (tiles | beside(tiles)) & open
}

/// The first tile in reading order, alone.
#[inline(always)]
pub(super) fn first(tiles: u64) -> u64 {
    tiles & tiles.wrapping_neg()
}

/// Each tile alone, in reading order.
#[inline(always)]
pub(super) fn each(mut tiles: u64) -> impl Iterator<Item = u64> {
    std::iter::from_fn(move || {
        let tile = first(tiles);
        tiles ^= tile;
        (tile != 0).then_some(tile)
    })
}

/// The open tiles that can be walked to from `tiles`.
#[inline]
pub(super) fn flood(mut tiles: u64, open: u64) -> u64 {
    loop {
        // Two steps a turn halve the branches, which cost more than the steps.
        let grown = grow(grow(tiles, open), open);
        if grown == tiles {
            return tiles;
        }
        tiles = grown;
    }
}

/// The number of separate groups among `tiles`.
pub(super) fn islands(tiles: u64) -> u32 {
    let mut rest = tiles & beside(tiles);
    let mut islands = (tiles ^ rest).count_ones();
    while rest != 0 {
        rest ^= flood(first(rest), rest);
        islands += 1;
    }
    islands
}

pub(super) fn flipped(tiles: u64, flip: Flip) -> u64 {
    let swap = |bits: u64, mask: u64, shift: u32| {
        let moving = (bits ^ bits >> shift) & mask;
        bits ^ moving ^ moving << shift
    };
    match flip {
        Flip::LeftRight => tiles.reverse_bits().swap_bytes(),
        Flip::TopBottom => tiles.swap_bytes(),
        Flip::HalfTurn => tiles.reverse_bits(),
        Flip::Diagonal => {
            let pairs = swap(tiles, 0x00aa_00aa_00aa_00aa, 7);
            swap(swap(pairs, 0x0000_cccc_0000_cccc, 14), 0x0000_0000_f0f0_f0f0, 28)
        }
        Flip::Antidiagonal => flipped(tiles, Flip::Diagonal).reverse_bits(),
    }
}

/// The most steps that any shortest walk takes.
pub(super) fn diameter(open: u64) -> u32 {
    vectorised(
        #[inline(always)]
        || portable_diameter(open),
    )
}

/// Floods from 16 tiles at a time, in a shape that compiles to vector instructions.
#[inline(always)]
fn portable_diameter(open: u64) -> u32 {
    let (mut starts, mut longest) = (open & beside(open), 0);
    while starts != 0 {
        let mut floods = [0; 16];
        for flood in &mut floods {
            *flood = first(starts);
            starts ^= *flood;
        }
        for steps in 0..64 {
            let mut gained = 0;
            for flood in &mut floods {
                let grown = grow(*flood, open);
                gained |= grown ^ *flood;
                *flood = grown;
            }
            if gained == 0 {
                longest = longest.max(steps);
                break;
            }
        }
    }
    longest
}

/// The tiles within each number of steps of a start.
pub(super) struct Ripples {
    within: [u64; 64],
    furthest: usize,
}

impl Ripples {
    /// Spreads from two starts at once, which a processor does in the time of one.
    #[inline]
    pub fn from_both(starts: [u64; 2], open: u64) -> [Self; 2] {
        let mut both = [Self { within: [0; 64], furthest: 0 }, Self { within: [0; 64], furthest: 0 }];
        let mut reached = starts;
        for steps in 0..64 {
            for (ripples, reached) in both.iter_mut().zip(reached) {
                (ripples.within[steps], ripples.furthest) = (reached, steps);
            }
            let grown = [grow(reached[0], open), grow(reached[1], open)];
            if grown == reached {
                break;
            }
            reached = grown;
        }
        both
    }

    #[inline]
    pub fn within(&self, steps: usize) -> u64 {
        self.within[steps.min(self.furthest)]
    }

    /// `within` 0 steps, 1 step, and so on until nothing is gained.
    #[inline]
    pub fn all(&self) -> &[u64] {
        &self.within[..=self.furthest]
    }

    #[inline]
    pub fn steps_to(&self, tile: u64) -> Option<usize> {
        let steps = self.all().partition_point(|within| within & tile == 0);
        (steps <= self.furthest).then_some(steps)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::Rng;

    #[test]
    fn the_portable_diameter_equals_the_one_chosen_at_run_time() {
        let mut rng = Rng::new(1);
        for _ in 0..2000 {
            let open = rng.bits() | rng.bits() & rng.bits();
            assert_eq!(portable_diameter(open), diameter(open));
        }
        assert_eq!([0, 1, u64::MAX].map(portable_diameter), [0, 0, 14]);
    }
}
