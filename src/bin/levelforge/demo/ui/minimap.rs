use super::{GOLD, PANEL};
use crate::demo::game::Crawl;
use bevy_egui::egui::{Color32, Painter, Rect, Vec2, vec2};
use bevy_levelforge::level::{Meaning, Pos};

const LARGEST: Vec2 = vec2(230.0, 160.0);
const FLOOR: Color32 = Color32::from_rgb(0xa0, 0x8a, 0x6e);
const HERO: Color32 = Color32::from_rgb(0x74, 0xbb, 0xee);

/// The floor that the hero has been near, the hero and the exit, in the corner of `pane`.
pub fn show(painter: &Painter, pane: Rect, crawl: &Crawl) {
    let tiles = vec2(crawl.tiles.width() as f32, crawl.tiles.height() as f32);
    let tile = (LARGEST / tiles).min_elem().min(5.0);
    let tile = if tile > 1.0 { tile.floor() } else { tile };
    let corner = (pane.right_top() + vec2(-18.0 - tiles.x * tile, 18.0)).round();
    painter.rect_filled(Rect::from_min_size(corner, tiles * tile).expand(8.0), 6, PANEL);

    let area = |pos: Pos| Rect::from_min_size(corner + vec2(pos.x as f32, pos.y as f32) * tile, Vec2::splat(tile));
    let mut floor = bevy_egui::egui::Mesh::default();
    for (pos, _) in crawl.tiles.iter().filter(|&(pos, &meaning)| crawl.seen[pos] && meaning != Meaning::Solid) {
        floor.add_colored_rect(area(pos), FLOOR);
    }
    painter.add(floor);
    for (pos, colour) in [(crawl.exit, GOLD), (crawl.hero, HERO)] {
        painter.circle(area(pos).center(), 4.0, colour, (1.0, PANEL));
    }
}
