use super::{Error, Grid, Kind};

/// Resumable work that yields candidate levels.
pub trait Generator<K: Kind>: Send {
    /// Does a bounded amount of work, about a millisecond or a few, and returns. The amount must
    /// not depend on a clock, or a seed would not bring its level back.
    fn step(&mut self) -> Result<Step<K>, Error>;

    /// The share of its budget that is spent, from 0 to 1.
    fn progress(&self) -> f32 {
        0.0
    }

    /// The best level so far, or the one being written. It has not been checked.
    fn preview(&self) -> Option<K::Level> {
        None
    }

    /// The archive of a search, as it stands.
    fn archive(&self) -> Option<ArchiveView<K::Level>> {
        None
    }

    /// Whether it climbs the request's preference itself. If not, the best of several is taken.
    fn follows_preference(&self) -> bool {
        false
    }
}

/// What one call of [`Generator::step`] came to.
#[derive(Debug)]
#[non_exhaustive]
pub enum Step<K: Kind> {
    /// There is more to do.
    Working,
    /// Nothing can be done until a GPU answers.
    Waiting,
    /// A level to check. The generator is stepped again if it is refused.
    Candidate(Candidate<K>),
    /// The budget is spent. Yield the nearest miss first, so that the error can say how near it was.
    Exhausted,
}

/// A level that has not been checked yet.
#[derive(Debug)]
#[non_exhaustive]
pub struct Candidate<K: Kind> {
    /// The level.
    pub level: K::Level,
    /// A proof found while making it, which is replayed in place of a new search.
    pub proof: Option<K::Proof>,
}

impl<K: Kind> Step<K> {
    /// Yields a level to check.
    pub fn candidate(level: K::Level) -> Self {
        Self::Candidate(Candidate { level, proof: None })
    }

    /// Yields a level with a proof to replay.
    pub fn solved(level: K::Level, proof: K::Proof) -> Self {
        Self::Candidate(Candidate { level, proof: Some(proof) })
    }
}

/// A picture of a search's archive, for showing it as it fills.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ArchiveView<L> {
    /// What changes from column to column.
    pub x_axis: String,
    /// What changes from row to row.
    pub y_axis: String,
    /// The best level of each occupied cell, with its fitness.
    pub cells: Grid<Option<(L, f64)>>,
}

impl<L> ArchiveView<L> {
    /// A view with its axes named.
    pub fn new(x_axis: impl Into<String>, y_axis: impl Into<String>, cells: Grid<Option<(L, f64)>>) -> Self {
        Self { x_axis: x_axis.into(), y_axis: y_axis.into(), cells }
    }

    /// The number of occupied cells.
    pub fn occupied(&self) -> usize {
        self.cells.cells().iter().flatten().count()
    }
}
