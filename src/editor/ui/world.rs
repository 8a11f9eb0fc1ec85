//! The world view: the whole dungeon, to pan, zoom and arrange.

use super::{
    Derived, action,
    board::Board,
    pressed, theme,
    world_tools::{TOOLS, Tool, Tools, handle_rect, room_rect, tile_rect},
};
use crate::{
    editor::{
        View,
        document::Revision,
        explorer::Slot,
        session::Session,
        subject::{Recipe, Subject},
        worker::Pace,
    },
    formats::art::{self, Painting},
    kinds::dungeon::{Dungeon, Level, Point, Room, Spot},
    level::{Kind, Size},
};
use bevy_egui::egui::{
    self, Align2, Button, DragValue, Key, Modifiers, Painter, Panel, PointerButton, Rect, Sense, Stroke, Ui, vec2,
};

const TILE_SIDES: std::ops::RangeInclusive<f32> = 2.0..=64.0;

#[derive(Default)]
pub struct WorldView {
    tools: Tools,
    /// Where the world lies on screen, and the dungeon and size of window that this was fitted to.
    camera: Option<(Board, (u64, egui::Vec2))>,
    scene: Derived<Revision, Scene>,
    path: Derived<(Revision, Spot, Spot), Option<Vec<Point>>>,
    generating: Slot,
    seed: u64,
}

struct Scene {
    painting: Option<Painting>,
    unreachable: Vec<Spot>,
}

impl WorldView {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, pace: Pace) {
        self.generating.advance(pace);
        match self.generating.result.take() {
            Some(Ok(sample)) => sample.level::<Dungeon>().into_iter().for_each(|level| session.take_level(level)),
            Some(Err(error)) => session.notice = Some(Err(error.to_string())),
            None => {}
        }
        theme::panel(Panel::left("editor world tools"), 190.0)
            .show(ui, |ui| theme::column(ui, |ui| self.sidebar(ui, session)));
        theme::stage().frame(egui::Frame::new().fill(theme::INK)).show(ui, |ui| self.canvas(ui, session));
    }

    fn sidebar(&mut self, ui: &mut Ui, session: &mut Session) {
        theme::heading(ui, "Tools");
        for (tool, name, key, _) in TOOLS {
            if action(
                ui,
                Button::selectable(self.tools.tool == tool, name).shortcut_text(key.name()),
                Modifiers::NONE,
                key,
            ) {
                self.tools.take_up(tool);
            }
        }
        if pressed(ui, Modifiers::NONE, Key::Escape) {
            self.tools.take_up(Tool::Arrange);
        }
        selected_room(ui, session);
        theme::heading(ui, "Dungeon");
        let name = if self.generating.is_busy() { "Generating…" } else { "Generate a new one" };
        if action(ui, Button::new(name), Modifiers::NONE, Key::G) {
            self.seed += 1;
            self.generating.start(&Subject::of::<Dungeon>(), &Recipe { seed: self.seed, ..Recipe::default() });
        }
        if action(ui, Button::new("Fit to the window"), Modifiers::NONE, Key::F) {
            self.camera = None;
        }
        ui.add_space(6.0);
        theme::hint(ui, "The wheel zooms, and the right button pans. Red tiles cannot be reached from the start.");
    }

    fn canvas(&mut self, ui: &mut Ui, session: &mut Session) {
        let (response, painter) = ui.allocate_painter(ui.available_size(), Sense::click_and_drag());
        let (document, level) = (&session.document, session.document.level());
        let scene = self.scene.get(document.revision(), || Scene {
            painting: Dungeon::to_grid(level)
                .map(|grid| art::paint(Dungeon::NAME, &grid, &Dungeon::legend(document.rules()))),
            unreachable: level.unreachable(),
        });
        let origin = level.origin();
        let subject = (session.replacements, ui.ctx().viewport_rect().size());
        self.camera.take_if(|&mut (_, fitted)| fitted != subject);
        let (board, _) = self.camera.get_or_insert_with(|| {
            let size = scene.painting.as_ref().map_or(Size::default(), |painting| painting.terrain.size());
            let (width, height) = (size.width.max(36), size.height.max(20));
            let margin = |whole: usize, part: usize| (whole - part) as i32 / 2;
            let board = Board::fit(response.rect.shrink(28.0), Size::new(width, height));
            (board.shifted(margin(width, size.width) - origin.x, margin(height, size.height) - origin.y), subject)
        });
        steer(board, &response);
        let board = *board;

        if let Some(painting) = &scene.painting {
            board.shifted(origin.x, origin.y).draw(&painter, painting);
        }
        for (index, placed) in level.rooms().iter().enumerate() {
            let unreachable = scene.unreachable.iter().filter(|spot| spot.room == index).map(|spot| spot.pos);
            board.shifted(placed.place.x, placed.place.y).tint(&painter, unreachable, theme::UNREACHABLE);
        }
        self.outlines(&painter, board, level, session.room);
        if let Some((from, to)) = self.tools.path_ends(level) {
            let path = self.path.get((document.revision(), from, to), || level.path(from, to));
            let end = level.point_of(to).map_or(Rect::NOTHING, |point| tile_rect(board, point));
            draw_path(&painter, board, path.as_deref(), end);
        }
        self.tools.handle(&response, &painter, board, session);
        if let Some((.., usage)) = TOOLS.iter().find(|(tool, ..)| *tool == self.tools.tool) {
            theme::tag(
                &painter,
                response.rect.center_top() + vec2(0.0, 6.0),
                Align2::CENTER_TOP,
                usage.to_string(),
                theme::MUTED,
            );
        }
    }

    fn outlines(&self, painter: &Painter, board: Board, level: &Level, selected: usize) {
        for room in 0..level.rooms().len() {
            let Some(rect) = room_rect(board, level, room) else { continue };
            let (width, colour) = if room == selected { (2.0, theme::GOLD) } else { (1.0, theme::MUTED) };
            theme::outline(painter, rect.expand(width), width, colour);
            theme::tag(painter, rect.min - vec2(0.0, 3.0), Align2::LEFT_BOTTOM, (room + 1).to_string(), colour);
            if room == selected && self.tools.tool == Tool::Arrange {
                painter.rect_filled(handle_rect(rect), 2, theme::GOLD);
            }
        }
    }
}

fn selected_room(ui: &mut Ui, session: &mut Session) {
    let room = session.room;
    let Some(before) = session.document.level().rooms().get(room).map(|placed| placed.room.size()) else { return };
    theme::heading(ui, &format!("Room {}", room + 1));
    let mut size = before;
    ui.horizontal(|ui| {
        ui.label("Size");
        ui.add(DragValue::new(&mut size.width).range(Room::SIDES).speed(0.1).update_while_editing(false));
        ui.label("×");
        ui.add(DragValue::new(&mut size.height).range(Room::SIDES).speed(0.1).update_while_editing(false));
    });
    if size != before {
        let resized = session.document.edit_in_gesture(|level| level.resize_room(room, size));
        session.note(resized);
    }
    if ui.button("Edit its tiles").clicked() {
        session.view = View::Room;
    }
    if action(ui, Button::new("Delete it"), Modifiers::NONE, Key::Delete) {
        session.edit(|level| level.remove_room(room));
    }
}

fn steer(board: &mut Board, response: &egui::Response) {
    if response.dragged_by(PointerButton::Secondary) || response.dragged_by(PointerButton::Middle) {
        board.origin += response.drag_delta();
    }
    if let Some(pointer) = response.hover_pos() {
        let zoom = response.ctx.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y / 300.0).exp());
        let tile = (board.tile * zoom).clamp(TILE_SIDES.start().min(board.tile), *TILE_SIDES.end());
        *board = Board { origin: pointer + (board.origin - pointer) * (tile / board.tile), tile };
    }
}

fn draw_path(painter: &Painter, board: Board, path: Option<&[Point]>, end: Rect) {
    let Some(path) = path else {
        return theme::tag(painter, end.center_top(), Align2::CENTER_BOTTOM, "No path".into(), theme::RED);
    };
    let points: Vec<_> = path.iter().map(|&point| tile_rect(board, point).center()).collect();
    painter.line(points.clone(), Stroke::new(6.0, theme::INK));
    painter.line(points, Stroke::new(3.0, theme::CYAN));
    theme::tag(
        painter,
        end.center_top(),
        Align2::CENTER_BOTTOM,
        format!("{} steps", path.len().saturating_sub(1)),
        theme::CYAN,
    );
}
