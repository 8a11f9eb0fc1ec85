//! A slider for each measure, which shows the level's value until it is dragged to ask for another.

use super::{label, theme};
use crate::editor::subject::Gauge;
use bevy_egui::egui::{self, Slider, SliderClamping, Ui};

/// The width of a row without its slider's rail.
const BESIDE_RAIL: f32 = 225.0;

#[derive(Default)]
pub struct Targets {
    /// The measures of the last level, and the greatest that each has been.
    measured: Vec<(f64, f64)>,
}

impl Targets {
    /// `targets` holds places in `gauges`, with the values asked for.
    pub fn show(&mut self, ui: &mut Ui, gauges: &[Gauge], measures: Option<&[f64]>, targets: &mut Vec<(usize, f64)>) {
        self.measured.resize(gauges.len(), (0.0, 0.0));
        // A slider must not change its scale under the pointer.
        let may_grow = !ui.input(|input| input.pointer.any_down());
        for ((last, greatest), &value) in self.measured.iter_mut().zip(measures.unwrap_or_default()) {
            (*last, *greatest) = (value, if may_grow { greatest.max(value) } else { *greatest });
        }
        theme::heading(ui, "Targets");
        theme::hint(ui, "Drag a slider to ask for a value. Those without a tick follow the level.");
        ui.spacing_mut().slider_width = (ui.available_width() - BESIDE_RAIL).max(40.0);
        egui::Grid::new(gauges.first().map(|gauge| gauge.name)).spacing([4.0, 3.0]).show(ui, |ui| {
            for (index, (gauge, &(measured, greatest))) in gauges.iter().zip(&self.measured).enumerate() {
                let before = targets.iter().find(|target| target.0 == index).map(|target| target.1);
                let (mut is_asked, mut value) = (before.is_some(), before.unwrap_or(measured));
                ui.checkbox(&mut is_asked, label(gauge.name));
                is_asked |= ui.add(slider(&mut value, gauge, greatest)).changed();
                ui.end_row();
                if before != is_asked.then_some(value) {
                    targets.retain(|target| target.0 != index);
                    targets.extend(is_asked.then_some((index, value)));
                }
            }
        });
    }
}

/// A measure with no practical limit gets a slider that reaches well past what has been seen.
fn slider<'a>(value: &'a mut f64, gauge: &Gauge, greatest: f64) -> Slider<'a> {
    let (low, high) = gauge.range;
    let high = high.min((2.0 * greatest).max(10.0).ceil());
    let slider = Slider::new(value, low.max(-high)..=high).clamping(SliderClamping::Edits);
    let is_count = high > 2.0 && greatest.fract() == 0.0;
    slider.fixed_decimals(if is_count { 0 } else { 2 })
}
