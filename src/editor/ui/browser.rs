//! The archive view: a search's elites, in the same grid as a room's suggestions.

use super::{
    Derived, action,
    archive::{ArchiveGrid, Cell},
    gallery, label, theme,
};
use crate::{
    editor::{
        explorer::Relatives,
        harvest::{self, Harvest},
        session::Session,
        subject::{Look, Recipe, Sample, Subject},
        worker::{Pace, Worker},
    },
    kinds::{platformer::Platformer, strategy::Strategy},
    level::Size,
};
use bevy_egui::egui::{self, Button, ComboBox, Key, Modifiers, Panel, Sense, Ui, vec2};
use std::sync::Arc;

pub struct Browser {
    shelves: [Shelf; 2],
    chosen: usize,
}

/// One search and what has been picked from it.
struct Shelf {
    title: &'static str,
    subject: Subject,
    recipe: Recipe,
    /// The measure and the number of cells, across and up.
    axes: [(usize, usize); 2],
    /// None until the search is started.
    search: Option<Worker<Harvest>>,
    /// None once the search has ended.
    progress: Option<f32>,
    elites: Vec<Arc<Sample>>,
    crops: u64,
    grid: Derived<(u64, [(usize, usize); 2]), ArchiveGrid<Arc<Sample>>>,
    pointed: Option<Arc<Sample>>,
    favourite: Option<Arc<Sample>>,
    relatives: Relatives,
}

impl Default for Browser {
    fn default() -> Self {
        let shelves = [
            Shelf::new("Strategy maps", Subject::of::<Strategy>(), "fi-cpa", [("wall_share", 9), ("base_distance", 6)]),
            Shelf::new(
                "Platformer segments",
                Subject::of::<Platformer>(),
                "gram-elites",
                [("linearity", 5), ("leniency", 6)],
            ),
        ];
        Self { shelves, chosen: 0 }
    }
}

impl Browser {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, pace: Pace) {
        self.shelves[self.chosen].advance(session, pace);
        theme::panel(Panel::right("editor archive"), 350.0).show(ui, |ui| {
            ui.horizontal(|ui| {
                for (index, shelf) in self.shelves.iter().enumerate() {
                    ui.selectable_value(&mut self.chosen, index, shelf.title);
                }
            });
            ui.separator();
            self.shelves[self.chosen].sidebar(ui, session);
        });
        theme::stage().show(ui, |ui| self.shelves[self.chosen].stage(ui));
    }
}

impl Shelf {
    fn new(title: &'static str, subject: Subject, generator: &'static str, axes: [(&str, usize); 2]) -> Self {
        let gauge = |name| subject.gauges.iter().position(|gauge| gauge.name == name).unwrap_or_default();
        Self {
            title,
            recipe: Recipe { generator: Some(generator), survey: true, ..Recipe::default() },
            axes: axes.map(|(name, cells)| (gauge(name), cells)),
            subject,
            search: None,
            progress: Some(0.0),
            elites: Vec::new(),
            crops: 0,
            grid: Derived::default(),
            pointed: None,
            favourite: None,
            relatives: Relatives::default(),
        }
    }

    fn advance(&mut self, session: &mut Session, pace: Pace) {
        if self.relatives.slots.iter().any(|slot| slot.is_busy()) {
            return self.relatives.advance(pace);
        }
        if self.search.is_none() && self.progress.is_some() {
            self.search = session.note(Harvest::start(&self.subject, &self.recipe)).map(Worker::new);
            self.progress = self.search.as_ref().map(|_| 0.0);
        }
        let Some(search) = &mut self.search else { return };
        let Some(harvest) = search.between_slices() else { return };
        // The grid holds still under the pointer, so that a click gets the level that was seen.
        if let Some(elites) = harvest.crop.take_if(|_| self.pointed.is_none()) {
            (self.elites, self.crops) = (elites, self.crops + 1);
        }
        self.progress = (!harvest.is_done()).then_some(harvest.progress);
        if self.progress.is_some() {
            search.run(pace, Harvest::step);
        }
    }

    fn stage(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            if action(ui, Button::new("Search again"), Modifiers::NONE, Key::G) {
                (self.recipe.seed, self.search, self.progress) = (self.recipe.seed + 1, None, Some(0.0));
            }
            ui.label(format!("{} playable elites", self.elites.len()));
            if let Some(progress) = self.progress {
                ui.add(egui::ProgressBar::new(progress).desired_width(120.0).desired_height(6.0));
            }
        });
        let grid = self.grid.get((self.crops, self.axes), || {
            let [(across, columns), (up, rows)] = self.axes;
            let names = [across, up].map(|gauge| {
                let (low, high) = harvest::span(&self.elites, gauge);
                format!(
                    "{}, {} to {}",
                    label(self.subject.gauges[gauge].name),
                    gallery::number(low),
                    gallery::number(high)
                )
            });
            let cell = |sample: &Arc<Sample>| match &sample.look {
                Look::Tiles(_, painting) => {
                    Some(Cell { level: sample.clone(), fitness: None, painting: painting.clone() })
                }
                Look::Scene(_) => None,
            };
            let cells = harvest::arrange(&self.elites, [across, up], Size::new(columns, rows));
            ArchiveGrid::new(names, cells.map(|sample| sample.as_ref().and_then(cell)))
        });
        let pointing = grid.show(ui, self.favourite.as_ref());
        self.pointed = pointing.cell.map(|cell| cell.level.clone());
        if let Some(favourite) = self.pointed.clone().filter(|_| pointing.clicked) {
            self.favour(favourite);
        }
    }

    fn sidebar(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.spacing_mut().slider_width = 70.0;
        egui::Grid::new(self.title).show(ui, |ui| {
            for (name, (gauge, cells)) in ["Across", "Up"].into_iter().zip(&mut self.axes) {
                let gauges = &self.subject.gauges;
                ui.label(name);
                let menu = ComboBox::from_id_salt(name)
                    .width(140.0)
                    .height(480.0)
                    .truncate()
                    .popup_style(egui::Style::clone(&theme::style()).into());
                menu.show_index(ui, gauge, gauges.len(), |gauge| label(gauges[gauge].name));
                ui.add(egui::Slider::new(cells, 2..=12));
                ui.end_row();
            }
        });
        theme::heading(
            ui,
            if self.pointed.is_some() && self.pointed != self.favourite { "Preview" } else { "Favourite" },
        );
        let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), 195.0), Sense::hover());
        if let Some(sample) = self.pointed.as_ref().or(self.favourite.as_ref()) {
            gallery::draw(ui.painter(), area, sample);
        }
        let Some(favourite) = &self.favourite else {
            return theme::hint(ui, "Click a level to make it the favourite, and more like it are suggested here.");
        };
        gallery::keep(ui, favourite, session);
        theme::heading(ui, "More like it");
        let clicked = gallery::suggestions(ui, &self.relatives.slots, 2);
        if let Some(sample) = clicked.and_then(|index| self.relatives.slots[index].sample().cloned()) {
            self.favour(sample);
        }
    }

    fn favour(&mut self, favourite: Arc<Sample>) {
        self.relatives.start(&self.subject, &self.recipe, Some(&favourite));
        self.favourite = Some(favourite);
    }
}
