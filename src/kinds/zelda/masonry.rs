//! Building and altering walls, in runs and chambers rather than tile by tile.

use super::{brief::Brief, rules::Role};
use crate::level::{Grid, Pos, Rng};
use std::collections::VecDeque;

pub(super) type Heading = (isize, isize);
pub(super) const HEADINGS: [Heading; 4] = [(1, 0), (0, 1), (-1, 0), (0, -1)];
/// The eight tiles around one, in a ring.
const RING: [Heading; 8] = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];

/// Steps off the grid give a place that no grid contains.
pub(super) fn moved(pos: Pos, (dx, dy): Heading) -> Pos {
    Pos::new(pos.x.wrapping_add_signed(dx), pos.y.wrapping_add_signed(dy))
}

/// Whether a tile touches a wall, and could be filled without parting any of its neighbours.
pub(super) fn is_out_of_the_way(pos: Pos, blocked: impl Fn(Pos) -> bool) -> bool {
    let ring = RING.map(|heading| blocked(moved(pos, heading)));
    let stretches = (0..8).filter(|&index| ring[index] && !ring[(index + 1) % 8]).count();
    stretches == 1 && ring.iter().step_by(2).any(|&blocked| blocked)
}

/// A rectangle of floor, with its first and last column and row.
#[derive(Clone, Copy)]
struct Chamber {
    first: [usize; 2],
    last: [usize; 2],
}

impl Chamber {
    fn side(self, axis: usize) -> usize {
        self.last[axis] + 1 - self.first[axis]
    }
}

fn place(axis: usize, along: usize, across: usize) -> Pos {
    if axis == 0 { Pos::new(along, across) } else { Pos::new(across, along) }
}

/// A room being worked on. The border and pinned tiles never change.
pub(super) struct Mason<'a> {
    brief: &'a Brief,
    pub grid: Grid,
    wall: char,
    floor: char,
}

impl<'a> Mason<'a> {
    /// Takes over a room, and puts the pinned tiles in it.
    pub fn new(brief: &'a Brief, mut grid: Grid) -> Self {
        brief.pins.iter().for_each(|pin| grid[pin.pos] = pin.tile);
        Self { brief, grid, wall: brief.palette.first(Role::Wall), floor: brief.palette.first(Role::Floor) }
    }

    /// A new room, divided into chambers with doorways between them.
    pub fn chambers(brief: &'a Brief, rng: &mut Rng) -> Self {
        let [wall, floor] = [Role::Wall, Role::Floor].map(|role| brief.palette.first(role));
        let mut mason =
            Self::new(brief, Grid::from_fn(brief.size, |pos| if brief.size.on_border(pos) { wall } else { floor }));
        let whole = Chamber { first: [1, 1], last: [brief.size.width - 2, brief.size.height - 2] };
        mason.divide(whole, rng.between(24, 64).min(brief.inside() / 2), rng);
        mason
    }

    pub fn walls(&self) -> usize {
        self.grid.cells().iter().filter(|&&symbol| self.brief.palette.role(symbol) == Role::Wall).count()
    }

    fn blocked(&self, pos: Pos) -> bool {
        self.grid.get(pos).is_none_or(|&symbol| self.brief.palette.role(symbol).blocks())
    }

    /// Says whether the tile changed.
    fn set(&mut self, pos: Pos, symbol: char) -> bool {
        self.brief.is_free(pos) && std::mem::replace(&mut self.grid[pos], symbol) != symbol
    }

    fn fill(&mut self, first: Pos, last: Pos) {
        for y in first.y..=last.y {
            (first.x..=last.x).for_each(|x| _ = self.set(Pos::new(x, y), self.wall));
        }
    }

    fn divide(&mut self, chamber: Chamber, largest: usize, rng: &mut Rng) {
        let axis = usize::from(chamber.side(1) + rng.below(3) > chamber.side(0) + rng.below(3));
        let margin = if chamber.side(axis) >= 7 { 3 } else { 2 };
        if chamber.side(0) * chamber.side(1) <= largest || chamber.side(axis) < 5 {
            return self.adorn(chamber, rng);
        }
        let line = rng.between(chamber.first[axis] + margin, chamber.last[axis] - margin);
        let (first, last) = (chamber.first[1 - axis], chamber.last[1 - axis]);
        self.fill(place(axis, line, first), place(axis, line, last));
        let (mut before, mut after) = (chamber, chamber);
        (before.last[axis], after.first[axis]) = (line - 1, line + 1);
        self.divide(before, largest, rng);
        self.divide(after, largest, rng);

        // Doorways come last, so that no later wall ends in one.
        let clear = |mason: &Self, at| [line - 1, line + 1].iter().all(|&side| !mason.blocked(place(axis, side, at)));
        for _ in 0..1 + (last - first) / 12 + usize::from(last - first > 7 && rng.chance(0.3)) {
            let spots: Vec<usize> = (first..=last).filter(|&at| clear(self, at)).collect();
            let Some(&spot) = rng.pick(&spots) else { return };
            for at in (spot..=last).take(rng.between(1, 2)) {
                if clear(self, at) {
                    self.set(place(axis, line, at), self.floor);
                }
            }
        }
    }

    /// Gives a chamber pillars, a block, a screen or a cut corner, or leaves it bare.
    fn adorn(&mut self, chamber: Chamber, rng: &mut Rng) {
        let (Chamber { first: [left, top], last: [right, bottom] }, sides) =
            (chamber, [0, 1].map(|axis| chamber.side(axis)));
        let (narrow, long) = (sides[0].min(sides[1]), usize::from(sides[1] > sides[0]));
        let inset = sides.map(|side| if side >= 7 { 2 } else { 1 });
        match rng.below(6) {
            0 | 1 if narrow >= 5 => {
                for x in [left + inset[0], right - inset[0]] {
                    self.set(Pos::new(x, top + inset[1]), self.wall);
                    self.set(Pos::new(x, bottom - inset[1]), self.wall);
                }
            }
            2 if narrow >= 5 => self.fill(
                Pos::new(left + (sides[0] - 1) / 2, top + (sides[1] - 1) / 2),
                Pos::new(left + sides[0] / 2, top + sides[1] / 2),
            ),
            3 if narrow >= 3 && sides[long] >= 6 => {
                let middle = chamber.first[1 - long] + narrow / 2;
                self.fill(place(long, chamber.first[long] + 2, middle), place(long, chamber.last[long] - 2, middle));
            }
            4 if narrow >= 4 => {
                let corner = Pos::new([left, right - 1][rng.below(2)], [top, bottom - 1][rng.below(2)]);
                self.fill(corner, moved(corner, (1, 1)));
            }
            _ => {}
        }
    }

    /// A free tile and a heading that `suits`, if a few tries find them.
    fn find(&self, rng: &mut Rng, suits: impl Fn(Pos, Heading) -> bool) -> Option<(Pos, Heading)> {
        let size = self.brief.size;
        let mut draw =
            || (Pos::new(rng.between(1, size.width - 2), rng.between(1, size.height - 2)), HEADINGS[rng.below(4)]);
        (0..64).map(|_| draw()).find(|&(pos, heading)| self.brief.is_free(pos) && suits(pos, heading))
    }

    /// Sets up to `most` tiles in a line, for as long as `goes_on`, and counts them.
    fn run(
        &mut self,
        start: Option<(Pos, Heading)>,
        most: usize,
        symbol: char,
        goes_on: impl Fn(&Self, Pos, Heading) -> bool,
    ) -> usize {
        let Some((mut pos, heading)) = start else { return 0 };
        let mut count = 0;
        while count < most && goes_on(self, pos, heading) && self.set(pos, symbol) {
            (pos, count) = (moved(pos, heading), count + 1);
        }
        count
    }

    /// Builds a run out from a wall, stopping short of any other.
    pub fn add_spur(&mut self, most: usize, rng: &mut Rng) -> usize {
        let fits = |mason: &Self, pos, (dx, dy): Heading| {
            let around = [(0, 0), (dy, dx), (-dy, -dx), (dx, dy), (dx + dy, dy + dx), (dx - dy, dy - dx)];
            mason.blocked(moved(pos, (-dx, -dy))) && !around.iter().any(|&step| mason.blocked(moved(pos, step)))
        };
        self.run(self.find(rng, |pos, heading| fits(self, pos, heading)), most, self.wall, fits)
    }

    /// Lays a course along a wall, starting in a corner.
    pub fn thicken(&mut self, most: usize, rng: &mut Rng) -> usize {
        let fits = |mason: &Self, pos, (dx, dy): Heading| {
            let [here, behind, left, right] =
                [(0, 0), (-dx, -dy), (dy, dx), (-dy, -dx)].map(|step| mason.blocked(moved(pos, step)));
            !here && behind && (left || right) && is_out_of_the_way(pos, |pos| mason.blocked(pos))
        };
        self.run(self.find(rng, |pos, heading| fits(self, pos, heading)), most, self.wall, fits)
    }

    /// Takes down a run of wall, starting from the floor.
    pub fn erase(&mut self, most: usize, rng: &mut Rng) -> usize {
        let fits = |mason: &Self, pos, (dx, dy): Heading| mason.blocked(pos) && !mason.blocked(moved(pos, (-dx, -dy)));
        self.run(self.find(rng, |pos, heading| fits(self, pos, heading)), most, self.floor, fits)
    }

    /// Walls up a doorway, which may lengthen the way round or leave [`Mason::connect`] work to do.
    pub fn close_doorway(&mut self, rng: &mut Rng) {
        let between =
            |pos, (dx, dy): Heading| [(dx, dy), (-dx, -dy)].iter().all(|&step| self.blocked(moved(pos, step)));
        if let Some((pos, _)) = self.find(rng, |pos, heading| !self.blocked(pos) && between(pos, heading)) {
            self.set(pos, self.wall);
        }
    }

    /// Adds or takes down runs until there are `wanted` walls, or no more will go.
    pub fn aim_for(&mut self, wanted: usize, rng: &mut Rng) {
        let (mut walls, mut failures) = (self.walls(), 0);
        while walls != wanted && failures < 8 {
            let (before, most) = (walls, walls.abs_diff(wanted).min(8));
            if walls > wanted {
                walls -= self.erase(most, rng);
            } else {
                walls += if rng.chance(0.6) { self.add_spur(most, rng) } else { self.thicken(most, rng) };
            }
            failures += usize::from(walls == before);
        }
    }

    /// Breaks through as few walls as will join every area to one of them, and fills in the floor
    /// that pinned tiles shut off.
    pub fn connect(&mut self, rng: &mut Rng) {
        let (brief, roles) = (self.brief, self.brief.palette.roles(&self.grid));
        let floor: Vec<Pos> = roles.iter().filter(|(_, role)| role.is_walkable()).map(|(pos, _)| pos).collect();
        let Some(&start) = rng.pick(&floor) else { return };
        let mut came_from = Grid::filled(brief.size, None);
        came_from[start] = Some(start);
        // Floor is explored before any wall, so each area is entered once, where the wall is thinnest.
        let (mut frontier, mut entries) = (VecDeque::from([start]), Vec::new());
        while let Some(here) = frontier.pop_front() {
            for next in brief.size.neighbours(here) {
                if came_from[next].is_some() || roles[next].blocks() && !brief.is_free(next) {
                    continue;
                }
                came_from[next] = Some(here);
                if roles[next].blocks() {
                    frontier.push_back(next);
                    continue;
                }
                entries.extend(roles[here].blocks().then_some(here));
                if roles[next] != Role::Door {
                    frontier.push_front(next);
                }
            }
        }
        for mut pos in entries {
            while self.blocked(pos) && self.set(pos, self.floor) {
                pos = came_from[pos].unwrap_or(start);
            }
        }
        for pos in floor.into_iter().filter(|&pos| came_from[pos].is_none()) {
            self.set(pos, self.wall);
        }
    }
}

/// Counts what makes a room look accidental: walls that meet only at a corner, and notches of one
/// tile with nothing in them.
pub(super) fn blemishes(roles: &Grid<Role>) -> usize {
    let (cells, width) = (roles.cells(), roles.width());
    let count = |index: usize| {
        let [here, right, below, across, left, above] =
            [index, index + 1, index + width, index + width + 1, index - 1, index - width].map(|at| cells[at].blocks());
        let pinch = here == across && right == below && here != right;
        let walled = [right, below, left, above].into_iter().filter(|&blocked| blocked).count();
        2 * usize::from(pinch) + usize::from(cells[index] == Role::Floor && walled == 3)
    };
    (1..roles.height() - 1).flat_map(|y| y * width + 1..(y + 1) * width - 1).map(count).sum()
}
