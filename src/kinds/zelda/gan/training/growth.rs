//! Growing a few examples into a training set, by many short MAP-Elites searches that mirror,
//! splice and stretch them while keeping their wall counts and small patterns.

use crate::{
    kinds::zelda::{
        brief::Brief,
        furnish::{clear, furnish},
        masonry::Mason,
        rules::Role,
        survey::Survey,
    },
    level::{Grid, Pos, Rng, Size, Status},
    search::{MapElites, Parents, Problem, Score, Settings},
};
use rayon::prelude::*;

/// An archive has a row for each range of wall counts, and a column for each mix of directions.
const COUNT_BINS: usize = 16;
const MIX_BINS: usize = 4;
/// Rooms kept from each row.
const KEPT: usize = 2;
const SEARCH_STEPS: usize = 8;
/// Searches between reports.
const WAVE: usize = 16;

/// The place that `pos` has in one of the four mirror images.
pub(super) fn mirrored(pos: Pos, size: Size, image: usize) -> Pos {
    let x = if image & 1 == 0 { pos.x } else { size.width - 1 - pos.x };
    Pos::new(x, if image & 2 == 0 { pos.y } else { size.height - 1 - pos.y })
}

/// The examples, and about `count` winnable rooms in their style.
pub(super) fn grow(examples: &[Grid], brief: &Brief, count: usize, report: &mut dyn FnMut(Status)) -> Vec<Grid> {
    let (growth, mut rooms) = (Growth::new(examples, brief), examples.to_vec());
    for wave in 0..count.div_ceil(WAVE) {
        if rooms.len() >= count {
            break;
        }
        report(Status::new("growing rooms to learn from", rooms.len() as u64, count as u64));
        let search = |index| growth.search(Rng::stream(brief.request.seed, (wave * WAVE + index) as u64));
        rooms.par_extend((0..WAVE).into_par_iter().flat_map_iter(search));
    }
    rooms
}

/// How the walls of a room lie.
struct Texture {
    blocked: Vec<bool>,
    walls: usize,
    /// Squares of four tiles by what is blocked: one, a row, a column, a diagonal, three, all.
    squares: [usize; 6],
    /// The nine bits of each 3x3 window.
    windows: Vec<usize>,
    /// Floor tiles between two walls, where one more would shut the way.
    narrows: usize,
}

impl Texture {
    fn of(roles: &Grid<Role>) -> Self {
        let (blocked, width): (Vec<bool>, _) =
            (roles.cells().iter().map(|role| role.blocks()).collect(), roles.width());
        let (mut squares, mut windows) = ([0; 6], Vec::with_capacity(blocked.len()));
        for corner in (0..roles.height() - 1).flat_map(|y| y * width..(y + 1) * width - 1) {
            let bit = |offset: usize| usize::from(blocked[corner + offset]);
            match bit(0) | bit(1) << 1 | bit(width) << 2 | bit(width + 1) << 3 {
                0 => {}
                3 | 12 => squares[1] += 1,
                5 | 10 => squares[2] += 1,
                6 | 9 => squares[3] += 1,
                15 => squares[5] += 1,
                1 | 2 | 4 | 8 => squares[0] += 1,
                _ => squares[4] += 1,
            }
        }
        for corner in (0..roles.height() - 2).flat_map(|y| y * width..(y + 1) * width - 2) {
            let row = |at: usize| {
                usize::from(blocked[at]) | usize::from(blocked[at + 1]) << 1 | usize::from(blocked[at + 2]) << 2
            };
            windows.push(row(corner) | row(corner + width) << 3 | row(corner + 2 * width) << 6);
        }
        let is_narrow = |&&window: &&usize| {
            let ring = [0, 1, 2, 5, 8, 7, 6, 3, 0].map(|bit| window >> bit & 1);
            window & 16 == 0 && ring.windows(2).filter(|pair| pair[0] > pair[1]).count() > 1
        };
        let walls = roles.cells().iter().filter(|&&role| role == Role::Wall).count();
        Self { walls, narrows: windows.iter().filter(is_narrow).count(), blocked, squares, windows }
    }
}

struct Growth<'a> {
    brief: &'a Brief,
    /// The examples without their things, in all four mirror images.
    bare: Vec<(Grid, Texture)>,
    /// The windows that the examples have, turned any way.
    familiar: [bool; 512],
    /// The range of wall counts.
    fewest: usize,
    most: usize,
    /// A network's small slips seal narrow ways, so each counts against a room: less, the more the examples have.
    narrow_cost: f64,
}

impl<'a> Growth<'a> {
    fn new(examples: &[Grid], brief: &'a Brief) -> Self {
        let (size, mut bare, mut familiar) = (brief.size, Vec::new(), [false; 512]);
        for (example, image) in examples.iter().flat_map(|example| (0..4).map(move |image| (example, image))) {
            let mut room = Grid::from_fn(size, |pos| example[mirrored(pos, size, image)]);
            clear(&mut room, brief);
            let texture = Texture::of(&brief.palette.roles(&room));
            for &window in &texture.windows {
                let transposed: usize = (0..9).map(|bit| (window >> bit & 1) << (bit % 3 * 3 + bit / 3)).sum();
                (familiar[window], familiar[transposed]) = (true, true);
            }
            bare.push((room, texture));
        }
        // The examples' own range, cut where one outlier would pull its middle over 5% off their mean.
        let counts = || bare.iter().map(|(_, texture)| texture.walls);
        let (sum, low, high) = (counts().sum::<usize>(), counts().min().unwrap_or(0), counts().max().unwrap_or(0));
        let share = |percent: usize| sum * percent / (100 * bare.len());
        let (fewest, most) = (low.max(share(190).saturating_sub(high)) - 1, high.min(share(210) - low) + 1);
        let narrows = bare.iter().map(|(_, texture)| texture.narrows).sum::<usize>() as f64 / bare.len() as f64;
        Self { brief, bare, familiar, fewest, most, narrow_cost: 30.0 / narrows.max(10.0) }
    }

    fn search(&self, mut rng: Rng) -> Vec<Grid> {
        let settings =
            Settings { initial: 48, batch: 48, job: 48, infeasible_cells: 0, ..Settings::new(COUNT_BINS * MIX_BINS) };
        let mut search = MapElites::new(self, settings, rng.bits());
        (0..SEARCH_STEPS).for_each(|_| _ = search.step());
        let mut rooms = Vec::new();
        for row in 0..COUNT_BINS {
            let mut elites: Vec<_> =
                (0..MIX_BINS).flat_map(|column| search.archives().feasible.cell(row * MIX_BINS + column)).collect();
            elites.sort_by(|a, b| b.fitness.total_cmp(&a.fitness));
            rooms.extend(elites.iter().take(KEPT).filter_map(|elite| self.furnished(&elite.solution, &mut rng)));
        }
        rooms
    }

    fn furnished(&self, bare: &Grid, rng: &mut Rng) -> Option<Grid> {
        (0..8).find_map(|_| {
            let mut room = bare.clone();
            furnish(&mut room, self.brief, rng);
            (self.brief.shortfall(&Survey::of(&room, &self.brief.palette)) == 0.0).then_some(room)
        })
    }

    /// Drops one row or column and repeats another, which slides all that lies between them.
    fn stretched(&self, room: &Grid, rng: &mut Rng) -> Grid {
        let (size, upright) = (room.size(), rng.chance(0.5));
        let (lines, length) = if upright { (size.width, size.height) } else { (size.height, size.width) };
        let place = |line, along| if upright { Pos::new(line, along) } else { Pos::new(along, line) };
        let walls = |&line: &usize| {
            (0..length).filter(|&along| self.brief.palette.role(room[place(line, along)]).blocks()).count()
        };
        let mut sparse_line = || (0..3).map(|_| rng.between(1, lines - 2)).min_by_key(walls).unwrap_or(1);
        let (dropped, repeated) = (sparse_line(), sparse_line());
        let mut sources: Vec<usize> = (0..lines).chain([repeated]).collect();
        sources.remove(dropped);
        sources.sort_unstable();
        Grid::from_fn(size, |pos| {
            if upright { room[place(sources[pos.x], pos.y)] } else { room[place(sources[pos.y], pos.x)] }
        })
    }

    /// Takes one side or corner from a mirror image of another room.
    fn spliced(&self, room: &Grid, other: &Grid, rng: &mut Rng) -> Grid {
        let (size, image, corner) = (room.size(), rng.below(4), rng.below(4));
        let mut cut = Pos::new(rng.between(3, size.width - 3), rng.between(3, size.height - 3));
        match rng.below(3) {
            0 => cut.x = size.width,
            1 => cut.y = size.height,
            _ => {}
        }
        Grid::from_fn(size, |pos| {
            let seen = mirrored(pos, size, corner);
            if seen.x < cut.x && seen.y < cut.y { other[mirrored(pos, size, image)] } else { room[pos] }
        })
    }

    fn altered(&self, mut room: Grid, other: &Grid, edits: usize, rng: &mut Rng) -> Grid {
        for _ in 0..edits {
            room = match rng.below(8) {
                0..4 => self.stretched(&room, rng),
                4 | 5 => self.spliced(&room, other, rng),
                edit => {
                    let (mut mason, most) = (Mason::new(self.brief, room), rng.between(1, 6));
                    _ = if edit == 6 { mason.add_spur(most, rng) } else { mason.erase(most, rng) };
                    mason.grid
                }
            };
        }
        let mut mason = Mason::new(self.brief, room);
        mason.connect(rng);
        mason.grid
    }

    fn example(&self, rng: &mut Rng) -> &Grid {
        &self.bare[rng.below(self.bare.len())].0
    }
}

impl Problem for &Growth<'_> {
    type Solution = Grid;

    fn create(&self, rng: &mut Rng) -> Grid {
        let room = self.spliced(self.example(rng), self.example(rng), rng);
        self.altered(room, self.example(rng), 4, rng)
    }

    fn breed(&self, parents: &Parents<'_, Grid>, rng: &mut Rng, children: &mut Vec<Grid>) {
        children.push(self.altered(parents.pick(rng).clone(), parents.pick(rng), rng.between(1, 3), rng));
    }

    fn score(&self, room: &Grid, _: &mut Rng) -> Score {
        let texture = Texture::of(&self.brief.palette.roles(room));
        if !(self.fewest..=self.most).contains(&texture.walls) {
            return Score::infeasible(0, 0.0);
        }
        let strange = texture.windows.iter().filter(|&&window| !self.familiar[window]).count();
        let (mut unlike, mut nearest) = (usize::MAX, usize::MAX);
        // With very many examples, a sample of them says as much.
        for (_, example) in self.bare.iter().step_by(self.bare.len() / 64 + 1) {
            let apart = |index: usize| example.squares[index].abs_diff(texture.squares[index]);
            unlike = unlike.min(apart(0) + 2 * apart(3) + apart(4) + apart(5));
            nearest = nearest.min(example.blocked.iter().zip(&texture.blocked).filter(|(a, b)| a != b).count());
        }
        let copied = (room.size().area() / 10).saturating_sub(nearest);
        let row = (texture.walls - self.fewest) * COUNT_BINS / (self.most + 1 - self.fewest);
        let column = (texture.squares[1] + 4 * room.width()).saturating_sub(texture.squares[2] + 4 * room.height()) / 6
            % MIX_BINS;
        let cost = strange as f64 + 0.25 * (unlike + copied) as f64 + self.narrow_cost * texture.narrows as f64;
        Score::feasible(row * MIX_BINS + column, -cost)
    }
}
