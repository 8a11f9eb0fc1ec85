//! The default generator: a walk from segment to segment that proves the level as it grows, and
//! backtracks when a link fails.

use super::{
    chooser::{CHANCE, Chooser},
    elites,
    library::Library,
    plan::{Aim, CURVE_TOLERANCE, Plan},
};
use crate::{
    kinds::platformer::{
        Platformer,
        agent::{self, Agent, Effort, Mark},
        measure::measure,
        seam::{Parts, Seam},
        slice::Slice,
        structures,
    },
    level::{ArchiveView, Error, Generator, Grid, Meaning, Step},
};

/// Segments tried in one place before the one before it is taken back.
const TRIES: usize = 6;
/// Links tried for each segment of a level before it is started afresh.
const LINKS_PER_SEGMENT: usize = 12;

pub(super) struct Walk {
    plan: Plan,
    aims: Vec<Aim>,
    chooser: Chooser,
    parts: Parts,
    agent: Agent,
    level: Vec<Slice>,
    /// The places that have a segment, and then the one being filled.
    places: Vec<Place>,
    links_tried: usize,
    attempts: usize,
    most_attempts: usize,
    has_yielded: bool,
}

/// A place for a segment, and the level as it was before.
struct Place {
    mark: Mark,
    length: usize,
    /// For each aim, the sum over the segments before.
    sums: Vec<f64>,
    /// The segments tried here. In a filled place, the last is the one that stands.
    tried: Vec<usize>,
}

impl Walk {
    pub fn new(plan: Plan, library: Library) -> Result<Self, Error> {
        let game = library.game.clone();
        let opening = if game.shows_frame() { &game.rules.frame.opening[..] } else { &[] };
        let level = game.fitted(opening, library.breadth());
        let mut agent = Agent::new(&game, library.breadth(), agent::start_in(&level));
        agent.extend(&level);
        let (aims, parts) = (plan.aims(&library), library.parts());
        let chooser = Chooser::new(library, plan.seed);
        plan.check_curve(&chooser.difficulty)?;
        let first = Place { mark: agent.mark(), length: level.len(), sums: vec![0.0; aims.len()], tried: Vec::new() };
        let most_attempts = (800 / plan.segments).clamp(4, 100);
        let (links_tried, attempts, has_yielded) = Default::default();
        let places = vec![first];
        Ok(Self { plan, aims, chooser, parts, agent, level, places, links_tried, attempts, most_attempts, has_yielded })
    }

    fn choose(&mut self) -> Option<usize> {
        let placed = self.places.len() - 1;
        let (plan, place, wanted) = (&self.plan, &self.places[placed], self.plan.difficulty(placed));
        let stored = self.chooser.library.stored.clone();
        let links = self.previous().map_or(&[][..], |previous| &stored.links[previous]);
        let steered = wanted.is_some() || !self.aims.is_empty();
        // The last segments have to make up for the others, and can leave little to chance.
        let chance = if self.aims.is_empty() || placed + 2 < plan.segments { CHANCE } else { CHANCE / 5.0 };
        self.chooser.pick(chance, |segment, difficulty| {
            let off_curve = wanted.map_or(0.0, |wanted| (difficulty - wanted).abs());
            let aims = self.aims.iter().zip(&place.sums);
            let off_target: f64 = aims.map(|(aim, &sum)| aim.cost(segment, sum, placed, plan.segments)).sum();
            let off_graph = !steered && links.iter().all(|&(to, _)| to as usize != segment);
            let allowed = !place.tried.contains(&segment) && (!plan.strict || off_curve <= CURVE_TOLERANCE);
            allowed.then(|| off_curve + off_target + f64::from(u8::from(off_graph)))
        })
    }

    fn previous(&self) -> Option<usize> {
        self.places.iter().rev().nth(1).and_then(|place| place.tried.last().copied())
    }

    /// The slices that add a segment to the level, which the agent has then accepted.
    fn link(&mut self, segment: usize) -> Option<Vec<Slice>> {
        let (previous, library) = (self.previous(), &self.chooser.library);
        let (game, next) = (&library.game, library.segment(segment));
        let ending = game.closing(&next[next.len() - 1]);
        if self.level.is_empty() {
            return self.agent.accept(&next, &ending, Effort::Quick).then_some(next);
        }
        let stored =
            previous.and_then(|from| library.stored.links[from].iter().find(|link| link.0 as usize == segment));
        if let Some((_, linker)) = stored.filter(|_| !self.plan.forced) {
            let linker: Vec<Slice> = library.each(linker).cloned().collect();
            let whole = structures::joins(game, &self.level, &linker, &next);
            if whole && self.agent.accept(linker.iter().chain(&next), &ending, Effort::Quick) {
                return Some([linker, next].concat());
            }
        }
        let least = usize::from(self.plan.forced);
        let seam = Seam { before: &self.level, next: &next, ending: &ending, least, effort: Effort::Quick };
        let link = self.parts.link(&mut self.agent, seam)?;
        Some([link.slices, next].concat())
    }

    /// Links a segment, cutting it short where it would pass the level's end.
    fn place(&mut self, segment: usize) -> bool {
        let Some(mut piece) = self.link(segment) else { return false };
        let game = &self.parts.game;
        if let Some(room) = self.plan.room.map(|room| room - self.level.len()).filter(|&room| piece.len() > room) {
            piece.truncate(room);
            let tidy = game.is_horizontal() && game.rules.segments.plain_ends.1 > 0;
            if let Some(plain) = piece.iter().rposition(Slice::is_plain).filter(|_| tidy) {
                let ground = piece[plain].clone();
                piece[plain..].fill(ground);
            }
            self.agent.rewind(&self.places[self.places.len() - 1].mark);
            if !self.agent.accept(&piece, &game.closing(&piece[room - 1]), Effort::Quick) {
                return false;
            }
        }
        self.level.extend(piece);
        true
    }

    /// Takes back all but `kept` segments.
    fn back_to(&mut self, kept: usize) {
        self.places.truncate(kept + 1);
        self.agent.rewind(&self.places[kept].mark);
        self.level.truncate(self.places[kept].length);
    }

    fn start_afresh(&mut self) {
        self.back_to(0);
        self.places[0].tried.clear();
        (self.links_tried, self.attempts) = (0, self.attempts + 1);
    }

    /// Closes the level and sets its pins, and corrects the aims by what it came to.
    fn complete(&mut self) -> Grid {
        let game = &self.parts.game;
        if game.shows_frame() {
            self.level.extend(game.closing(&self.level[self.level.len() - 1]));
        }
        for aim in &mut self.aims {
            aim.value += 0.6 * (aim.target.value - measure(game, self.level.iter(), aim.target.measure));
        }
        let (mut grid, legend) = (game.grid(&self.level), &game.rules.tiles);
        for unique in [Meaning::Player, Meaning::Goal] {
            let is_unique = |symbol: char| legend.meaning(symbol) == Some(unique);
            if self.plan.pins.iter().any(|pin| is_unique(pin.tile)) {
                let open = legend.tiles()[usize::from(game.open)].symbol;
                grid.cells_mut().iter_mut().filter(|symbol| is_unique(**symbol)).for_each(|symbol| *symbol = open);
            }
        }
        self.plan.pins.iter().for_each(|pin| grid[pin.pos] = pin.tile);
        grid
    }

    fn give_up(&self) -> Result<Step<Platformer>, Error> {
        match (self.has_yielded, self.plan.strict) {
            (true, _) => Ok(Step::Exhausted),
            (false, true) => {
                Err(Error::setting("difficulty", "too few segments near the curve can be finished and linked"))
            }
            (false, false) => Err(Error::setting(
                "rules",
                "too few of the model's segments can be finished and linked under them; train a model for these rules",
            )),
        }
    }
}

impl Generator<Platformer> for Walk {
    fn step(&mut self) -> Result<Step<Platformer>, Error> {
        if self.attempts >= self.most_attempts {
            return self.give_up();
        }
        self.links_tried += 1;
        let placed = self.places.len() - 1;
        let hopeless = self.links_tried > LINKS_PER_SEGMENT * (self.plan.segments + 1);
        let segment = (self.places[placed].tried.len() < TRIES && !hopeless).then(|| self.choose()).flatten();
        let Some(segment) = segment else {
            match placed.checked_sub(1).filter(|_| !hopeless) {
                Some(kept) => self.back_to(kept),
                None => self.start_afresh(),
            }
            return Ok(Step::Working);
        };
        self.places[placed].tried.push(segment);
        if !self.place(segment) {
            return Ok(Step::Working);
        }
        if self.plan.room.map_or(placed + 1 < self.plan.segments, |room| self.level.len() < room) {
            let sums =
                self.aims.iter().zip(&self.places[placed].sums).map(|(aim, sum)| sum + aim.of(segment)).collect();
            self.places.push(Place { mark: self.agent.mark(), length: self.level.len(), sums, tried: Vec::new() });
            return Ok(Step::Working);
        }
        let level = self.complete();
        self.has_yielded = true;
        self.start_afresh();
        Ok(Step::candidate(level))
    }

    fn progress(&self) -> f32 {
        let this_attempt = ((self.places.len() - 1) as f32 / self.plan.segments as f32).min(1.0);
        if self.attempts == 0 {
            0.9 * this_attempt
        } else {
            0.9 + 0.1 * self.attempts as f32 / self.most_attempts as f32
        }
    }

    fn preview(&self) -> Option<Grid> {
        (!self.level.is_empty()).then(|| self.parts.game.grid(&self.level))
    }

    fn archive(&self) -> Option<ArchiveView<Grid>> {
        let library = &self.chooser.library;
        let segments = library.stored.segments.iter();
        let cells: Vec<usize> = segments.map(|segment| elites::cell(&library.game, library.each(segment))).collect();
        let best = |cell| cells.iter().position(|&other| other == cell).map(|index| (library.segment(index), 1.0));
        Some(elites::view(&library.game, best))
    }
}
