//! What the network is told before it writes a tile. All of it follows from the earlier tiles and
//! the targets. Trained models depend on these numbers and their order.

use super::{BASE, FLOOR, RESOURCE, TILES, TOKENS, WALL};
use crate::kinds::strategy::{
    Measure,
    bitboard::{flood, grow},
    sketch::Sketch,
};
use std::sync::LazyLock;

const SIDE: usize = 8;

/// The measures that a model can be asked for: wall share, the symmetries, and three of paths.
pub(super) const CONDITIONS: [Measure; 9] = [
    Measure::WallShare,
    Measure::LeftRightSymmetry,
    Measure::TopBottomSymmetry,
    Measure::DiagonalSymmetry,
    Measure::AntidiagonalSymmetry,
    Measure::RotationalSymmetry,
    Measure::BaseDistance,
    Measure::BaseSafetyBalance,
    Measure::ResourceFairness,
];

/// How many inputs, at the end of a row, say how near each token would bring the two balances to their targets.
#[cfg(feature = "train")]
pub(super) const BALANCE_GAPS: usize = 2 * 2 * TOKENS;

/// The wanted value, if any, of each of [`CONDITIONS`].
pub(super) type Targets = [Option<f32>; CONDITIONS.len()];

/// Where each symmetry of [`CONDITIONS`] takes a tile.
const MIRRORS: [fn(usize) -> usize; 5] = [
    |tile| tile ^ 7,
    |tile| tile ^ 56,
    |tile| tile % SIDE * SIDE + tile / SIDE,
    |tile| 63 - (tile % SIDE * SIDE + tile / SIDE),
    |tile| 63 - tile,
];

/// The length of a row.
pub(super) fn count(hints: bool) -> usize {
    static COUNTS: LazyLock<[usize; 2]> = LazyLock::new(|| {
        [false, true].map(|hints| {
            let mut row = Vec::new();
            describe(&[FLOOR; TILES], 0..1, hints, &Targets::default(), &mut row);
            row.len()
        })
    });
    COUNTS[usize::from(hints)]
}

/// Appends a row for each of `tiles`, which depends only on the tokens before that tile.
pub(super) fn describe(
    tokens: &[u8; TILES],
    tiles: std::ops::Range<usize>,
    hints: bool,
    targets: &Targets,
    rows: &mut Vec<f32>,
) {
    let mut prefix = Prefix::new();
    for tile in 0..tiles.end {
        if tile >= tiles.start {
            let mut row = Row(rows);
            row.one_of(TILES, Some(tile));
            row.token(tile.checked_sub(1).map(|previous| tokens[previous]));
            if hints {
                prefix.surroundings(tokens, &mut row);
                prefix.counts(&mut row);
                prefix.regions(&mut row);
                prefix.targets(tokens, targets, &mut row);
            }
        }
        prefix.push(tokens);
    }
}

struct Row<'a>(&'a mut Vec<f32>);

impl Row<'_> {
    fn flag(&mut self, set: bool) {
        self.0.push(f32::from(u8::from(set)));
    }

    /// `count` numbers, all 0 but the one at `index` or, if that is too great, the last.
    fn one_of(&mut self, count: usize, index: Option<usize>) {
        self.weighted(count, index, 1.0);
    }

    fn weighted(&mut self, count: usize, index: Option<usize>, weight: f32) {
        let start = self.0.len();
        self.0.resize(start + count, 0.0);
        if let Some(index) = index {
            self.0[start + index.min(count - 1)] = weight;
        }
    }

    fn token(&mut self, token: Option<u8>) {
        self.one_of(TOKENS, token.map(usize::from));
    }

    /// A share from 0 to 1, divided between the two nearest of `count` evenly spaced marks.
    fn share(&mut self, count: usize, share: Option<f32>) {
        let place = share.map(|share| share.clamp(0.0, 1.0) * (count - 1) as f32);
        self.0.extend((0..count).map(|mark| place.map_or(0.0, |place| (1.0 - (place - mark as f32).abs()).max(0.0))));
    }
}

/// The tiles written so far, as bit sets in reading order.
struct Prefix {
    next: usize,
    map: Sketch,
    /// For each symmetry, the pairs of tiles that are complete, and those of them that match.
    pairs: [(u8, u8); MIRRORS.len()],
}

impl Prefix {
    fn new() -> Self {
        Self { next: 0, map: Sketch::default(), pairs: Default::default() }
    }

    fn push(&mut self, tokens: &[u8; TILES]) {
        for symmetry in 0..MIRRORS.len() {
            if let Some(mirrored) = self.mirrored(tokens, symmetry) {
                self.pairs[symmetry].0 += 1;
                self.pairs[symmetry].1 += u8::from(mirrored == tokens[self.next]);
            }
        }
        self.map = self.with(tokens[self.next]);
        self.next += 1;
    }

    /// The map with `token` next and floor after it.
    fn with(&self, token: u8) -> Sketch {
        let bit = |kind: u8| u64::from(token == kind) << self.next;
        let Sketch { walls, resources, bases } = self.map;
        Sketch { walls: walls | bit(WALL), resources: resources | bit(RESOURCE), bases: bases | bit(BASE) }
    }

    fn mirrored(&self, tokens: &[u8; TILES], symmetry: usize) -> Option<u8> {
        Some(MIRRORS[symmetry](self.next)).filter(|&other| other < self.next).map(|other| tokens[other])
    }

    /// The tile `right` columns along and `up` rows above the next.
    fn near(&self, right: isize, up: usize) -> Option<usize> {
        let x = (self.next % SIDE).checked_add_signed(right).filter(|&x| x < SIDE)?;
        Some((self.next / SIDE).checked_sub(up)? * SIDE + x)
    }

    fn surroundings(&self, tokens: &[u8; TILES], row: &mut Row) {
        row.one_of(SIDE, Some(self.next % SIDE));
        row.one_of(SIDE, Some(self.next / SIDE));
        for (right, up) in [(-1, 0), (-2, 0), (-1, 1), (0, 1), (1, 1), (2, 1), (0, 2)] {
            row.token(self.near(right, up).map(|tile| tokens[tile]));
        }
        for (symmetry, &(complete, matching)) in self.pairs.iter().enumerate() {
            let mirrored = self.mirrored(tokens, symmetry);
            let lead = (2.0 * f32::from(matching) - f32::from(complete)) / (f32::from(complete) + 4.0);
            row.token(mirrored);
            row.weighted(TOKENS, mirrored.map(usize::from), 2.0 * lead);
        }
    }

    fn counts(&self, row: &mut Row) {
        let (bases, resources) = (self.map.bases.count_ones() as usize, self.map.resources.count_ones() as usize);
        row.one_of(3, Some(bases));
        row.one_of(11, Some(resources));
        let owed = 2_usize.saturating_sub(bases) + 4_usize.saturating_sub(resources);
        row.one_of(5, (owed > 0).then(|| (TILES - self.next).saturating_sub(owed)));
        row.share(9, Some((self.map.walls.count_ones() as f32 + 0.35) / (self.next as f32 + 1.0)));
    }

    /// The open regions so far: which hold a base or resource, and which can still grow.
    fn regions(&self, row: &mut Row) {
        let here = 1_u64 << self.next;
        let (open, later) = ((here - 1) & !self.map.walls, !(here - 1) & !here);
        let things = self.map.bases | self.map.resources;
        let region_at = |tile: Option<usize>| flood(tile.map_or(0, |tile| 1 << tile) & open, open);
        let (above, left) = (region_at(self.near(0, 1)), region_at(self.near(-1, 0)));
        for region in [above, left] {
            let exits = grow(region, later).count_ones().min(2) as usize;
            row.one_of(6, (region != 0).then_some(exits + 3 * usize::from(region & things != 0)));
            row.flag(region & self.map.bases != 0);
        }
        row.flag(above & left != 0);
        let (mut rest, mut occupied, mut count, mut sealed) = (things, 0, 0, false);
        while rest != 0 {
            let region = flood(1 << rest.trailing_zeros(), open);
            (rest, occupied, count) = (rest & !region, occupied | region, count + 1);
            sealed |= grow(region, here | later) == 0;
        }
        row.one_of(4, Some(count));
        row.flag(sealed);
        row.flag(occupied & !(above | left) != 0);
        for tile in (1..SIDE).map(|back| here >> back) {
            row.flag(tile & occupied != 0);
            row.flag(tile & (above | left) != 0);
        }
    }

    /// Each target, and how the map so far stands against it.
    fn targets(&self, tokens: &[u8; TILES], targets: &Targets, row: &mut Row) {
        targets.iter().for_each(|&target| row.share(6, target));
        let [walls, symmetries @ .., _, _, _] = *targets;
        let walls_due =
            |share: f32| (share * TILES as f32 - self.map.walls.count_ones() as f32) / (TILES - self.next) as f32;
        row.share(7, walls.map(walls_due));
        for (symmetry, (target, (complete, matching))) in symmetries.into_iter().zip(self.pairs).enumerate() {
            // A diagonal's own tiles are in no pair.
            let all = if matches!(symmetry, 2 | 3) { 28.0 } else { 32.0 };
            let due = target.map(|share| (share * all - f32::from(matching)) / (all - f32::from(complete)).max(1.0));
            let mirrored = self.mirrored(tokens, symmetry).filter(|_| due.is_some());
            row.share(3, due);
            row.weighted(TOKENS, mirrored.map(usize::from), due.map_or(0.0, |due| 4.0 * due.clamp(-0.2, 1.2) - 2.0));
        }
        for (measure, target) in CONDITIONS.into_iter().zip(targets).skip(1 + MIRRORS.len()) {
            for map in [FLOOR, WALL, RESOURCE, BASE].map(|token| self.with(token)) {
                let target = target.filter(|_| map.bases.count_ones() == 2);
                let gap = target.map(|target| (map.measure(measure) as f32 - target) * 20.0);
                row.0.extend(gap.map_or([0.0; 2], |gap| [2.0 / (1.0 + gap * gap), 2.0 * gap / (2.0 + gap.abs())]));
            }
        }
    }
}
