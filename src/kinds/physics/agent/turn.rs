//! The choice of one shot: many are glanced at, and the best are played out with errors in aim.

use super::aim;
use crate::{
    kinds::physics::{
        Shot,
        game::{Game, Phase},
    },
    level::Rng,
};
use rayon::prelude::*;

/// Shots glanced at together.
const WAVE: usize = 4;
/// A glance ends this many ticks after the bird's first impact.
const GLANCE_TICKS: u32 = 70;
/// The work given to each simulation in one step. A browser runs them in turn, within a frame.
const SLICE: u64 = if cfg!(target_family = "wasm") { 100 } else { 400 };
/// The degrees by which each shadow game misses the aim.
const AIM_ERRORS: [f32; 4] = [0.05, -0.15, 0.3, -0.4];
const GAMES: usize = 1 + AIM_ERRORS.len();

/// The game as aimed, then its shadows, in which every shot was a little off.
pub(super) type Games = [Game; GAMES];

/// A shot being simulated.
struct Trial {
    shot: Shot,
    game: Game,
}

impl Trial {
    fn new(game: &Game, shot: Shot) -> Self {
        let mut game = game.clone();
        game.fire(shot);
        Self { shot, game }
    }

    fn is_over(&self, glancing: bool) -> bool {
        self.game.phase() != Phase::Flying || (glancing && self.game.referee.ticks_since_impact() >= GLANCE_TICKS)
    }

    fn advance(&mut self, glancing: bool) -> u64 {
        let mut work = 0;
        while work < SLICE && !self.is_over(glancing) {
            work += self.game.tick();
        }
        work
    }
}

/// A shot that has been played out in every game.
pub(super) struct Choice {
    pub shot: Shot,
    pub games: Games,
}

impl Choice {
    fn merit(&self) -> f32 {
        self.games.iter().map(merit).sum()
    }

    /// Whether the shadows did at least as well as the aimed shot.
    fn is_sturdy(&self) -> bool {
        self.games.iter().all(|game| pigs(game) <= pigs(&self.games[0]))
    }
}

/// The search for one shot.
pub(super) struct Turn {
    games: Games,
    /// Shots not yet tried, the most promising last.
    untried: Vec<Shot>,
    running: Vec<Trial>,
    glancing: bool,
    /// Shots glanced at but not played out, the best last.
    glanced: Vec<Trial>,
    waves: usize,
    played_out: usize,
    /// The waves to glance at before settling for less than a win.
    breadth: usize,
    best: Option<Choice>,
    /// A shot that won as aimed, whatever became of the shadows.
    pub winning_shot: Option<Shot>,
}

impl Turn {
    pub fn new(games: Games, rng: &mut Rng, attempt: usize) -> Self {
        let mut untried = aim::shots(&games[0], rng, attempt.min(3) as f32 / 3.0);
        if untried.is_empty() {
            // Nothing can be reached, but the next bird may do better.
            untried.push(Shot::new(45.0, 1.0));
        }
        untried.reverse();
        let (running, glanced) = (Vec::new(), Vec::new());
        let breadth = 2 + 2 * attempt.min(4);
        Self {
            games,
            untried,
            running,
            glancing: true,
            glanced,
            waves: 0,
            played_out: 0,
            breadth,
            best: None,
            winning_shot: None,
        }
    }

    /// Does a slice of the search, adding it to `work`. Gives the choice once it is made.
    pub fn step(&mut self, work: &mut u64) -> Option<Choice> {
        let glancing = self.glancing;
        *work += self.running.par_iter_mut().map(|trial| trial.advance(glancing)).sum::<u64>();
        if !self.running.iter().all(|trial| trial.is_over(glancing)) {
            return None;
        }
        self.collect();
        if self.is_content() || !self.start_more() {
            return self.best.take();
        }
        // Copying a world costs about as much as a few steps of it.
        *work += 2 * (self.running.len() * self.games[0].referee.actors.len()) as u64;
        None
    }

    fn collect(&mut self) {
        let trials = std::mem::take(&mut self.running);
        if self.glancing {
            self.glanced.extend(trials);
            self.glanced.sort_by(|a, b| merit(&a.game).total_cmp(&merit(&b.game)));
        } else if let Ok(trials) = <[Trial; GAMES]>::try_from(trials) {
            let choice = Choice { shot: trials[0].shot, games: trials.map(|trial| trial.game) };
            if choice.games[0].phase() == Phase::Won {
                self.winning_shot = Some(choice.shot);
            }
            let rank =
                |choice: &Choice| (choice.is_sturdy() && pigs(&choice.games[0]) < pigs(&self.games[0]), choice.merit());
            if self.best.as_ref().is_none_or(|best| rank(&choice) > rank(best)) {
                self.best = Some(choice);
            }
        }
    }

    fn is_content(&self) -> bool {
        self.best.as_ref().is_some_and(|best| {
            let left = pigs(&best.games[0]);
            best.is_sturdy() && (left == 0 || (left < pigs(&self.games[0]) && self.waves >= self.breadth))
        })
    }

    /// Starts the next simulations, unless the turn has had its share.
    fn start_more(&mut self) -> bool {
        let may_play_out = self.played_out < self.breadth + 1 && !self.glanced.is_empty();
        let best_glance = self.glanced.last().map_or(usize::MAX, |trial| pigs(&trial.game));
        let wanted_waves = if best_glance < pigs(&self.games[0]) { self.breadth } else { self.breadth + 1 };
        self.glancing = !self.untried.is_empty() && self.waves < wanted_waves && !(may_play_out && best_glance == 0);
        if self.glancing {
            self.waves += 1;
            let wave = self.untried.drain(self.untried.len().saturating_sub(WAVE)..);
            self.running = wave.map(|shot| Trial::new(&self.games[0], shot)).collect();
        } else if may_play_out && let Some(aimed) = self.glanced.pop() {
            self.played_out += 1;
            let shot = aimed.shot;
            let shadow = |(game, error)| Trial::new(game, Shot { angle: shot.angle + error, ..shot });
            self.running = [aimed].into_iter().chain(self.games[1..].iter().zip(AIM_ERRORS).map(shadow)).collect();
        }
        !self.running.is_empty()
    }
}

fn pigs(game: &Game) -> usize {
    game.referee.pigs().count()
}

/// Pigs count most, then their wounds, then the blocks cleared out of the way.
fn merit(game: &Game) -> f32 {
    let standing: f32 = game.referee.pigs().map(|pig| 100.0 + 5.0 * pig.life.min(10.0)).sum();
    let broken = game.referee.actors.iter().filter(|actor| !actor.present && !actor.role.is_projectile()).count();
    broken as f32 - standing
}
