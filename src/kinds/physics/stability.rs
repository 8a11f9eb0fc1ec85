//! Whether a level stands by itself.

use super::{
    Level, Rules,
    game::{Game, Phase},
};
use crate::level::Flaw;

/// A level left alone under gravity until its bodies sleep, or for ten seconds.
pub(super) struct Settling {
    game: Game,
    starts: Vec<[f32; 2]>,
}

impl Settling {
    pub fn new(level: &Level, rules: &Rules) -> Result<Self, Flaw> {
        rules.validate().map_err(|error| Flaw::new("invalid_rules", error.to_string()))?;
        level.validate()?;
        Ok(Self { game: Game::new(level, rules), starts: level.bodies.iter().map(|body| [body.x, body.y]).collect() })
    }

    /// Does about `work` units of simulation, and says how many it did.
    pub fn advance(&mut self, work: u64) -> u64 {
        let mut done = 0;
        while done < work && self.game.phase() == Phase::Settling {
            done += self.game.tick();
        }
        done
    }

    pub fn game(&self) -> &Game {
        &self.game
    }

    /// The bodies that have gone too far sideways or down. Rising out of an overlap does not count.
    pub fn moved(&self) -> impl Iterator<Item = usize> {
        let Game { referee, world } = &self.game;
        (0..self.starts.len()).filter(move |&index| {
            let [x, y] = self.starts[index];
            let drift = referee.position(index, world).map(|now| (now.x - x).abs().max(y - now.y));
            !drift.is_some_and(|drift| drift < referee.rules().max_drift)
        })
    }

    /// Runs to the end, and gives the game ready for its first shot.
    pub fn finish(mut self) -> Result<Game, Flaw> {
        self.advance(u64::MAX);
        let moved: Vec<usize> = self.moved().collect();
        if moved.is_empty() {
            return Ok(self.game);
        }
        let mut named = moved.iter().take(12).map(usize::to_string).collect::<Vec<_>>().join(", ");
        if moved.len() > 12 {
            named += &format!(" and {} more", moved.len() - 12);
        }
        let bodies = if moved.len() == 1 { "body" } else { "bodies" };
        Err(Flaw::new("unstable", format!("unstable: {bodies} {named} moved before the first shot")).on_bodies(moved))
    }

    /// The game at its first shot, if the level stands and has something to shoot and to shoot at.
    pub fn ready(self) -> Result<Game, Flaw> {
        let game = self.finish()?;
        match game.phase() {
            Phase::Won => Err(Flaw::new("no_pigs", "there is no pig to aim at")),
            Phase::Lost => Err(Flaw::new("no_birds", "there is no bird to fire")),
            _ => Ok(game),
        }
    }
}

/// Whether a level stands.
pub(crate) fn stands(level: &Level, rules: &Rules) -> bool {
    Settling::new(level, rules).is_ok_and(|settling| settling.finish().is_ok())
}
