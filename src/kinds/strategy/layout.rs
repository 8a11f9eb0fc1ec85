//! What every map of a request must keep to: its size, symmetry, pins and counts.

use super::{BASE, FLOOR, RESOURCE, Strategy, Symmetry, WALL, is_special, sketch, symmetry::Orbit};
use crate::level::{Distances, Error, Grid, Pin, Pos, Request, Rng, Size};
use std::{cmp::Reverse, collections::VecDeque, ops::RangeInclusive};

/// Places compared when a base or resource is put far from the others.
const SITES_COMPARED: usize = 10;

#[derive(Clone)]
pub(super) struct Layout {
    pub size: Size,
    pub symmetry: Symmetry,
    pub bases: usize,
    pub resources: RangeInclusive<usize>,
    /// The pinned tiles and their images.
    pins: Grid<Option<char>>,
    /// Where a base or resource may be put: not pinned, and not sealed off by pinned walls.
    sites: Grid<bool>,
    /// The sites with 4, 2 and 1 tiles in their orbits.
    sites_by_orbit: [(usize, Vec<Pos>); 3],
}

impl Layout {
    /// Names the setting at fault, unless a playable map exists.
    pub fn new(request: &Request<Strategy>) -> Result<Self, Error> {
        let (size, symmetry) = (request.size.unwrap_or(sketch::SIZE), request.options.symmetry);
        if !symmetry.suits(size) {
            return Err(Error::setting("symmetry", format!("{symmetry:?} needs a square map, not {size}")));
        }
        let layout = Self::with_pins(request, size, &request.pins)?;
        if layout.has_room() {
            return Ok(layout);
        }
        let (fewest, most) = layout.resources.clone().into_inner();
        let wanted = format!("{} bases and {fewest} to {most} resources", layout.bases);
        Err(if layout.bases + fewest > size.area() {
            Error::setting("size", format!("{wanted} do not fit in {size}"))
        } else if Self::with_pins(request, size, &[])?.has_room() {
            Error::setting("pins", format!("they leave no way to have {wanted}, all connected"))
        } else {
            Error::setting("symmetry", format!("no {size} map with {symmetry:?} symmetry has {wanted}"))
        })
    }

    fn with_pins(request: &Request<Strategy>, size: Size, given: &[Pin]) -> Result<Self, Error> {
        let symmetry = request.options.symmetry;
        let mut pins = Grid::filled(size, None);
        for &Pin { pos, tile } in given {
            let refuse = |cause: String| Err(Error::setting("pins", format!("({}, {}) {cause}", pos.x, pos.y)));
            if !size.contains(pos) {
                return refuse(format!("is outside a {size} map"));
            }
            for image in symmetry.orbit(size, pos) {
                if let Some(other) = pins[image].replace(tile).filter(|&other| other != tile) {
                    return refuse(format!("must be {other:?}, by {symmetry:?} symmetry with another pin"));
                }
            }
        }
        let home = home(&pins)?;
        let sites =
            Grid::from_fn(size, |pos| pins[pos].is_none() && symmetry.orbit(size, pos).iter().all(|&p| home[p]));
        let mut sites_by_orbit = [4, 2, 1].map(|tiles| (tiles, Vec::new()));
        for pos in size.positions().filter(|&pos| sites[pos]) {
            sites_by_orbit[2 - symmetry.orbit(size, pos).len() / 2].1.push(pos);
        }
        let (bases, resources) = (request.rules.bases, request.rules.resource_range());
        Ok(Self { size, symmetry, bases, resources, pins, sites, sites_by_orbit })
    }

    fn has_room(&self) -> bool {
        let mut map = self.pins.map(|pin| pin.unwrap_or(FLOOR));
        let rng = &mut Rng::new(0);
        self.stock(&mut map, BASE, self.bases..=self.bases, rng)
            && self.stock(&mut map, RESOURCE, self.resources.clone(), rng)
    }

    /// Whether it asks for just what the paper does.
    pub fn is_classic(request: &Request<Strategy>) -> bool {
        request.size.is_none_or(|size| size == sketch::SIZE)
            && request.rules.are_classic()
            && request.pins.is_empty()
            && request.options.symmetry == Symmetry::Off
    }

    /// About how many tiles are visited in measuring one map.
    pub fn work(&self) -> usize {
        self.size.area() * (self.bases + 4)
    }

    /// The steps between bases that are spread well.
    pub fn spacing(&self) -> usize {
        13 * (self.size.width + self.size.height) / (10 * self.bases)
    }

    /// The tiles that should lie between a base and the edge.
    pub fn margin(&self) -> usize {
        self.size.width.min(self.size.height) / 10
    }

    pub fn orbit(&self, pos: Pos) -> Orbit {
        self.symmetry.orbit(self.size, pos)
    }

    /// Whether a base or resource could be put on a tile.
    pub fn is_vacant(&self, map: &Grid, pos: Pos) -> bool {
        self.sites[pos] && !is_special(map[pos])
    }

    /// One tile of each orbit of bases or resources that is free to move.
    pub fn movable(&self, map: &Grid, wanted: impl Fn(char) -> bool) -> Vec<Pos> {
        let mut places = places(map, wanted);
        places.retain(|&pos| self.pins[pos].is_none() && self.symmetry.leader(self.size, pos) == pos);
        places
    }

    /// Changes a tile and its images.
    pub fn set(&self, map: &mut Grid, pos: Pos, tile: char) {
        self.orbit(pos).into_iter().for_each(|pos| map[pos] = tile);
    }

    /// Lays floor or wall, except over a pin, base or resource.
    pub fn paint(&self, map: &mut Grid, pos: Pos, tile: char) {
        if map[pos] != tile && self.pins[pos].is_none() && !is_special(map[pos]) {
            self.set(map, pos, tile);
        }
    }

    /// The map with the symmetry and the pins imposed.
    pub fn imposed_on(&self, map: &Grid) -> Grid {
        Grid::from_fn(self.size, |pos| match (self.pins[pos], map.get(self.symmetry.leader(self.size, pos))) {
            (Some(pin), _) => pin,
            (_, Some(&tile)) if tile == WALL || is_special(tile) && self.sites[pos] => tile,
            _ => FLOOR,
        })
    }

    /// A playable map that keeps to the layout, as much like `map` as is easy.
    pub fn repaired(&self, map: &Grid, rng: &mut Rng) -> Grid {
        let mut map = self.imposed_on(map);
        let stock = |map: &mut Grid, rng: &mut Rng| {
            self.stock(map, BASE, self.bases..=self.bases, rng)
                && self.stock(map, RESOURCE, self.resources.clone(), rng)
        };
        if !stock(&mut map, rng) {
            // What was there took the only orbits that fit.
            self.movable(&map, is_special).into_iter().for_each(|pos| self.set(&mut map, pos, FLOOR));
            stock(&mut map, rng);
        }
        self.connect(&mut map);
        map
    }

    /// Removes and adds bases or resources, and says whether their number came to be `allowed`.
    pub fn stock(&self, map: &mut Grid, tile: char, allowed: RangeInclusive<usize>, rng: &mut Rng) -> bool {
        let mut placed = places(map, |other| other == tile);
        while placed.len() > *allowed.end() {
            let crowding =
                |&pos: &Pos| placed.iter().filter(|&&other| other != pos).map(|other| other.steps_to(pos)).min();
            let Some(most_crowded) = self.movable(map, |other| other == tile).into_iter().min_by_key(crowding) else {
                return false;
            };
            self.set(map, most_crowded, FLOOR);
            placed.retain(|&pos| map[pos] == tile);
        }
        let (mut count, mut specials) = (placed.len(), places(map, is_special));
        while count < *allowed.start() {
            let mut fitting = self.sites_by_orbit.iter().filter(|(tiles, _)| count + tiles <= *allowed.end());
            let Some(site) = fitting.find_map(|(_, sites)| self.lonely_site(map, sites, &specials, rng)) else {
                return false;
            };
            self.set(map, site, tile);
            count += self.orbit(site).len();
            specials.extend(self.orbit(site));
        }
        true
    }

    /// The best of a few vacant sites: off the edge, and far from `others` and its own images.
    fn lonely_site(&self, map: &Grid, sites: &[Pos], others: &[Pos], rng: &mut Rng) -> Option<Pos> {
        let drawn = (0..SITES_COMPARED).filter_map(|_| {
            let (before, after) = sites.split_at(rng.below(sites.len()));
            after.iter().chain(before).copied().find(|&pos| !is_special(map[pos]))
        });
        drawn.max_by_key(|&pos| {
            let inset = pos.x.min(pos.y).min(self.size.width - 1 - pos.x).min(self.size.height - 1 - pos.y);
            let nearest = others.iter().chain(&self.orbit(pos)[1..]).map(|other| other.steps_to(pos)).min();
            (inset >= self.margin(), nearest)
        })
    }

    /// Joins all bases and resources by opening as few walls as it can.
    pub fn connect(&self, map: &mut Grid) {
        let specials = places(map, is_special);
        let Some(&start) = specials.first() else { return };
        // For each tile, the walls on the best way to it, and the tile before.
        let mut ways = Grid::filled(self.size, (usize::MAX, start));
        ways[start].0 = 0;
        let mut frontier = VecDeque::from([start]);
        while let Some(here) = frontier.pop_front() {
            for next in self.size.neighbours(here).filter(|&pos| self.pins[pos] != Some(WALL)) {
                let walls = ways[here].0 + usize::from(map[next] == WALL);
                if walls < ways[next].0 {
                    ways[next] = (walls, here);
                    if map[next] == WALL { frontier.push_back(next) } else { frontier.push_front(next) }
                }
            }
        }
        for mut here in specials {
            while ways[here].0 > 0 {
                if map[here] == WALL {
                    self.paint(map, here, FLOOR);
                    // One tile wide would be a crack on a large map.
                    let banks = self.size.neighbours(here).filter(|_| self.margin() > 1);
                    banks.for_each(|pos| self.paint(map, pos, FLOOR));
                }
                here = ways[here].1;
            }
        }
    }
}

pub(super) fn places(map: &Grid, wanted: impl Fn(char) -> bool) -> Vec<Pos> {
    let found = map.cells().iter().enumerate().filter(|&(_, &tile)| wanted(tile));
    found.map(|(index, _)| Pos::new(index % map.width(), index / map.width())).collect()
}

/// The region between pinned walls that holds the pinned bases and resources, or else the largest.
fn home(pins: &Grid<Option<char>>) -> Result<Grid<bool>, Error> {
    let size = pins.size();
    if !pins.cells().contains(&Some(WALL)) {
        return Ok(Grid::filled(size, true));
    }
    let open = |pos| pins[pos] != Some(WALL);
    let mut specials = size.positions().filter(|&pos| pins[pos].is_some_and(is_special));
    let Some(start) = specials.next().or_else(|| in_largest_region(size, open)) else {
        return Ok(Grid::filled(size, false));
    };
    let distances = Distances::from(size, start, open);
    if let Some(Pos { x, y }) = specials.find(|&pos| distances.to(pos).is_none()) {
        return Err(Error::setting("pins", format!("pinned walls cut ({x}, {y}) off from ({}, {})", start.x, start.y)));
    }
    Ok(Grid::from_fn(size, |pos| distances.to(pos).is_some()))
}

fn in_largest_region(size: Size, open: impl Fn(Pos) -> bool) -> Option<Pos> {
    let mut unseen = Grid::from_fn(size, open);
    let regions = size.positions().filter_map(|start| {
        let (mut frontier, mut tiles) = (vec![start], 0);
        while let Some(here) = frontier.pop() {
            if std::mem::take(&mut unseen[here]) {
                tiles += 1;
                frontier.extend(size.neighbours(here));
            }
        }
        (tiles > 0).then_some((Reverse(tiles), start))
    });
    regions.min().map(|(_, start)| start)
}
