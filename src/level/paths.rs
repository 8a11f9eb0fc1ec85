use super::{Grid, Pos, Size};
use std::collections::VecDeque;

const UNREACHED: u32 = u32::MAX;

/// Shortest orthogonal walks from one tile to all others.
#[derive(Clone, Debug)]
pub struct Distances(Grid<u32>);

impl Distances {
    /// Walks out from `start`, entering only tiles for which `open` holds.
    pub fn from(size: Size, start: Pos, open: impl Fn(Pos) -> bool) -> Self {
        let mut steps = Grid::filled(size, UNREACHED);
        let mut frontier = VecDeque::new();
        if size.contains(start) {
            steps[start] = 0;
            frontier.push_back(start);
        }
        while let Some(here) = frontier.pop_front() {
            for next in size.neighbours(here) {
                if steps[next] == UNREACHED && open(next) {
                    steps[next] = steps[here] + 1;
                    frontier.push_back(next);
                }
            }
        }
        Self(steps)
    }

    /// The number of steps to `pos`, if it can be reached.
    pub fn to(&self, pos: Pos) -> Option<usize> {
        self.0.get(pos).filter(|&&steps| steps != UNREACHED).map(|&steps| steps as usize)
    }

    /// A shortest route to `goal`, with both ends included.
    pub fn route_to(&self, goal: Pos) -> Option<Vec<Pos>> {
        let mut route = vec![goal];
        let mut here = goal;
        for steps in (0..self.to(goal)?).rev() {
            here = self.0.size().neighbours(here).find(|&pos| self.to(pos) == Some(steps))?;
            route.push(here);
        }
        route.reverse();
        Some(route)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn routes_go_around_walls() {
        let grid: Grid = ".#.#.\n...#.".parse().unwrap();
        let distances = Distances::from(grid.size(), Pos::new(0, 0), |pos| grid[pos] == '.');
        let expected = [(0, 0), (0, 1), (1, 1), (2, 1), (2, 0)].map(Pos::from);
        assert_eq!(distances.route_to(Pos::new(2, 0)).unwrap(), expected);
        assert_eq!(distances.to(Pos::new(4, 0)), None);
    }
}
