//! The turns of DungeonGrams: stamina, food, switches, and enemies that guard their posts.

use crate::kinds::platformer::slice::{Slice, Spot, bits};
use smallvec::SmallVec;

/// How far from its post an enemy sees, and so how far it strays.
pub(super) const SIGHT: usize = 3;

/// A tile, as its row from the top and its column, packed so that tiles sort in reading order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Cell(u32);

impl Cell {
    pub fn new(x: usize, y: usize) -> Self {
        Self((y << 24 | x) as u32)
    }

    pub fn x(self) -> usize {
        (self.0 & 0xff_ffff) as usize
    }

    pub fn y(self) -> usize {
        (self.0 >> 24) as usize
    }
}

/// Bit `y` of each mask is row `y` from the top.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub solid: u64,
    pub spike: u64,
    pub enemy: u64,
    pub switch: u64,
    pub food: u64,
    /// The switches in this column and all before it.
    pub switches_so_far: u32,
}

#[derive(Clone)]
pub(super) struct Dungeon {
    pub columns: Vec<Column>,
    pub height: usize,
    pub meal: u32,
}

/// All of a game's state but its stamina. It lists only what differs from the level, so that its
/// size does not depend on the level's.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Scene {
    pub player: Cell,
    pub enemies_move: bool,
    /// The post and the place of each enemy that is not at its post, by post.
    pub away: SmallVec<[(Cell, Cell); 4]>,
    /// The switches and food that are gone, sorted.
    pub taken: SmallVec<[Cell; 8]>,
    pub switches: u32,
}

impl Clone for Scene {
    // The search clones a scene for every move, and `SmallVec` clones item by item.
    fn clone(&self) -> Self {
        Self { away: SmallVec::from_slice(&self.away), taken: SmallVec::from_slice(&self.taken), ..*self }
    }
}

#[derive(Clone, Debug)]
pub(super) struct State {
    pub scene: Scene,
    pub stamina: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    Playing,
    Won,
    Lost,
}

impl Scene {
    pub fn has_taken(&self, cell: Cell) -> bool {
        self.taken.binary_search(&cell).is_ok()
    }

    /// Forgets what happened before a column, which the player and the enemies near it never see again.
    pub fn forget_before(&mut self, x: usize) {
        self.away.retain(|(post, _)| post.x() >= x);
        self.taken.retain(|cell| cell.x() + SIGHT >= x);
    }
}

impl Dungeon {
    pub fn extend<'a>(&mut self, slices: impl IntoIterator<Item = &'a Slice>) {
        let flip = |mask: u64| mask.reverse_bits() >> (64 - self.height);
        for slice in slices {
            let before = self.columns.last().map_or(0, |column| column.switches_so_far);
            self.columns.push(Column {
                solid: flip(slice.solid),
                spike: flip(slice.hazard),
                enemy: flip(slice.enemy),
                switch: flip(slice.switch),
                food: flip(slice.food),
                switches_so_far: before + slice.switch.count_ones(),
            });
        }
    }

    pub fn exit(&self) -> Cell {
        Cell::new(self.columns.len() - 1, self.height - 1)
    }

    pub fn switches(&self) -> u32 {
        self.columns[self.columns.len() - 1].switches_so_far
    }

    pub fn spot(&self, cell: Cell) -> Spot {
        Spot { along: cell.x(), across: self.height - 1 - cell.y() }
    }

    pub fn cell(&self, spot: Spot) -> Option<Cell> {
        (spot.along < self.columns.len() && spot.across < self.height)
            .then(|| Cell::new(spot.along, self.height - 1 - spot.across))
    }

    pub fn has(&self, cell: Cell, mask: impl Fn(&Column) -> u64) -> bool {
        mask(&self.columns[cell.x()]) >> cell.y() & 1 != 0
    }

    /// The tiles next to `cell` that are neither solid nor spikes.
    pub fn neighbours(&self, cell: Cell) -> impl Iterator<Item = Cell> {
        let (x, y) = (cell.x(), cell.y());
        [(x + 1, y), (x, y + 1), (x, y.wrapping_sub(1)), (x.wrapping_sub(1), y)]
            .into_iter()
            .filter(|&(x, y)| x < self.columns.len() && y < self.height)
            .map(|(x, y)| Cell::new(x, y))
            .filter(|&next| !self.has(next, |column| column.solid | column.spike))
    }

    /// Plays a turn in which the player waits, or steps to one of its [`Dungeon::neighbours`].
    pub fn turn(&self, State { scene, stamina }: &mut State, to: Cell) -> Outcome {
        if to == self.exit() && to != scene.player {
            // A step into a locked exit is a wait, and routes say so.
            return if scene.switches == self.switches() { Outcome::Won } else { Outcome::Lost };
        }
        scene.player = to;
        if self.has_enemy(scene, to) {
            return Outcome::Lost;
        }
        if self.has(to, |column| column.switch | column.food)
            && let Err(place) = scene.taken.binary_search(&to)
        {
            scene.taken.insert(place, to);
            if self.has(to, |column| column.switch) {
                scene.switches += 1;
            } else {
                *stamina = stamina.saturating_add(self.meal);
            }
        }
        if scene.enemies_move && self.enemies_catch(scene) {
            return Outcome::Lost;
        }
        scene.enemies_move = !scene.enemies_move;
        *stamina = stamina.saturating_sub(1);
        if *stamina == 0 { Outcome::Lost } else { Outcome::Playing }
    }

    fn has_enemy(&self, scene: &Scene, cell: Cell) -> bool {
        scene.away.iter().any(|&(_, at)| at == cell)
            || (self.has(cell, |column| column.enemy) && scene.away.iter().all(|&(post, _)| post != cell))
    }

    /// Moves the enemies that see the player or are on their way home.
    fn enemies_catch(&self, scene: &mut Scene) -> bool {
        let player = scene.player;
        let sees = |post: Cell| {
            let (dx, dy) = (post.x().abs_diff(player.x()), post.y().abs_diff(player.y()));
            dx <= SIGHT && dx * dx + dy * dy <= SIGHT * SIGHT
        };
        let mut posts: SmallVec<[Cell; 8]> = scene.away.iter().map(|&(post, _)| post).collect();
        for x in player.x().saturating_sub(SIGHT)..self.columns.len().min(player.x() + SIGHT + 1) {
            posts.extend(bits(self.columns[x].enemy).map(|y| Cell::new(x, y)).filter(|&post| sees(post)));
        }
        posts.sort_unstable();
        posts.dedup();
        for post in posts {
            let entry = scene.away.binary_search_by_key(&post, |&(post, _)| post);
            let at = entry.map_or(post, |index| scene.away[index].1);
            let Some(next) = self.chase(scene, at, if sees(post) { player } else { post }) else { continue };
            match entry {
                _ if next == player => return true,
                Ok(index) if next == post => _ = scene.away.remove(index),
                Ok(index) => scene.away[index].1 = next,
                Err(index) => scene.away.insert(index, (post, next)),
            }
        }
        false
    }

    fn chase(&self, scene: &Scene, at: Cell, target: Cell) -> Option<Cell> {
        let (x, y) = (at.x(), at.y());
        let toward = |from: usize, to: usize| if to > from { from + 1 } else { from - 1 };
        let (dx, dy) = (x.abs_diff(target.x()), y.abs_diff(target.y()));
        let sideways = (dx > 0).then(|| Cell::new(toward(x, target.x()), y));
        let upright = (dy > 0).then(|| Cell::new(x, toward(y, target.y())));
        let steps = if dy > dx || (dy == dx && (x + y) % 2 == 0) { [upright, sideways] } else { [sideways, upright] };
        steps.into_iter().flatten().find(|&cell| {
            let stocked = self.has(cell, |column| column.switch | column.food) && !scene.has_taken(cell);
            let walled = self.has(cell, |column| column.solid | column.spike) || cell == self.exit();
            !stocked && !walled && !self.has_enemy(scene, cell)
        })
    }
}
