use serde::{Deserialize, Serialize};

/// One pull of the slingshot.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "plugin", derive(bevy::reflect::Reflect))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Shot {
    /// The direction of flight, in degrees anticlockwise from the right.
    pub angle: f32,
    /// How far the bird is pulled back, from 0 to 1.
    pub power: f32,
    /// The seconds after launch at which the bird's ability is used, if it is.
    #[serde(default)]
    pub ability: Option<f32>,
}

impl Shot {
    /// A shot that uses no ability.
    pub fn new(angle: f32, power: f32) -> Self {
        Self { angle, power, ability: None }
    }

    /// Uses the bird's ability some seconds after launch.
    #[must_use]
    pub fn with_ability(self, seconds: f32) -> Self {
        Self { ability: Some(seconds), ..self }
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.angle.is_finite() && (0.0..=1.0).contains(&self.power) && self.ability.is_none_or(f32::is_finite)
    }
}

/// The shots that win a level, each fired once the one before has played out.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Proof {
    /// One for each bird used, in order.
    pub shots: Vec<Shot>,
}

impl Proof {
    /// Shots to try with [`Kind::replay`](crate::level::Kind::replay).
    pub fn new(shots: Vec<Shot>) -> Self {
        Self { shots }
    }
}
