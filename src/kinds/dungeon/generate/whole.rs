use super::{
    BUDGET,
    design::{Brief, Design, STEP_COST},
    exactly,
    layout::{self, Layout, Site},
    plan::Plan,
};
use crate::{
    kinds::dungeon::{
        Dungeon, Level, Measure, Room, Tile,
        chart::{self, GOAL, START},
        limits::Limits,
        measure,
    },
    level::{Error, Generator, Grid, Pos, Request, Rng, Step, Target},
};

/// A room of the greatest danger has an enemy for about this many tiles.
const TILES_PER_ENEMY: f64 = 16.0;
const TILES_PER_TREASURE: f64 = 55.0;
const MOST_GENERATIONS: usize = 250;
/// Layouts tried for one whose route can be as long as asked.
const ROUTE_ATTEMPTS: usize = 100;
/// The work of a layout for each tile of the dungeon.
const LAYOUT_COST: usize = 4;

/// Makes a whole dungeon: first its layout, then one room after another.
pub struct Whole {
    request: Request<Dungeon>,
    plan: Plan,
    draft: Option<Draft>,
    attempts: usize,
    work: usize,
    rng: Rng,
}

struct Draft {
    layout: Layout,
    /// The rooms of the start and the goal.
    ends: [usize; 2],
    briefs: Vec<Brief>,
    /// The number of finished rooms.
    done: usize,
    design: Option<Design>,
    /// The targets on means over the rooms, each with its sum over the finished ones.
    means: Vec<(Target<Measure>, f64)>,
}

impl Whole {
    pub fn new(request: &Request<Dungeon>) -> Result<Self, Error> {
        let (plan, rng) = (Plan::new(request)?, Rng::new(request.seed));
        Ok(Self { request: request.clone(), plan, draft: None, attempts: 0, work: 0, rng })
    }

    fn begin(&mut self) -> Option<Draft> {
        let layout = Layout::draw(&self.plan, self.attempts, &mut self.rng)?;
        let ends = self.choose_ends(&layout)?;
        let rooms: Vec<Room> = layout.sites.iter().map(|site| self.fixed_tiles(&layout.grid, site)).collect();
        if !self.plan.pins.is_empty() && rooms.iter().any(|room| Limits::joined(room).obstacle().is_some()) {
            return None;
        }
        let hops = layout.hops(ends[0]);
        let danger: Vec<f64> =
            hops.iter().map(|&to| self.plan.danger(to as f64 / hops[ends[1]].max(1) as f64)).collect();
        // Side rooms that lead nowhere reward the walk.
        let reward = |room: usize| match layout.neighbours[room].len() {
            _ if room == ends[0] => 0.0,
            1 => 3.0,
            _ => 0.5 + danger[room],
        };
        let reward: Vec<f64> = (0..rooms.len()).map(reward).collect();
        let area = rooms.iter().map(|room| room.size().area()).sum::<usize>() as f64;
        let usual_enemies = danger.iter().sum::<f64>() / rooms.len() as f64 * area / TILES_PER_ENEMY;
        let enemies = share(self.plan.enemies.unwrap_or(usual_enemies.ceil() as usize), &danger, &rooms, Tile::Enemy);
        let usual_treasures = (area / TILES_PER_TREASURE).ceil() as usize;
        let treasures = share(self.plan.treasures.unwrap_or(usual_treasures), &reward, &rooms, Tile::Treasure);
        let brief = |(index, room): (usize, Room)| {
            let (enemies, treasures) = (enemies[index], treasures[index]);
            let asked = [
                self.plan.enemies.map(|_| exactly(Measure::Enemies, enemies)),
                self.plan.treasures.map(|_| exactly(Measure::Treasures, treasures)),
            ];
            Brief { room, goals: asked.into_iter().flatten().collect(), enemies, treasures }
        };
        let briefs = rooms.into_iter().enumerate().map(brief).collect();
        let means = self.request.targets.iter().filter(|target| target.measure.is_rated());
        Some(Draft { layout, ends, briefs, done: 0, design: None, means: means.map(|&target| (target, 0.0)).collect() })
    }

    fn pinned(&self, symbol: char) -> Option<Pos> {
        self.plan.pins.iter().find(|pin| pin.tile == symbol).map(|pin| pin.pos)
    }

    /// Rooms as far apart as they go, or as the route asks for.
    fn choose_ends(&mut self, layout: &Layout) -> Option<[usize; 2]> {
        let rooms = 0..layout.sites.len();
        let room_of = |pos: Pos| layout.sites.iter().position(|site| site.contains(pos));
        let (start, goal) = (self.pinned(START).and_then(room_of), self.pinned(GOAL).and_then(room_of));
        let farthest = |from: usize| layout.hops(from).into_iter().zip(0..).max().map(|(_, room): (usize, usize)| room);
        let start = start.or_else(|| farthest(goal.unwrap_or(self.rng.below(rooms.len()))))?;
        let Some(steps) = self.plan.route.filter(|_| goal.is_none()) else {
            return Some([start, goal.or_else(|| farthest(start))?]);
        };
        let distances = chart::walk(&layout.grid, self.pinned(START).unwrap_or(layout.sites[start].middle()));
        // Walls will lengthen the walk through these empty rooms a little.
        let miss = |room: usize| {
            distances.to(layout.sites[room].middle()).map_or(f64::MAX, |to| (to as f64 * 1.1 - steps).abs())
        };
        let goal = rooms.min_by(|&a, &b| miss(a).total_cmp(&miss(b)))?;
        (miss(goal) < 6.0 || self.attempts >= ROUTE_ATTEMPTS).then_some([start, goal])
    }

    /// An empty room with its doors, and its pins locked.
    fn fixed_tiles(&self, grid: &Grid, site: &Site) -> Room {
        let mut room = Room::of(Grid::filled(site.size(), Tile::Floor));
        let local = |pos: Pos| Pos::new(pos.x - site.columns.start, pos.y - site.rows.start);
        site.tiles().for_each(|pos| room.tiles[local(pos)] = Tile::from_symbol(grid[pos]).unwrap_or_default());
        for pin in self.plan.pins.iter().filter(|pin| site.contains(pin.pos) && layout::is_inside(pin)) {
            room.tiles[local(pin.pos)] = Tile::from_symbol(pin.tile).unwrap_or_default();
            room.locks[local(pin.pos)] = true;
        }
        room
    }

    /// Works on the next room, which makes up for how far the earlier ones were from each mean.
    fn advance(&mut self, draft: &mut Draft) {
        let (rooms, brief) = (draft.briefs.len() as f64, &draft.briefs[draft.done]);
        let design = draft.design.get_or_insert_with(|| {
            let left = rooms - draft.done as f64;
            let mut brief = brief.clone();
            brief.goals.extend(draft.means.iter().map(|&(target, sum)| Target {
                value: (target.value * rooms - sum) / left,
                tolerance: target.tolerance * rooms / left,
                ..target
            }));
            let generations = (BUDGET / 2 / (self.plan.size.area() * STEP_COST)).clamp(1, MOST_GENERATIONS);
            Design::new(brief, &self.request.rules, generations, self.rng.bits())
        });
        self.work += brief.room.size().area().max(40) * STEP_COST;
        let Some(room) = design.step() else { return };
        for (pos, tile) in draft.layout.sites[draft.done].tiles().zip(room.tiles.cells()) {
            draft.layout.grid[pos] = tile.symbol();
        }
        let room = Level::from(room);
        draft
            .means
            .iter_mut()
            .for_each(|(target, sum)| *sum += measure::one(&room, &self.request.rules, target.measure));
        (draft.done, draft.design) = (draft.done + 1, None);
    }

    /// Places the start in the middle of its room, and the goal deep in its own.
    fn finish(&self, Draft { layout: Layout { mut grid, sites, .. }, ends, .. }: Draft) -> Option<Grid> {
        let floor = |grid: &Grid, site: &Site| -> Vec<Pos> {
            let is_free =
                |pos: Pos| grid[pos] == Tile::Floor.symbol() && self.plan.pins.iter().all(|pin| pin.pos != pos);
            site.tiles().filter(|&pos| is_free(pos)).collect()
        };
        let [first, last] = ends.map(|room| &sites[room]);
        let central = floor(&grid, first).into_iter().min_by_key(|pos| pos.steps_to(first.middle()));
        let start = self.pinned(START).or(central)?;
        grid[start] = START;
        let distances = chart::walk(&grid, start);
        let drawback = |pos: Pos| {
            let steps = distances.to(pos).unwrap_or(0) as f64;
            let off_centre = pos.x.abs_diff(last.middle().x).min(pos.y.abs_diff(last.middle().y)) as f64;
            self.plan.route.map_or(1.5 * off_centre - steps, |wanted| (steps - wanted).abs() + 0.1 * off_centre)
        };
        let deep = floor(&grid, last).into_iter().min_by(|&a, &b| drawback(a).total_cmp(&drawback(b)));
        grid[self.pinned(GOAL).or(deep)?] = GOAL;
        Some(grid)
    }
}

impl Generator<Dungeon> for Whole {
    fn step(&mut self) -> Result<Step<Dungeon>, Error> {
        let Some(mut draft) = self.draft.take() else {
            if self.work > BUDGET {
                return Ok(Step::Exhausted);
            }
            self.draft = self.begin();
            self.attempts += 1;
            self.work += (self.plan.size.area() + 200 + self.plan.pins.len() * self.plan.rooms) * LAYOUT_COST;
            return Ok(Step::Working);
        };
        if draft.done < draft.briefs.len() {
            self.advance(&mut draft);
            self.draft = Some(draft);
            return Ok(Step::Working);
        }
        self.attempts = 0;
        self.finish(draft).map_or(Ok(Step::Working), |grid| chart::read(&grid).map(Step::candidate))
    }

    fn progress(&self) -> f32 {
        let rooms = self.draft.as_ref().map_or(0.0, |draft| draft.done as f32 / draft.briefs.len() as f32);
        rooms.max(self.work as f32 / BUDGET as f32)
    }

    fn preview(&self) -> Option<Level> {
        chart::read(&self.draft.as_ref()?.layout.grid).ok()
    }
}

/// Shares out a number of tiles among rooms by weight, on top of those that are pinned. No room is
/// more than a third full.
fn share(total: usize, weights: &[f64], rooms: &[Room], tile: Tile) -> Vec<usize> {
    let mut counts: Vec<usize> = rooms.iter().map(|room| room.count(tile)).collect();
    for _ in counts.iter().sum::<usize>()..total {
        let claim = |room: usize| (weights[room] + 1e-6) / (counts[room] as f64 + 0.5);
        let with_space = (0..rooms.len()).filter(|&room| counts[room] < rooms[room].size().area() / 3);
        let Some(room) = with_space.max_by(|&a, &b| claim(a).total_cmp(&claim(b))) else { break };
        counts[room] += 1;
    }
    counts
}
