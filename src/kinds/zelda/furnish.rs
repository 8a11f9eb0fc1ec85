//! Placing the key, the door, the player and the enemies among finished walls.

use super::{Measure, brief::Brief, check::walk, masonry::is_out_of_the_way, rules::Role};
use crate::level::{Grid, Pos, Rng};

/// Places compared for the key, and for each enemy or piece of loot.
const TRIES: usize = 8;
/// Steps from the player within which an enemy would strike too soon.
const BREATHING_SPACE: usize = 4;

/// Takes out every thing that is not pinned.
pub(super) fn clear(grid: &mut Grid, brief: &Brief) {
    let floor = brief.palette.first(Role::Floor);
    for (symbol, &pinned) in grid.cells_mut().iter_mut().zip(brief.pinned.cells()) {
        if !pinned && brief.palette.role(*symbol).is_thing() {
            *symbol = floor;
        }
    }
}

/// Fills a cleared room, aiming for the brief's route. What finds no place is left out.
pub(super) fn furnish(grid: &mut Grid, brief: &Brief, rng: &mut Rng) {
    let roles = brief.palette.roles(grid);
    let free = roles.iter().filter(|&(pos, &role)| role == Role::Floor && brief.is_free(pos));
    let free = free.map(|(pos, _)| pos).collect();
    let mut room = Furnisher { brief, grid, roles, free };
    if let Some(player) = room.place_landmarks(rng) {
        room.place_crowds(player, rng);
    }
}

struct Furnisher<'a> {
    brief: &'a Brief,
    grid: &'a mut Grid,
    roles: Grid<Role>,
    free: Vec<Pos>,
}

impl Furnisher<'_> {
    fn blocked(&self, pos: Pos) -> bool {
        self.roles.get(pos).is_none_or(|role| role.blocks())
    }

    /// How tucked away a tile is: 0 in the open or in a passage, and 3 at a dead end.
    fn shelter(&self, pos: Pos) -> f64 {
        let walls = self.brief.size.neighbours(pos).filter(|&next| self.blocked(next)).count();
        if walls > 0 && is_out_of_the_way(pos, |pos| self.blocked(pos)) { walls as f64 } else { 0.0 }
    }

    /// Puts a tile on the best of some free places, given by their indices.
    fn put(
        &mut self,
        symbol: char,
        among: impl Iterator<Item = usize>,
        mut score: impl FnMut(&Self, Pos) -> f64,
    ) -> Option<Pos> {
        let scored = among.filter_map(|index| Some((index, score(self, *self.free.get(index)?))));
        let (index, _) = scored.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let pos = self.free.swap_remove(index);
        (self.grid[pos], self.roles[pos]) = (symbol, self.brief.palette.role(symbol));
        Some(pos)
    }

    fn some_places(&self, rng: &mut Rng) -> std::array::IntoIter<usize, TRIES> {
        std::array::from_fn(|_| rng.below(self.free.len())).into_iter()
    }

    /// Gives the player's place.
    fn place_landmarks(&mut self, rng: &mut Rng) -> Option<Pos> {
        let brief = self.brief;
        let (pinned, tile) = (|role| brief.pins_of(role).next(), |role| brief.palette.first(role));
        let places = self.some_places(rng);
        let key = pinned(Role::Key)
            .or_else(|| self.put(tile(Role::Key), places, |room, pos| room.shelter(pos) + 1.5 * rng.unit()))?;
        let from_key = walk(&self.roles, key);
        let off = |pos, wanted: f64| from_key.to(pos).map_or(1e9, |steps| (steps as f64 - wanted).abs());

        let span = (brief.size.width + brief.size.height - 4) as f64;
        // A preference may favour a route of any length, so it is shown them all.
        let stretch = if brief.has_taste() { rng.uniform(1.0, 5.0) } else { rng.uniform(1.15, 1.7) };
        let route = brief.target(Measure::RouteLength).unwrap_or(span * stretch);
        let to_key = brief
            .target(Measure::KeyDistance)
            .or(pinned(Role::Player).and_then(|pos| from_key.to(pos)).map(|steps| steps as f64));
        let to_door = brief.target(Measure::DoorDistance).or(to_key.map(|to_key| (route - to_key).max(span / 8.0)));
        let to_door = to_door.unwrap_or(route * rng.uniform(0.4, 0.6));
        let door = pinned(Role::Door).or_else(|| {
            self.put(tile(Role::Door), 0..self.free.len(), |room, pos| {
                let shelter = room.shelter(pos);
                (if shelter > 0.0 { 0.5 * shelter } else { -span }) + 2.0 * rng.unit() - off(pos, to_door)
            })
        })?;
        let to_door = brief.size.neighbours(door).filter_map(|pos| from_key.to(pos)).min().unwrap_or(0) + 1;
        let to_key = to_key.unwrap_or(route - to_door as f64);
        pinned(Role::Player).or_else(|| {
            self.put(tile(Role::Player), 0..self.free.len(), |_, pos| {
                0.4 * pos.steps_to(door).min(8) as f64 + 1.5 * rng.unit() - off(pos, to_key)
            })
        })
    }

    fn place_crowds(&mut self, player: Pos, rng: &mut Rng) {
        let (brief, from_player) = (self.brief, walk(&self.roles, player));
        for (crowd, role) in [(&brief.enemies, Role::Enemy), (&brief.loot, Role::Loot)] {
            for _ in brief.pins_of(role).count()..crowd.count(rng.normal()) {
                let Some(&symbol) = rng.pick(&crowd.tiles) else { break };
                self.put(symbol, self.some_places(rng), |room, pos| {
                    let near = (pos.y.saturating_sub(2)..pos.y + 3)
                        .flat_map(|y| (pos.x.saturating_sub(2)..pos.x + 3).map(move |x| Pos::new(x, y)));
                    let company = near.filter(|&near| room.roles.get(near) == Some(&role)).count() as f64;
                    let steps = from_player.to(pos).unwrap_or(0).min(BREATHING_SPACE) as f64;
                    let shelter = if role == Role::Loot { 1.0 } else { -0.5 } * room.shelter(pos);
                    4.0 * steps + shelter - 2.0 * company
                });
            }
        }
    }
}
