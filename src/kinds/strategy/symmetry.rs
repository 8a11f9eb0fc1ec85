use crate::level::{Grid, Pos, Size};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

/// An exact symmetry of a map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Symmetry {
    /// None is asked for.
    #[default]
    Off,
    /// The right half mirrors the left.
    LeftRight,
    /// The bottom half mirrors the top.
    TopBottom,
    /// Both mirrors at once.
    FourWay,
    /// The same after a half turn.
    HalfTurn,
    /// The same after a quarter turn. The map must be square.
    QuarterTurn,
}

/// A tile and its images, each once.
pub(super) type Orbit = SmallVec<[Pos; 4]>;

impl Symmetry {
    /// The richest first.
    pub(super) const EXACT: [Self; 5] =
        [Self::FourWay, Self::QuarterTurn, Self::HalfTurn, Self::LeftRight, Self::TopBottom];

    pub(super) fn suits(self, size: Size) -> bool {
        self != Self::QuarterTurn || size.width == size.height
    }

    /// Starts with `pos`.
    pub(super) fn orbit(self, size: Size, pos: Pos) -> Orbit {
        let (Pos { x, y }, right, bottom) = (pos, size.width - 1 - pos.x, size.height - 1 - pos.y);
        let images: &[(usize, usize)] = match self {
            Self::Off => &[],
            Self::LeftRight => &[(right, y)],
            Self::TopBottom => &[(x, bottom)],
            Self::FourWay => &[(right, y), (x, bottom), (right, bottom)],
            Self::HalfTurn => &[(right, bottom)],
            Self::QuarterTurn => &[(bottom, x), (right, bottom), (y, right)],
        };
        let mut orbit = Orbit::new();
        orbit.push(pos);
        for &image in images {
            if !orbit.contains(&image.into()) {
                orbit.push(image.into());
            }
        }
        orbit
    }

    /// The one tile of an orbit that stands for all of it.
    pub(super) fn leader(self, size: Size, pos: Pos) -> Pos {
        self.orbit(size, pos).into_iter().fold(pos, Pos::min)
    }

    pub(super) fn holds(self, map: &Grid) -> bool {
        self.suits(map.size()) && map.iter().all(|(pos, &tile)| map[self.leader(map.size(), pos)] == tile)
    }

    /// Gives every tile the mean of its orbit, which makes heights symmetric without a seam.
    pub(super) fn blend(self, heights: &Grid<f64>) -> Grid<f64> {
        let size = heights.size();
        Grid::from_fn(size, |pos| {
            // Summed from the leader, so that all of an orbit rounds alike.
            let orbit = self.orbit(size, self.leader(size, pos));
            orbit.iter().map(|&pos| heights[pos]).sum::<f64>() / orbit.len() as f64
        })
    }
}

/// A way to lay a map over itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flip {
    LeftRight,
    TopBottom,
    Diagonal,
    Antidiagonal,
    HalfTurn,
}

impl Flip {
    pub const ALL: [Self; 5] = [Self::LeftRight, Self::TopBottom, Self::Diagonal, Self::Antidiagonal, Self::HalfTurn];

    pub fn is_diagonal(self) -> bool {
        matches!(self, Self::Diagonal | Self::Antidiagonal)
    }

    /// The diagonal flips leave a map that is not square.
    pub fn image(self, size: Size, Pos { x, y }: Pos) -> Pos {
        let (right, bottom) = (size.width - 1 - x, size.height - 1 - y);
        Pos::from(match self {
            Self::LeftRight => (right, y),
            Self::TopBottom => (x, bottom),
            Self::Diagonal => (y, x),
            Self::Antidiagonal => (bottom, right),
            Self::HalfTurn => (right, bottom),
        })
    }
}
