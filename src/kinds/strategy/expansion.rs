//! Draws a sketch larger, with winding shores in place of blocks.

use super::{
    BASE, FLOOR, Measure, RESOURCE, Strategy, Symmetry, WALL, is_special, layout::places, noise::Noise,
    options::MAX_DETAIL, survey::Survey,
};
use crate::level::{Error, Grid, Pos, Proved, Rng, Size};

pub(super) const MAX_SIDE: usize = 256;
const BALANCES: [Measure; 3] = [Measure::ResourceFairness, Measure::BaseSafetyBalance, Measure::ExplorationBalance];
/// A loss of balance that ends the search at once, and the most that is accepted at all.
const SMALL_LOSS: f64 = 0.03;
const MAX_LOSS: f64 = 0.1;
/// Terrains tried, each calmer than the last, and moves of a base or resource tried on the first.
const TERRAINS: usize = 6;
const NUDGES: usize = 40;
/// Tiles whose height is worked out in one step.
const STEP_TILES: usize = 4096;

/// Turns a sketch into a natural-looking map with `scale` times its width and height, from 2 to 16
/// times and up to 256x256.
///
/// The map has the sketch's regions, its ways around each obstacle and any [`Symmetry`] (with an
/// even scale, unless a base or resource lies on the axis). Each base and resource stays inside
/// its tile of the sketch. `ResourceFairness`, `BaseSafetyBalance` and `ExplorationBalance` fall
/// by 0.1 at most, or else the error names `detail`.
pub fn expand(sketch: &Proved<Strategy>, scale: usize, seed: u64) -> Result<Proved<Strategy>, Error> {
    let mut expansion = Expansion::new(sketch.level().clone(), scale, seed)?;
    loop {
        if let Some(map) = expansion.step()? {
            return Ok(Proved::check(map, sketch.rules().clone())?);
        }
    }
}

pub(super) struct Expansion {
    sketch: Grid,
    scale: usize,
    size: Size,
    symmetry: Symmetry,
    balances: [f64; 3],
    rng: Rng,
    terrains: usize,
    /// Bends sideways, bends up and down, and swells the walls.
    noises: [Noise; 3],
    heights: Vec<f64>,
    nudges: usize,
    /// The map on the present terrain and the best of all, each with its loss of balance.
    current: Option<(Grid, f64)>,
    best: Option<(Grid, f64)>,
}

impl Expansion {
    pub fn new(sketch: Grid, scale: usize, seed: u64) -> Result<Self, Error> {
        if !(2..=MAX_DETAIL).contains(&scale) || sketch.width().max(sketch.height()) * scale > MAX_SIDE {
            let cause = format!("the scale must be from 2 to {MAX_DETAIL} and give at most {MAX_SIDE}x{MAX_SIDE}");
            return Err(Error::setting("detail", format!("{} times {scale}: {cause}", sketch.size())));
        }
        let size = Size::new(sketch.width() * scale, sketch.height() * scale);
        let specials = places(&sketch, is_special);
        let survives = |symmetry: &Symmetry| {
            let images =
                |&pos| (symmetry.orbit(sketch.size(), pos).len(), symmetry.orbit(size, centre(pos, scale)).len());
            symmetry.holds(&sketch) && specials.iter().map(images).all(|(before, after)| before == after)
        };
        let symmetry = Symmetry::EXACT.into_iter().find(survives).unwrap_or_default();
        let mut rng = Rng::new(seed);
        let noises = [(); 3].map(|()| Noise(rng.bits()));
        let (balances, heights) = (balances(&sketch), Vec::new());
        Ok(Self {
            sketch,
            scale,
            size,
            symmetry,
            balances,
            rng,
            terrains: 0,
            noises,
            heights,
            nudges: 0,
            current: None,
            best: None,
        })
    }

    /// Does a little work, and gives the map once it is ready.
    pub fn step(&mut self) -> Result<Option<Grid>, Error> {
        let (done, area) = (self.heights.len(), self.size.area());
        if done < area {
            let places =
                (done..area.min(done + STEP_TILES)).map(|index| (index % self.size.width, index / self.size.width));
            let heights: Vec<f64> = places.map(|place| self.height(place.into())).collect();
            self.heights.extend(heights);
            return Ok(None);
        }
        let (map, loss) = match self.current.take() {
            None => self.judged(self.terrain()),
            Some(old) => {
                let map = self.nudged(old.0.clone());
                Some(self.judged(map)).filter(|new| new.1 <= old.1).unwrap_or(old)
            }
        };
        if self.best.as_ref().is_none_or(|&(_, least)| loss < least) {
            self.best = Some((map.clone(), loss));
        }
        if loss <= SMALL_LOSS {
            return Ok(Some(map));
        }
        self.nudges += 1;
        if self.nudges <= NUDGES * (self.terrains + 1) {
            self.current = Some((map, loss));
            return Ok(None);
        }
        (self.terrains, self.nudges) = (self.terrains + 1, 0);
        self.noises = [(); 3].map(|()| Noise(self.rng.bits()));
        self.heights.clear();
        match self.best.take_if(|_| self.terrains == TERRAINS) {
            Some((map, loss)) if loss <= MAX_LOSS => Ok(Some(map)),
            Some((_, loss)) => {
                Err(Error::setting("detail", format!("every larger map lost {loss:.2} or more of a balance")))
            }
            None => Ok(None),
        }
    }

    pub fn preview(&self) -> Grid {
        self.best.as_ref().map_or_else(|| self.sketch.clone(), |(map, _)| map.clone())
    }

    /// Above 0 where a wall should be: near the lines that join the middles of touching wall tiles
    /// of the sketch, after the plane has been bent. Lengths are in tiles of the sketch.
    fn height(&self, pos: Pos) -> f64 {
        let wildness = 1.0 - self.terrains as f64 / TERRAINS as f64;
        let [x, y] = [pos.x, pos.y].map(|at| (at as f64 + 0.5) / self.scale as f64);
        let bend = |at: f64, side: usize, noise: Noise| {
            // No bend across the edge, which would close the ways along it.
            at + 0.55 * wildness * at.min(side as f64 - at).min(1.0) * noise.at(x / 1.6, y / 1.6)
        };
        let bent = (bend(x, self.sketch.width(), self.noises[0]), bend(y, self.sketch.height(), self.noises[1]));
        let ragged = self.noises[2].at(pos.x as f64 / 2.6 + 99.0, pos.y as f64 / 2.6);
        let thickness = 0.53 + wildness * (0.22 * self.noises[2].at(x * 1.4, y * 1.4) + 0.2 * ragged);
        let walls: smallvec::SmallVec<[_; 9]> = self.around(bent, |tile| tile == WALL).collect();
        let lines =
            walls.iter().enumerate().flat_map(|(index, &from)| walls[index..].iter().map(move |&to| (from, to)));
        let touching = lines.filter(|(from, to)| (from.0 - to.0).abs() < 1.5 && (from.1 - to.1).abs() < 1.5);
        let to_wall = touching.map(|(from, to)| distance(bent, from, to)).fold(1.5, f64::min);
        let to_special = self.around((x, y), is_special).map(|at| distance((x, y), at, at)).fold(1.5, f64::min);
        (thickness - to_wall).min(to_special - 0.5)
    }

    /// The middles of some of the nine tiles of the sketch around a point. Edge tiles repeat outwards.
    fn around(&self, (x, y): (f64, f64), wanted: fn(char) -> bool) -> impl Iterator<Item = (f64, f64)> {
        let middles =
            (0..9).map(move |index| (x.floor() + f64::from(index % 3) - 0.5, y.floor() + f64::from(index / 3) - 0.5));
        middles.filter(move |&(x, y)| {
            let pos = Pos::new((x as usize).min(self.sketch.width() - 1), (y as usize).min(self.sketch.height() - 1));
            wanted(self.sketch[pos])
        })
    }

    /// Starts from plain blocks and turns tiles to match the heights, but never one that would
    /// join or part anything.
    fn terrain(&self) -> Grid {
        let Self { size, scale, symmetry, sketch, .. } = self;
        let heights = symmetry.blend(&Grid::from_fn(*size, |pos| self.heights[pos.y * size.width + pos.x]));
        let mut map =
            Grid::from_fn(
                *size,
                |pos| if sketch[Pos::new(pos.x / scale, pos.y / scale)] == WALL { WALL } else { FLOOR },
            );
        for pos in places(sketch, is_special).into_iter().filter(|&pos| symmetry.leader(sketch.size(), pos) == pos) {
            symmetry.orbit(*size, centre(pos, *scale)).into_iter().for_each(|image| map[image] = sketch[pos]);
        }
        let is_wrong = |&pos: &Pos| !is_special(map[pos]) && (map[pos] == WALL) != (heights[pos] > 0.0);
        let mut wrong: Vec<Pos> =
            size.positions().filter(is_wrong).filter(|&pos| symmetry.leader(*size, pos) == pos).collect();
        loop {
            let before = wrong.len();
            wrong.retain(|&pos| !turn_harmlessly(&mut map, &symmetry.orbit(*size, pos)));
            if wrong.len() == before {
                return map;
            }
        }
    }

    /// A map with the most that it has lost of any balance.
    fn judged(&self, map: Grid) -> (Grid, f64) {
        let losses = self.balances.iter().zip(balances(&map)).map(|(before, after)| before - after);
        (map, losses.fold(0.0, f64::max))
    }

    /// Walks a base or resource a few steps inside its tile of the sketch.
    fn nudged(&mut self, mut map: Grid) -> Grid {
        let (size, scale) = (self.size, self.scale);
        let wanted = if self.rng.chance(0.6) { BASE } else { RESOURCE };
        let Some(&from) = self.rng.pick(&places(&map, |tile| tile == wanted)) else { return map };
        let mut to = from;
        for _ in 0..self.rng.between(1, scale) {
            let inside = |pos: &Pos| (pos.x / scale, pos.y / scale) == (from.x / scale, from.y / scale);
            let steps: Vec<Pos> = size.neighbours(to).filter(inside).filter(|&pos| map[pos] != WALL).collect();
            to = self.rng.pick(&steps).copied().unwrap_or(to);
        }
        let (old, new) = (self.symmetry.orbit(size, from), self.symmetry.orbit(size, to));
        if old.len() == new.len() {
            old.into_iter().for_each(|pos| map[pos] = FLOOR);
            new.into_iter().for_each(|pos| map[pos] = wanted);
        }
        map
    }
}

fn balances(map: &Grid) -> [f64; 3] {
    let survey = Survey::of(map);
    BALANCES.map(|measure| survey.measure(measure))
}

fn centre(pos: Pos, scale: usize) -> Pos {
    Pos::new(pos.x * scale + scale / 2, pos.y * scale + scale / 2)
}

/// From a point to the line between two others.
fn distance(point: (f64, f64), from: (f64, f64), to: (f64, f64)) -> f64 {
    let (line, offset) = ((to.0 - from.0, to.1 - from.1), (point.0 - from.0, point.1 - from.1));
    let along =
        ((offset.0 * line.0 + offset.1 * line.1) / (line.0 * line.0 + line.1 * line.1).max(1.0)).clamp(0.0, 1.0);
    let gap = (offset.0 - along * line.0, offset.1 - along * line.1);
    (gap.0 * gap.0 + gap.1 * gap.1).sqrt()
}

/// Turns all the tiles between wall and floor, or none if one would change what is connected.
fn turn_harmlessly(map: &mut Grid, tiles: &[Pos]) -> bool {
    let Some((&pos, rest)) = tiles.split_first() else { return true };
    const RING: [(isize, isize); 8] = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];
    let open = RING.map(|(right, down)| {
        let beside = Pos::new(pos.x.wrapping_add_signed(right), pos.y.wrapping_add_signed(down));
        map.get(beside).is_some_and(|&tile| tile != WALL)
    });
    // Yokoi's connectivity number: the separate stretches of floor that the tile touches.
    let stretches = [0, 2, 4, 6].into_iter().filter(|&side| open[side] && !(open[side + 1] && open[(side + 2) % 8]));
    if stretches.count() != 1 {
        return false;
    }
    let before = map[pos];
    map[pos] = if before == WALL { FLOOR } else { WALL };
    let harmless = turn_harmlessly(map, rest);
    if !harmless {
        map[pos] = before;
    }
    harmless
}
