//! Slices of a level, with a bit for each tile so that agents move whole sets of places at once.

use smallvec::SmallVec;

/// The most tiles in a slice.
pub(super) const MAX_BREADTH: usize = u64::BITS as usize;
/// The most slices in a level.
pub(super) const MAX_LENGTH: usize = 1 << 18;

/// Tiles by their place in the legend.
pub(super) type Tiles = SmallVec<[u8; 16]>;

/// One column from the bottom up, or one row from the left. Bit `i` of each mask is tile `i`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Slice {
    pub tiles: Tiles,
    pub solid: u64,
    pub one_way: u64,
    pub hazard: u64,
    pub enemy: u64,
    pub treasure: u64,
    pub food: u64,
    pub switch: u64,
    pub start: u64,
    pub goal: u64,
    pub structure: u64,
    /// One bit for each of the rules' dangers that it has.
    pub dangers: u8,
}

impl Slice {
    /// Whether it is bare: solid from its first tile on, as ground or a wall, and open from there to
    /// any ceiling or far wall.
    pub fn is_plain(&self) -> bool {
        let things = self.one_way | self.hazard | self.enemy | self.treasure | self.food | self.switch;
        let open = !self.solid & full(self.tiles.len());
        things | self.structure == 0 && self.solid & 1 == 1 && (open & !(open << 1)).count_ones() == 1
    }
}

/// A tile by its slice and its place in that slice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Spot {
    pub along: usize,
    pub across: usize,
}

impl Spot {
    /// The lowest tile of `mask` in a slice, if it has any.
    pub fn first(along: usize, mask: u64) -> Option<Self> {
        bits(mask).next().map(|across| Self { along, across })
    }

    pub fn bit(self) -> u64 {
        1 << self.across
    }
}

/// A mask of all the tiles in a slice of `breadth`, from 1 to [`MAX_BREADTH`].
pub(super) fn full(breadth: usize) -> u64 {
    u64::MAX >> (MAX_BREADTH - breadth)
}

/// The set bits of a mask, lowest first.
pub(super) fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}
