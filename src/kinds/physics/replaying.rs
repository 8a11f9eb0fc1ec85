//! Plays a proof's shots afresh, a slice at a time.

use super::{
    Level, Proof, Rules, Shot,
    game::{Game, Phase},
    stability::Settling,
};
use crate::level::Flaw;

/// The work that is done in one step, in steps of one body.
const SLICE: u64 = 1500;

pub(super) struct Replaying {
    settling: Option<Settling>,
    game: Option<Game>,
    shots: Vec<Shot>,
    fired: usize,
}

impl Replaying {
    pub fn new(level: &Level, rules: &Rules, proof: &Proof) -> Result<Self, Flaw> {
        Ok(Self { settling: Some(Settling::new(level, rules)?), game: None, shots: proof.shots.clone(), fired: 0 })
    }

    /// Says whether the proof has been shown to hold.
    pub fn step(&mut self) -> Result<bool, Flaw> {
        if let Some(settled) = self.settling.take_if(|settling| settling.advance(SLICE) == 0) {
            self.game = Some(settled.ready()?);
        }
        let Some(game) = &mut self.game else { return Ok(false) };
        let mut work = 0;
        while game.phase() == Phase::Flying && work < SLICE {
            work += game.tick();
        }
        if game.phase() == Phase::Flying {
            return Ok(false);
        }
        let wrong = |cause: String| Flaw::new("wrong_proof", cause);
        if let Some(&shot) = self.shots.get(self.fired) {
            self.fired += 1;
            if !shot.is_valid() {
                return Err(wrong(format!("shot {} needs finite numbers and a power from 0 to 1", self.fired)));
            }
            if game.phase() == Phase::Aiming {
                game.fire(shot);
                return Ok(false);
            }
        }
        match game.referee.pigs().count() {
            0 => Ok(true),
            left => Err(wrong(format!("the shots leave {left} of the pigs standing"))),
        }
    }
}
