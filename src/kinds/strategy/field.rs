//! Walks over a map of any size, with any number of bases.

use super::{
    BASE, RESOURCE, WALL,
    rules::MAX_BASES,
    survey::{Contest, connection, evenness, ratio},
    symmetry::Flip,
};
use crate::level::{Grid, Pos};

const UNSEEN: u32 = u32::MAX;
const BLOCKED: u32 = u32::MAX - 1;
/// Tile visits after which the diameter settles for the longest walk found. A map of up to 90x90
/// cannot need so many, and larger ones seldom do.
const DIAMETER_VISITS: usize = 1 << 26;

/// A map inside a ring of blocked tiles, so that a walk needs no bounds. A tile is an index.
pub(super) struct Field<'a> {
    grid: &'a Grid,
    /// Steps before any walk: unseen or blocked.
    blank: Vec<u32>,
    bases: Vec<usize>,
    resources: Vec<usize>,
}

impl<'a> Field<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        let mut field =
            Self { grid, blank: padded(grid, |tile| tile != WALL), bases: Vec::new(), resources: Vec::new() };
        for (y, row) in grid.rows().enumerate() {
            for (x, &tile) in row.iter().enumerate() {
                match tile {
                    BASE => field.bases.push(index(grid, Pos { x, y })),
                    RESOURCE => field.resources.push(index(grid, Pos { x, y })),
                    _ => {}
                }
            }
        }
        field
    }

    pub fn count(&self, tile: char) -> usize {
        self.grid.cells().iter().filter(|&&other| other == tile).count()
    }

    /// The number of tiles that differ from their image.
    pub fn mismatches(&self, flip: Flip) -> usize {
        self.grid.iter().filter(|&(pos, &tile)| self.grid[flip.image(self.grid.size(), pos)] != tile).count()
    }

    pub fn wall_islands(&self) -> u32 {
        let (mut steps, mut order, mut islands) = (padded(self.grid, |tile| tile == WALL), Vec::new(), 0);
        for tile in 0..steps.len() {
            if steps[tile] == UNSEEN {
                self.walk(tile, &mut steps, &mut order);
                islands += 1;
            }
        }
        islands
    }

    /// See [`connection`].
    pub fn connection(&self) -> f64 {
        let (mut steps, mut order) = (self.blank.clone(), Vec::new());
        let (mut regions, mut before) = (Vec::new(), [0, 0]);
        for &base in &self.bases {
            if steps[base] == UNSEEN {
                self.walk(base, &mut steps, &mut order);
                let seen =
                    [&self.bases, &self.resources].map(|tiles| tiles.iter().filter(|&&t| steps[t] != UNSEEN).count());
                regions.push([seen[0] - before[0], seen[1] - before[1]]);
                before = seen;
            }
        }
        connection(regions, self.bases.len(), self.resources.len())
    }

    /// The most steps that any shortest walk takes. Each walk bounds how far every other tile can
    /// be from anything, so few are needed (Takes and Kosters, 2011).
    pub fn diameter(&self) -> u32 {
        struct Suspect {
            tile: usize,
            at_least: u32,
            at_most: u32,
        }
        let (mut steps, mut order) = (self.blank.clone(), Vec::new());
        let (mut longest, mut visits) = (0, 0);
        for start in 0..steps.len() {
            if steps[start] != UNSEEN {
                continue;
            }
            self.walk(start, &mut steps, &mut order);
            let mut suspects: Vec<_> =
                order.iter().map(|&tile| Suspect { tile, at_least: 0, at_most: UNSEEN }).collect();
            for from_the_rim in [true, false].into_iter().cycle() {
                let furthest = steps[order[order.len() - 1]];
                longest = longest.max(furthest);
                visits += order.len();
                suspects.retain_mut(|suspect| {
                    let away = steps[suspect.tile];
                    suspect.at_least = suspect.at_least.max(away).max(furthest - away);
                    suspect.at_most = suspect.at_most.min(furthest + away);
                    suspect.at_most > longest
                });
                let next = match from_the_rim {
                    true => suspects.iter().max_by_key(|suspect| suspect.at_most),
                    false => suspects.iter().min_by_key(|suspect| suspect.at_least),
                };
                let Some(next) = next.filter(|_| visits < DIAMETER_VISITS) else { break };
                order.iter().for_each(|&tile| steps[tile] = UNSEEN);
                self.walk(next.tile, &mut steps, &mut order);
            }
        }
        longest
    }

    /// Among the first eight bases, which is all that a playable map can have.
    pub fn contest(&self) -> Contest {
        let bases = &self.bases[..self.bases.len().min(MAX_BASES)];
        if bases.len() < 2 {
            return Contest::default();
        }
        let open = (self.grid.size().area() - self.count(WALL)) as f64;
        let rivals = (bases.len() - 1) as f64;
        let mut claims = vec![Claim { nearest: UNSEEN, second: UNSEEN, owner: 0 }; self.blank.len()];
        let (mut steps, mut order) = (Vec::new(), Vec::with_capacity(self.blank.len()));
        let (mut searched, mut pulls) = (Vec::new(), Vec::new());
        let (mut base_distance, mut reachable_share) = (UNSEEN, None);
        for (owner, &base) in bases.iter().enumerate() {
            steps.clone_from(&self.blank);
            self.walk(base, &mut steps, &mut order);
            order.iter().for_each(|&tile| claims[tile].contest(owner as u32, steps[tile]));
            let to_rivals = bases.iter().filter(|&&rival| rival != base).map(|&rival| steps[rival]);
            let covered = to_rivals.clone().map(|away| order.partition_point(|&tile| steps[tile] <= away));
            searched.push(covered.sum::<usize>() as f64 / (open * rivals));
            base_distance = to_rivals.fold(base_distance, u32::min);
            reachable_share.get_or_insert(order.len() as f64 / open);
            let pull = |away: u32| if away == UNSEEN { 0.0 } else { 1.0 / (f64::from(away) * f64::from(away)) };
            pulls.push(self.resources.iter().map(|&resource| pull(steps[resource])).collect::<Vec<_>>());
        }

        let mut safe = vec![0u32; bases.len()];
        claims.iter().for_each(|claim| safe[claim.owner as usize] += u32::from(claim.is_safe()));
        let safe: Vec<f64> = safe.into_iter().map(f64::from).collect();
        let mut owned = vec![0.0; bases.len()];
        for resource in 0..self.resources.len() {
            let total = pulls.iter().map(|pulls| pulls[resource]).sum();
            owned.iter_mut().zip(&pulls).for_each(|(owned, pulls)| *owned += ratio(pulls[resource], total));
        }
        let safety = self.resources.iter().map(|&resource| claims[resource].safety()).sum();
        let resource_safety = ratio(safety, self.resources.len() as f64);
        Contest {
            base_distance: if base_distance == UNSEEN { 0 } else { base_distance as usize },
            resource_safety,
            // A tile is safe for one base at most, so the sum over pairs of bases comes to this.
            resource_safety_balance: 1.0 - 2.0 * resource_safety / bases.len() as f64,
            base_safety: safe.iter().sum::<f64>() / open,
            base_safety_balance: balance(&safe),
            exploration: searched.iter().sum::<f64>() / bases.len() as f64,
            exploration_balance: balance(&searched),
            resource_fairness: evenness(&owned),
            reachable_share: reachable_share.unwrap_or_default(),
        }
    }

    /// Writes the steps from `start` over the unseen tiles, and lists them nearest first.
    fn walk(&self, start: usize, steps: &mut [u32], order: &mut Vec<usize>) {
        let stride = self.grid.width() + 2;
        order.clear();
        order.push(start);
        steps[start] = 0;
        let mut done = 0;
        while let Some(&here) = order.get(done) {
            let further = steps[here] + 1;
            for next in [here - 1, here + 1, here - stride, here + stride] {
                if steps[next] == UNSEEN {
                    steps[next] = further;
                    order.push(next);
                }
            }
            done += 1;
        }
    }
}

/// The steps to a tile from its two nearest bases.
#[derive(Clone, Copy)]
struct Claim {
    nearest: u32,
    second: u32,
    owner: u32,
}

impl Claim {
    fn contest(&mut self, base: u32, steps: u32) {
        self.second = self.second.min(self.nearest.max(steps));
        self.owner = if steps < self.nearest { base } else { self.owner };
        self.nearest = self.nearest.min(steps);
    }

    fn safety(self) -> f64 {
        match (self.nearest, self.second) {
            (UNSEEN, _) => 0.0,
            (_, UNSEEN) => 1.0,
            (nearest, second) => f64::from(second - nearest) / f64::from(second + nearest),
        }
    }

    /// Whether its safety is over 0.35.
    fn is_safe(self) -> bool {
        13 * u64::from(self.second) > 27 * u64::from(self.nearest)
    }
}

/// The mean evenness of all pairs.
fn balance(amounts: &[f64]) -> f64 {
    let pairs = (0..amounts.len()).flat_map(|one| (0..one).map(move |other| [amounts[one], amounts[other]]));
    ratio(pairs.clone().map(|pair| evenness(&pair)).sum(), pairs.count() as f64)
}

fn index(grid: &Grid, pos: Pos) -> usize {
    (pos.y + 1) * (grid.width() + 2) + pos.x + 1
}

fn padded(grid: &Grid, passable: impl Fn(char) -> bool) -> Vec<u32> {
    let mut steps = vec![BLOCKED; (grid.width() + 2) * (grid.height() + 2)];
    for (y, row) in grid.rows().enumerate() {
        for (steps, &tile) in steps[index(grid, Pos::new(0, y))..].iter_mut().zip(row) {
            *steps = if passable(tile) { UNSEEN } else { BLOCKED };
        }
    }
    steps
}
