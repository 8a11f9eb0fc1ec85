//! The paper's encoding, on a mesh of 0.1 that has no edges.

use super::{Item, Word, in_rows, underside};
use crate::kinds::physics::{Body, Level, stack::Stack};

const CELL: f32 = 0.1;
/// Bodies that reach further under the ground than this are left out.
const DEEPEST: f32 = 0.31;

pub(super) fn encode(level: &Level) -> Vec<Word> {
    let visible = level.bodies.iter().copied().filter(|body| underside(body) >= Level::GROUND - DEEPEST);
    let word = |row: Vec<Body>| {
        let upright = |body: &Body| (body.rotation / 90.0).round().rem_euclid(2.0) == 1.0;
        let mut items: Vec<_> =
            row.iter().map(|body| ((body.x / CELL).round() as i16, Item::of(body.piece), upright(body))).collect();
        items.sort();
        Word::Row(items)
    };
    in_rows(visible, underside).into_iter().map(word).collect()
}

pub(super) fn decode<'a>(sentence: impl Iterator<Item = &'a Word>) -> Vec<Body> {
    let mut stack = Stack::default();
    for word in sentence {
        let Word::Row(items) = word else { continue };
        let body = |&(cell, item, upright): &(i16, Item, bool)| {
            Body::new(item.piece(), f32::from(cell) * CELL, 0.0).turned(if upright { 90.0 } else { 0.0 })
        };
        let (platforms, loose): (Vec<Body>, Vec<Body>) =
            items.iter().map(body).partition(|body| body.piece.is_platform());
        // Tiles overlap, so a row of them is laid as one floor.
        let floor = platforms.iter().map(|tile| stack.rest(tile, CELL)).fold(f32::MIN, f32::max);
        platforms.into_iter().for_each(|tile| stack.fix(Body { y: floor, ..tile }));
        loose.into_iter().for_each(|body| stack.drop_between(body, CELL + 0.03));
    }
    stack.bodies
}
