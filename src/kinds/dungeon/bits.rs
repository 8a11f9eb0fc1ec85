//! Sets of tiles as bitboards.

use crate::level::{Pos, Rng, Size};
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

/// Words that hold the largest room.
pub const WIDE: usize = 7;
/// Words that hold a small room, such as the paper's 13x7, which is worked on much faster.
pub const NARROW: usize = 2;

/// A set of tiles, numbered in reading order by a [`Board`]. `a - b` is the difference of two sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bits<const N: usize = WIDE>([u64; N]);

impl<const N: usize> Default for Bits<N> {
    fn default() -> Self {
        Self::NONE
    }
}

impl<const N: usize> Bits<N> {
    pub const NONE: Self = Self([0; N]);

    #[inline(always)]
    fn words(word: impl Fn(usize) -> u64) -> Self {
        let (mut words, mut index) = ([0; N], 0);
        while index < N {
            words[index] = word(index);
            index += 1;
        }
        Self(words)
    }

    #[inline]
    pub fn one(tile: usize) -> Self {
        Self::words(|index| u64::from(index == tile / 64) << (tile % 64))
    }

    #[inline]
    pub fn has(&self, tile: usize) -> bool {
        self.0.get(tile / 64).is_some_and(|word| word >> (tile % 64) & 1 == 1)
    }

    #[inline]
    pub fn toggle(&mut self, tile: usize) {
        self.0[tile / 64] ^= 1 << (tile % 64);
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        !(self & other).is_empty()
    }

    #[inline]
    pub fn count(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    pub fn first(self) -> Option<usize> {
        let index = self.0.iter().position(|&word| word != 0)?;
        Some(index * 64 + self.0[index].trailing_zeros() as usize)
    }

    /// The set of its first tile alone.
    #[inline]
    pub fn head(self) -> Self {
        self.first().map_or(Self::NONE, Self::one)
    }

    #[inline]
    pub fn tiles(mut self) -> impl Iterator<Item = usize> + Clone {
        let mut index = 0;
        std::iter::from_fn(move || {
            while *self.0.get(index)? == 0 {
                index += 1;
            }
            let word = self.0[index];
            self.0[index] &= word - 1;
            Some(index * 64 + word.trailing_zeros() as usize)
        })
    }

    /// The set of one of its tiles at random.
    pub fn pick(self, rng: &mut Rng) -> Self {
        self.tiles().nth(rng.below(self.count())).map_or(Self::NONE, Self::one)
    }

    /// Every tile moved `by` (1 to 63) towards the end.
    #[inline(always)]
    pub fn later(self, by: usize) -> Self {
        Self::words(|index| self.0[index] << by | if index > 0 { self.0[index - 1] >> (64 - by) } else { 0 })
    }

    /// Every tile moved `by` (1 to 63) towards the beginning.
    #[inline(always)]
    pub fn earlier(self, by: usize) -> Self {
        Self::words(|index| self.0[index] >> by | if index + 1 < N { self.0[index + 1] << (64 - by) } else { 0 })
    }

    #[inline]
    pub fn resized<const M: usize>(self) -> Bits<M> {
        Bits::words(|index| if index < N { self.0[index] } else { 0 })
    }
}

macro_rules! operator {
    ($op:ident $method:ident $assign:ident $assign_method:ident |$a:ident, $b:ident| $word:expr) => {
        impl<const N: usize> $op for Bits<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::words(|index| {
                    let ($a, $b) = (self.0[index], other.0[index]);
                    $word
                })
            }
        }

        impl<const N: usize> $assign for Bits<N> {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                *self = $op::$method(*self, other);
            }
        }
    };
}
operator!(BitAnd bitand BitAndAssign bitand_assign |a, b| a & b);
operator!(BitOr bitor BitOrAssign bitor_assign |a, b| a | b);
operator!(BitXor bitxor BitXorAssign bitxor_assign |a, b| a ^ b);
operator!(Sub sub SubAssign sub_assign |a, b| a & !b);

/// A way to mirror a room.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mirror {
    LeftRight,
    TopBottom,
    HalfTurn,
}

impl Mirror {
    pub const ALL: [Self; 3] = [Self::LeftRight, Self::TopBottom, Self::HalfTurn];

    #[inline]
    pub fn of(self, Pos { x, y }: Pos, size: Size) -> Pos {
        Pos::new(
            if self == Self::TopBottom { x } else { size.width - 1 - x },
            if self == Self::LeftRight { y } else { size.height - 1 - y },
        )
    }
}

/// The numbering of a room's tiles. Each row ends in a spare number, so that no shift wraps around.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Board<const N: usize = WIDE> {
    pub size: Size,
    pub stride: usize,
    pub all: Bits<N>,
    /// 2^16 / `stride`, rounded up: a multiplication by it finds a tile's row.
    per_row: usize,
}

impl Board {
    /// The board of a room of at most 20x20.
    pub fn new(size: Size) -> Self {
        let stride = size.width + 1;
        let board = Self { size, stride, all: Bits::NONE, per_row: (1usize << 16).div_ceil(stride) };
        Self { all: board.of(size.positions()), ..board }
    }
}

impl<const N: usize> Board<N> {
    #[inline]
    pub fn is_narrow(&self) -> bool {
        self.stride * self.size.height <= 64 * NARROW
    }

    #[inline]
    pub fn resized<const M: usize>(&self) -> Board<M> {
        Board { size: self.size, stride: self.stride, all: self.all.resized(), per_row: self.per_row }
    }

    #[inline]
    pub fn tile(&self, pos: Pos) -> usize {
        pos.y * self.stride + pos.x
    }

    #[inline]
    pub fn pos(&self, tile: usize) -> Pos {
        let y = (tile * self.per_row) >> 16;
        Pos::new(tile - y * self.stride, y)
    }

    /// The set of those places that lie inside.
    pub fn of(&self, places: impl IntoIterator<Item = Pos>) -> Bits<N> {
        let mut set = Bits::NONE;
        for tile in places.into_iter().filter(|&pos| self.size.contains(pos)).map(|pos| self.tile(pos)) {
            set.0[tile / 64] |= 1 << (tile % 64);
        }
        set
    }

    pub fn places(&self, set: Bits<N>) -> impl Iterator<Item = Pos> + Clone {
        set.tiles().map(|tile| self.pos(tile))
    }

    /// The part of a rectangle that lies inside.
    pub fn rectangle(&self, x: usize, y: usize, width: usize, height: usize) -> Bits<N> {
        self.of(Size::new(width, height).positions().map(|pos| Pos::new(x + pos.x, y + pos.y)))
    }

    pub fn mirrored(&self, set: Bits<N>, mirror: Mirror) -> Bits<N> {
        self.of(self.places(set).map(|pos| mirror.of(pos, self.size)))
    }

    /// A set with its orthogonal neighbours, some of which may lie outside.
    #[inline(always)]
    pub fn grown(&self, set: Bits<N>) -> Bits<N> {
        set | self.beside(set)
    }

    /// The tiles with an orthogonal neighbour in a set, some of which may lie outside.
    #[inline(always)]
    pub fn beside(&self, set: Bits<N>) -> Bits<N> {
        set.later(1) | set.earlier(1) | set.later(self.stride) | set.earlier(self.stride)
    }

    /// The tiles of `within` that can be walked to from `seed`.
    #[inline]
    pub fn flood(&self, seed: Bits<N>, within: Bits<N>) -> Bits<N> {
        if N > NARROW && self.is_narrow() {
            return self.resized::<NARROW>().flood(seed.resized(), within.resized()).resized();
        }
        settle(seed & within, |set| self.grown(set) & within)
    }

    /// The connected groups of a set, by their first tiles.
    pub fn groups(&self, mut set: Bits<N>) -> impl Iterator<Item = Bits<N>> {
        std::iter::from_fn(move || {
            let group = self.flood(Bits::one(set.first()?), set);
            set -= group;
            Some(group)
        })
    }

    /// The tiles of `within` at 0, 1, 2 and more steps from `seed`.
    pub fn rings(&self, seed: Bits<N>, within: Bits<N>) -> impl Iterator<Item = Bits<N>> {
        let (mut ring, mut left) = (seed, within - seed);
        std::iter::from_fn(move || {
            let current = Some(ring).filter(|ring| !ring.is_empty())?;
            ring = self.beside(ring) & left;
            left -= ring;
            Some(current)
        })
    }
}

/// Repeats a change until it changes nothing.
#[inline(always)]
pub fn settle<const N: usize>(mut set: Bits<N>, change: impl Fn(Bits<N>) -> Bits<N>) -> Bits<N> {
    loop {
        let next = change(set);
        if (next ^ set).is_empty() {
            return set;
        }
        set = next;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_numbers_its_tiles_and_finds_their_neighbours() {
        for size in Size::new(20, 20).positions().map(|pos| Size::new(pos.x + 1, pos.y + 1)) {
            let board = Board::new(size);
            assert!(board.places(board.all).eq(size.positions()));
            for pos in size.positions().filter(|&pos| size.on_border(pos)) {
                assert_eq!(board.beside(board.of([pos])) & board.all, board.of(size.neighbours(pos)));
            }
            assert_eq!(board.flood(board.all.head(), board.all), board.all);
        }
    }
}
