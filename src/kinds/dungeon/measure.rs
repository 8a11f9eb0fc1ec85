use super::{
    Level, Room, Rules, Tile,
    chart::Chart,
    check,
    genome::{Frame, Genome},
    score::{Rating, Scorer},
};
use crate::level::{Measure as _, measures};
use petgraph::unionfind::UnionFind;

// The dimensions come first, because their numbers index a rating.
measures! {
    /// The share of walls that face another in the best mirror.
    Symmetry = ("symmetry", 0.0, 1.0, 0.05),
    /// The share of tiles that match the target room.
    Similarity = ("similarity", 0.0, 1.0, 0.05),
    /// How like the target room's the clusters of enemies, treasures and walls are.
    InnerSimilarity = ("inner_similarity", 0.0, 1.0, 0.05),
    /// How easy it is: few enemies, far from the doors, and much treasure.
    Leniency = ("leniency", -1.0, 2.0, 0.05),
    /// How few ways lead from door to door.
    Linearity = ("linearity", 0.0, 1.0, 0.05),
    /// Ambushes, guard rooms and treasure rooms, as a share of the chambers that would fit.
    MesoPatterns = ("meso_patterns", 0.0, 1.0, 0.09),
    /// Chambers, corridors, connectors and leftover spaces, as a share of a crowded room's.
    SpatialPatterns = ("spatial_patterns", 0.0, 1.0, 0.05),
    /// How well its patterns and contents match the aims; for an infeasible room, how nearly feasible it is.
    Fitness = ("fitness", 0.0, 1.0, 0.02),
    /// The number of rooms.
    Rooms = ("rooms", 0.0, f64::INFINITY, 0.0),
    /// The number of connections that could go without splitting the dungeon.
    Loops = ("loops", 0.0, f64::INFINITY, 0.0),
    /// The number of enemies.
    Enemies = ("enemies", 0.0, f64::INFINITY, 0.0),
    /// The number of treasures.
    Treasures = ("treasures", 0.0, f64::INFINITY, 0.0),
    /// The steps of the proof's route, or 0 with none.
    RouteLength = ("route_length", 0.0, f64::INFINITY, 3.0),
}

impl Measure {
    /// The measures along which suggestions can be spread. For a dungeon, each is the mean over its rooms.
    pub const DIMENSIONS: [Self; 7] = [
        Self::Symmetry,
        Self::Similarity,
        Self::InnerSimilarity,
        Self::Leniency,
        Self::Linearity,
        Self::MesoPatterns,
        Self::SpatialPatterns,
    ];

    /// Its value, if it is a dimension or fitness.
    pub(super) fn in_rating(self, rating: &Rating) -> Option<f64> {
        rating.dimensions.get(self as usize).copied().or((self == Self::Fitness).then_some(rating.fitness))
    }

    pub(super) fn is_rated(self) -> bool {
        self == Self::Fitness || Self::DIMENSIONS.contains(&self)
    }
}

pub fn one(level: &Level, rules: &Rules, measure: Measure) -> f64 {
    let ratings = if measure.is_rated() { ratings(level, rules, &[measure]) } else { Vec::new() };
    value(level, &ratings, measure)
}

pub fn all(level: &Level, rules: &Rules) -> Vec<(Measure, f64)> {
    let ratings = ratings(level, rules, &Measure::DIMENSIONS);
    Measure::ALL.iter().map(|&measure| (measure, value(level, &ratings, measure))).collect()
}

/// Rates the rooms that fit a board, which all playable ones do.
fn ratings(level: &Level, rules: &Rules, wanted: &[Measure]) -> Vec<Rating> {
    let fits = |room: &Room| room.size().width.max(room.size().height) <= *Room::SIDES.end();
    let rate = |(index, room): (usize, &Room)| {
        let mut frame = Frame::loose(room);
        if frame.routes.is_empty() {
            frame.routes.extend(level.marks(index).first().map(|&mark| frame.board.of([mark])));
        }
        let genome = Genome::of(room, &frame.board);
        Scorer::new(frame, rules.target.as_ref(), rules.edd).rate(&genome, wanted)
    };
    level.rooms.iter().map(|placed| &placed.room).enumerate().filter(|(_, room)| fits(room)).map(rate).collect()
}

fn value(level: &Level, ratings: &[Rating], measure: Measure) -> f64 {
    let count = |tile| level.rooms.iter().map(|placed| placed.room.count(tile)).sum::<usize>();
    let number = match measure {
        Measure::Rooms => level.rooms.len(),
        Measure::Loops => loops(level),
        Measure::Enemies => count(Tile::Enemy),
        Measure::Treasures => count(Tile::Treasure),
        Measure::RouteLength => {
            Chart::of(level).and_then(|chart| check::route(level, &chart)).map_or(0, |route| route.len() - 1)
        }
        _ => {
            let sum = ratings.iter().filter_map(|rating| measure.in_rating(rating)).fold(0.0, |sum, value| sum + value);
            return sum / ratings.len().max(1) as f64;
        }
    };
    number as f64
}

fn loops(level: &Level) -> usize {
    let mut joined = UnionFind::<usize>::new(level.rooms.len());
    level.connections.iter().filter(|c| joined.try_union(c.from.room, c.to.room) == Ok(false)).count()
}
