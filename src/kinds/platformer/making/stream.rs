use super::{
    chooser::{CHANCE, Chooser},
    library::Library,
};
use crate::{
    kinds::platformer::{
        Platformer, Waypoint,
        agent::{self, Agent, Effort},
        seam::{Parts, Seam},
        slice::{Slice, Spot},
    },
    level::{Error, Grid, Request},
};

/// Slices kept behind the runner, for the structures and the ground that it may need.
const BEHIND: usize = 8;
/// Segments tried for one piece.
const TRIES: usize = 64;

/// An endless level, piece by piece. Each is proved from where the route through the last one
/// ended, and neither time nor memory grows with the distance.
pub struct Stream {
    chooser: Chooser,
    parts: Parts,
    forced: bool,
    /// The last slices so far.
    window: Vec<Slice>,
    /// Where in `window` the route so far ends.
    runner: Option<Spot>,
    length: u64,
}

/// The next stretch of a [`Stream`]: a linker and a segment.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// Its tiles. The first piece also has the rules' opening, with the start.
    pub level: Grid,
    /// The slices before it.
    pub offset: u64,
    /// The difficulty of its segment.
    pub difficulty: f64,
    /// The way on from the end of the last piece's route, in this piece's columns and rows.
    pub route: Vec<Waypoint>,
}

impl Stream {
    /// Starts from a request's seed, rules and model. The rules must have
    /// [`Movement::Run`](super::super::Movement::Run), and settings that describe a whole level are refused.
    pub fn new(request: &Request<Platformer>) -> Result<Self, Error> {
        let options = &request.options;
        let whole_level = [
            ("size", request.size.is_some()),
            ("pins", !request.pins.is_empty()),
            ("targets", !request.targets.is_empty() || request.has_preference()),
            ("generator", request.generator.as_deref().is_some_and(|name| name != "walk")),
            ("segments", options.segments.is_some()),
            ("difficulty", !options.difficulty.is_empty()),
            ("iterations", options.iterations.is_some()),
        ];
        if let Some((setting, _)) = whole_level.into_iter().find(|&(_, given)| given) {
            return Err(Error::setting(setting, "an endless level takes only a seed, rules, a model and `forced`"));
        }
        let library = Library::for_request(request)?;
        if !library.game.shows_frame() {
            return Err(Error::setting("rules", "an endless level needs the movement `Run`"));
        }
        let window = library.game.fitted(&library.game.rules.frame.opening, library.breadth());
        let (parts, runner) = (library.parts(), agent::start_in(&window));
        Ok(Self {
            chooser: Chooser::new(library, request.seed),
            parts,
            forced: options.forced,
            window,
            runner,
            length: 0,
        })
    }

    /// Makes the next piece, from a segment whose difficulty is near the given one, from 0 to 1.
    pub fn next_piece(&mut self, difficulty: f64) -> Result<Piece, Error> {
        if !(0.0..=1.0).contains(&difficulty) {
            return Err(Error::setting("difficulty", format!("{difficulty} is not from 0 to 1")));
        }
        let game = self.parts.game.clone();
        let mut agent = Agent::new(&game, self.chooser.library.breadth(), self.runner);
        agent.extend(&self.window);
        let (mark, mut tried) = (agent.mark(), Vec::new());
        while tried.len() < TRIES {
            let cost = |segment, own: f64| (!tried.contains(&segment)).then(|| (own - difficulty).abs());
            let Some(segment) = self.chooser.pick(CHANCE, cost) else { break };
            tried.push(segment);
            let next = self.chooser.library.segment(segment);
            let ending = game.closing(&next[next.len() - 1]);
            let least = usize::from(self.forced);
            let seam = Seam { before: &self.window, next: &next, ending: &ending, least, effort: Effort::Quick };
            let linked = self.parts.link(&mut agent, seam).and_then(|link| Some((link, agent.route_towards(&ending)?)));
            let Some((link, route)) = linked else {
                agent.rewind(&mark);
                continue;
            };

            let first = if self.length == 0 { 0 } else { self.window.len() };
            self.window.extend(link.slices.into_iter().chain(next));
            let (level, offset) = (game.grid(&self.window[first..]), self.length);
            self.length += (self.window.len() - first) as u64;
            let end = route[route.len() - 1].spot;
            let passed = end.along.saturating_sub(BEHIND);
            self.window.drain(..passed);
            self.runner = Some(Spot { along: end.along - passed, ..end });
            let route = agent::waypoints(&game, level.size(), &route, first);
            return Ok(Piece { level, offset, difficulty: self.chooser.difficulty[segment], route });
        }
        Err(Error::setting("rules", "none of the model's segments can be linked on under them; train a model for them"))
    }
}
