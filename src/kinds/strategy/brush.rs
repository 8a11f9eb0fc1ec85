//! Makes and varies maps of any layout. Large maps change by whole landforms, since changes to
//! single tiles would only speckle them.

use super::{
    BASE, FLOOR, Measure, RESOURCE, Strategy, WALL, is_special,
    layout::{Layout, places},
    maze::maze,
    noise::Noise,
    symmetry::Flip,
};
use crate::level::{Distances, Error, Grid, Pos, Request, Rng};

/// The shorter side from which a map has landforms.
const LANDFORM_SIDE: usize = 14;

#[derive(Clone)]
pub(super) struct Brush {
    pub layout: Layout,
    /// The share of walls that the targets ask for.
    wall_share: Option<f64>,
    /// The diameter or base distance that they ask for, if only a maze has so long a walk.
    long_walk: Option<f64>,
}

impl Brush {
    pub fn new(request: &Request<Strategy>) -> Result<Self, Error> {
        let target = |measure| request.target_on(measure).map(|target| target.value);
        let wall_share = target(Measure::WallShare).or(target(Measure::FloorShare).map(|floor| 1.0 - floor));
        let layout = Layout::new(request)?;
        let winding = 1.5 * (layout.size.width + layout.size.height) as f64 / layout.size.area() as f64;
        let walks = [Measure::Diameter, Measure::BaseDistance].into_iter().filter_map(target);
        Ok(Self { layout, wall_share, long_walk: walks.reduce(f64::max).filter(|&walk| walk > winding) })
    }

    /// A playable map of hills and ridges, with resources near each base and some between them.
    pub fn create(&self, rng: &mut Rng) -> Grid {
        let layout = &self.layout;
        let mut map = layout.imposed_on(&self.terrain(rng));
        layout.stock(&mut map, BASE, layout.bases..=layout.bases, rng);
        let (fewest, most) = layout.resources.clone().into_inner();
        let wanted = rng.between(fewest, most);
        let bases: Vec<Pos> = places(&map, |tile| tile == BASE);
        let homes = bases.iter().filter(|&&base| layout.symmetry.leader(layout.size, base) == base);
        let mut placed = places(&map, |tile| tile == RESOURCE).len();
        let reach = (layout.spacing() / 5).max(2);
        for &base in std::iter::repeat_n(homes, (wanted / (2 * layout.bases)).max(1)).flatten() {
            let mut near = (0..8).map(|_| self.near(base, reach, rng));
            let site = near.find(|&pos| layout.is_vacant(&map, pos) && pos.steps_to(base) >= reach);
            if let Some(site) = site.filter(|&site| placed + layout.orbit(site).len() <= wanted) {
                layout.set(&mut map, site, RESOURCE);
                placed += layout.orbit(site).len();
            }
        }
        layout.stock(&mut map, RESOURCE, wanted..=most, rng);
        self.clear_around_specials(&mut map);
        let mut map = layout.repaired(&map, rng);
        self.fill_pockets(&mut map);
        map
    }

    /// A child that keeps to the layout, but may be disconnected. `rough` allows the changes that
    /// unusual targets need, at some cost to looks.
    pub fn mutate(&self, parent: &Grid, rough: bool, rng: &mut Rng) -> Grid {
        let mut map = parent.clone();
        loop {
            let here = Pos::new(rng.below(map.width()), rng.below(map.height()));
            match rng.below(if rough { 26 } else { 20 }) {
                0..7 => self.move_special(&mut map, here, rough, rng),
                7 => self.add_or_remove_resource(&mut map, here, rng),
                8 => self.fill_pockets(&mut map),
                9..20 if self.has_landforms() => self.landform(&mut map, here, rng),
                9..16 => self.toggle(&mut map, here),
                16..20 => {
                    self.toggle(&mut map, here);
                    self.toggle(&mut map, self.near(here, 1, rng));
                }
                20..22 => self.echo(&mut map, here, rng),
                22..24 => self.line(&mut map, here, rng),
                _ => self.speckle(&mut map, here, rng),
            }
            if !rng.chance(0.3) {
                return map;
            }
        }
    }

    fn has_landforms(&self) -> bool {
        self.layout.size.width.min(self.layout.size.height) >= LANDFORM_SIDE
    }

    /// The radius of the largest change to one place.
    fn reach(&self) -> usize {
        (self.layout.size.area().isqrt() / 8).max(1)
    }

    fn terrain(&self, rng: &mut Rng) -> Grid {
        let size = self.layout.size;
        if let Some(walk) = self.long_walk {
            return maze(size, ((rng.uniform(0.4, 1.2) / walk) as usize).max(2), rng);
        }
        let (hills, ridges) = (Noise(rng.bits()), Noise(rng.bits()));
        let span = (size.area() as f64).sqrt().sqrt() * rng.uniform(0.8, 1.2);
        let heights = self.layout.symmetry.blend(&Grid::from_fn(size, |pos| {
            let (x, y) = (pos.x as f64 / span, pos.y as f64 / span);
            hills.at(x, y) - 1.2 * ridges.at(x / 2.0, y / 2.0).abs()
        }));
        let wall_share = self.wall_share.unwrap_or_else(|| rng.uniform(0.22, 0.38));
        let lowland = (((1.0 - wall_share) * size.area() as f64) as usize).min(size.area() - 1);
        let treeline = *heights.cells().to_vec().select_nth_unstable_by(lowland, f64::total_cmp).1;
        let mut map = heights.map(|&height| if height > treeline { WALL } else { FLOOR });
        if self.has_landforms() {
            self.smooth(&mut map, size.positions());
        }
        map
    }

    fn move_special(&self, map: &mut Grid, anywhere: Pos, rough: bool, rng: &mut Rng) {
        let layout = &self.layout;
        let tile = if rng.chance(0.4) { BASE } else { RESOURCE };
        let Some(&from) = rng.pick(&layout.movable(map, |other| other == tile)) else { return };
        let reach = rng.between(1, self.reach());
        let to = match rng.chance(0.25) {
            true if rough => anywhere,
            true => self.near(anywhere, 0, rng),
            false => self.near(from, reach, rng),
        };
        if layout.is_vacant(map, to) && layout.orbit(to).len() == layout.orbit(from).len() {
            let left_behind = if self.has_landforms() { FLOOR } else { map[to] };
            layout.set(map, from, left_behind);
            layout.set(map, to, tile);
            self.clear_around(map, to);
        }
    }

    fn add_or_remove_resource(&self, map: &mut Grid, anywhere: Pos, rng: &mut Rng) {
        let layout = &self.layout;
        let count = places(map, |tile| tile == RESOURCE).len();
        if rng.chance(0.5) {
            let site = self.near(anywhere, 0, rng);
            if layout.is_vacant(map, site) && layout.resources.contains(&(count + layout.orbit(site).len())) {
                layout.set(map, site, RESOURCE);
                self.clear_around(map, site);
            }
        } else if let Some(&site) = rng.pick(&layout.movable(map, |tile| tile == RESOURCE))
            && layout.resources.contains(&(count - layout.orbit(site).len()))
        {
            layout.set(map, site, FLOOR);
        }
    }

    /// Walls up the floor that no base can reach.
    fn fill_pockets(&self, map: &mut Grid) {
        let Some(&base) = places(map, |tile| tile == BASE).first() else { return };
        let distances = Distances::from(map.size(), base, |pos| map[pos] != WALL);
        for pos in map.size().positions().filter(|&pos| distances.to(pos).is_none()) {
            self.layout.paint(map, pos, WALL);
        }
    }

    fn toggle(&self, map: &mut Grid, pos: Pos) {
        self.layout.paint(map, pos, opposite(map[pos]));
    }

    /// Raises or levels a patch with a ragged edge.
    fn landform(&self, map: &mut Grid, centre: Pos, rng: &mut Rng) {
        let (tile, radius) = (if rng.chance(0.5) { WALL } else { FLOOR }, rng.between(1, self.reach()));
        let edge = Noise(rng.bits());
        for pos in self.disc(centre, radius + 1) {
            let wobble = edge.at(pos.x as f64 / radius as f64, pos.y as f64 / radius as f64);
            if (squared_distance(pos, centre) as f64).sqrt() < radius as f64 * (0.9 + wobble) + 0.5 {
                self.layout.paint(map, pos, tile);
            }
        }
        self.smooth(map, self.disc(centre, radius + 2));
        self.clear_around_specials(map);
    }

    /// Makes a patch equal to its image under some flip, or the opposite of it.
    fn echo(&self, map: &mut Grid, centre: Pos, rng: &mut Rng) {
        let (flip, alike) = (Flip::ALL[rng.below(Flip::ALL.len())], rng.chance(0.5));
        for pos in self.disc(centre, rng.between(0, 2 * self.reach())) {
            if let Some(&image) = map.get(flip.image(map.size(), pos)) {
                self.layout.paint(map, pos, if (image == WALL) == alike { WALL } else { FLOOR });
            }
        }
    }

    /// Draws a thin wall or passage, straight or slanting.
    fn line(&self, map: &mut Grid, start: Pos, rng: &mut Rng) {
        let (tile, (right, down)) = (opposite(map[start]), [(1, 0), (0, 1), (1, 1), (-1, 1)][rng.below(4)]);
        let half = rng.between(1, 2 * self.reach()) as isize;
        for along in -half..half {
            let pos = Pos::new(start.x.wrapping_add_signed(right * along), start.y.wrapping_add_signed(down * along));
            if map.size().contains(pos) {
                self.layout.paint(map, pos, tile);
            }
        }
    }

    /// Scatters single walls that touch no other.
    fn speckle(&self, map: &mut Grid, centre: Pos, rng: &mut Rng) {
        let density = rng.unit();
        for pos in self.disc(centre, rng.between(0, self.reach())).filter(|_| rng.chance(density)) {
            self.layout.paint(map, pos, WALL);
            map.size().neighbours(pos).for_each(|beside| self.layout.paint(map, beside, FLOOR));
        }
    }

    /// Turns tiles that at most two of their eight neighbours agree with.
    fn smooth(&self, map: &mut Grid, patch: impl Iterator<Item = Pos>) {
        for pos in patch {
            let (mut all, mut alike) = (0, 0);
            for other in self.square(pos, 1) {
                all += 1;
                alike += usize::from((map[other] == WALL) == (map[pos] == WALL));
            }
            if 3 * alike <= all {
                self.toggle(map, pos);
            }
        }
    }

    fn clear_around_specials(&self, map: &mut Grid) {
        places(map, is_special).into_iter().for_each(|pos| self.clear_around(map, pos));
    }

    /// Leaves room to build around a base, and to work around a resource, unless the targets ask
    /// for a cramped map.
    fn clear_around(&self, map: &mut Grid, pos: Pos) {
        if self.has_landforms() && self.long_walk.is_none() && self.wall_share.is_none_or(|share| share < 0.6) {
            let room = self.layout.margin().min(self.layout.spacing() / 6);
            let radius = if map[pos] == BASE { room } else { room * 2 / 3 }.max(1);
            if self.disc(pos, radius).any(|pos| map[pos] == WALL) {
                self.disc(pos, radius).for_each(|pos| self.layout.paint(map, pos, FLOOR));
                self.smooth(map, self.disc(pos, radius + 2));
            }
        }
    }

    /// A tile up to `reach` from `pos` each way, and off the margin.
    fn near(&self, pos: Pos, reach: usize, rng: &mut Rng) -> Pos {
        let (size, margin) = (self.layout.size, self.layout.margin());
        let mut shift = |at: usize, side: usize| {
            (at + rng.between(0, 2 * reach)).saturating_sub(reach).clamp(margin, side - 1 - margin)
        };
        Pos::new(shift(pos.x, size.width), shift(pos.y, size.height))
    }

    fn square(&self, centre: Pos, radius: usize) -> impl Iterator<Item = Pos> + use<> {
        let span = |at: usize, side: usize| at.saturating_sub(radius)..(at + radius + 1).min(side);
        let columns = span(centre.x, self.layout.size.width);
        span(centre.y, self.layout.size.height).flat_map(move |y| columns.clone().map(move |x| Pos { x, y }))
    }

    fn disc(&self, centre: Pos, radius: usize) -> impl Iterator<Item = Pos> + use<> {
        self.square(centre, radius).filter(move |&pos| squared_distance(pos, centre) <= radius * (radius + 1))
    }
}

fn opposite(tile: char) -> char {
    if tile == WALL { FLOOR } else { WALL }
}

fn squared_distance(one: Pos, other: Pos) -> usize {
    one.x.abs_diff(other.x).pow(2) + one.y.abs_diff(other.y).pow(2)
}
