//! A dungeon without its enemies: walking distances, and a good order for its switches and food.
//! The search is guided by the one and bounded by the other.

use super::dungeon::{Cell, Dungeon, Scene, State};
use crate::kinds::platformer::slice::bits;
use std::ops::Range;

const FAR: u16 = u16::MAX;
/// With more stops than this, food is left out and switches are taken from left to right.
const MOST_ORDERED: usize = 48;
/// The most switches that guide a search.
const MOST_STOPS: usize = 96;
/// Switches this near an open end are left for the next window, which may have a better way to them.
const OPEN_END: usize = 8;

/// A switch, some food or the goal, with the steps to it from each tile of the window.
struct Stop {
    cell: Cell,
    is_food: bool,
    steps: Vec<u16>,
}

pub(super) struct Tour {
    window: Range<usize>,
    height: usize,
    meal: i64,
    stops: Vec<Stop>,
    goal: Vec<u16>,
    /// Food in the window that is not a stop.
    other_food: i64,
    /// Whether stamina would last, were there no enemies.
    pub looks_possible: bool,
    pub work: u64,
}

/// What a state can still hope for.
pub(super) struct Outlook {
    /// Steps along the rest of the tour.
    pub steps: i64,
    /// The stamina left after them.
    pub stamina: i64,
    /// Steps to the nearest switch, or to the goal after the last.
    pub nearest: i64,
    pub switches: i64,
}

impl Tour {
    /// The goal is the exit, or the last column of a window that ends before it.
    pub fn new(dungeon: &Dungeon, state: &State, window: Range<usize>) -> Self {
        let (height, meal) = (dungeon.height, i64::from(dungeon.meal));
        let open = window.end < dungeon.columns.len();
        let (stops, goal) = Default::default();
        let mut tour = Self { window, height, meal, stops, goal, other_food: 0, looks_possible: false, work: 0 };
        let last = (0..height).map(|y| Cell::new(tour.window.end - 1, y));
        let goals: Vec<Cell> = last.filter(|&cell| open || cell == dungeon.exit()).collect();
        tour.goal = tour.spread(dungeon, goals);

        let from_player = tour.spread(dungeon, vec![state.scene.player]);
        let mut items = Vec::new();
        for x in tour.window.clone() {
            let column = dungeon.columns[x];
            let switches = if open && x + OPEN_END >= tour.window.end { 0 } else { column.switch };
            let cells = bits(switches | column.food).map(|y| (Cell::new(x, y), column.food >> y & 1 != 0));
            items.extend(cells.filter(|&(cell, _)| !state.scene.has_taken(cell)));
        }
        let within_reach = |cell: Cell| from_player[tour.index(cell)] != FAR;
        let locked = !open && items.iter().any(|&(cell, is_food)| !is_food && !within_reach(cell));
        items.retain(|&(cell, _)| within_reach(cell));
        if locked {
            tour.goal.fill(FAR);
            return tour;
        }
        if items.len() > MOST_ORDERED {
            tour.other_food = items.iter().filter(|&&(_, is_food)| is_food).count() as i64;
            items.retain(|&(_, is_food)| !is_food);
            items.truncate(MOST_STOPS);
        }
        for (cell, is_food) in items {
            let steps = tour.spread(dungeon, vec![cell]);
            tour.stops.push(Stop { cell, is_food, steps });
        }
        let unplanned = tour.other_food > 0;
        tour.looks_possible = tour.stops.len() > MOST_ORDERED || tour.improve(state) || unplanned;
        tour
    }

    pub fn contains(&self, cell: Cell) -> bool {
        self.window.contains(&cell.x())
    }

    /// `None` if the state is sure to run out of stamina.
    pub fn outlook(&self, scene: &Scene, stamina: u32) -> Option<Outlook> {
        let (here, stamina) = (self.index(scene.player), i64::from(stamina));
        let (mut at, mut steps, mut meals, mut switches) = (here, 0, 0, 0);
        let (mut least, mut nearest, mut nearest_food) = (self.goal[here], FAR, FAR);
        for stop in self.stops.iter().filter(|stop| !scene.has_taken(stop.cell)) {
            steps += i64::from(stop.steps[at]);
            at = self.index(stop.cell);
            if stop.is_food {
                meals += 1;
                nearest_food = nearest_food.min(stop.steps[here]);
            } else {
                switches += 1;
                nearest = nearest.min(stop.steps[here]);
                least = least.max(stop.steps[here].saturating_add(self.goal[at]));
            }
        }
        steps += i64::from(self.goal[at]);
        let can_eat = self.other_food > 0 || i64::from(nearest_food) <= stamina;
        let most = stamina + if can_eat { (meals + self.other_food) * self.meal } else { 0 };
        let nearest = i64::from(if switches == 0 { self.goal[here] } else { nearest });
        (least != FAR && i64::from(least) <= most).then_some(Outlook {
            steps,
            stamina: stamina + meals * self.meal - steps,
            nearest,
            switches,
        })
    }

    fn index(&self, cell: Cell) -> usize {
        (cell.x() - self.window.start) * self.height + cell.y()
    }

    /// The steps from each tile of the window to the nearest of `cells`.
    fn spread(&mut self, dungeon: &Dungeon, cells: Vec<Cell>) -> Vec<u16> {
        let columns = &dungeon.columns[self.window.clone()];
        let inside = u64::MAX >> (64 - self.height);
        let mut unseen: Vec<u64> = columns.iter().map(|column| inside & !(column.solid | column.spike)).collect();
        let mut steps = vec![FAR; columns.len() * self.height];
        let mut queue = Vec::with_capacity(steps.len());
        let mut visit = |x: usize, y: usize, distance: u16, queue: &mut Vec<(usize, usize, u16)>| {
            if y < self.height && unseen.get(x).is_some_and(|unseen| unseen >> y & 1 != 0) {
                unseen[x] &= !(1 << y);
                steps[x * self.height + y] = distance;
                queue.push((x, y, distance.saturating_add(1).min(FAR - 1)));
            }
        };
        cells.iter().for_each(|cell| visit(cell.x() - self.window.start, cell.y(), 0, &mut queue));
        let mut next = 0;
        while let Some(&(x, y, distance)) = queue.get(next) {
            for (x, y) in [(x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))] {
                visit(x, y, distance, &mut queue);
            }
            next += 1;
        }
        self.work += steps.len() as u64;
        steps
    }

    /// Moves single stops for as long as that helps, and says whether stamina lasts.
    fn improve(&mut self, state: &State) -> bool {
        let cells: Vec<usize> = self.stops.iter().map(|stop| self.index(stop.cell)).collect();
        // The worst shortage of stamina on the way, and the stamina left at the end.
        let rate = |order: &[usize]| {
            let (mut at, mut stamina, mut lowest) = (self.index(state.scene.player), i64::from(state.stamina), 0);
            for &index in order {
                stamina -= i64::from(self.stops[index].steps[at]);
                lowest = lowest.min(stamina);
                stamina += i64::from(self.stops[index].is_food) * self.meal;
                at = cells[index];
            }
            stamina -= i64::from(self.goal[at]);
            (lowest.min(stamina), stamina)
        };
        let mut order: Vec<usize> = (0..cells.len()).collect();
        let mut best = rate(&order);
        let mut trial = Vec::new();
        loop {
            let before = best;
            for stop in 0..cells.len() {
                // The place past the end leaves food out.
                for place in 0..cells.len() + usize::from(self.stops[stop].is_food) {
                    trial.clear();
                    trial.extend(order.iter().filter(|&&other| other != stop));
                    if place <= trial.len() {
                        trial.insert(place, stop);
                    }
                    let rating = rate(&trial);
                    if rating > best {
                        best = rating;
                        order.clone_from(&trial);
                    }
                }
            }
            if best == before {
                break;
            }
        }
        self.work += cells.len().pow(3) as u64;
        self.other_food += (cells.len() - order.len()) as i64;
        let mut stops: Vec<Option<Stop>> = self.stops.drain(..).map(Some).collect();
        self.stops = order.iter().filter_map(|&index| stops[index].take()).collect();
        best.0 == 0
    }
}
