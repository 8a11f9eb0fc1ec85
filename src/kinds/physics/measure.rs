use super::{Level, Piece, Proof};
use crate::level::measures;

const MOST: f64 = Level::MAX_BODIES as f64;

measures! {
    /// The number of pigs.
    Pigs = ("pigs", 0.0, MOST, 0.0),
    /// The number of crates of TNT.
    Tnt = ("tnt", 0.0, MOST, 0.0),
    /// The number of blocks.
    Blocks = ("blocks", 0.0, MOST, 3.0),
    /// How far the highest block, pig or TNT reaches above the ground.
    Height = ("height", 0.0, f64::INFINITY, 0.5),
    /// The shots in the agent's win, or 0 if it finds none.
    Shots = ("shots", 0.0, Level::MAX_BIRDS as f64, 0.0),
}

impl Measure {
    /// Its value for a level that `proof` wins. Only [`Measure::Shots`] needs the proof.
    pub(crate) fn of(self, level: &Level, proof: &Proof) -> f64 {
        let count = |wanted: fn(Piece) -> bool| level.bodies.iter().filter(|body| wanted(body.piece)).count() as f64;
        match self {
            Self::Pigs => count(Piece::is_pig),
            Self::Tnt => count(|piece| piece == Piece::Tnt),
            Self::Blocks => count(Piece::is_block),
            Self::Height => {
                let loose = level.bodies.iter().filter(|body| !body.piece.is_platform() && body.is_in_range());
                let top = loose.map(|body| body.bounds()[1][1]).fold(Level::GROUND, f32::max);
                (f64::from(top - Level::GROUND) * 1e3).round() / 1e3
            }
            Self::Shots => proof.shots.len() as f64,
        }
    }
}
