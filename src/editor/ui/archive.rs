//! The grid of an archive's elites, for any kind of level.

use super::{board::Board, theme};
use crate::{
    formats::art::Painting,
    level::{Grid, Size},
};
use bevy_egui::egui::{Align2, FontId, Rect, Sense, Ui, Vec2, epaint::TextShape, pos2, vec2};

/// The room that an axis and its name take.
const AXIS: f32 = 18.0;
const GAP: f32 = 3.0;
const CAPTION: f32 = 15.0;

pub struct Cell<L> {
    pub level: L,
    pub fitness: Option<f64>,
    pub painting: Painting,
}

/// An archive that is ready to draw, with low values at the bottom left.
pub struct ArchiveGrid<L> {
    axes: [String; 2],
    cells: Grid<Option<Cell<L>>>,
}

/// What the pointer is doing to an [`ArchiveGrid`].
pub struct Pointing<'a, L> {
    /// Whether it is anywhere over the grid.
    pub inside: bool,
    pub cell: Option<&'a Cell<L>>,
    pub clicked: bool,
    pub double_clicked: bool,
}

impl<L: PartialEq> ArchiveGrid<L> {
    pub fn new(axes: [String; 2], cells: Grid<Option<Cell<L>>>) -> Self {
        Self { axes, cells }
    }

    /// Fills as much of the space on offer as suits the shape of the levels.
    pub fn show(&self, ui: &mut Ui, favourite: Option<&L>) -> Pointing<'_, L> {
        let (columns, rows) = (self.cells.width().max(1) as f32, self.cells.height().max(1) as f32);
        let first = self.cells.cells().iter().flatten().next();
        let shape = first.map_or(Size::new(1, 1), |cell| cell.painting.terrain.size());
        let caption = first.and_then(|cell| cell.fitness).map_or(0.0, |_| CAPTION);
        let aspect = shape.width as f32 / shape.height.max(1) as f32;
        let most = ((ui.available_size() - Vec2::splat(AXIS)) / vec2(columns, rows)).max(Vec2::splat(GAP * 2.0));
        let width = most.x.min((most.y * aspect).max(40.0));
        let step = vec2(width, most.y.min(width / aspect + caption)).floor();
        let (area, response) = ui.allocate_exact_size(step * vec2(columns, rows) + Vec2::splat(AXIS), Sense::click());
        let grid = Rect::from_min_max(area.min + vec2(AXIS, 0.0), area.max - vec2(0.0, AXIS));
        let painter = ui.painter_at(area);

        let mut pointed = None;
        for (pos, cell) in self.cells.iter() {
            let rect = Rect::from_min_size(grid.min + vec2(pos.x as f32, rows - 1.0 - pos.y as f32) * step, step);
            let is_pointed =
                response.hover_pos().or(response.interact_pointer_pos()).is_some_and(|at| rect.contains(at));
            let rect = rect.shrink(GAP / 2.0);
            painter.rect_filled(rect, 2, theme::RAISED.gamma_multiply(if cell.is_some() { 1.0 } else { 0.3 }));
            let Some(cell) = cell else { continue };
            let fitness = cell.fitness.filter(|_| rect.height() > 44.0);
            let picture = rect.with_max_y(rect.max.y - fitness.map_or(0.0, |_| CAPTION)).shrink(1.0);
            Board::fit(picture, cell.painting.terrain.size()).draw(&painter, &cell.painting);
            if let Some(fitness) = fitness {
                let text = format!("{fitness:.2}");
                painter.text(
                    rect.center_bottom(),
                    Align2::CENTER_BOTTOM,
                    text,
                    FontId::proportional(12.0),
                    theme::TEXT,
                );
            }
            if favourite == Some(&cell.level) {
                theme::outline(&painter, rect, 2.0, theme::GOLD);
            } else if is_pointed {
                theme::outline(&painter, rect, 2.0, theme::CYAN);
            }
            pointed = pointed.or(is_pointed.then_some(cell));
        }

        let [across, up] = self
            .axes
            .clone()
            .map(|name| painter.layout_no_wrap(format!("{name}  »"), FontId::proportional(12.0), theme::MUTED));
        painter.galley(pos2(grid.center().x - across.size().x / 2.0, grid.max.y + 3.0), across, theme::MUTED);
        let foot = pos2(area.min.x, grid.center().y + up.size().x / 2.0);
        painter.add(TextShape::new(foot, up, theme::MUTED).with_angle(-std::f32::consts::FRAC_PI_2));
        Pointing {
            inside: response.hovered(),
            cell: pointed,
            clicked: response.clicked(),
            double_clicked: response.double_clicked(),
        }
    }
}
