use crate::level::{self, Error};
use serde::{Deserialize, Serialize};

/// The number of measures in the paper. They come first in `Measure::ALL`, in its order.
pub(crate) const FEATURES: usize = 16;

macro_rules! shares {
    ($($(#[$doc:meta])* $variant:ident = $name:literal),+ $(,)?) => {
        /// The numbers that describe a strategy map, each from 0 to 1.
        ///
        /// The first 16 are F1 to F16 of Sfikas, Liapis and Yannakakis (2025), and are also known as
        /// `f1` to `f16`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Measure {
            $($(#[$doc])* #[serde(rename = $name)] $variant),+
        }

        const ALL: &[Measure] = &[$(Measure::$variant),+];
        const NAMES: &[&str] = &[$($name),+];
    };
}

shares! {
    /// The share of tiles that are floor.
    FloorShare = "floor_share",
    /// The share of tiles that are walls.
    WallShare = "wall_share",
    /// The share of tiles that are resources.
    ResourceShare = "resource_share",
    /// The share of tiles that equal their image in a left-right mirror.
    LeftRightSymmetry = "left_right_symmetry",
    /// The share of tiles that equal their image in a top-bottom mirror.
    TopBottomSymmetry = "top_bottom_symmetry",
    /// The same for the diagonal from the top left, over the tiles off it; 0 unless the map is square.
    DiagonalSymmetry = "diagonal_symmetry",
    /// The same for the diagonal from the top right.
    AntidiagonalSymmetry = "antidiagonal_symmetry",
    /// Separate groups of walls, over half the number of tiles.
    WallIslands = "wall_islands",
    /// The steps of the longest of all shortest walks, over one less than the number of tiles.
    Diameter = "diameter",
    /// The steps between the two nearest bases, over one less than the number of tiles.
    BaseDistance = "base_distance",
    /// How much nearer a resource is to one base than to any other, on average.
    ResourceSafety = "resource_safety",
    /// High when resources are contested. It does not tell who owns them: see `ResourceFairness`.
    ResourceSafetyBalance = "resource_safety_balance",
    /// The share of open tiles that lie safely near one base.
    BaseSafety = "base_safety",
    /// How equal the bases' safe areas are.
    BaseSafetyBalance = "base_safety_balance",
    /// The share of open tiles that a base searches before it finds another.
    Exploration = "exploration",
    /// How equal those searches are.
    ExplorationBalance = "exploration_balance",
    /// What the poorest base owns over what the richest does. Each resource is shared among the
    /// bases by the inverse square of their distance from it.
    ResourceFairness = "resource_fairness",
    /// The share of tiles that a half turn leaves the same.
    RotationalSymmetry = "rotational_symmetry",
    /// The share of open tiles that the first base can reach: 1 with no sealed pockets.
    ReachableShare = "reachable_share",
}

impl Measure {
    /// Whether a map keeps its value, roughly, when it is drawn larger.
    pub(super) fn is_scale_free(self) -> bool {
        !matches!(self, Self::ResourceShare | Self::WallIslands | Self::Diameter | Self::BaseDistance)
    }
}

impl level::Measure for Measure {
    const ALL: &'static [Self] = ALL;

    fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    fn tolerance(self) -> f64 {
        0.05
    }

    fn range(self) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn named(name: &str) -> Result<Self, Error> {
        let plain = name.trim().replace('-', "_").to_ascii_lowercase();
        let numbered = (0..FEATURES).find(|index| plain == format!("f{}", index + 1));
        let index = numbered.or_else(|| NAMES.iter().position(|&known| known == plain));
        index.map(|index| ALL[index]).ok_or_else(|| Error::unknown("target", name, NAMES.iter().copied()))
    }
}
