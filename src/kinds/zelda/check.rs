//! Proving that a room can be won.

use super::rules::{Palette, Role, Rules};
use crate::level::{Distances, Flaw, Grid, Pos};
use serde::{Deserialize, Serialize};

/// A walk that wins a room. Enemies do not bar it, since they wander and can be killed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Proof {
    /// Every tile from the player to the key, both included.
    pub to_key: Vec<Pos>,
    /// Every tile from the key to the door, both included.
    pub to_door: Vec<Pos>,
}

impl Proof {
    /// Every tile from the player, by way of the key, to the door.
    pub fn route(&self) -> Vec<Pos> {
        self.to_key.iter().chain(self.to_door.iter().skip(1)).copied().collect()
    }
}

/// The one-of-a-kind tiles of a room whose border is sound.
#[derive(Clone, Copy)]
pub(super) struct Landmarks {
    pub player: Pos,
    pub key: Pos,
    pub door: Pos,
}

impl Landmarks {
    pub fn find(roles: &Grid<Role>) -> Result<Self, Flaw> {
        let only = |role: Role, name: &str, missing, extra| {
            let mut found = roles.cells().iter().enumerate().filter(|&(_, &other)| other == role);
            let mut next = || found.next().map(|(index, _)| Pos::new(index % roles.width(), index / roles.width()));
            match (next(), next()) {
                (Some(pos), None) => Ok(pos),
                (_, Some(pos)) => Err(Flaw::new(extra, format!("there is more than one {name}")).at(pos)),
                (None, None) => Err(Flaw::new(missing, format!("there is no {name}"))),
            }
        };
        let landmarks = Self {
            player: only(Role::Player, "player", "no_player", "extra_player")?,
            key: only(Role::Key, "key", "no_key", "extra_key")?,
            door: only(Role::Door, "door", "no_door", "extra_door")?,
        };
        let gap =
            |&(pos, role): &(Pos, &Role)| !matches!(role, Role::Wall | Role::Opening) && roles.size().on_border(pos);
        match roles.iter().find(gap) {
            Some((pos, _)) => Err(Flaw::new("broken_border", "the border has a gap in its wall").at(pos)),
            None => Ok(landmarks),
        }
    }
}

/// Walks from a tile while the door is shut.
pub(super) fn walk(roles: &Grid<Role>, start: Pos) -> Distances {
    Distances::from(roles.size(), start, |pos| roles[pos].is_walkable())
}

/// Walks from a tile, through the door as well.
pub(super) fn walk_through_door(roles: &Grid<Role>, start: Pos) -> Distances {
    Distances::from(roles.size(), start, |pos| !roles[pos].blocks())
}

fn read(level: &Grid, rules: &Rules) -> Result<(Grid<Role>, Landmarks), Flaw> {
    rules.legend.check(level)?;
    let roles = Palette::of(rules).roles(level);
    Landmarks::find(&roles).map(|landmarks| (roles, landmarks))
}

pub(super) fn prove(level: &Grid, rules: &Rules) -> Result<Proof, Flaw> {
    let (roles, Landmarks { player, key, door }) = read(level, rules)?;
    let Some(to_key) = walk(&roles, player).route_to(key) else {
        let flaw = match walk_through_door(&roles, player).to(key) {
            Some(_) => Flaw::new("key_behind_door", "the key lies behind the door that it opens"),
            None => Flaw::new("key_unreachable", "the player cannot reach the key"),
        };
        return Err(flaw.at(key));
    };
    let to_door = walk_through_door(&roles, key).route_to(door);
    let to_door = to_door.ok_or_else(|| Flaw::new("door_unreachable", "the player cannot reach the door").at(door))?;
    reach_openings(&roles, player)?;
    Ok(Proof { to_key, to_door })
}

pub(super) fn replay(level: &Grid, rules: &Rules, proof: &Proof) -> Result<(), Flaw> {
    let (roles, Landmarks { player, key, door }) = read(level, rules)?;
    for (leg, start, goal, name) in [(&proof.to_key, player, key, "key"), (&proof.to_door, key, door, "door")] {
        if leg.first() != Some(&start) || leg.last() != Some(&goal) {
            return Err(Flaw::new("wrong_proof", format!("the route to the {name} starts or ends elsewhere")));
        }
        for (index, step) in leg.windows(2).enumerate() {
            let arrives = index + 2 == leg.len();
            let allowed = roles.get(step[1]).is_some_and(|role| arrives || role.is_walkable());
            if !allowed || step[0].steps_to(step[1]) != 1 {
                return Err(Flaw::new("wrong_proof", format!("the route to the {name} cannot go on")).at(step[0]));
            }
        }
    }
    reach_openings(&roles, player)
}

fn reach_openings(roles: &Grid<Role>, player: Pos) -> Result<(), Flaw> {
    if !roles.cells().contains(&Role::Opening) {
        return Ok(());
    }
    let reach = walk(roles, player);
    match roles.iter().find(|&(pos, &role)| role == Role::Opening && reach.to(pos).is_none()) {
        Some((pos, _)) => Err(Flaw::new("opening_unreachable", "the player cannot reach an opening").at(pos)),
        None => Ok(()),
    }
}
