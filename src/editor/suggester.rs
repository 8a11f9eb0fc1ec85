//! Keeps an evolution in step with the room being edited.

use super::{
    document::{Document, Revision},
    worker::{Pace, Worker},
};
use crate::{
    kinds::dungeon::{Evolution, Level, Measure, Room, Rules},
    level::{ArchiveView, Error},
};
use std::sync::Arc;

/// After this many generations with no change, one a frame is enough, which spares a battery.
const EAGER_GENERATIONS: u32 = 3000;

pub type Dimensions = [(Measure, usize); 2];

pub enum Command {
    Restart,
    StartFrom(Room),
    Favour(Option<Room>),
}

/// What the suggestions answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Question {
    pub revision: Revision,
    pub room: usize,
    pub dimensions: Dimensions,
    /// How many commands have been given.
    pub commands: u64,
}

pub struct Report {
    pub question: Question,
    pub generation: u64,
    /// The suggestions, or why there can be none.
    pub suggestions: Result<ArchiveView<Room>, String>,
}

pub struct Suggester {
    pub dimensions: Dimensions,
    commands: Vec<Command>,
    commands_given: u64,
    worker: Worker<Search>,
}

#[derive(Default)]
struct Search {
    question: Option<Question>,
    news: Option<(Level, Arc<Rules>, Vec<Command>)>,
    evolution: Option<Evolution>,
    error: Option<Error>,
    quiet_generations: u32,
}

impl Default for Suggester {
    fn default() -> Self {
        let dimensions = [(Measure::Symmetry, 5), (Measure::Leniency, 5)];
        Self { dimensions, commands: Vec::new(), commands_given: 0, worker: Worker::new(Search::default()) }
    }
}

impl Suggester {
    pub fn command(&mut self, command: Command) {
        self.commands.push(command);
        self.commands_given += 1;
    }

    /// Collects the last slice's result, if it has ended, and starts the next on the room as it is now.
    pub fn advance(&mut self, document: &Document, room: usize, pace: Pace) -> Option<Report> {
        let search = self.worker.between_slices()?;
        let report = search.report();
        let question = Question {
            revision: document.revision(),
            room,
            dimensions: self.dimensions,
            commands: self.commands_given,
        };
        if search.question.replace(question) != Some(question) {
            let mut commands = search.news.take().map(|(.., unheard)| unheard).unwrap_or_default();
            commands.append(&mut self.commands);
            search.news = Some((document.level().clone(), document.rules().clone(), commands));
        }
        self.worker.run(pace, Search::step);
        report
    }
}

impl Search {
    fn step(&mut self) -> bool {
        // Starting, catching up and breeding are a step each, since all three would hold up a browser's frame.
        if let Some((question, (level, rules, commands))) = self.question.zip(self.news.take()) {
            self.quiet_generations = 0;
            self.error = match &mut self.evolution {
                Some(evolution) => catch_up(evolution, question, &level, commands).err(),
                None => match Evolution::new(&level, question.room, &rules, 0) {
                    Ok(evolution) => {
                        (self.evolution, self.news) = (Some(evolution), Some((level, rules, commands)));
                        None
                    }
                    Err(error) => Some(error),
                },
            };
            return self.error.is_none();
        }
        let Some(evolution) = self.evolution.as_mut().filter(|_| self.error.is_none()) else { return false };
        evolution.step();
        self.quiet_generations = self.quiet_generations.saturating_add(1);
        evolution.obstacle().is_none() && self.quiet_generations < EAGER_GENERATIONS
    }

    fn report(&self) -> Option<Report> {
        let suggestions = match (&self.error, &self.evolution) {
            (Some(error), _) => Err(error.to_string()),
            (None, evolution) => {
                let evolution = evolution.as_ref().filter(|_| self.news.is_none())?;
                evolution.obstacle().map_or_else(|| Ok(evolution.suggestions()), |flaw| Err(flaw.to_string()))
            }
        };
        let generation = self.evolution.as_ref().map_or(0, Evolution::generation);
        Some(Report { question: self.question?, generation, suggestions })
    }
}

fn catch_up(evolution: &mut Evolution, question: Question, level: &Level, commands: Vec<Command>) -> Result<(), Error> {
    evolution.edit(level, question.room)?;
    if evolution.dimensions() != question.dimensions {
        evolution.set_dimensions(question.dimensions)?;
    }
    for command in commands {
        match command {
            Command::Restart => evolution.restart(),
            Command::StartFrom(room) => evolution.start_from(&room),
            Command::Favour(room) => evolution.favour(room.as_ref()),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        kinds::dungeon::{Spot, Tile},
        level::Pos,
    };

    #[test]
    fn the_slice_after_an_edit_obeys_it_on_either_thread() {
        for on_main_thread in [true, false] {
            let room: Room = "0000000\n4000000\n0000000\n0000000\n0000000".parse().unwrap();
            let mut document = Document::new(room.into(), Arc::default());
            let mut suggester = Suggester::default();
            let mut answer = |document: &Document| loop {
                let report = suggester.advance(document, 0, Pace { on_main_thread, ..Pace::STEPWISE });
                match report.filter(|report| report.question.revision == document.revision()) {
                    Some(report) => break report.suggestions.unwrap(),
                    None => std::thread::yield_now(),
                }
            };
            let spot = Spot::new(0, Pos::new(3, 2));
            let obey = |view: ArchiveView<Room>| {
                assert!(view.occupied() > 0);
                view.cells.cells().iter().flatten().all(|(room, _)| room.tiles()[spot.pos] == Tile::Treasure)
            };
            assert!(!obey(answer(&document)));
            document.edit(|level| level.paint(spot, Tile::Treasure).and_then(|()| level.lock(spot, true))).unwrap();
            assert!(obey(answer(&document)));
        }
    }
}
