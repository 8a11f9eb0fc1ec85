//! The agents that play levels. They take a level slice by slice and carry along what they can
//! reach, so trying another ending costs only that ending.

mod crawl;
mod dungeon;
mod jumps;
mod moves;
mod reach;
mod tour;

pub(super) use moves::Moves;

use super::{
    Jump, Movement, Waypoint,
    game::Game,
    slice::{Slice, Spot, Tiles},
};
use crate::level::{Flaw, Size};
use crawl::Crawl;
use reach::Reach;
use std::sync::Arc;

/// How hard an agent that has to search tries. One that jumps is always exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Effort {
    /// For when another level would do as well.
    Quick,
    Full,
}

/// A tile on a route, counting the padding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stop {
    pub spot: Spot,
    pub jump: Option<Jump>,
}

#[derive(Clone)]
pub(super) struct Agent {
    game: Arc<Game>,
    breadth: usize,
    /// The slices so far, with the padding before them.
    length: usize,
    padding: usize,
    /// The last slice with goal tiles, and those tiles.
    goal: Option<(usize, u64)>,
    player: Player,
}

#[derive(Clone)]
enum Player {
    Jumping(Reach),
    Crawling(Box<Crawl>),
}

/// A state of an [`Agent`] to return to.
pub(super) struct Mark {
    length: usize,
    goal: Option<(usize, u64)>,
    player: PlayerMark,
}

enum PlayerMark {
    Jumping(reach::Mark),
    Crawling(Box<crawl::Mark>),
}

/// Where a runner starts, if some slices say so.
pub(super) fn start_in(slices: &[Slice]) -> Option<Spot> {
    slices.iter().enumerate().find_map(|(along, slice)| Spot::first(along, slice.start))
}

/// What the agent sees after a whole level that ends with `last`.
pub(super) fn padding_after(game: &Game, last: &Slice) -> Vec<Slice> {
    if game.shows_frame() { Vec::new() } else { game.closing(last) }
}

impl Agent {
    /// An agent that has seen only the padding. `start` counts under [`Movement::Run`] alone.
    pub fn new(game: &Arc<Game>, breadth: usize, start: Option<Spot>) -> Self {
        let jumping = |start| Player::Jumping(Reach::new(game.moves.clone(), breadth, start));
        let player = match game.rules.movement {
            Movement::Run { .. } => jumping(start),
            Movement::Arcs { .. } => jumping(Some(Spot { along: 1, across: 1 })),
            Movement::Turns { stamina, food } => Player::Crawling(Box::new(Crawl::new(breadth, stamina, food))),
        };
        let mut agent = Self { game: game.clone(), breadth, length: 0, padding: 0, goal: None, player };
        if !game.shows_frame() {
            agent.extend(&game.fitted(&game.rules.frame.opening, breadth));
            agent.padding = agent.length;
        }
        agent
    }

    pub fn mark(&self) -> Mark {
        let player = match &self.player {
            Player::Jumping(reach) => PlayerMark::Jumping(reach.mark()),
            Player::Crawling(crawl) => PlayerMark::Crawling(Box::new(crawl.mark())),
        };
        Mark { length: self.length, goal: self.goal, player }
    }

    pub fn rewind(&mut self, mark: &Mark) {
        (self.length, self.goal) = (mark.length, mark.goal);
        match (&mut self.player, &mark.player) {
            (Player::Jumping(reach), PlayerMark::Jumping(mark)) => reach.rewind(*mark),
            (Player::Crawling(crawl), PlayerMark::Crawling(mark)) => crawl.rewind(mark),
            _ => unreachable!("a mark comes from the agent that it rewinds"),
        }
    }

    pub fn extend<'a>(&mut self, slices: impl IntoIterator<Item = &'a Slice>) {
        self.add(slices, true);
    }

    /// Whether any slices that follow could be reached.
    pub fn is_alive(&self) -> bool {
        match &self.player {
            Player::Jumping(reach) => reach.is_alive(),
            Player::Crawling(_) => true,
        }
    }

    /// The work done so far, in units of roughly a nanosecond or two.
    pub fn work(&self) -> u64 {
        match &self.player {
            Player::Jumping(reach) => reach.work,
            Player::Crawling(crawl) => crawl.work,
        }
    }

    /// Adds `slices` if the level could then be finished through `ending`, which is not added.
    pub fn accept<'a>(
        &mut self,
        slices: impl IntoIterator<Item = &'a Slice>,
        ending: &[Slice],
        effort: Effort,
    ) -> bool {
        let before = self.mark();
        self.extend(slices);
        let after = self.mark();
        if !((self.is_alive() || self.goal.is_some()) && self.finish(ending, effort)) {
            self.rewind(&before);
            return false;
        }
        match &mut self.player {
            Player::Jumping(_) => self.rewind(&after),
            Player::Crawling(crawl) => {
                crawl.commit(after.length);
                (self.length, self.goal) = (after.length, after.goal);
            }
        }
        true
    }

    /// A runner's route to the last ground that it stands on before it needs any of `ending`, which
    /// it can then finish. Whatever comes in place of `ending`, the route holds.
    pub fn route_towards(&mut self, ending: &[Slice]) -> Option<Vec<Stop>> {
        let mark = self.mark();
        let route = self.finish(ending, Effort::Quick).then(|| self.route()).flatten();
        self.rewind(&mark);
        let (Player::Jumping(reach), Some(mut route)) = (&self.player, route) else { return None };
        route.truncate(reach.follows(&route));
        let last = route.iter().rposition(|stop| reach.footing(stop.spot.along) & stop.spot.bit() != 0)?;
        route.truncate(last + 1);
        Some(route)
    }

    fn add<'a>(&mut self, slices: impl IntoIterator<Item = &'a Slice>, explore: bool) {
        let (length, goal) = (&mut self.length, &mut self.goal);
        let slices = slices.into_iter().inspect(|slice| {
            if slice.goal != 0 {
                *goal = Some((*length, slice.goal));
            }
            *length += 1;
        });
        match &mut self.player {
            Player::Jumping(reach) if explore => reach.extend(slices),
            Player::Jumping(reach) => reach.lay(slices),
            Player::Crawling(crawl) => crawl.extend(slices),
        }
    }

    /// Adds the level's last slices, settles where the goal is, and adds the sky above a climb.
    fn close(&mut self, ending: &[Slice], explore: bool) {
        self.add(ending, explore);
        let (last, real) = (self.length - 1, self.game.shows_frame());
        if let Player::Jumping(reach) = &self.player {
            self.goal = if real { self.goal.or(Some((last, reach.footing(last)))) } else { Some((last, u64::MAX)) };
        }
        if real && !self.game.is_horizontal() {
            let sky = self.game.slice(Tiles::from_elem(self.game.open, self.breadth));
            self.add(std::iter::repeat_n(&sky, self.game.moves.span), explore);
        }
    }

    fn finish(&mut self, ending: &[Slice], effort: Effort) -> bool {
        self.close(ending, true);
        match &mut self.player {
            Player::Jumping(reach) => self.goal.is_some_and(|(along, tiles)| reach.reached(along) & tiles != 0),
            Player::Crawling(crawl) => crawl.finishes(effort),
        }
    }

    fn route(&self) -> Option<Vec<Stop>> {
        match &self.player {
            Player::Jumping(reach) => self.goal.and_then(|(along, tiles)| reach.route(along, tiles)),
            Player::Crawling(crawl) => Some(crawl.route()),
        }
    }

    /// Whether a route leads from the start to the goal, or how many of its stops are good.
    fn follow(&self, route: &[Stop]) -> Result<(), usize> {
        match &self.player {
            Player::Crawling(crawl) => crawl.replay(route),
            Player::Jumping(reach) => {
                let good = reach.follows(route);
                let arrives = |last: &Stop| {
                    self.goal.is_some_and(|(along, tiles)| last.spot.along == along && last.spot.bit() & tiles != 0)
                };
                if good == route.len() && route.last().is_some_and(arrives) { Ok(()) } else { Err(good) }
            }
        }
    }

    /// Why the last attempt to finish failed.
    fn flaw(&self, size: Size) -> Flaw {
        let stuck = "the level cannot be finished: the player gets no further than this";
        let (code, message, spot) = match &self.player {
            Player::Jumping(reach) if reach.start().is_none() => {
                return Flaw::new("no_start", "the level has no start tile and nothing to stand on");
            }
            Player::Jumping(reach) => ("unfinishable", stuck.to_owned(), reach.furthest().1.unwrap_or_default()),
            Player::Crawling(crawl) => match crawl.cut_off() {
                Some((what, spot)) => ("cut_off", format!("walls or spikes cut {what} off from the start"), spot),
                None => {
                    let message = "no way to the exit was found that escapes the enemies before stamina runs out";
                    ("unfinishable", message.to_owned(), crawl.progress().1)
                }
            },
        };
        let spot = Spot { along: spot.along.saturating_sub(self.padding), ..spot };
        Flaw::new(code, message).at(self.game.pos(size, spot))
    }

    /// An agent that has played a whole level, and whether it finished.
    fn playing(game: &Arc<Game>, slices: &[Slice], effort: Effort) -> (Self, bool) {
        let mut agent = Self::new(game, slices[0].tiles.len(), start_in(slices));
        agent.extend(slices);
        let finished = agent.finish(&padding_after(game, &slices[slices.len() - 1]), effort);
        (agent, finished)
    }
}

/// Whether a whole level can be finished.
pub(super) fn completes(game: &Arc<Game>, slices: &[Slice]) -> Result<(), Flaw> {
    let (agent, finished) = Agent::playing(game, slices, Effort::Full);
    if finished { Ok(()) } else { Err(agent.flaw(game.size(slices.len(), agent.breadth))) }
}

/// How far through a whole level the agent gets: 1 if it finishes, and otherwise less.
pub(super) fn progress(game: &Arc<Game>, slices: &[Slice], effort: Effort) -> f64 {
    let (agent, finished) = Agent::playing(game, slices, effort);
    match &agent.player {
        _ if finished => 1.0,
        Player::Crawling(crawl) => crawl.progress().0,
        Player::Jumping(reach) => {
            let (anywhere, standing) = reach.furthest();
            let (spot, end) = if game.shows_frame() { (standing, agent.length) } else { (anywhere, agent.length - 1) };
            spot.map_or(0.0, |spot| spot.along as f64 / end as f64)
        }
    }
}

/// A route through a whole level.
pub(super) fn prove(game: &Arc<Game>, slices: &[Slice]) -> Result<Vec<Waypoint>, Flaw> {
    let (agent, finished) = Agent::playing(game, slices, Effort::Full);
    let size = game.size(slices.len(), agent.breadth);
    let route = finished.then(|| agent.route()).flatten().filter(|route| agent.follow(route).is_ok());
    Ok(waypoints(game, size, &route.ok_or_else(|| agent.flaw(size))?, agent.padding))
}

/// A route as tiles of a level of `size` that begins at slice `first`.
pub(super) fn waypoints(game: &Game, size: Size, route: &[Stop], first: usize) -> Vec<Waypoint> {
    let waypoint = |&Stop { spot, jump }: &Stop| {
        let (x, y) = game.place(size, spot.along as i32 - first as i32, spot.across as i32);
        Waypoint { x, y, jump }
    };
    route.iter().map(waypoint).collect()
}

/// Follows a route through a whole level, without searching.
pub(super) fn replay(game: &Arc<Game>, slices: &[Slice], route: &[Waypoint]) -> Result<(), Flaw> {
    let mut agent = Agent::new(game, slices[0].tiles.len(), start_in(slices));
    agent.add(slices, false);
    agent.close(&padding_after(game, &slices[slices.len() - 1]), false);
    let size = game.size(slices.len(), agent.breadth);
    let stop = |&Waypoint { x, y, jump }: &Waypoint| {
        let (along, across) = game.along_and_across(size, x.into(), y.into());
        let index = |value: i64| usize::try_from(value).unwrap_or(usize::MAX);
        Stop { spot: Spot { along: index(along + agent.padding as i64), across: index(across) }, jump }
    };
    agent.follow(&route.iter().map(stop).collect::<Vec<_>>()).map_err(|good| {
        let message = match route.get(good) {
            Some(Waypoint { x, y, .. }) => format!("waypoint {} of the proof, ({x}, {y}), cannot be reached", good + 1),
            None => "the proof ends before the goal".to_owned(),
        };
        Flaw::new("bad_proof", message)
    })
}
