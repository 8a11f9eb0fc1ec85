//! The paper's 16 measures, written straight from their definitions with a queue for each walk.

use bevy_levelforge::level::Grid;
use std::collections::VecDeque;

/// The steps from one tile to each, over walls only or over all but walls.
fn walk(map: &Grid, start: usize, over_walls: bool) -> Vec<Option<u32>> {
    let (tiles, width) = (map.cells(), map.width());
    let mut steps = vec![None; tiles.len()];
    steps[start] = Some(0);
    let mut queue = VecDeque::with_capacity(tiles.len());
    queue.push_back((start, 0));
    while let Some((here, taken)) = queue.pop_front() {
        let x = here % width;
        let sides =
            [(x > 0).then(|| here - 1), (x + 1 < width).then(|| here + 1), here.checked_sub(width), Some(here + width)];
        for next in sides.into_iter().flatten() {
            if next < tiles.len() && steps[next].is_none() && (tiles[next] == '#') == over_walls {
                steps[next] = Some(taken + 1);
                queue.push_back((next, taken + 1));
            }
        }
    }
    steps
}

/// F1 to F16 of a map with two bases or more and a resource.
pub fn features(map: &Grid) -> [f64; 16] {
    let (tiles, width, height) = (map.cells(), map.width(), map.height());
    let n = tiles.len() as f64;
    let all = |tile: char| (0..tiles.len()).filter(|&index| tiles[index] == tile).collect::<Vec<_>>();
    let (walls, resources, bases) = (all('#'), all('R'), all('B'));
    let open: Vec<usize> = (0..tiles.len()).filter(|&index| tiles[index] != '#').collect();
    let (b, r, p) = (bases.len() as f64, resources.len() as f64, open.len() as f64);

    let alike = |image: &dyn Fn(usize, usize) -> (usize, usize)| {
        map.iter().filter(|&(pos, &tile)| map[image(pos.x, pos.y).into()] == tile).count() as f64
    };
    let off_axis = |image: &dyn Fn(usize, usize) -> (usize, usize)| {
        if width == height { (alike(image) - width as f64) / (n - width as f64) } else { 0.0 }
    };

    let (mut islands, mut seen) = (0.0, vec![false; tiles.len()]);
    for &wall in &walls {
        if !seen[wall] {
            islands += 1.0;
            seen.iter_mut().zip(walk(map, wall, true)).for_each(|(seen, steps)| *seen |= steps.is_some());
        }
    }
    let diameter = open.iter().filter_map(|&tile| walk(map, tile, false).into_iter().flatten().max()).max();

    let d: Vec<_> = bases.iter().map(|&base| walk(map, base, false)).collect();
    let players = || 0..bases.len();
    let others = |i: usize| players().filter(move |&j| j != i);
    let pairs = || players().flat_map(|i| others(i).map(move |j| (i, j)));
    let safety = |i: usize, tile: usize| {
        let against = |j: usize| match (d[i][tile].map(f64::from), d[j][tile].map(f64::from)) {
            (None, _) => 0.0,
            (Some(_), None) => 1.0,
            (Some(own), Some(rival)) => ((rival - own) / (rival + own)).max(0.0),
        };
        others(i).map(against).fold(1.0, f64::min)
    };
    let areas: Vec<f64> = players().map(|i| open.iter().filter(|&&t| safety(i, t) > 0.35).count() as f64).collect();
    let covered = |i: usize, j: usize| {
        d[i].iter().flatten().filter(|&&steps| d[i][bases[j]].is_none_or(|found| steps <= found)).count() as f64
    };
    let explored: Vec<f64> =
        players().map(|i| others(i).map(|j| covered(i, j)).sum::<f64>() / (p * (b - 1.0))).collect();
    let balance = |of: &[f64]| {
        1.0 - pairs().map(|(i, j)| (of[i] - of[j]).abs() / of[i].max(of[j])).sum::<f64>() / (b * (b - 1.0))
    };
    let gaps = |&k: &usize| pairs().map(|(i, j)| (safety(i, k) - safety(j, k)).abs()).sum::<f64>();

    [
        (p - b - r) / n,
        walls.len() as f64 / n,
        r / n,
        alike(&|x, y| (width - 1 - x, y)) / n,
        alike(&|x, y| (x, height - 1 - y)) / n,
        off_axis(&|x, y| (y, x)),
        off_axis(&|x, y| (height - 1 - y, width - 1 - x)),
        2.0 * islands / n,
        f64::from(diameter.unwrap_or(0)) / (n - 1.0),
        f64::from(pairs().filter_map(|(i, j)| d[i][bases[j]]).min().unwrap_or(0)) / (n - 1.0),
        resources.iter().map(|&k| players().map(|i| safety(i, k)).fold(0.0, f64::max)).sum::<f64>() / r,
        1.0 - resources.iter().map(gaps).sum::<f64>() / (r * b * (b - 1.0)),
        areas.iter().sum::<f64>() / p,
        balance(&areas),
        explored.iter().sum::<f64>() / b,
        balance(&explored),
    ]
}
