use super::{Material, Piece, PigSize};
use crate::level::Error;
use serde::{Deserialize, Serialize};

/// The numbers of the game. A body loses life equal to the speed of each impact.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// The life of a wooden block.
    pub wood_life: f32,
    /// The life of a stone block.
    pub stone_life: f32,
    /// The life of an ice block.
    pub ice_life: f32,
    /// The life of a small pig. A medium one has twice as much, and a big one three times.
    pub pig_life: f32,
    /// The life of a crate of TNT.
    pub tnt_life: f32,
    /// Impacts slower than this do no damage.
    pub gentle_speed: f32,
    /// The speed of a bird fired at full power.
    pub launch_speed: f32,
    /// How far an explosion reaches.
    pub blast_radius: f32,
    /// An explosion's damage one unit away. It falls with distance.
    pub blast_damage: f32,
    /// An explosion's impulse one unit away. It falls with distance.
    pub blast_impulse: f32,
    /// The score for breaking a block.
    pub block_score: u32,
    /// The score for a pig.
    pub pig_score: u32,
    /// A level is unstable if a body moves this far sideways or down before the first shot.
    pub max_drift: f32,
    /// Multiplies the work that a check spends in looking for a win.
    pub effort: f32,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            wood_life: 5.0,
            stone_life: 10.0,
            ice_life: 2.5,
            pig_life: 2.0,
            tnt_life: 2.0,
            gentle_speed: 0.25,
            launch_speed: 10.0,
            blast_radius: 2.0,
            blast_damage: 3.0,
            blast_impulse: 1.5,
            block_score: 25,
            pig_score: 50,
            max_drift: 0.1,
            effort: 1.0,
        }
    }
}

impl Rules {
    /// The original game's, where a bug makes every material as strong as wood.
    pub(super) fn science_birds() -> Self {
        Self { stone_life: 5.0, ice_life: 5.0, gentle_speed: 0.0, ..Self::default() }
    }

    pub(super) fn life(&self, piece: Piece) -> f32 {
        match piece {
            Piece::Block(_, Material::Wood) => self.wood_life,
            Piece::Block(_, Material::Stone) => self.stone_life,
            Piece::Block(_, Material::Ice) => self.ice_life,
            Piece::Pig(PigSize::Small) => self.pig_life,
            Piece::Pig(PigSize::Medium) => 2.0 * self.pig_life,
            Piece::Pig(PigSize::Big) => 3.0 * self.pig_life,
            Piece::Tnt => self.tnt_life,
            Piece::Platform(..) => f32::INFINITY,
        }
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        let limits = [
            ("wood_life", self.wood_life, 0.01, 1e6),
            ("stone_life", self.stone_life, 0.01, 1e6),
            ("ice_life", self.ice_life, 0.01, 1e6),
            ("pig_life", self.pig_life, 0.01, 1e6),
            ("tnt_life", self.tnt_life, 0.01, 1e6),
            ("gentle_speed", self.gentle_speed, 0.0, 100.0),
            ("launch_speed", self.launch_speed, 1.0, 100.0),
            ("blast_radius", self.blast_radius, 0.0, 100.0),
            ("blast_damage", self.blast_damage, 0.0, 1e6),
            ("blast_impulse", self.blast_impulse, 0.0, 100.0),
            ("max_drift", self.max_drift, 0.001, 100.0),
            ("effort", self.effort, 0.01, 100.0),
        ];
        match limits.into_iter().find(|(_, value, low, high)| !(low..=high).contains(&value)) {
            Some((name, value, low, high)) => {
                Err(Error::setting("rules", format!("`{name}` is {value}, not a number from {low} to {high}")))
            }
            None => Ok(()),
        }
    }
}
