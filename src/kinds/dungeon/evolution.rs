use super::{
    Level, Measure, Room, Rules,
    breeder::{Breeder, Search},
    genome::Genome,
    limits::Limits,
    niches::Niches,
    score::Rating,
};
use crate::level::{ArchiveView, Error, Flaw, Measure as _, Rng};
use std::{ops::RangeInclusive, sync::Arc};

/// About this many niches lie along each axis, whatever its granularity.
pub const NICHES_ALONG: usize = 20;
/// Rooms kept in a niche.
pub const DEPTH: usize = 1;
/// Variations that start a search, and that follow an edit.
pub const FIRST_ROOMS: usize = 200;
const ROOMS_AFTER_EDIT: usize = 60;
/// The fitness that a room loses for having nothing in common with the favourite.
const FAVOUR: f64 = 0.5;
/// An edit of up to one tile in this many counts as a stroke.
const STROKE_SHARE: usize = 6;

/// Suggestions for one room of a level, which keep evolving while a designer works on it.
///
/// Every suggestion keeps the room's doors and locked tiles, the start and the goal, and each route
/// that joins its doors, the start and the goal. Call [`Evolution::step`] in a loop, off the main thread.
pub struct Evolution {
    room: Room,
    limits: Limits,
    dimensions: [(Measure, usize); 2],
    edd: bool,
    favourite: Option<Genome>,
    search: Search,
    obstacle: Option<Flaw>,
    generation: u64,
    rng: Rng,
}

impl Evolution {
    /// The numbers of cells that a dimension can be cut into.
    pub const GRANULARITY: RangeInclusive<usize> = 2..=10;

    /// Starts on a room of a level, with five cells each of spatial patterns and symmetry.
    pub fn new(level: &Level, room: usize, rules: &Rules, seed: u64) -> Result<Self, Error> {
        let limits = Limits::of(level, room)?;
        let dimensions = [(Measure::SpatialPatterns, 5), (Measure::Symmetry, 5)];
        let mut evolution = Self {
            room: level.room(room)?.clone(),
            search: Search::new(Breeder::new(limits.clone(), rules, Niches::new(&dimensions, 1, rules.edd)), 1, seed),
            limits,
            dimensions,
            edd: rules.edd,
            favourite: None,
            obstacle: None,
            generation: 0,
            rng: Rng::new(seed),
        };
        evolution.restart();
        Ok(evolution)
    }

    /// Breeds one generation of 70 rooms, unless there is an [obstacle](Evolution::obstacle).
    pub fn step(&mut self) {
        if self.obstacle.is_none() {
            self.search.step();
            self.generation += 1;
        }
    }

    /// The number of generations since the last start.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    /// Follows a change to the room or its locks, or moves to another room. The suggestions obey it
    /// when this returns.
    pub fn edit(&mut self, level: &Level, room: usize) -> Result<(), Error> {
        let (limits, room) = (Limits::of(level, room)?, level.room(room)?);
        if limits == self.limits && *room == self.room {
            return Ok(());
        }
        self.room = room.clone();
        let before = std::mem::replace(&mut self.limits, limits);
        if before.frame.board != self.limits.frame.board {
            self.favourite = None;
            self.restart();
            return Ok(());
        }
        let (base, edited) = (self.limits.base, self.limits.base.differences(&before.base));
        let mut genomes = self.population();
        // A stroke is drawn into every room, to show at once. A larger change would make them all alike.
        if edited.count() <= room.size().area() / STROKE_SHARE {
            genomes.iter_mut().for_each(|genome| genome.take(edited, &base));
        }
        self.rebuild(genomes, &base, ROOMS_AFTER_EDIT);
        Ok(())
    }

    /// The dimension and the number of cells from column to column, then from row to row.
    pub fn dimensions(&self) -> [(Measure, usize); 2] {
        self.dimensions
    }

    /// Sorts the rooms found so far into new cells, and goes on from there.
    pub fn set_dimensions(&mut self, dimensions: [(Measure, usize); 2]) -> Result<(), Error> {
        for (measure, cells) in dimensions {
            if !Measure::DIMENSIONS.contains(&measure) {
                return Err(Error::unknown("dimension", measure.name(), Measure::DIMENSIONS.map(Measure::name)));
            }
            if !Self::GRANULARITY.contains(&cells) {
                let (least, most) = Self::GRANULARITY.into_inner();
                return Err(Error::setting("granularity", format!("{cells} is not from {least} to {most}")));
            }
        }
        if std::mem::replace(&mut self.dimensions, dimensions) != dimensions {
            self.rebuild(self.population(), &{ self.limits.base }, ROOMS_AFTER_EDIT);
        }
        Ok(())
    }

    /// Forgets all rooms found so far.
    pub fn restart(&mut self) {
        self.start_at(self.limits.base);
    }

    /// Forgets all rooms found so far, and starts from variations of a suggestion.
    pub fn start_from(&mut self, suggestion: &Room) {
        self.start_at(Genome::of(suggestion, &self.limits.frame.board));
    }

    /// Steers the suggestions towards one that the designer likes, or stops doing so.
    pub fn favour(&mut self, suggestion: Option<&Room>) {
        self.favourite = suggestion.map(|room| Genome::of(room, &self.limits.frame.board));
        self.rebuild(self.population(), &self.favourite.unwrap_or(self.limits.base), ROOMS_AFTER_EDIT);
    }

    /// The best room of each cell, with its fitness. Low values are in the first column and row.
    pub fn suggestions(&self) -> ArchiveView<Room> {
        let mut view = self.search.view();
        view.cells.cells_mut().iter_mut().flatten().for_each(|(room, _)| room.locks = self.room.locks.clone());
        view
    }

    /// Why there are no suggestions, while the locks leave no feasible room. Its place is in the room.
    pub fn obstacle(&self) -> Option<&Flaw> {
        self.obstacle.as_ref()
    }

    fn population(&self) -> Vec<Genome> {
        self.search.feasible().elites().map(|(_, elite)| elite.solution).collect()
    }

    fn start_at(&mut self, origin: Genome) {
        self.generation = 0;
        self.rebuild(Vec::new(), &origin, FIRST_ROOMS);
    }

    /// Starts a search under the present settings, from old rooms and from variations of `origin`.
    fn rebuild(&mut self, mut genomes: Vec<Genome>, origin: &Genome, variations: usize) {
        let split = NICHES_ALONG / self.dimensions[0].1.max(self.dimensions[1].1);
        let niches = Niches::new(&self.dimensions, split, self.edd);
        let rules = Rules { edd: self.edd, target: Some(self.room.clone()) };
        let mut breeder = Breeder::new(self.limits.clone(), &rules, niches);
        if let Some(favourite) = self.favourite {
            breeder.favourite = Some(favourite);
            breeder.bias = Some(Arc::new(move |genome: &Genome, _: &Rating| {
                let either = (genome.filled() | favourite.filled()).count().max(1);
                -FAVOUR * genome.differences(&favourite).count() as f64 / either as f64
            }));
        }
        self.search = Search::new(breeder, DEPTH, self.rng.bits());
        self.obstacle = self.limits.obstacle();
        if self.obstacle.is_none() {
            genomes.iter_mut().for_each(|genome| self.limits.repair(genome, &mut self.rng));
            self.search.add(genomes);
            self.search.sow(origin, variations);
        }
    }
}
