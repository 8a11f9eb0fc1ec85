//! The graph of a dungeon: where its rooms lie, and which are joined.

use super::plan::{self, Plan};
use crate::{
    kinds::dungeon::{
        Room, Tile,
        chart::{self, PASSAGE, ROCK},
    },
    level::{Distances, Grid, Pin, Pos, Rng, Size},
};
use petgraph::unionfind::UnionFind;
use std::ops::Range;

/// Sizes tried for a room before its slot is given up.
const FITTINGS: usize = 24;

/// The columns and rows of a room or a slot.
#[derive(Clone, Debug)]
pub struct Site {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Site {
    pub fn size(&self) -> Size {
        Size::new(self.columns.len(), self.rows.len())
    }

    pub fn contains(&self, pos: Pos) -> bool {
        self.columns.contains(&pos.x) && self.rows.contains(&pos.y)
    }

    pub fn middle(&self) -> Pos {
        Pos::new(middle(&self.columns), middle(&self.rows))
    }

    /// Its tiles in the dungeon's grid, in reading order.
    pub fn tiles(&self) -> impl Iterator<Item = Pos> + Clone + use<> {
        let (x, y) = (self.columns.start, self.rows.start);
        self.size().positions().map(move |pos| Pos::new(x + pos.x, y + pos.y))
    }
}

/// Empty rooms with their doors and passages.
pub struct Layout {
    pub grid: Grid,
    pub sites: Vec<Site>,
    /// For each room, those that it is joined to.
    pub neighbours: Vec<Vec<usize>>,
}

impl Layout {
    /// A random layout, unless it breaks a pin or lacks the loops. Later attempts are less regular.
    pub fn draw(plan: &Plan, attempt: usize, rng: &mut Rng) -> Option<Self> {
        let (mut lattice, finest) = (plan.lattice, plan::finest(plan.size));
        let unruly = attempt > 20 && !plan.pins.is_empty();
        if unruly {
            lattice.width = finest.width.min(lattice.width + rng.below(2));
            lattice.height = finest.height.min(lattice.height + rng.below(2));
        }
        let columns = cuts(plan.size.width, lattice.width, unruly, rng);
        let rows = cuts(plan.size.height, lattice.height, unruly, rng);
        let slot = |pos: Pos| Site { columns: columns[pos.x].clone(), rows: rows[pos.y].clone() };
        let mut sites = Grid::from_fn(lattice, |pos| fit(&slot(pos), &plan.pins, rng));
        thin(&mut sites, plan, attempt, rng)?;

        let mut numbers = 0..;
        let indices = sites.map(|site| site.as_ref().and_then(|_| numbers.next()));
        let mut pairs = Vec::new();
        for (pos, &index) in indices.iter() {
            let later = lattice.neighbours(pos).filter(|&next| next > pos);
            pairs.extend(later.filter_map(|next| index.zip(indices[next])));
        }
        rng.shuffle(&mut pairs);
        let mut joined = UnionFind::<usize>::new(plan.rooms);
        let (mut links, spare): (Vec<_>, Vec<_>) = pairs.into_iter().partition(|&(a, b)| joined.union(a, b));
        let loops = plan.loops.unwrap_or(plan.rooms.div_ceil(6).min(spare.len()));
        let lacks_a_loop = spare.is_empty() && plan.loops.is_none() && attempt < 8;
        if links.len() + 1 != plan.rooms || lacks_a_loop {
            return None;
        }
        links.extend(spare.get(..loops)?);

        let sites: Vec<Site> = sites.cells().iter().flatten().cloned().collect();
        let mut layout = Self { grid: Grid::filled(plan.size, ROCK), neighbours: vec![Vec::new(); sites.len()], sites };
        layout.sites.iter().flat_map(Site::tiles).for_each(|pos| layout.grid[pos] = Tile::Floor.symbol());
        links.into_iter().for_each(|(a, b)| layout.join(a, b, unruly, rng));
        let holds = |pin: &Pin| layout.grid[pin.pos] == if is_inside(pin) { Tile::Floor.symbol() } else { pin.tile };
        plan.pins.iter().all(holds).then_some(layout)
    }

    /// The number of doors to pass from one room to each.
    pub fn hops(&self, from: usize) -> Vec<usize> {
        let mut hops = vec![usize::MAX; self.sites.len()];
        let mut frontier = std::collections::VecDeque::from([(from, 0)]);
        while let Some((room, count)) = frontier.pop_front() {
            if hops[room] == usize::MAX {
                hops[room] = count;
                frontier.extend(self.neighbours[room].iter().map(|&next| (next, count + 1)));
            }
        }
        hops
    }

    /// Digs straight from a room to the one on its right or below it.
    fn join(&mut self, a: usize, b: usize, anywhere: bool, rng: &mut Rng) {
        let (first, second) = (&self.sites[a], &self.sites[b]);
        let mut line = |a: &Range<usize>, b: &Range<usize>| {
            let (low, high) = (a.start.max(b.start) + 1, a.end.min(b.end) - 2);
            let centred = middle([a, b][rng.below(2)]).clamp(low, high);
            if anywhere || rng.chance(0.25) { rng.between(low, high) } else { centred }
        };
        let tiles: Vec<Pos> = if first.columns.end < second.columns.start {
            let y = line(&first.rows, &second.rows);
            (first.columns.end - 1..=second.columns.start).map(|x| Pos::new(x, y)).collect()
        } else {
            let x = line(&first.columns, &second.columns);
            (first.rows.end - 1..=second.rows.start).map(|y| Pos::new(x, y)).collect()
        };
        for pos in tiles {
            self.grid[pos] = if self.grid[pos] == ROCK { PASSAGE } else { Tile::Door.symbol() };
        }
        self.neighbours[a].push(b);
        self.neighbours[b].push(a);
    }
}

/// Whether a pin asks for a tile that a room's design decides.
pub fn is_inside(pin: &Pin) -> bool {
    ![chart::ROCK, chart::PASSAGE, Tile::Door.symbol()].contains(&pin.tile)
}

fn middle(range: &Range<usize>) -> usize {
    range.start + range.len() / 2
}

/// Cuts a side into slots of uneven length, with a line of rock around each.
fn cuts(side: usize, slots: usize, unruly: bool, rng: &mut Rng) -> Vec<Range<usize>> {
    let pitch = (side - 1) / slots;
    let play = (pitch.saturating_sub(Room::SIDES.start() + 1) / 2).min(if unruly { pitch } else { pitch / 8 });
    let line = |index: usize| match index * (side - 1) / slots {
        even if index == 0 || index == slots => even,
        even => even + rng.between(0, 2 * play) - play,
    };
    let lines: Vec<usize> = (0..=slots).map(line).collect();
    lines.windows(2).map(|pair| pair[0] + 1..pair[1]).collect()
}

/// A room for a slot that suits the pins in it. It always surrounds the slot's middle, so that it
/// faces the rooms of the neighbouring slots.
fn fit(slot: &Site, pins: &[Pin], rng: &mut Rng) -> Option<Site> {
    let pins: Vec<&Pin> = pins.iter().filter(|pin| slot.contains(pin.pos)).collect();
    let mut within = |range: &Range<usize>, fitting: usize| {
        let (length, longest) = (range.len(), *Room::SIDES.end() - 1);
        let shortest = if fitting < FITTINGS / 2 { (length * 2 / 3).max(5) } else { 3 };
        let drawn = rng.between(shortest.min(length), length).min(longest);
        // An odd side has a middle tile, for doors and motifs to centre on.
        let side = if drawn | 1 <= length { drawn | 1 } else { drawn - usize::from(drawn > 4) };
        let earliest = range.start.max((middle(range) + 2).saturating_sub(side));
        let latest = (range.end - side).min(middle(range) - 1);
        let centred = (middle(range) - side / 2).clamp(earliest, latest);
        let start = if fitting == 0 && rng.chance(0.6) { centred } else { rng.between(earliest, latest) };
        start..start + side
    };
    let suits = |site: &Site| pins.iter().all(|pin| site.contains(pin.pos) != [ROCK, PASSAGE].contains(&pin.tile));
    (0..FITTINGS)
        .map(|fitting| Site { columns: within(&slot.columns, fitting), rows: within(&slot.rows, fitting) })
        .find(suits)
}

/// Removes rooms down to the plan's number, and keeps the rest in one piece.
fn thin(sites: &mut Grid<Option<Site>>, plan: &Plan, attempt: usize, rng: &mut Rng) -> Option<()> {
    let lattice = sites.size();
    let mut left = sites.cells().iter().flatten().count();
    let is_pinned = |site: &Site| plan.pins.iter().any(|pin| site.contains(pin.pos));
    let mut loose: Vec<Pos> =
        lattice.positions().filter(|&pos| sites[pos].as_ref().is_some_and(|site| !is_pinned(site))).collect();
    rng.shuffle(&mut loose);
    // Many loops need a compact dungeon, which is left by taking the loneliest rooms first.
    let compact = attempt % 2 == 1;
    while left > plan.rooms {
        if compact {
            loose.sort_by_cached_key(|&pos| lattice.neighbours(pos).filter(|&next| sites[next].is_some()).count());
        }
        let can_go = |&gone: &Pos| {
            let stays = |pos: Pos| pos != gone && sites[pos].is_some();
            let mut around = lattice.neighbours(gone).filter(|&pos| stays(pos));
            around.next().is_none_or(|first| {
                let distances = Distances::from(lattice, first, stays);
                around.all(|pos| distances.to(pos).is_some())
            })
        };
        let index = loose.iter().position(can_go)?;
        loose.rotate_left(index + 1);
        sites[loose.pop()?] = None;
        left -= 1;
    }
    (left == plan.rooms).then_some(())
}
