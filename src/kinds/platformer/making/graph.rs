//! Which segments of an archive are neighbours.

use std::collections::BTreeMap;

/// The ordered pairs of segments that are linked, given the cell of each: every segment with the
/// others of its cell, and with those of the nearest occupied cell in each of the four directions.
pub(crate) fn neighbours(cells: &[[usize; 2]]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for axis in 0..2 {
        // Sorted so that the cells of one line follow one another.
        let mut lines: BTreeMap<[usize; 2], Vec<usize>> = BTreeMap::new();
        for (segment, cell) in cells.iter().enumerate() {
            lines.entry([cell[axis], cell[1 - axis]]).or_default().push(segment);
        }
        let mut join = |first: &[usize], second: &[usize]| {
            pairs.extend(first.iter().flat_map(|&a| second.iter().flat_map(move |&b| [(a, b), (b, a)])));
        };
        lines.values().for_each(|cell| join(cell, cell));
        for ((cell, first), (next, second)) in lines.iter().zip(lines.iter().skip(1)) {
            if cell[0] == next[0] {
                join(first, second);
            }
        }
    }
    pairs.retain(|(from, to)| from != to);
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

#[cfg(test)]
mod tests {
    #[test]
    fn empty_cells_are_skipped_and_diagonals_are_not_neighbours() {
        let pairs = super::neighbours(&[[0, 0], [0, 0], [0, 5], [0, 6], [1, 1]]);
        assert_eq!(pairs, [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1), (2, 3), (3, 2)]);
    }
}
