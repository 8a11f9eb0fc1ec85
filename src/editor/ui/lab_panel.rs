//! A column of controls for a level that the game itself has spawned.

use super::{Derived, board::Board, label, targets::Targets, theme};
use crate::{
    editor::subject::Gauge,
    level::{ArchiveView, Kind, Measure, Proved, Request},
    plugin::{Inference, Progress},
};
use bevy_egui::egui::{self, ComboBox, DragValue, Mesh, Sense, Ui, vec2};

const MAX_HEAT_MAP_HEIGHT: f32 = 130.0;

/// Shows how a spawned level was made and what it measures, and lets the user ask for another.
///
/// Keep one for each level, and give it a column about 300 points wide.
pub struct LabPanel<K: Kind> {
    measures: Derived<K::Level, Vec<f64>>,
    targets: Targets,
    /// What the controls say while one of them is being dragged.
    pending: Option<Controls>,
}

#[derive(Clone, PartialEq)]
struct Controls {
    generator: Option<String>,
    seed: u64,
    targets: Vec<(usize, f64)>,
}

impl<K: Kind> Default for LabPanel<K> {
    fn default() -> Self {
        Self { measures: Derived::default(), targets: Targets::default(), pending: None }
    }
}

impl<K: Kind> LabPanel<K> {
    /// Draws the panel, and gives a new request when a control has been changed and let go.
    ///
    /// A level from a file has no `request`, so the controls start from the kind's defaults.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        level: &Proved<K>,
        request: Option<&Request<K>>,
        progress: Option<&Progress<K>>,
        inference: &Inference,
    ) -> Option<Request<K>> {
        let request = request.cloned().unwrap_or_else(|| Request::seed(0).rules(level.rules().clone()));
        let asked = Controls::of(&request);
        let mut controls = self.pending.take().unwrap_or_else(|| asked.clone());
        egui::ScrollArea::vertical().id_salt(K::NAME).show(ui, |ui| {
            controls.source::<K>(ui, level.origin().map(|origin| origin.generator.as_str()));
            theme::hint(ui, &device(inference));
            let fraction = progress.filter(|progress| !progress.ended).map_or(0.0, |progress| progress.fraction);
            ui.add(egui::ProgressBar::new(fraction).desired_height(4.0));
            if let Some(archive) = progress.and_then(|progress| progress.archive.as_ref()) {
                heat_map(ui, archive);
            }
            let measure_all = || K::Measure::ALL.iter().map(|&measure| level.measure(measure)).collect();
            let measures = self.measures.get(level.level().clone(), measure_all);
            self.targets.show(ui, &Gauge::all::<K>(), Some(measures), &mut controls.targets);
        });
        if controls == asked {
            return None;
        }
        if ui.input(|input| input.pointer.any_down()) {
            self.pending = Some(controls);
            return None;
        }
        Some(controls.change(request))
    }
}

impl Controls {
    fn of<K: Kind>(request: &Request<K>) -> Self {
        let measures = K::Measure::ALL.iter().enumerate();
        let targets = measures.filter_map(|(gauge, &measure)| Some((gauge, request.target_on(measure)?.value)));
        Self { generator: request.generator.clone(), seed: request.seed, targets: targets.collect() }
    }

    /// Targets that were not touched keep their tolerances.
    fn change<K: Kind>(self, mut request: Request<K>) -> Request<K> {
        (request.generator, request.seed) = (self.generator, self.seed);
        let before = std::mem::take(&mut request.targets);
        self.targets.into_iter().fold(request, |request, (gauge, value)| {
            let measure = K::Measure::ALL[gauge];
            let kept = before.iter().find(|target| target.measure == measure && target.value == value);
            request.target_within(measure, value, kept.map_or(measure.tolerance(), |target| target.tolerance))
        })
    }

    fn source<K: Kind>(&mut self, ui: &mut Ui, used: Option<&str>) {
        ui.horizontal(|ui| {
            let shown = self.generator.as_deref().or(used).unwrap_or("generator").to_owned();
            ComboBox::from_id_salt(K::NAME).width(120.0).selected_text(shown).show_ui(ui, |ui| {
                for &name in K::GENERATORS {
                    ui.selectable_value(&mut self.generator, Some(name.to_owned()), name);
                }
            });
            // The widget holds a float, which would round a large seed merely by showing it.
            let mut seed = self.seed;
            if ui.add(DragValue::new(&mut seed).prefix("Seed ").speed(0.1).update_while_editing(false)).changed() {
                self.seed = seed;
            }
        });
    }
}

fn device(inference: &Inference) -> String {
    let rate = format!("{:.0} inferences a second", inference.jobs_per_second());
    match inference.why_not_gpu() {
        Some(cause) => format!("Models run on the CPU ({cause}): {rate}"),
        None => format!("Models run on the GPU: {rate}"),
    }
}

fn heat_map<L>(ui: &mut Ui, archive: &ArchiveView<L>) {
    let size = archive.cells.size();
    theme::heading(ui, &format!("Archive: {} of {} cells", archive.occupied(), size.area()));
    let height = (ui.available_width() * size.height as f32 / size.width.max(1) as f32).min(MAX_HEAT_MAP_HEIGHT);
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    let board = Board::fit(area, size);

    let fitnesses = archive.cells.cells().iter().flatten().map(|&(_, fitness)| fitness);
    let (low, high) =
        fitnesses.fold((f64::MAX, f64::MIN), |(low, high), fitness| (low.min(fitness), high.max(fitness)));
    let mut mesh = Mesh::default();
    mesh.add_colored_rect(board.area(size), theme::INK);
    for (pos, (_, fitness)) in archive.cells.iter().filter_map(|(pos, cell)| Some((pos, cell.as_ref()?))) {
        let heat = if high > low { (fitness - low) / (high - low) } else { 1.0 };
        let rect = board.rect((pos.x, size.height - 1 - pos.y).into());
        mesh.add_colored_rect(rect, theme::BLUE.lerp_to_gamma(theme::GOLD, heat as f32));
    }
    ui.painter().add(mesh);
    theme::hint(ui, &format!("Across: {}. Up: {}.", label(&archive.x_axis), label(&archive.y_axis)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinds::zelda::{Measure, Zelda};

    #[test]
    fn a_changed_request_keeps_what_was_not_touched() {
        let request =
            Request::<Zelda>::seed(1).size(9, 9).target_within(Measure::Walls, 40.0, 9.0).target(Measure::Floor, 30.0);
        let mut controls = Controls::of(&request);
        controls.targets.pop();
        controls.targets.push((0, 4.0));
        let changed = controls.change(request.clone());
        assert_eq!(
            (changed.size, changed.target_on(Measure::Walls)),
            (request.size, request.target_on(Measure::Walls))
        );
        assert_eq!(
            (changed.target_on(Measure::Floor), changed.target_on(Measure::Enemies).unwrap().value),
            (None, 4.0)
        );
    }
}
