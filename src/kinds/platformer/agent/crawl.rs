//! Plays a dungeon: a best-first search over whole game states, a window of columns at a time.

use super::{
    Effort, Stop,
    dungeon::{Cell, Dungeon, Outcome, SIGHT, Scene, State},
    tour::{Outlook, Tour},
};
use crate::kinds::platformer::slice::{Slice, Spot, bits};
use rustc_hash::FxHashMap;
use std::{
    collections::{BinaryHeap, hash_map::Entry},
    ops::Range,
};

/// Columns ahead of the player that one search covers. Half of its plan is played.
const WINDOW: usize = 64;
/// Columns that the player may go back.
const LOOKBACK: usize = 16;
/// The longest level that is searched in one piece if playing it window by window fails.
const WHOLE: usize = 160;
/// States that a quick search takes from its queue.
const QUICK_STATES: usize = 1500;
/// The most states that any search takes.
const MOST_STATES: usize = 150_000;
/// What taking one state costs, in the units of [`Crawl::work`].
const STATE_WORK: u64 = 200;
/// The work that one attempt may take, besides an allowance for each column.
const MOST_WORK: u64 = 200_000_000;
/// Stamina set aside at each seam, so that a player, or another search, need not find the best route.
const RESERVE: u32 = 4;

#[derive(Clone)]
pub(super) struct Crawl {
    dungeon: Dungeon,
    /// The state after `played`, from which searches start.
    state: State,
    played: Vec<Cell>,
    /// No switch is left before this column.
    cleared: usize,
    /// The turns from `state` to the exit that the last attempt found.
    plan: Vec<Cell>,
    /// The switches and the tile of the furthest state that the last attempt saw.
    furthest: (u32, Cell),
    pub work: u64,
}

/// A state of a [`Crawl`] to return to.
#[derive(Clone)]
pub(super) struct Mark {
    length: usize,
    state: State,
    played: usize,
    cleared: usize,
}

enum Search {
    Found(Vec<Cell>),
    Impossible,
    GaveUp,
}

impl Crawl {
    pub fn new(height: usize, stamina: u16, food: u16) -> Self {
        Self {
            dungeon: Dungeon { columns: Vec::new(), height, meal: food.into() },
            state: State { scene: Scene::default(), stamina: stamina.into() },
            played: Vec::new(),
            cleared: 0,
            plan: Vec::new(),
            furthest: Default::default(),
            work: 0,
        }
    }

    pub fn mark(&self) -> Mark {
        let length = self.dungeon.columns.len();
        Mark { length, state: self.state.clone(), played: self.played.len(), cleared: self.cleared }
    }

    pub fn rewind(&mut self, mark: &Mark) {
        self.dungeon.columns.truncate(mark.length);
        self.played.truncate(mark.played);
        (self.state, self.cleared) = (mark.state.clone(), mark.cleared);
    }

    pub fn extend<'a>(&mut self, slices: impl IntoIterator<Item = &'a Slice>) {
        self.dungeon.extend(slices);
    }

    /// Looks for a way on to the exit, and keeps it as the plan.
    pub fn finishes(&mut self, effort: Effort) -> bool {
        self.furthest = Default::default();
        let (width, from) = (self.dungeon.columns.len(), self.mark());
        let limit = self.work + MOST_WORK + 20_000 * width as u64;
        let mut frontier = self.state.scene.player.x();
        let in_pieces = frontier + WINDOW < width;
        let mut found = loop {
            let window = self.window(width.min(frontier + WINDOW));
            let last = window.end == width;
            match self.search(window, effort) {
                Some(plan) if last => break Some([&self.played[from.played..], &plan].concat()),
                Some(plan) if self.work < limit => {
                    frontier += WINDOW / 2;
                    self.play(&plan, frontier);
                }
                _ => break None,
            }
        };
        self.rewind(&from);
        if found.is_none() && in_pieces && effort == Effort::Full && self.window(width).len() <= WHOLE {
            found = self.search(self.window(width), effort);
        }
        found.map(|plan| self.plan = plan).is_some()
    }

    /// Takes back the columns from `end` on, and plays the plan as far as others there cannot change it.
    pub fn commit(&mut self, end: usize) {
        let plan = std::mem::take(&mut self.plan);
        self.play(&plan, end.saturating_sub(SIGHT));
        self.dungeon.columns.truncate(end);
        self.state.stamina -= RESERVE.min(self.state.stamina.saturating_sub(4 * RESERVE));
    }

    /// The start, the turns played and the plan.
    pub fn route(&self) -> Vec<Stop> {
        let cells = [Cell::default()].into_iter().chain(self.played.iter().chain(&self.plan).copied());
        cells.map(|cell| Stop { spot: self.dungeon.spot(cell), jump: None }).collect()
    }

    /// Plays a route from the start. Fails with the number of its stops that are good.
    pub fn replay(&self, route: &[Stop]) -> Result<(), usize> {
        let mut state = self.state.clone();
        if route.first().and_then(|stop| self.dungeon.cell(stop.spot)) != Some(state.scene.player) {
            return Err(0);
        }
        for (index, stop) in route.iter().enumerate().skip(1) {
            let from = state.scene.player;
            let legal = |to: &Cell| *to == from || self.dungeon.neighbours(from).any(|next| next == *to);
            let to = self.dungeon.cell(stop.spot).filter(legal).filter(|_| stop.jump.is_none()).ok_or(index)?;
            match self.dungeon.turn(&mut state, to) {
                Outcome::Playing => {}
                Outcome::Won if index + 1 == route.len() => return Ok(()),
                Outcome::Won | Outcome::Lost => return Err(index),
            }
        }
        Err(route.len())
    }

    /// How far the last attempt came, below 1, and where.
    pub fn progress(&self) -> (f64, Spot) {
        let (switches, cell) = self.furthest;
        let along = (cell.x() + 1) as f64 / self.dungeon.columns.len() as f64;
        (0.9 * (f64::from(switches) + along) / f64::from(self.dungeon.switches() + 1), self.dungeon.spot(cell))
    }

    /// A switch, or else the exit, that walls and spikes cut off from the start.
    pub fn cut_off(&self) -> Option<(&'static str, Spot)> {
        let mut seen = vec![0_u64; self.dungeon.columns.len()];
        let mut stack = vec![Cell::default()];
        while let Some(cell) = stack.pop() {
            if seen[cell.x()] >> cell.y() & 1 == 0 {
                seen[cell.x()] |= 1 << cell.y();
                stack.extend(self.dungeon.neighbours(cell));
            }
        }
        let mut columns = self.dungeon.columns.iter().enumerate();
        let switch = columns.find_map(|(x, column)| bits(column.switch & !seen[x]).next().map(|y| Cell::new(x, y)));
        let exit = Some(self.dungeon.exit()).filter(|exit| seen[exit.x()] >> exit.y() & 1 == 0);
        let found = switch.map(|cell| ("a switch", cell)).or(exit.map(|cell| ("the exit", cell)));
        found.map(|(what, cell)| (what, self.dungeon.spot(cell)))
    }

    fn window(&self, end: usize) -> Range<usize> {
        self.cleared.saturating_sub(LOOKBACK)..end
    }

    /// Plays turns until the next would enter column `end`.
    fn play(&mut self, plan: &[Cell], end: usize) {
        for &cell in plan.iter().take_while(|cell| cell.x() < end) {
            self.dungeon.turn(&mut self.state, cell);
            self.played.push(cell);
        }
        let scene = &mut self.state.scene;
        let is_clear = |x: usize| bits(self.dungeon.columns[x].switch).all(|y| scene.has_taken(Cell::new(x, y)));
        while self.cleared < scene.player.x() && is_clear(self.cleared) {
            self.cleared += 1;
        }
        scene.forget_before(self.cleared.saturating_sub(LOOKBACK + 4 * SIGHT));
    }

    fn search(&mut self, window: Range<usize>, effort: Effort) -> Option<Vec<Cell>> {
        // Twice the states that the authors' solver takes.
        let thorough = (200 * window.len() * self.dungeon.height).min(MOST_STATES);
        let tour = Tour::new(&self.dungeon, &self.state, window.clone());
        self.work += tour.work;
        // Stamina at the end, leaning towards states that are further on.
        let thrifty = |outlook: &Outlook, _, _| 2 * outlook.stamina - outlook.steps;
        // The authors' order, which heads for the nearest switch and takes food only in passing.
        let direct = |outlook: &Outlook, stamina: u32, turns: u32| {
            i64::from(stamina) - i64::from(turns) - outlook.nearest - 64 * outlook.switches
        };
        let result = match effort {
            Effort::Quick if !tour.looks_possible => Search::GaveUp,
            Effort::Quick => self.best_first(&tour, window.end, QUICK_STATES, thrifty),
            Effort::Full => match self.best_first(&tour, window.end, thorough / 4, thrifty) {
                Search::GaveUp => self.best_first(&tour, window.end, thorough, direct),
                settled => settled,
            },
        };
        if let Search::Found(plan) = result { Some(plan) } else { None }
    }

    fn best_first(
        &mut self,
        tour: &Tour,
        end: usize,
        states: usize,
        rank: impl Fn(&Outlook, u32, u32) -> i64,
    ) -> Search {
        let open = end < self.dungeon.columns.len();
        // Each state with its parent and its turn. More stamina is never worse, so a scene is taken
        // up again only with more.
        let mut nodes = vec![(self.state.clone(), 0, 0)];
        let mut most_stamina = FxHashMap::from_iter([(self.state.scene.clone(), self.state.stamina)]);
        let mut queue = BinaryHeap::from([(0, 0_usize)]);
        for _ in 0..states {
            let Some((_, index)) = queue.pop() else { return Search::Impossible };
            let (state, _, turns) = nodes[index].clone();
            if most_stamina[&state.scene] > state.stamina {
                continue;
            }
            self.work += STATE_WORK + 20 * (state.scene.away.len() + state.scene.taken.len()) as u64;
            let from = state.scene.player;
            for to in [from].into_iter().chain(self.dungeon.neighbours(from)).filter(|&to| tour.contains(to)) {
                let mut next = state.clone();
                let outlook = match self.dungeon.turn(&mut next, to) {
                    Outcome::Lost => continue,
                    Outcome::Won => return Search::Found(trace(&nodes, index, to)),
                    Outcome::Playing => tour.outlook(&next.scene, next.stamina),
                };
                if (next.scene.switches, to.x()) > (self.furthest.0, self.furthest.1.x()) {
                    self.furthest = (next.scene.switches, to);
                }
                let Some(outlook) = outlook else { continue };
                if open && to.x() + 1 == end && outlook.switches == 0 {
                    return Search::Found(trace(&nodes, index, to));
                }
                match most_stamina.entry(next.scene.clone()) {
                    Entry::Occupied(known) if *known.get() >= next.stamina => continue,
                    entry => entry.insert_entry(next.stamina),
                };
                queue.push((rank(&outlook, next.stamina, turns + 1), nodes.len()));
                nodes.push((next, index, turns + 1));
            }
        }
        Search::GaveUp
    }
}

/// The turns that lead to a node, and then to `last`.
fn trace(nodes: &[(State, usize, u32)], mut index: usize, last: Cell) -> Vec<Cell> {
    let mut turns = vec![last];
    while index != 0 {
        turns.push(nodes[index].0.scene.player);
        index = nodes[index].1;
    }
    turns.reverse();
    turns
}
