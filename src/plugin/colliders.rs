use super::{Layout, marker};
use crate::level::{Grid, Legend, Meaning, Pos, Size};
use bevy::prelude::*;
use bevy_rapier2d::geometry::Collider;

/// The share of a tile's height that a one-way platform's collider takes.
const ONE_WAY_THICKNESS: f32 = 0.25;

/// Spawns walls as a few large boxes: fewer bodies, and no seams for a character to catch on.
pub(super) fn spawn(world: &mut World, parent: Entity, grid: &Grid, legend: &Legend, layout: Layout) {
    for (meaning, tallest) in [(Meaning::Solid, usize::MAX), (Meaning::OneWay, 1)] {
        let tiles = grid.map(|&symbol| legend.meaning(symbol) == Some(meaning));
        for (top_left, block) in rectangles(tiles, tallest) {
            let mut area = layout.area(grid.size(), top_left, block);
            if meaning == Meaning::OneWay {
                area.min.y = area.max.y - layout.tile_size * ONE_WAY_THICKNESS;
            }
            let collider = Collider::cuboid(area.half_size().x, area.half_size().y);
            let transform = Transform::from_translation(area.center().extend(0.0));
            marker::mark(&mut world.spawn((collider, transform, ChildOf(parent))), meaning);
        }
    }
}

/// Covers the set tiles exactly once, taking the widest and then the tallest rectangle at each.
fn rectangles(mut left: Grid<bool>, tallest: usize) -> Vec<(Pos, Size)> {
    let mut found = Vec::new();
    for start in left.size().positions() {
        let width = (start.x..left.width()).take_while(|&x| left[Pos::new(x, start.y)]).count();
        if width == 0 {
            continue;
        }
        let whole_row = |&y: &usize| (start.x..start.x + width).all(|x| left[Pos::new(x, y)]);
        let block = Size::new(width, (start.y..left.height()).take(tallest).take_while(whole_row).count());
        block.positions().for_each(|pos| left[Pos::new(start.x + pos.x, start.y + pos.y)] = false);
        found.push((start, block));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::level::Rng;

    #[test]
    fn a_border_is_four_boxes() {
        let size = Size::new(16, 12);
        assert_eq!(rectangles(Grid::from_fn(size, |pos| size.on_border(pos)), usize::MAX).len(), 4);
    }

    #[test]
    fn every_wall_is_covered_once() {
        for seed in 0..200 {
            let mut rng = Rng::new(seed);
            let walls = Grid::from_fn(Size::new(rng.between(1, 12), rng.between(1, 12)), |_| rng.chance(0.6));
            let mut covered = walls.map(|_| 0);
            for (start, block) in rectangles(walls.clone(), usize::MAX) {
                block.positions().for_each(|pos| covered[Pos::new(start.x + pos.x, start.y + pos.y)] += 1);
            }
            assert_eq!(covered, walls.map(|&wall| u8::from(wall)));
        }
    }
}
