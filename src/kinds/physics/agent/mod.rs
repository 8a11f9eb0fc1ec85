//! An agent that looks for the shots which win a level.
//!
//! It never looks at how many birds are left, so taking unused birds away from a level leaves its
//! play unchanged. Generators rely on that to hand out levels that a later check wins too.

mod aim;
mod turn;

use super::{
    Proof, Shot,
    game::{Game, Phase},
};
use crate::level::Rng;
use turn::{Choice, Turn};

/// The work that a check may spend, in steps of one body.
const BUDGET: f32 = 3_000_000.0;

/// One game played from the first shot to the last, in small steps.
pub(super) struct Attempt {
    number: usize,
    rng: Rng,
    turn: Turn,
    shots: Vec<Shot>,
    max_shots: usize,
    /// Shots that win only if they are aimed exactly.
    narrow_win: Option<Proof>,
    pub work: u64,
}

/// How an attempt ended.
pub(super) struct Ending {
    /// The shots, if they win in spite of small errors in aim.
    pub proof: Option<Proof>,
    /// The game after the last shot.
    pub game: Game,
}

impl Attempt {
    /// Starts on a game that is ready for its first shot. Later attempts search more widely.
    pub fn new(game: &Game, number: usize, max_shots: usize) -> Self {
        let mut rng = Rng::new(number as u64);
        let turn = Turn::new(std::array::from_fn(|_| game.clone()), &mut rng, number);
        Self { number, rng, turn, shots: Vec::new(), max_shots, narrow_win: None, work: 0 }
    }

    /// The work after which a check of this game gives up.
    pub fn budget(game: &Game) -> u64 {
        (BUDGET * game.referee.rules().effort) as u64
    }

    pub fn step(&mut self) -> Option<Ending> {
        let choice = self.turn.step(&mut self.work);
        if let Some(last) = self.turn.winning_shot.take() {
            self.narrow_win.get_or_insert_with(|| Proof::new([&self.shots[..], &[last]].concat()));
        }
        let Choice { shot, games } = choice?;
        self.shots.push(shot);
        if games[0].phase() == Phase::Aiming && self.shots.len() < self.max_shots {
            self.turn = Turn::new(games, &mut self.rng, self.number);
            return None;
        }
        let proof = games.iter().all(|game| game.phase() == Phase::Won).then(|| Proof::new(self.shots.clone()));
        let [game, ..] = games;
        Some(Ending { proof, game })
    }
}

/// Looks for a win that survives small errors in aim, and failing that for any win.
pub(super) fn solve(game: &Game) -> Option<Proof> {
    let mut budget = Attempt::budget(game);
    let mut narrow_win = None;
    for number in 0.. {
        let mut attempt = Attempt::new(game, number, usize::MAX);
        let mut ending = None;
        while ending.is_none() && attempt.work < budget {
            ending = attempt.step();
        }
        if let Some(proof) = ending.and_then(|ending| ending.proof) {
            return Some(proof);
        }
        narrow_win = narrow_win.or(attempt.narrow_win);
        // Aiming takes time too, which matters when every shot is over at once.
        budget = budget.saturating_sub(attempt.work + 2000);
        if budget == 0 {
            break;
        }
    }
    narrow_win
}
