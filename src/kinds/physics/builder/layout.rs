//! Sets structures side by side on their footings, and moves the pigs in.

use super::structure::{Part, SPANS, Structure};
use crate::{
    kinds::physics::{
        Body, Level, Piece, PigSize,
        stack::{Stack, tidy},
    },
    level::Rng,
};
use std::f32::consts::SQRT_2;

/// The stretch of ground that the slingshot reaches well.
const LEFT: f32 = -3.0;
const RIGHT: f32 = 9.5;
/// How far a hill or a platform reaches beyond its structure, to each side.
const MARGIN: f32 = 0.3;

/// What a draft should have. It may fall short when there is no room.
#[derive(Clone, Copy, Debug)]
pub(super) struct Brief {
    pub structures: usize,
    pub height: f32,
    pub pigs: usize,
    pub tnt: usize,
}

impl Brief {
    /// A brief for a level of ordinary size.
    pub fn usual(rng: &mut Rng) -> Self {
        let structures = 1 + rng.weighted([1.0, 5.0, 4.0].into_iter()).unwrap_or(0);
        let tnt = rng.weighted([4.0, 4.0, 2.0].into_iter()).unwrap_or(0);
        Self { structures, height: rng.uniform(3.8, 6.0) as f32, pigs: rng.between(2, 3 + structures), tnt }
    }
}

/// What a structure stands on, with its height above the ground.
#[derive(Clone, Copy)]
enum Footing {
    Ground,
    Hill(f32),
    Floating(f32),
}

impl Footing {
    fn choose(rng: &mut Rng, headroom: f32) -> Self {
        let footing = match rng.below(10) {
            0..5 => Self::Ground,
            5..8 => Self::Hill([0.5, 1.0][rng.below(2)]),
            _ => Self::Floating([1.5, 2.5][rng.below(2)]),
        };
        if footing.height() + 1.8 < headroom { footing } else { Self::Ground }
    }

    fn height(self) -> f32 {
        match self {
            Self::Ground => 0.0,
            Self::Hill(height) | Self::Floating(height) => height,
        }
    }

    /// Its platforms, under a base `width` wide at x = 0.
    fn platforms(self, width: f32) -> Vec<Body> {
        let slab = |width: f32, thickness: f32, x: f32, y: f32| {
            let piece = Piece::Platform(tidy(width / Piece::PLATFORM_SIDE), tidy(thickness / Piece::PLATFORM_SIDE));
            Body::new(piece, x, Level::GROUND + y)
        };
        let top = width + 2.0 * MARGIN;
        match self {
            Self::Ground => Vec::new(),
            Self::Floating(height) => vec![slab(top, 0.32, 0.0, height - 0.16)],
            Self::Hill(height) => {
                // A half-buried square on its corner makes each slope.
                let slope = |x: f32| slab(height * SQRT_2, height * SQRT_2, x, 0.0).turned(45.0);
                vec![slope(-top / 2.0), slope(top / 2.0), slab(top, 2.0 * height, 0.0, 0.0)]
            }
        }
    }
}

/// A structure with its footing, before it has a place.
struct Site {
    platforms: Vec<Body>,
    parts: Vec<Part>,
    half_width: f32,
}

impl Site {
    fn plan(rng: &mut Rng, height: f32, widths: [f64; 6]) -> Self {
        let footing = Footing::choose(rng, height);
        let span = SPANS[rng.weighted(widths.into_iter()).unwrap_or(1)];
        let bridge = span.width() > 3.0 && rng.chance(0.35);
        // A bridge's outer piers stand half outside its deck.
        let base = span.width() + if bridge { 0.86 } else { 0.0 };
        let platforms = footing.platforms(base);
        let half_width = platforms.iter().map(|platform| platform.bounds()[1][0]).fold(base / 2.0, f32::max);
        Self { platforms, parts: Structure::build(rng, span, height - footing.height(), bridge), half_width }
    }
}

/// A level with no birds yet.
pub(super) fn draft(rng: &mut Rng, brief: Brief) -> Level {
    let widths = match brief.structures {
        1 => [0.0, 0.3, 0.3, 2.0, 3.0, 3.0],
        2 => [0.0, 1.5, 2.0, 3.0, 2.0, 1.0],
        _ => [0.0, 3.0, 3.0, 2.0, 0.7, 0.3],
    };
    let tallest = rng.below(brief.structures);
    let mut sites: Vec<(f32, Site)> = Vec::new();
    let mut used = 0.0;
    for _ in 0..3 * brief.structures {
        let share = if sites.len() == tallest { 1.0 } else { rng.uniform(0.55, 1.0) as f32 };
        let site = Site::plan(rng, brief.height * share, widths);
        let gap = if sites.is_empty() { 0.0 } else { 0.5 * rng.between(1, 2) as f32 };
        if sites.len() < brief.structures && used + gap + 2.0 * site.half_width <= RIGHT - LEFT {
            let middle = used + gap + site.half_width;
            used = middle + site.half_width;
            sites.push((middle, site));
        }
    }
    let left = LEFT + ((RIGHT - LEFT - used) * rng.uniform(0.3, 0.7) as f32 * 2.0).floor() / 2.0;
    let mut stack = Stack::default();
    let mut tenants = tenants(rng, &sites, brief).into_iter();
    for (middle, site) in sites {
        let middle = left + middle;
        site.platforms.into_iter().for_each(|body| stack.fix(Body { x: tidy(middle + body.x), ..body }));
        for part in site.parts {
            match part {
                Part::Block { piece, rotation, x } => stack.drop(piece, rotation, middle + x),
                Part::Room { x, .. } => {
                    tenants.next().flatten().into_iter().for_each(|piece| stack.drop(piece, 0.0, middle + x))
                }
            }
        }
    }
    Level { bodies: stack.bodies, ..Level::default() }
}

/// What goes into each room, in order. Pigs spread over the structures, and TNT stays indoors if it can.
fn tenants(rng: &mut Rng, sites: &[(f32, Site)], brief: Brief) -> Vec<Option<Piece>> {
    let rooms_of = |(site, (_, Site { parts, .. })): (usize, &(f32, Site))| {
        let rooms = parts.iter().filter_map(|part| match *part {
            Part::Room { width, sheltered, .. } => Some((site, width, sheltered)),
            Part::Block { .. } => None,
        });
        rooms.collect::<Vec<_>>()
    };
    let rooms: Vec<(usize, f32, bool)> = sites.iter().enumerate().flat_map(rooms_of).collect();
    let mut tenants = vec![None; rooms.len()];
    let mut pigs_at = vec![0.0; sites.len()];
    for number in 0..(brief.pigs + brief.tnt).min(rooms.len()) {
        let is_pig = number < brief.pigs;
        let odds = rooms.iter().zip(&tenants).map(|(&(site, width, sheltered), tenant): (_, &Option<Piece>)| {
            match (tenant, is_pig, sheltered) {
                (None, true, _) if width > 0.55 => (1.0 + f64::from(u8::from(sheltered))) / (0.05 + pigs_at[site]),
                (None, false, true) if width > 0.72 => 1.0,
                (None, false, false) if width > 0.72 => 0.1,
                _ => 0.0,
            }
        });
        let Some(room) = rng.weighted(odds) else { continue };
        let (site, width, _) = rooms[room];
        let size = if width > 0.9 && rng.chance(0.3) { PigSize::Medium } else { PigSize::Small };
        tenants[room] = Some(if is_pig { Piece::Pig(size) } else { Piece::Tnt });
        pigs_at[site] += 1.0;
    }
    tenants
}
