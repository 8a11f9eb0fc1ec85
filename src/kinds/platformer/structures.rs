//! Structures: finding broken ones, and completing those that the end of a segment cuts.

use super::{
    game::Game,
    slice::{Slice, Spot, Tiles, bits},
};
use crate::level::Meaning;

/// The tiles of a structure, slice by slice.
pub(super) struct Pattern(Vec<Tiles>);

/// The end of a run of slices that is looked at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    First,
    Last,
}

/// A pattern laid over a level. It may stick out at either end.
struct Placement<'a> {
    pattern: &'a Pattern,
    along: isize,
    across: usize,
}

impl Pattern {
    pub fn new(slices: Vec<Slice>) -> Self {
        Self(slices.into_iter().map(|slice| slice.tiles).collect())
    }
}

impl<'a> Placement<'a> {
    fn matches(&self, slices: &[Slice]) -> bool {
        self.pattern.0.iter().enumerate().all(|(step, part)| {
            let slice = usize::try_from(self.along + step as isize).ok().and_then(|along| slices.get(along));
            slice.is_none_or(|slice| slice.tiles.get(self.across..self.across + part.len()) == Some(part.as_slice()))
        })
    }

    /// The parts of the pattern beyond an end of `length` slices, nearest first.
    fn overhang(&self, length: usize, end: End) -> Vec<&'a Tiles> {
        let parts = self.pattern.0.iter();
        match end {
            End::First => parts.take(self.along.min(0).unsigned_abs()).rev().collect(),
            End::Last => parts.skip((length as isize - self.along) as usize).collect(),
        }
    }
}

/// Every way in which a tile can be part of a pattern.
fn placements<'a>(patterns: &'a [Pattern], slices: &[Slice], spot: Spot) -> impl Iterator<Item = Placement<'a>> {
    let offsets = move |pattern: &'a Pattern| {
        (0..pattern.0.len()).flat_map(move |step| {
            (0..pattern.0[0].len().min(spot.across + 1)).map(move |part| Placement {
                pattern,
                along: spot.along as isize - step as isize,
                across: spot.across - part,
            })
        })
    };
    patterns.iter().flat_map(offsets).filter(|placement| placement.matches(slices))
}

/// The slices of the longest structure.
pub(super) fn span(game: &Game) -> usize {
    game.structures.iter().map(|pattern| pattern.0.len()).max().unwrap_or(1)
}

/// The first tile that is not part of a whole structure. One that is cut off by
/// the very start or end counts as whole.
pub(super) fn first_break(game: &Game, slices: &[Slice]) -> Option<Spot> {
    let spots = |along: usize| bits(slices[along].structure).map(move |across| Spot { along, across });
    (0..slices.len()).flat_map(spots).find(|&spot| placements(&game.structures, slices, spot).next().is_none())
}

/// Whether `between` joins two runs of slices without breaking a structure.
pub(super) fn joins(game: &Game, before: &[Slice], between: &[Slice], after: &[Slice]) -> bool {
    let span = span(game);
    let (before, after) = (&before[before.len().saturating_sub(span)..], &after[..span.min(after.len())]);
    let seam = || before.iter().chain(between).chain(after);
    seam().all(|slice| slice.structure == 0) || first_break(game, &seam().cloned().collect::<Vec<_>>()).is_none()
}

/// The whole structures of an example level, each with all else that its slices hold.
pub(super) fn groups<'a>(game: &Game, level: &'a [Slice]) -> impl Iterator<Item = &'a [Slice]> + use<'a> {
    let span = span(game);
    level.split(|slice| slice.structure == 0).flat_map(move |run| run.chunks_exact(span))
}

/// The ways to finish the structures that an end of `slices` cuts, each in play order: first those
/// seen in `groups`, then ones built from the patterns. An end that cuts none has one, empty.
pub(super) fn completions(game: &Game, groups: &[Vec<Slice>], slices: &[Slice], end: End) -> Vec<Vec<Slice>> {
    let cut = cut_at(&game.structures, slices, end);
    if cut.is_empty() {
        return vec![Vec::new()];
    }
    let (span, length) = (span(game), slices.len());
    let seen = |known: usize| -> Vec<Vec<Slice>> {
        let rests = groups.iter().filter_map(|group| match end {
            End::First => group.strip_suffix(&slices[..known]),
            End::Last => group.strip_prefix(&slices[length - known..]),
        });
        rests.map(<[Slice]>::to_vec).collect()
    };
    let seen = (1..span.min(length + 1)).rev().map(seen).find(|rests| !rests.is_empty()).unwrap_or_default();

    let edge = &slices[if end == End::First { 0 } else { length - 1 }];
    let open = [game.slice(Tiles::from_elem(game.open, edge.tiles.len()))];
    let bare = game.fitted(&game.rules.frame.opening, edge.tiles.len()).pop();
    let ornaments = cut_at(&game.ornaments, slices, end);
    let built = [edge].into_iter().chain(&bare).map(|ground| {
        let mut built = vec![terrain(game, ground); cut.iter().map(|(_, parts)| parts.len()).max().unwrap_or(0)];
        for (across, parts) in ornaments.iter().chain(&cut) {
            for (tiles, part) in built.iter_mut().zip(parts) {
                tiles[*across..across + part.len()].copy_from_slice(part);
            }
        }
        if end == End::First {
            built.reverse();
        }
        built.into_iter().map(|tiles| game.slice(tiles)).collect()
    });

    let mut found: Vec<Vec<Slice>> = Vec::new();
    for rest in seen.into_iter().chain(built) {
        let closes = match end {
            End::First => joins(game, &open, &rest, slices),
            End::Last => joins(game, slices, &rest, &open),
        };
        if closes && !found.contains(&rest) {
            found.push(rest);
        }
    }
    found
}

/// The patterns that stick out at an end: where each lies across, and its missing parts.
fn cut_at<'a>(patterns: &'a [Pattern], slices: &[Slice], end: End) -> Vec<(usize, Vec<&'a Tiles>)> {
    let along = if end == End::First { 0 } else { slices.len() - 1 };
    let mut cut = Vec::new();
    for (across, tile) in slices[along].tiles.iter().enumerate() {
        if patterns.iter().any(|pattern| pattern.0.iter().any(|part| part.contains(tile))) {
            let all = placements(patterns, slices, Spot { along, across });
            let all = all.map(|placement| (placement.across, placement.overhang(slices.len(), end)));
            cut.extend(all.min_by_key(|(_, parts)| parts.len()).filter(|(_, parts)| !parts.is_empty()));
        }
    }
    cut
}

/// A slice's ground and walls, without its structures or the things on it.
fn terrain(game: &Game, slice: &Slice) -> Tiles {
    let ornament = |tile: u8| game.ornaments.iter().flat_map(|pattern| &pattern.0).any(|part| part.contains(&tile));
    let keeps = |tile: u8| game.meaning(tile) == Meaning::Solid && !game.is_structure(tile) && !ornament(tile);
    slice.tiles.iter().map(|&tile| if keeps(tile) { tile } else { game.open }).collect()
}
