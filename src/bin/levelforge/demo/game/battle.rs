//! The rules of Skirmish, and the computer's play.

use bevy_levelforge::level::{Distances, Grid, Meaning, Pos};

/// Soldiers a second from a base, and from each resource held.
const BASE_INCOME: f32 = 0.5;
const RESOURCE_INCOME: f32 = 0.22;
/// The most soldiers that a base houses, and how many more for each resource. Waiting does not pay.
const BASE_ROOM: f32 = 20.0;
const RESOURCE_ROOM: f32 = 5.0;
const STARTING_SOLDIERS: f32 = 10.0;
const NEUTRAL_GUARDS: f32 = 3.0;
/// Blows that a base takes once its soldiers are gone.
pub const WALLS: u32 = 15;
/// Tiles a second.
const MARCH: f32 = 2.6;
/// Tiles between soldiers in a file.
const SPACING: f32 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Player,
    Computer,
}

/// A resource, or one of the two bases, which come first in the order of [`Side`].
pub struct Site {
    pub pos: Pos,
    pub owner: Option<Side>,
    pub guards: f32,
    /// The way here from each base.
    routes: [Vec<Pos>; 2],
}

pub struct Soldier {
    pub side: Side,
    target: usize,
    /// Tiles from its base; negative while it waits to leave.
    marched: f32,
}

pub struct Battle {
    pub sites: Vec<Site>,
    pub soldiers: Vec<Soldier>,
    pub walls: [u32; 2],
    /// Where soldiers fell since this was last emptied, in tiles.
    pub clashes: Vec<[f32; 2]>,
    pub seconds: f32,
    /// From 0 to 1: how quickly the computer thinks and recruits.
    skill: f32,
    next_thought: f32,
}

impl Battle {
    /// Bases after the first two are fought over like resources.
    pub fn new(tiles: &Grid<Meaning>, skill: f32) -> Option<Self> {
        let places = |meaning| tiles.iter().filter(move |&(_, &tile)| tile == meaning).map(|(pos, _)| pos);
        // In reading order, in which the art colours the first base blue and the second red.
        let places: Vec<Pos> = places(Meaning::Base).chain(places(Meaning::Resource)).collect();
        places.get(1)?;
        let from = [0, 1].map(|base| Distances::from(tiles.size(), places[base], |pos| tiles[pos] != Meaning::Solid));
        let site = |(index, &pos): (usize, &Pos)| {
            let owner = [Side::Player, Side::Computer].get(index).copied();
            let guards = if owner.is_some() { STARTING_SOLDIERS } else { NEUTRAL_GUARDS };
            Some(Site { pos, owner, guards, routes: [from[0].route_to(pos)?, from[1].route_to(pos)?] })
        };
        let sites = places.iter().enumerate().map(site).collect::<Option<_>>()?;
        let (soldiers, clashes) = (Vec::new(), Vec::new());
        Some(Self { sites, soldiers, walls: [WALLS; 2], clashes, seconds: 0.0, skill, next_thought: 4.0 })
    }

    pub fn winner(&self) -> Option<Side> {
        match self.walls {
            [_, 0] => Some(Side::Player),
            [0, _] => Some(Side::Computer),
            _ => None,
        }
    }

    fn resources(&self, side: Side) -> f32 {
        self.sites[2..].iter().filter(|site| site.owner == Some(side)).count() as f32
    }

    /// How many more soldiers a base can house.
    fn room(&self, side: Side) -> f32 {
        (BASE_ROOM + RESOURCE_ROOM * self.resources(side) - self.sites[side as usize].guards).max(0.0)
    }

    /// Sends half of a base's soldiers to a site.
    pub fn send(&mut self, side: Side, target: usize) {
        let count = (self.sites[side as usize].guards.floor() / 2.0).ceil();
        if target == side as usize {
            return;
        }
        self.sites[side as usize].guards -= count;
        let file = (0..count as usize).map(|rank| Soldier { side, target, marched: -(rank as f32) * SPACING });
        self.soldiers.extend(file);
    }

    /// Where a soldier is, in tiles, once it has left its base.
    pub fn place(&self, soldier: &Soldier) -> Option<[f32; 2]> {
        let route = &self.sites[soldier.target].routes[soldier.side as usize];
        let from = *route.get(soldier.marched as usize).filter(|_| soldier.marched >= 0.0)?;
        let to = route.get(soldier.marched as usize + 1).unwrap_or(&from);
        let between = |from: usize, to: usize| from as f32 + (to as f32 - from as f32) * soldier.marched.fract();
        Some([between(from.x, to.x), between(from.y, to.y)])
    }

    pub fn advance(&mut self, seconds: f32) {
        self.seconds += seconds;
        for (side, pace) in [(Side::Player, 1.0), (Side::Computer, 0.65 + 0.45 * self.skill)] {
            let recruits = (BASE_INCOME + RESOURCE_INCOME * self.resources(side)) * pace * seconds;
            self.sites[side as usize].guards += recruits.min(self.room(side));
        }
        if self.seconds >= self.next_thought {
            self.next_thought = self.seconds + 4.0 - 2.5 * self.skill;
            if let Some(target) = self.advice(Side::Computer) {
                self.send(Side::Computer, target);
            }
        }
        for mut soldier in std::mem::take(&mut self.soldiers) {
            soldier.marched += MARCH * seconds;
            if soldier.marched + 1.0 >= self.sites[soldier.target].routes[soldier.side as usize].len() as f32 {
                self.arrive(&soldier);
            } else {
                self.soldiers.push(soldier);
            }
        }
        self.fight();
    }

    /// The nearest resource that half the base can take, or the other base when the odds are good
    /// or no more soldiers fit.
    pub fn advice(&self, side: Side) -> Option<usize> {
        let (home, enemy) = (side as usize, 1 - side as usize);
        let band = self.sites[home].guards.floor() / 2.0;
        let untried =
            |index: usize| !self.soldiers.iter().any(|soldier| soldier.side == side && soldier.target == index);
        let weak =
            |&index: &usize| self.sites[index].owner != Some(side) && self.sites[index].guards < band && untried(index);
        let resource = (2..self.sites.len()).filter(weak).min_by_key(|&index| self.sites[index].routes[home].len());
        resource.or((band > self.sites[enemy].guards + 3.0 || self.room(side) < 1.0).then_some(enemy))
    }

    fn arrive(&mut self, soldier: &Soldier) {
        let site = &mut self.sites[soldier.target];
        if site.owner == Some(soldier.side) {
            site.guards += 1.0;
            return;
        }
        self.clashes.push([site.pos.x as f32, site.pos.y as f32]);
        if site.guards >= 1.0 {
            site.guards -= 1.0;
        } else if let Some(walls) = self.walls.get_mut(soldier.target) {
            *walls = walls.saturating_sub(1);
        } else {
            (site.owner, site.guards) = (Some(soldier.side), 1.0);
        }
    }

    /// Soldiers who meet an enemy on the way fall in pairs.
    fn fight(&mut self) {
        let mut places: Vec<Option<[f32; 2]>> = self.soldiers.iter().map(|soldier| self.place(soldier)).collect();
        let mut fallen = vec![false; places.len()];
        for one in 0..places.len() {
            let Some([x, y]) = places[one] else { continue };
            let meets = |&other: &usize| {
                self.soldiers[other].side != self.soldiers[one].side
                    && places[other].is_some_and(|[u, v]| (u - x).hypot(v - y) < 0.5)
            };
            if let Some(other) = (one + 1..places.len()).find(meets) {
                (fallen[one], fallen[other], places[other]) = (true, true, None);
                self.clashes.push([x, y]);
            }
        }
        let mut fallen = fallen.into_iter();
        self.soldiers.retain(|_| fallen.next() == Some(false));
    }
}
