use super::{Measure, genome::Genome, score::Rating};

/// The niche of a room that has none, which no archive keeps.
pub const NONE: usize = usize::MAX;

/// The cells of a search, each split into niches along every axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Niches {
    pub dimensions: Vec<Measure>,
    /// Cells along each dimension.
    pub granularity: Vec<usize>,
    /// Niches along each side of a cell.
    pub split: usize,
    pub edd: bool,
}

impl Niches {
    pub fn new(axes: &[(Measure, usize)], split: usize, edd: bool) -> Self {
        let (dimensions, granularity) = axes.iter().copied().unzip();
        Self { dimensions, granularity, split, edd }
    }

    pub fn count(&self) -> usize {
        self.granularity.iter().map(|cells| cells * self.split).product()
    }

    /// A room's niche, with the first dimension varying fastest.
    pub fn of(&self, genome: &Genome, rating: &Rating) -> usize {
        let niche = self.dimensions.iter().zip(&self.granularity).rev().try_fold(0, |niche, (&dimension, &cells)| {
            let value = dimension.in_rating(rating).filter(|_| !self.edd || is_defined(dimension, genome))?;
            Some(niche * cells * self.split + self.along(value, cells)?)
        });
        niche.unwrap_or(NONE)
    }

    /// The column and row of the cell that holds a niche.
    pub fn cell(&self, niche: usize) -> (usize, usize) {
        let columns = self.granularity[0] * self.split;
        (niche % columns / self.split, niche / columns / self.split)
    }

    fn along(&self, value: f64, cells: usize) -> Option<usize> {
        let niches = cells * self.split;
        if !self.edd {
            return Some(((value * niches as f64) as usize).min(niches - 1));
        }
        // Cell i, from 1, is centred on i / cells; the first also reaches down to 0, and an edge
        // belongs to the cell below it.
        let scaled = value * cells as f64;
        let position = if scaled <= 1.5 { scaled / 1.5 } else { scaled - 0.5 };
        let niche = ((position * self.split as f64 - 1e-9).max(0.0)) as usize;
        (value >= 0.0 && niche < niches).then_some(niche)
    }
}

/// Whether the authors' program, in its published runs, gave a room a value in a dimension.
pub fn is_defined(dimension: Measure, genome: &Genome) -> bool {
    match dimension {
        Measure::Symmetry => !genome.walls.is_empty(),
        Measure::Leniency => !genome.enemies.is_empty() && !genome.treasures.is_empty(),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edd_cells_are_centred_and_the_default_ones_are_even() {
        let cells = |edd, split| {
            let niches = Niches::new(&[(Measure::Linearity, 5)], split, edd);
            [0.0, 0.3, 0.31, 0.5, 0.9, 0.91, 1.0].map(|value| niches.along(value, 5).unwrap() / split)
        };
        for split in [1, 4] {
            assert_eq!(cells(true, split), [0, 0, 1, 1, 3, 4, 4]);
            assert_eq!(cells(false, split), [0, 1, 1, 2, 4, 4, 4]);
        }
        assert_eq!(Niches::new(&[], 1, true).along(1.11, 5), None);
    }
}
