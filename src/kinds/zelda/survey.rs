//! The measures of a room.

use super::{
    check::{Landmarks, walk, walk_through_door},
    rules::{Palette, Role},
};
use crate::level::{Grid, Pos, measures};

measures! {
    /// Enemies of all sorts.
    Enemies = ("enemies", 0.0, f64::INFINITY, 0.5),
    /// Wall tiles, with those of the border.
    Walls = ("walls", 0.0, f64::INFINITY, 2.0),
    /// Floor tiles with nothing on them.
    Floor = ("floor", 0.0, f64::INFINITY, 2.0),
    /// The fewest steps that win: to the key and on to the door. It is 0 when either is out of reach.
    RouteLength = ("route_length", 0.0, f64::INFINITY, 2.0),
    /// Steps from the player to the key, or 0 when the route length is.
    KeyDistance = ("key_distance", 0.0, f64::INFINITY, 1.0),
    /// Steps from the key to the door, or 0 when the route length is.
    DoorDistance = ("door_distance", 0.0, f64::INFINITY, 1.0),
    /// Areas that walls and hazards cut off from each other.
    Regions = ("regions", 0.0, f64::INFINITY, 0.0),
    /// 1 if the room passes the test of Takata et al., which lets a key lie behind the door; else 0.
    PaperPlayable = ("paper_playable", 0.0, 1.0, 0.0),
}

/// What one walk through a room tells.
pub(super) struct Survey {
    pub roles: Grid<Role>,
    pub landmarks: Option<Landmarks>,
    /// Steps to the key, and from there to the door, if both can be reached.
    pub legs: Option<(usize, usize)>,
    /// Tiles that cannot be walked to from the key while the door is shut.
    pub stranded: usize,
}

impl Survey {
    pub fn of(level: &Grid, palette: &Palette) -> Self {
        let roles = palette.roles(level);
        let landmarks = Landmarks::find(&roles).ok();
        let (mut legs, mut stranded) = (None, 0);
        if let Some(Landmarks { player, key, door }) = landmarks {
            let reach = walk(&roles, key);
            let doorstep = roles.size().neighbours(door).filter_map(|pos| reach.to(pos)).min();
            legs = reach.to(player).zip(doorstep.map(|steps| steps + 1));
            stranded = roles.iter().filter(|&(pos, role)| role.is_walkable() && reach.to(pos).is_none()).count();
        }
        Self { roles, landmarks, legs, stranded }
    }

    pub fn count(&self, role: Role) -> usize {
        self.roles.cells().iter().filter(|&&other| other == role).count()
    }

    pub fn route_length(&self) -> usize {
        self.legs.map_or(0, |(to_key, to_door)| to_key + to_door)
    }

    pub fn measure(&self, measure: Measure) -> f64 {
        let value = match measure {
            Measure::Enemies => self.count(Role::Enemy),
            Measure::Walls => self.count(Role::Wall),
            Measure::Floor => self.count(Role::Floor),
            Measure::RouteLength => self.route_length(),
            Measure::KeyDistance => self.legs.map_or(0, |legs| legs.0),
            Measure::DoorDistance => self.legs.map_or(0, |legs| legs.1),
            Measure::Regions => self.regions(),
            Measure::PaperPlayable => usize::from(self.passes_paper_test()),
        };
        value as f64
    }

    fn passes_paper_test(&self) -> bool {
        let reachable = |Landmarks { player, key, door }| {
            let reach = walk_through_door(&self.roles, player);
            reach.to(key).and(reach.to(door)).is_some()
        };
        let sealed = || self.roles.iter().all(|(pos, &role)| role == Role::Wall || !self.roles.size().on_border(pos));
        (self.legs.is_some() || self.landmarks.is_some_and(reachable)) && sealed()
    }

    fn regions(&self) -> usize {
        let size = self.roles.size();
        let mut unseen = self.roles.map(|role| !role.blocks());
        let (mut regions, mut frontier) = (0, Vec::<Pos>::new());
        for start in size.positions() {
            if std::mem::take(&mut unseen[start]) {
                regions += 1;
                frontier.push(start);
            }
            while let Some(here) = frontier.pop() {
                frontier.extend(size.neighbours(here).filter(|&next| std::mem::take(&mut unseen[next])));
            }
        }
        regions
    }
}
