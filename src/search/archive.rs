use crate::level::Rng;

/// A solution that holds a place in an [`Archive`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Elite<S> {
    /// The solution.
    pub solution: S,
    /// Higher is better.
    pub fitness: f64,
}

/// Who stays when a cell is full.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Admission {
    /// The fitter, or the older of equals.
    #[default]
    Fittest,
    /// The newcomer, whatever its fitness, which keeps a search drifting.
    Newest,
}

/// Numbered cells that each keep a few elites.
#[derive(Clone, Debug, PartialEq)]
pub struct Archive<S> {
    cells: Vec<Vec<Elite<S>>>,
    /// The fitness under which each cell refuses, kept apart so that most offers touch no elite.
    bars: Vec<f64>,
    occupied: Vec<usize>,
    depth: usize,
    admission: Admission,
}

impl<S> Archive<S> {
    /// An empty archive of `cells` cells that each keep `depth` elites, or at least one.
    pub(super) fn new(cells: usize, depth: usize, admission: Admission) -> Self {
        let bars = vec![f64::NEG_INFINITY; cells];
        let cells = std::iter::repeat_with(Vec::new).take(cells).collect();
        Self { cells, bars, occupied: Vec::new(), depth: depth.max(1), admission }
    }

    /// The elites of a cell, fittest or newest first. A cell that does not exist is empty.
    pub fn cell(&self, cell: usize) -> &[Elite<S>] {
        self.cells.get(cell).map_or(&[], Vec::as_slice)
    }

    /// The cells that hold an elite, in the order in which they were first filled.
    pub fn occupied(&self) -> &[usize] {
        &self.occupied
    }

    /// Every elite with its cell.
    pub fn elites(&self) -> impl Iterator<Item = (usize, &Elite<S>)> {
        self.cells.iter().enumerate().flat_map(|(cell, elites)| elites.iter().map(move |elite| (cell, elite)))
    }

    /// The fittest elite.
    pub fn best(&self) -> Option<&Elite<S>> {
        self.elites().map(|(_, elite)| elite).max_by(|a, b| a.fitness.total_cmp(&b.fitness))
    }

    /// A uniformly chosen elite of a uniformly chosen occupied cell.
    #[inline]
    pub fn pick(&self, rng: &mut Rng) -> Option<&Elite<S>> {
        match self.cells[*rng.pick(&self.occupied)?].as_slice() {
            [only] => Some(only),
            several => rng.pick(several),
        }
    }

    /// Offers a solution to a cell, and says whether it was kept.
    #[inline]
    pub(super) fn offer(&mut self, cell: usize, solution: &S, fitness: f64) -> bool
    where
        S: Clone,
    {
        if !self.bars.get(cell).is_some_and(|&bar| fitness >= bar) {
            return false;
        }
        let elites = &mut self.cells[cell];
        let rank = match self.admission {
            Admission::Fittest => elites.partition_point(|elite| elite.fitness >= fitness),
            Admission::Newest => 0,
        };
        if rank >= self.depth {
            return false;
        }
        if elites.is_empty() {
            self.occupied.push(cell);
            elites.reserve_exact(1);
        }
        elites.truncate(self.depth - 1);
        elites.insert(rank, Elite { solution: solution.clone(), fitness });
        if self.admission == Admission::Fittest && elites.len() == self.depth {
            self.bars[cell] = elites[self.depth - 1].fitness;
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(admission: Admission) -> String {
        let mut archive = Archive::new(2, 2, admission);
        for (solution, fitness) in [('a', 1.0), ('b', 3.0), ('c', 3.0), ('d', 3.0), ('e', 0.0), ('f', f64::NAN)] {
            archive.offer(1, &solution, fitness);
        }
        assert!(!archive.offer(2, &'g', 9.0));
        assert_eq!(archive.occupied(), [1]);
        archive.cell(1).iter().map(|elite| elite.solution).collect()
    }

    #[test]
    fn a_full_cell_keeps_the_fittest_or_the_newest() {
        assert_eq!(kept(Admission::Fittest), "bc");
        assert_eq!(kept(Admission::Newest), "ed");
    }
}
