//! The finer encoding. Places are measured from each structure's own middle.

use super::{Item, Word, in_rows, underside};
use crate::kinds::physics::{
    Body, Level, Piece,
    level::enclose,
    stack::{Stack, tidy},
};

/// Lengths and scales are kept in steps of this.
const GRAIN: f32 = 0.005;
const GAP_GRAIN: f32 = 0.25;
/// The first structure's gap is measured from here.
const START: f32 = -3.0;

fn grains(length: f32) -> i16 {
    (length / GRAIN).round() as i16
}

fn length(grains: i16) -> f32 {
    tidy(f32::from(grains) * GRAIN)
}

fn degrees(body: &Body) -> i16 {
    (body.rotation.round() as i16).rem_euclid(360)
}

fn extent(bodies: &[Body]) -> (f32, f32) {
    let [[left, _], [right, _]] = enclose(bodies.iter().flat_map(Body::bounds));
    (left, right)
}

pub(super) fn encode(level: &Level) -> Vec<Word> {
    let mut sentence = Vec::new();
    let mut end = START;
    for structure in structures(level) {
        let (left, right) = extent(&structure);
        sentence.push(Word::Gap(((left - end) / GAP_GRAIN).round() as i16));
        end = right;
        // A platform comes before what stands on it, and after what stands beneath it.
        let rows = in_rows(structure, |body| if body.piece.is_platform() { body.y - 0.15 } else { underside(body) });
        let [[first, _], [last, _]] = enclose(rows[0].iter().map(|body| [body.x, body.y]));
        for mut row in rows {
            row.sort_by_key(|body| (Item::of(body.piece), grains(body.x)));
            let runs = row.chunk_by(|a, b| Item::of(a.piece) == Item::of(b.piece));
            sentence.extend(runs.map(|run| word(run, (first + last) / 2.0)));
        }
    }
    sentence
}

/// Groups of bodies from left to right, with clear air between them.
fn structures(level: &Level) -> Vec<Vec<Body>> {
    let mut bodies: Vec<_> = level.bodies.iter().map(|body| (body.bounds(), *body)).collect();
    bodies.retain(|(bounds, body)| !body.piece.is_platform() || bounds[1][1] > Level::GROUND + 0.02);
    bodies.sort_by(|a, b| a.0[0][0].total_cmp(&b.0[0][0]));
    let (mut structures, mut end) = (Vec::<Vec<Body>>::new(), f32::MIN);
    for ([[left, _], [right, _]], body) in bodies {
        match structures.last_mut() {
            Some(structure) if left < end + GAP_GRAIN => structure.push(body),
            _ => structures.push(vec![body]),
        }
        end = end.max(right);
    }
    structures
}

fn word(run: &[Body], middle: f32) -> Word {
    let slab = |body: &Body| match body.piece {
        Piece::Platform(x, y) => {
            let [across, up] = [x, y].map(|scale| grains(scale * Piece::PLATFORM_SIDE));
            Some([grains(body.x - middle), grains(body.y - Level::GROUND), across, up, degrees(body)])
        }
        _ => None,
    };
    match Item::of(run[0].piece) {
        Item::Platform => Word::Slabs(run.iter().filter_map(slab).collect()),
        item => Word::Run(item, run.iter().map(|body| (grains(body.x - middle), degrees(body))).collect()),
    }
}

pub(super) fn decode<'a>(sentence: impl Iterator<Item = &'a Word>) -> Vec<Body> {
    let sentence: Vec<&Word> = sentence.collect();
    let edge = Level::default().half_width();
    let (mut bodies, mut end) = (Vec::new(), START);
    for words in sentence.chunk_by(|_, next| !matches!(next, Word::Gap(_))) {
        let structure = build(words);
        if structure.is_empty() {
            continue;
        }
        let gap = if let Word::Gap(gap) = *words[0] { gap } else { 0 };
        let gap = f32::from(if bodies.is_empty() { gap } else { gap.max(1) }) * GAP_GRAIN;
        let (left, right) = extent(&structure);
        let shift = (end + gap).max(-edge) - left;
        end = right + shift;
        if end > edge {
            break;
        }
        bodies.extend(structure.into_iter().map(|body| Body { x: tidy(body.x + shift), ..body }));
    }
    bodies
}

/// One structure about x = 0.
fn build(words: &[&Word]) -> Vec<Body> {
    let mut stack = Stack::default();
    for word in words {
        match word {
            Word::Run(item, places) => {
                places.iter().for_each(|&(x, degrees)| stack.drop(item.piece(), f32::from(degrees), length(x)));
            }
            Word::Slabs(slabs) => {
                for &[x, y, across, up, degrees] in slabs {
                    let [across, up] = [across, up].map(|side| tidy(length(side) / Piece::PLATFORM_SIDE));
                    let slab = Body::new(Piece::Platform(across, up), length(x), Level::GROUND + length(y));
                    stack.fix(slab.turned(f32::from(degrees)));
                }
            }
            Word::Gap(_) | Word::Row(_) => {}
        }
    }
    stack.bodies
}
