//! What the pointer does in the world view.

use super::{board::Board, theme};
use crate::{
    editor::{View, session::Session},
    kinds::dungeon::{Level, Point, Room, Spot},
    level::{Error, Pos, Size},
};
use bevy_egui::egui::{Align2, Color32, CursorIcon, Key, Painter, PointerButton, Pos2, Rect, Response, Stroke, Vec2};

/// The size of a room that is added with a click.
const USUAL_ROOM: Size = Size::new(13, 7);

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Tool {
    #[default]
    Arrange,
    Add,
    Connect,
    Start,
    Goal,
    Path,
    Delete,
}

/// Each tool with its name, its key and how it is used.
pub const TOOLS: [(Tool, &str, Key, &str); 7] = [
    (
        Tool::Arrange,
        "Arrange",
        Key::Num1,
        "Drag a room to move it, or its gold corner to resize it. Double-click to edit it.",
    ),
    (Tool::Add, "Add room", Key::Num2, "Drag out a new room, or click for one of 13 by 7."),
    (Tool::Connect, "Connect", Key::Num3, "Click an edge tile of one room, then an edge tile of another."),
    (Tool::Start, "Set start", Key::Num4, "Click the tile where the player starts."),
    (Tool::Goal, "Set goal", Key::Num5, "Click the tile that ends the dungeon."),
    (Tool::Path, "Find path", Key::Num6, "Click two tiles to see the shortest walk between them."),
    (Tool::Delete, "Delete", Key::Num7, "Click a connected door to remove the connection, or a room to remove it."),
];

#[derive(Default)]
pub struct Tools {
    pub tool: Tool,
    /// The tiles clicked so far for a connection or a path.
    picked: Vec<Point>,
    drag: Option<Drag>,
}

/// A rectangle being dragged. The dungeon changes only when it is let go.
#[derive(Clone, Copy)]
enum Drag {
    Move { room: usize, grip: [i32; 2] },
    Resize { room: usize },
    Add { corner: Point },
}

impl Tools {
    pub fn take_up(&mut self, tool: Tool) {
        *self = Self { tool, ..Self::default() };
    }

    /// The two ends of the path to show.
    pub fn path_ends(&self, level: &Level) -> Option<(Spot, Spot)> {
        match self.picked[..] {
            [from, to] if self.tool == Tool::Path => level.spot_at(from).zip(level.spot_at(to)),
            _ => None,
        }
    }

    pub fn handle(&mut self, response: &Response, painter: &Painter, board: Board, session: &mut Session) {
        for &point in &self.picked {
            theme::outline(painter, tile_rect(board, point), 2.0, theme::CYAN);
        }
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
        let point = point_at(board, pointer);
        if response.drag_started_by(PointerButton::Primary) {
            let origin = response.ctx.input(|input| input.pointer.press_origin());
            self.drag = self.grab(board, origin.unwrap_or(pointer), session);
        }
        if let Some(drag) = self.drag {
            drag.preview(painter, board, session.document.level(), point);
            if response.drag_stopped() {
                session.room = session.edit(|level| drag.apply(level, point)).unwrap_or(session.room);
            }
            self.drag = self.drag.filter(|_| response.dragged());
        } else if response.clicked() {
            self.click(point, response.double_clicked(), session);
        } else if !response.dragged() {
            self.hover(painter, board, pointer, session);
        }
    }

    fn grab(&self, board: Board, pointer: Pos2, session: &mut Session) -> Option<Drag> {
        let (point, level) = (point_at(board, pointer), session.document.level());
        match self.tool {
            Tool::Add => Some(Drag::Add { corner: point }),
            Tool::Arrange if is_on_handle(board, pointer, session) => Some(Drag::Resize { room: session.room }),
            Tool::Arrange => level.spot_at(point).map(|Spot { room, pos, .. }| {
                session.room = room;
                Drag::Move { room, grip: [pos.x as i32, pos.y as i32] }
            }),
            _ => None,
        }
    }

    fn click(&mut self, point: Point, is_double: bool, session: &mut Session) {
        if self.tool == Tool::Add {
            session.room = session.edit(|level| level.add_room(point, Room::new(USUAL_ROOM)?)).unwrap_or(session.room);
            return;
        }
        let level = session.document.level();
        let Some(spot) = level.spot_at(point) else { return self.picked.clear() };
        let earlier = self.picked.first().filter(|_| self.picked.len() == 1).and_then(|&point| level.spot_at(point));
        let is_edge = level.rooms()[spot.room].room.size().on_border(spot.pos);
        (session.room, session.notice) = (spot.room, None);
        match (self.tool, earlier) {
            (Tool::Arrange, _) if is_double => session.view = View::Room,
            (Tool::Arrange | Tool::Add, _) => {}
            (Tool::Start, _) => _ = session.edit(|level| level.set_start(spot)),
            (Tool::Goal, _) => _ = session.edit(|level| level.set_goal(spot)),
            (Tool::Connect, _) if !is_edge => {
                session.notice = Some(Err("A door must be on the edge of its room".into()))
            }
            (Tool::Connect, Some(from)) if from.room != spot.room => {
                session.edit(|level| level.connect(from, spot));
                self.picked.clear();
            }
            (Tool::Path, Some(_)) => self.picked.push(point),
            (Tool::Connect | Tool::Path, _) => self.picked = vec![point],
            (Tool::Delete, _) => {
                session.edit(|level| match connection_at(level, spot) {
                    Some(connection) => level.disconnect(connection),
                    None => level.remove_room(spot.room),
                });
            }
        }
    }

    fn hover(&self, painter: &Painter, board: Board, pointer: Pos2, session: &Session) {
        let (point, level) = (point_at(board, pointer), session.document.level());
        match (self.tool, level.spot_at(point)) {
            (Tool::Arrange, _) if is_on_handle(board, pointer, session) => {
                painter.ctx().set_cursor_icon(CursorIcon::ResizeNwSe)
            }
            (Tool::Arrange, Some(_)) => painter.ctx().set_cursor_icon(CursorIcon::Grab),
            (Tool::Add, None) => {
                theme::outline(painter, board.shifted(point.x, point.y).area(USUAL_ROOM), 1.0, theme::SLATE)
            }
            (Tool::Delete, Some(spot)) => {
                let doomed = match connection_at(level, spot) {
                    Some(_) => tile_rect(board, point),
                    None => room_rect(board, level, spot.room).unwrap_or(Rect::NOTHING),
                };
                theme::outline(painter, doomed, 3.0, theme::RED);
            }
            (Tool::Add, Some(_)) | (_, None) => {}
            (_, Some(_)) => theme::outline(painter, tile_rect(board, point), 2.0, Color32::WHITE),
        }
        if let [from] = self.picked[..] {
            painter.line_segment([tile_rect(board, from).center(), pointer], Stroke::new(2.0, theme::CYAN));
        }
    }
}

impl Drag {
    /// The place and size that the room would have with the pointer at `to`.
    fn target(self, level: &Level, to: Point) -> Option<(Point, Size)> {
        let side = |tiles: i32| (tiles.max(0) as usize + 1).clamp(*Room::SIDES.start(), *Room::SIDES.end());
        Some(match self {
            Self::Move { room, grip: [x, y] } => (Point::new(to.x - x, to.y - y), level.rooms().get(room)?.room.size()),
            Self::Resize { room } => {
                let place = level.rooms().get(room)?.place;
                (place, Size::new(side(to.x - place.x), side(to.y - place.y)))
            }
            Self::Add { corner } => {
                let size = Size::new(side((to.x - corner.x).abs()), side((to.y - corner.y).abs()));
                let first = |from: i32, to: i32, side: usize| if to < from { from + 1 - side as i32 } else { from };
                (Point::new(first(corner.x, to.x, size.width), first(corner.y, to.y, size.height)), size)
            }
        })
    }

    /// Gives the room that was changed.
    fn apply(self, level: &mut Level, to: Point) -> Result<usize, Error> {
        let (place, size) = self.target(level, to).ok_or_else(|| Error::input("The room is gone"))?;
        match self {
            Self::Move { room, .. } => level.move_room(room, place).map(|()| room),
            Self::Resize { room } => level.resize_room(room, size).map(|()| room),
            Self::Add { .. } => level.add_room(place, Room::new(size)?),
        }
    }

    fn preview(self, painter: &Painter, board: Board, level: &Level, to: Point) {
        let Some((place, size)) = self.target(level, to) else { return };
        let colour = if self.apply(&mut level.clone(), to).is_ok() { theme::CYAN } else { theme::RED };
        let rect = board.shifted(place.x, place.y).area(size);
        painter.rect_filled(rect, 0, colour.gamma_multiply(0.25));
        theme::outline(painter, rect, 2.0, colour);
        theme::tag(painter, rect.center(), Align2::CENTER_CENTER, format!("{} × {}", size.width, size.height), colour);
    }
}

pub fn tile_rect(board: Board, point: Point) -> Rect {
    board.shifted(point.x, point.y).rect(Pos::default())
}

pub fn room_rect(board: Board, level: &Level, room: usize) -> Option<Rect> {
    level.rooms().get(room).map(|placed| board.shifted(placed.place.x, placed.place.y).area(placed.room.size()))
}

/// The corner that resizes a room.
pub fn handle_rect(room: Rect) -> Rect {
    Rect::from_center_size(room.max, Vec2::splat(12.0))
}

fn is_on_handle(board: Board, pointer: Pos2, session: &Session) -> bool {
    room_rect(board, session.document.level(), session.room)
        .is_some_and(|room| handle_rect(room).expand(3.0).contains(pointer))
}

fn point_at(board: Board, pointer: Pos2) -> Point {
    let [x, y] = board.locate(pointer);
    Point::new(x, y)
}

fn connection_at(level: &Level, spot: Spot) -> Option<usize> {
    level.connections().iter().position(|connection| connection.from == spot || connection.to == spot)
}
