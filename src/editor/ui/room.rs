//! The room view: brushes on the left, the room in the middle and suggestions on the right.

use super::{
    Derived, action,
    board::{self, Board},
    label,
    suggestions::Suggestions,
    theme,
};
use crate::{
    editor::{
        brush::{Brush, Ink, Shape},
        document::Revision,
        session::Session,
        worker::Pace,
    },
    formats::art::{self, Painting},
    kinds::dungeon::{Dungeon, Level, Measure, Pattern, PatternKind, Room, Tile},
    level::{self, Grid, Kind, Meaning, Measure as _, Pos, Size},
};
use bevy_egui::egui::{
    self, Align2, Button, Color32, Key, Modifiers, Painter, Panel, PointerButton, Rect, Sense, Ui, vec2,
};

const INKS: [(Ink, &str, Key); 7] = [
    (Ink::Tile(Tile::Floor), "Floor", Key::Num1),
    (Ink::Tile(Tile::Wall), "Wall", Key::Num2),
    (Ink::Tile(Tile::Treasure), "Treasure", Key::Num3),
    (Ink::Tile(Tile::Enemy), "Enemy", Key::Num4),
    (Ink::Tile(Tile::Door), "Door", Key::Num5),
    (Ink::Lock, "Lock", Key::Num6),
    (Ink::Unlock, "Unlock", Key::Num7),
];
const SHAPES: [(Shape, &str, Key); 3] =
    [(Shape::Single, "Single", Key::S), (Shape::Cross, "Cross", Key::C), (Shape::Bucket, "Bucket", Key::B)];

pub struct RoomView {
    brush: Brush,
    shows_patterns: bool,
    /// Where the stroke in progress was last.
    stroke: Option<Pos>,
    suggestions: Suggestions,
    unreachable: Derived<(Revision, usize), Vec<Pos>>,
    analysis: Derived<(Revision, usize, Room), Analysis>,
}

/// All that is drawn of a room, or of a suggestion for it.
struct Analysis {
    /// With a ring of wall around it.
    painting: Painting,
    patterns: Vec<Pattern>,
    measures: Vec<(Measure, f64)>,
}

impl Default for RoomView {
    fn default() -> Self {
        Self {
            brush: Brush { shape: Shape::Single, ink: Ink::Tile(Tile::Wall) },
            shows_patterns: false,
            stroke: None,
            suggestions: Suggestions::default(),
            unreachable: Derived::default(),
            analysis: Derived::default(),
        }
    }
}

impl RoomView {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, pace: Pace) {
        theme::panel(Panel::left("editor brushes"), 150.0)
            .show(ui, |ui| theme::column(ui, |ui| self.tools(ui, session)));
        let Some(size) = session.document.level().rooms().get(session.room).map(|placed| placed.room.size()) else {
            theme::stage()
                .show(ui, |ui| ui.centered_and_justified(|ui| ui.weak("Add a room in the world view first.")));
            return;
        };
        let width = (ui.available_width() * 0.43).max(420.0);
        let panel = theme::panel(Panel::right("editor suggestions"), width);
        let preview = panel.show(ui, |ui| self.suggestions.show(ui, session, size, pace)).inner;
        theme::stage().show(ui, |ui| self.canvas(ui, session, size, preview.filter(|room| room.size() == size)));
    }

    fn tools(&mut self, ui: &mut Ui, session: &mut Session) {
        let rooms = session.document.level().rooms().len().max(1);
        theme::heading(ui, &format!("Room {} of {rooms}", session.room + 1));
        ui.horizontal(|ui| {
            for (name, key, step) in [("Back", Key::PageUp, rooms - 1), ("Next", Key::PageDown, 1)] {
                if action(ui, Button::new(name).min_size(vec2(62.0, 0.0)), Modifiers::NONE, key) {
                    session.room = (session.room + step) % rooms;
                }
            }
        });
        theme::heading(ui, "Paint");
        let legend = Dungeon::legend(session.document.rules());
        for (ink, name, key) in INKS {
            let corner = ui.cursor().min;
            let button =
                Button::selectable(self.brush.ink == ink, format!("         {name}")).min_size(vec2(0.0, 28.0));
            if action(ui, button.shortcut_text(key.name()), Modifiers::NONE, key) {
                self.brush.ink = ink;
            }
            let (terrain, thing) = match ink {
                Ink::Tile(tile) => legend.get(tile.symbol()).map(board::swatch).unwrap_or_default(),
                Ink::Lock => padlock(),
                Ink::Unlock => (padlock().0, None),
            };
            let icon = Rect::from_min_size(corner + vec2(3.0, 2.0), vec2(24.0, 24.0));
            board::sprites(ui.painter(), [terrain].into_iter().chain(thing).map(|tile| (icon, tile)));
        }
        theme::heading(ui, "Brush");
        for (shape, name, key) in SHAPES {
            if action(
                ui,
                Button::selectable(self.brush.shape == shape, name).shortcut_text(key.name()),
                Modifiers::NONE,
                key,
            ) {
                self.brush.shape = shape;
            }
        }
        theme::heading(ui, "Show");
        self.shows_patterns ^=
            action(ui, Button::selectable(self.shows_patterns, "Patterns").shortcut_text("P"), Modifiers::NONE, Key::P);
        ui.add_space(6.0);
        theme::hint(ui, "The right button erases. Suggestions keep locked tiles as they are.");
    }

    fn canvas(&mut self, ui: &mut Ui, session: &mut Session, size: Size, preview: Option<Room>) {
        let space = ui.available_rect_before_wrap();
        let area = space.with_max_y((space.max.y - 120.0).max(space.center().y));
        let framed = Board::fit(area, Size::new(size.width + 2, size.height + 2));
        let board = framed.shifted(1, 1);
        let response = ui.allocate_rect(board.area(size), Sense::click_and_drag());
        self.paint(ui, &response, session, board, size);

        let (document, index) = (&session.document, session.room);
        let own = &document.level().rooms()[index].room;
        let shown = preview.as_ref().unwrap_or(own);
        let analysis = self.analysis.get((document.revision(), index, shown.clone()), || Analysis::of(shown, session));
        let painter = ui.painter_at(area);
        framed.draw(&painter, &analysis.painting);
        if self.shows_patterns {
            patterns(&painter, board, &analysis.patterns);
        }
        let locked = size.positions().filter(|&pos| own.is_locked(pos));
        board.tint(&painter, locked.clone(), theme::BLUE.gamma_multiply(0.25));
        board::sprites(&painter, locked.filter_map(|pos| Some((board.rect(pos), padlock().1?))));

        if preview.is_some() {
            let changed: Vec<Pos> = size.positions().filter(|&pos| shown.tiles()[pos] != own.tiles()[pos]).collect();
            board.surround(&painter, &changed, theme::CYAN);
            let text = format!("Preview: {} of {} tiles change", changed.len(), size.area());
            theme::tag(
                &painter,
                board.area(size).center_top() - vec2(0.0, 4.0),
                Align2::CENTER_BOTTOM,
                text,
                theme::CYAN,
            );
        } else {
            let unreachable = self.unreachable.get((document.revision(), index), || {
                document
                    .level()
                    .unreachable()
                    .into_iter()
                    .filter(|spot| spot.room == index)
                    .map(|spot| spot.pos)
                    .collect()
            });
            board.tint(&painter, unreachable.iter().copied(), theme::UNREACHABLE);
        }
        if let Some(pointer) = response.hover_pos() {
            board.surround(&painter, &self.brush.footprint(own, board.nearest(size, pointer)), Color32::WHITE);
        }
        ui.advance_cursor_after_rect(area);
        measures(ui, &analysis.measures);
    }

    fn paint(&mut self, ui: &Ui, response: &egui::Response, session: &mut Session, board: Board, size: Size) {
        let uses = |button| {
            let is_held = response.is_pointer_button_down_on() && ui.input(|input| input.pointer.button_down(button));
            is_held || response.clicked_by(button) || response.drag_stopped_by(button)
        };
        let brush = [(PointerButton::Primary, self.brush), (PointerButton::Secondary, self.brush.eraser())];
        let brush = brush.into_iter().find(|&(button, _)| uses(button));
        let Some(((_, brush), pointer)) = brush.zip(response.interact_pointer_pos()) else {
            self.stroke = None;
            return;
        };
        let to = board.nearest(size, pointer);
        let last = self.stroke.replace(to);
        if last.is_none() {
            session.document.end_gesture();
        } else if last == Some(to) || brush.shape == Shape::Bucket {
            return;
        }
        let pressed_at = ui.input(|input| input.pointer.press_origin()).map(|origin| board.nearest(size, origin));
        let (from, room) = (last.or(pressed_at).unwrap_or(to), session.room);
        let painted = session.document.edit_in_gesture(|level| brush.stroke(level, room, from, to));
        session.note(painted);
    }
}

impl Analysis {
    fn of(room: &Room, session: &Session) -> Self {
        let (level, rules) = (session.document.level(), session.document.rules());
        let (legend, mut tiles) = (Dungeon::legend(rules), room.to_grid());
        for (spot, meaning) in [(level.start(), Meaning::Player), (level.goal(), Meaning::Goal)] {
            if let Some((spot, tile)) = spot.filter(|spot| spot.room == session.room).zip(legend.first(meaning)) {
                tiles[spot.pos] = tile.symbol;
            }
        }
        let framed = Grid::from_fn(Size::new(tiles.width() + 2, tiles.height() + 2), |Pos { x, y }| {
            tiles.get(Pos::new(x.wrapping_sub(1), y.wrapping_sub(1))).copied().unwrap_or(Tile::Wall.symbol())
        });
        let mut measures = Dungeon::measures(&Level::from(room.clone()), rules);
        // The similarities compare two rooms, so they say nothing about one alone.
        measures.retain(|(measure, _)| {
            Measure::DIMENSIONS.contains(measure) && !matches!(measure, Measure::Similarity | Measure::InnerSimilarity)
        });
        Self { painting: art::paint(Dungeon::NAME, &framed, &legend), patterns: room.patterns(rules), measures }
    }
}

fn padlock() -> (u16, Option<u16>) {
    board::swatch(&level::Tile::new(' ', Meaning::Key, "padlock"))
}

fn patterns(painter: &Painter, board: Board, patterns: &[Pattern]) {
    for pattern in patterns {
        let colour = match pattern.kind {
            PatternKind::Chamber => Color32::from_rgb(0x3b, 0x7f, 0xe0),
            PatternKind::Corridor => Color32::from_rgb(0x3f, 0xb1, 0x45),
            PatternKind::Connector => theme::GOLD,
            _ => continue,
        };
        board.tint(painter, pattern.tiles.iter().copied(), colour.gamma_multiply(0.35));
        board.surround(painter, &pattern.tiles, colour);
    }
    // Patterns often begin on or beside the same tile, so their names are stacked.
    let mut named: Vec<(Pos, PatternKind)> = Vec::new();
    for pattern in
        patterns.iter().filter(|pattern| !matches!(pattern.kind, PatternKind::Nothing | PatternKind::Connector))
    {
        let Some(first) = pattern.tiles.iter().copied().min_by_key(|pos| (pos.y, pos.x)) else { continue };
        if named.contains(&(first, pattern.kind)) {
            continue;
        }
        let above = named.iter().filter(|(pos, _)| pos.y == first.y && pos.x.abs_diff(first.x) <= 1).count() as f32;
        named.push((first, pattern.kind));
        let colour = if pattern.kind.is_spatial() { theme::TEXT } else { theme::GOLD };
        theme::tag(
            painter,
            board.rect(first).min + vec2(3.0, 3.0 + above * 17.0),
            Align2::LEFT_TOP,
            label(pattern.kind.name()),
            colour,
        );
    }
}

fn measures(ui: &mut Ui, measures: &[(Measure, f64)]) {
    ui.columns(measures.len().max(1), |columns| {
        for (ui, (measure, value)) in columns.iter_mut().zip(measures) {
            ui.label(format!("{value:.2}"));
            ui.add(egui::ProgressBar::new(*value as f32).desired_height(6.0).fill(theme::CYAN));
            // Last, so that a name which wraps leaves the bars in line.
            theme::hint(ui, &label(measure.name()));
        }
    });
}
