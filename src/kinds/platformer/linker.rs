use super::{
    Rules,
    agent::{self, Agent, Effort, Mark},
    game::Game,
    seam::{Link, Parts, Seam},
    slice::Slice,
    structures::{self, End},
};
use crate::level::{Error, Flaw, Grid};

/// How often in all a link may be taken back because a later one failed.
const RETRIES: usize = 12;

/// Joins segments from any source into one level that is unbroken and can be finished.
///
/// ```
/// use bevy_levelforge::kinds::platformer::{Linker, Rules};
///
/// let low = "-----\n-----\n-----\n-----\n-----\n-----\nXXXXX".parse()?;
/// let high = "-----\nXXXXX\nXXXXX\nXXXXX\nXXXXX\nXXXXX\nXXXXX".parse()?;
/// let linked = Linker::new(&Rules::default())?.link(&[low, high])?;
/// assert_eq!(linked.linkers, [["XXXX---"]]);
/// # Ok::<(), bevy_levelforge::level::Error>(())
/// ```
#[derive(Clone)]
pub struct Linker {
    parts: Parts,
    forced: bool,
}

/// Segments made into one level.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Linked {
    /// The whole level.
    pub level: Grid,
    /// The slices that were put in at each seam, in play order.
    pub linkers: Vec<Vec<String>>,
}

impl Linker {
    /// A linker that uses the rules' linking slices, and completes structures from their patterns.
    pub fn new(rules: &Rules) -> Result<Self, Error> {
        let parts = Parts { game: Game::of(rules)?, groups: Vec::new(), examples: Vec::new(), wide: false };
        Ok(Self { parts, forced: false })
    }

    /// Learns from an example level how structures go on, and which other slices there are.
    pub fn learn(&mut self, example: &Grid) -> Result<(), Flaw> {
        let Parts { game, groups, examples, .. } = &mut self.parts;
        let slices = game.slices(example)?;
        for group in structures::groups(game, &slices) {
            if !groups.iter().any(|known| known == group) {
                groups.push(group.to_vec());
            }
        }
        for slice in slices {
            if slice.structure | slice.start | slice.goal == 0 && !examples.contains(&slice) {
                examples.push(slice);
            }
        }
        Ok(())
    }

    /// Puts at least one linking slice into every seam, even where none is needed.
    #[must_use]
    pub fn forced(self, forced: bool) -> Self {
        Self { forced, ..self }
    }

    /// Where the rules' linking slices fail, also tries those of the examples and simple ledges.
    #[must_use]
    pub fn wide(mut self, wide: bool) -> Self {
        self.parts.wide = wide;
        self
    }

    /// Links segments in order, proving the level as a whole, or says why they cannot be joined.
    /// The place of a flaw lies in the segment that its message names first.
    pub fn link(&self, segments: &[Grid]) -> Result<Linked, Flaw> {
        let game = &self.parts.game;
        let segments = self.read(segments)?;
        let mut level = segments[0].clone();
        let mut agent = Agent::new(game, level[0].tiles.len(), agent::start_in(&level));
        agent.extend(&level);

        let mut made: Vec<(Mark, usize, Link)> = Vec::new();
        let (mut least, mut retries, mut stuck) = (usize::from(self.forced), 0, 0);
        while let Some(next) = segments.get(made.len() + 1) {
            let last = &next[next.len() - 1];
            let is_final = made.len() + 2 == segments.len();
            let ending = if is_final { agent::padding_after(game, last) } else { game.closing(last) };
            let mark = agent.mark();
            let seam = Seam { before: &level, next, ending: &ending, least, effort: Effort::Full };
            if let Some(link) = self.parts.link(&mut agent, seam) {
                let length = level.len();
                level.extend(link.slices.iter().chain(next).cloned());
                made.push((mark, length, link));
                least = usize::from(self.forced);
                continue;
            }
            stuck = stuck.max(made.len());
            let (first, second) = (&segments[stuck], &segments[stuck + 1]);
            // A longer linker at the seam before may leave the player more stamina, or a better place.
            let may_help = retries < RETRIES && (retries > 0 || agent::completes(game, second).is_ok());
            let Some((mark, length, link)) = made.pop().filter(|_| may_help) else {
                return Err(self.explain(first, second, stuck + 1));
            };
            agent.rewind(&mark);
            level.truncate(length);
            (least, retries) = (link.middle + 1, retries + 1);
        }
        if segments.len() != 2 || segments.iter().flatten().any(|slice| slice.start | slice.goal != 0) {
            // Only one plain seam is sure to have been played just as a check of the whole will play it.
            agent::completes(game, &level).map_err(|flaw| about("the linked level", flaw))?;
        }
        let texts = |(_, _, link): &(Mark, usize, Link)| link.slices.iter().map(|slice| game.text(slice)).collect();
        Ok(Linked { level: game.grid(&level), linkers: made.iter().map(texts).collect() })
    }

    fn read(&self, grids: &[Grid]) -> Result<Vec<Vec<Slice>>, Flaw> {
        let game = &self.parts.game;
        let first = grids.first().ok_or_else(|| Flaw::new("no_segments", "there are no segments to link"))?;
        let breadth = game.length_and_breadth(first.size()).1;
        let read = |grid: &Grid| {
            let slices = game.slices(grid)?;
            if slices[0].tiles.len() != breadth {
                let side = if game.is_horizontal() { "high" } else { "wide" };
                let message = format!("it is {} tiles {side}, but segment 1 is {breadth}", slices[0].tiles.len());
                return Err(Flaw::new("bad_size", message));
            }
            super::unbroken(game, &slices).map(|()| slices)
        };
        let named = |(index, grid)| read(grid).map_err(|flaw| about(&format!("segment {}", index + 1), flaw));
        grids.iter().enumerate().map(named).collect()
    }

    /// Why segment `number`, counted from 1, cannot be joined to the next.
    fn explain(&self, first: &[Slice], second: &[Slice], number: usize) -> Flaw {
        let Parts { game, groups, wide, .. } = &self.parts;
        let names = [number, number + 1].map(|number| format!("segment {number}"));
        for (name, slices, end) in [(&names[0], first, End::Last), (&names[1], second, End::First)] {
            if structures::completions(game, groups, slices, end).is_empty() {
                return Flaw::new("broken_structure", format!("{name}: a structure at its edge cannot be completed"));
            }
            if let Err(flaw) = agent::completes(game, slices) {
                return Flaw { code: "impassable", ..about(&format!("{name}, even on its own"), flaw) };
            }
        }
        let tried = if *wide {
            "no linker was found, even among the wider choice of slices".to_owned()
        } else {
            format!("no linker of up to {} linking slices was found; wide linking tries more", game.rules.linking.depth)
        };
        let message =
            format!("{} and {} can each be finished, but not one after the other: {tried}", names[0], names[1]);
        Flaw::new("no_linker", message)
    }
}

fn about(what: &str, flaw: Flaw) -> Flaw {
    Flaw { message: format!("{what}: {}", flaw.message), ..flaw }
}
