//! The panel of evolving alternatives to a room.

use super::{
    action,
    archive::{ArchiveGrid, Cell},
    board::Board,
    label, theme,
};
use crate::{
    editor::{
        session::Session,
        suggester::{Command, Question, Suggester},
        worker::Pace,
    },
    formats::art::{self, Painting},
    kinds::dungeon::{Dungeon, Evolution, Measure, Room},
    level::{Kind, Measure as _, Size},
};
use bevy_egui::egui::{self, Button, ComboBox, Key, Modifiers, Sense, Ui, vec2};

/// Seconds between refreshes while nothing is edited. Any quicker and the grid only flickers.
const REFRESH: f64 = 0.3;

#[derive(Default)]
pub struct Suggestions {
    suggester: Suggester,
    shown: Option<Shown>,
    generation: u64,
    /// The grid holds still under the pointer, so that a click gets the room that was seen.
    held: bool,
    favourite: Option<Room>,
    /// The dungeon and the room that all this is about.
    subject: Option<(u64, usize, Size)>,
}

struct Shown {
    question: Question,
    at: f64,
    grid: Result<ArchiveGrid<Room>, String>,
}

impl Suggestions {
    /// Gives the suggestion under the pointer, to preview.
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, size: Size, pace: Pace) -> Option<Room> {
        let subject = Some((session.replacements, session.room, size));
        if std::mem::replace(&mut self.subject, subject) != subject {
            let mut suggester = Suggester::default();
            suggester.dimensions = self.suggester.dimensions;
            *self = Self { suggester, subject, ..Self::default() };
            // The search starts in the next frame, since this one has a new room to draw.
        } else {
            self.refresh(session, ui.input(|input| input.time), pace);
        }

        ui.horizontal(|ui| {
            ui.strong("Suggestions");
            ui.weak(format!("generation {}", self.generation));
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                if ui.button("Restart").on_hover_text("Throw these away and evolve from the room again").clicked() {
                    self.suggester.command(Command::Restart);
                }
            });
        });
        self.dimensions(ui);
        let mut preview = None;
        egui::Panel::bottom("editor favourite").exact_size(112.0).resizable(false).frame(egui::Frame::new()).show(
            ui,
            |ui| {
                preview = self.favourite(ui, session);
            },
        );
        self.grid(ui, session).or(preview)
    }

    fn refresh(&mut self, session: &Session, now: f64, pace: Pace) {
        let Some(report) = self.suggester.advance(&session.document, session.room, pace) else { return };
        self.generation = report.generation;
        let is_due = self.shown.as_ref().is_none_or(|shown| {
            let is_outdated = Question { commands: report.question.commands, ..shown.question } != report.question;
            is_outdated || (!self.held && now - shown.at > REFRESH)
        });
        if is_due {
            let cell = |(room, fitness): &(Room, f64)| Cell {
                level: room.clone(),
                fitness: Some(*fitness),
                painting: paint(room, session),
            };
            let grid = report.suggestions.map(|view| {
                ArchiveGrid::new(
                    [label(&view.x_axis), label(&view.y_axis)],
                    view.cells.map(|elite| elite.as_ref().map(cell)),
                )
            });
            self.shown = Some(Shown { question: report.question, at: now, grid });
        }
    }

    fn dimensions(&mut self, ui: &mut Ui) {
        let dimensions = &mut self.suggester.dimensions;
        egui::Grid::new("editor dimensions").show(ui, |ui| {
            for (axis, name) in ["Across", "Up"].into_iter().enumerate() {
                let before = dimensions[axis].0;
                ui.label(name);
                let menu = ComboBox::from_id_salt(name).width(150.0).height(300.0).selected_text(label(before.name()));
                menu.popup_style(egui::Style::clone(&theme::style()).into()).show_ui(ui, |ui| {
                    for &measure in Measure::DIMENSIONS.iter() {
                        ui.selectable_value(&mut dimensions[axis].0, measure, label(measure.name()));
                    }
                });
                if dimensions[0].0 == dimensions[1].0 {
                    dimensions[1 - axis].0 = before;
                }
                ui.add(egui::Slider::new(&mut dimensions[axis].1, Evolution::GRANULARITY).text("cells"));
                ui.end_row();
            }
        });
    }

    fn grid(&mut self, ui: &mut Ui, session: &mut Session) -> Option<Room> {
        self.held = false;
        let grid = match &self.shown.as_ref()?.grid {
            Ok(grid) => grid,
            Err(obstacle) => {
                ui.add_space(20.0);
                ui.colored_label(theme::RED, format!("There can be no suggestions: {obstacle}."));
                return None;
            }
        };
        let pointing = grid.show(ui, self.favourite.as_ref());
        self.held = pointing.inside;
        let room = pointing.cell?.level.clone();
        if pointing.double_clicked {
            apply(session, &room);
        } else if pointing.clicked {
            self.favour(Some(room.clone()));
        }
        Some(room)
    }

    fn favourite(&mut self, ui: &mut Ui, session: &mut Session) -> Option<Room> {
        theme::heading(ui, "Favourite");
        let Some(room) = self.favourite.clone() else {
            theme::hint(
                ui,
                "Point at a suggestion to preview it. Click to make it the favourite, which steers the next ones. Double-click to apply it. The number is its fitness.",
            );
            return None;
        };
        let row = ui.horizontal_top(|ui| {
            let (area, response) = ui.allocate_exact_size(vec2(150.0, 81.0), Sense::hover());
            let board = Board::fit(area, room.size());
            board.draw(ui.painter(), &paint(&room, session));
            theme::outline(ui.painter(), board.area(room.size()), 2.0, theme::GOLD);
            ui.vertical(|ui| {
                if action(ui, theme::primary("Apply"), Modifiers::NONE, Key::Enter) {
                    apply(session, &room);
                }
                if ui
                    .button("Start from it")
                    .on_hover_text("Evolve anew from this, and leave the room as it is")
                    .clicked()
                {
                    self.suggester.command(Command::StartFrom(room.clone()));
                }
                if action(ui, Button::new("Forget"), Modifiers::NONE, Key::Escape) {
                    self.favour(None);
                }
            });
            response.hovered()
        });
        row.inner.then_some(room)
    }

    fn favour(&mut self, room: Option<Room>) {
        self.suggester.command(Command::Favour(room.clone()));
        self.favourite = room;
    }
}

fn apply(session: &mut Session, room: &Room) {
    let index = session.room;
    session.edit(|level| level.apply(index, room));
}

fn paint(room: &Room, session: &Session) -> Painting {
    art::paint(Dungeon::NAME, &room.to_grid(), &Dungeon::legend(session.document.rules()))
}
