//! The lab: sliders for each kind's targets and each model's latent space.

use super::{action, gallery, label, targets::Targets, theme};
use crate::editor::{explorer::Explorer, session::Session, subject::Subject, worker::Pace};
use bevy_egui::egui::{self, Button, ComboBox, DragValue, Key, Modifiers, Panel, Slider, SliderClamping, Ui, vec2};

/// How far a latent slider reaches, in standard deviations.
const LATENT_REACH: f32 = 3.0;

pub struct Lab {
    benches: [Bench; 5],
    chosen: usize,
}

struct Bench {
    explorer: Explorer,
    targets: Targets,
}

impl Default for Lab {
    fn default() -> Self {
        Self {
            benches: Subject::all()
                .map(|subject| Bench { explorer: Explorer::new(subject), targets: Targets::default() }),
            chosen: 0,
        }
    }
}

impl Lab {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session, pace: Pace) {
        theme::panel(Panel::left("editor lab"), 400.0).show(ui, |ui| {
            ui.horizontal(|ui| {
                for (index, bench) in self.benches.iter().enumerate() {
                    ui.selectable_value(&mut self.chosen, index, label(bench.explorer.subject.name));
                }
            });
            ui.separator();
            let bench = &mut self.benches[self.chosen];
            bench.source(ui);
            egui::ScrollArea::vertical().id_salt(self.chosen).auto_shrink(false).show(ui, |ui| {
                bench.latent(ui);
                let Explorer { subject, recipe, current, .. } = &mut bench.explorer;
                let measures = current.sample().map(|sample| sample.measures.as_slice());
                bench.targets.show(ui, &subject.gauges, measures, &mut recipe.targets);
            });
        });
        let bench = &mut self.benches[self.chosen];
        bench.explorer.advance(pace);
        theme::panel(Panel::bottom("editor lab suggestions"), 170.0).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.strong("Suggestions");
                ui.weak("Click a favourite, and the next ones take after it.");
            });
            let slots = &bench.explorer.relatives.slots;
            if let Some(favourite) = gallery::suggestions(ui, slots, slots.len().max(1)) {
                bench.explorer.favour(favourite);
            }
        });
        theme::stage().show(ui, |ui| bench.stage(ui, session));
    }
}

impl Bench {
    fn source(&mut self, ui: &mut Ui) {
        let explorer = &mut self.explorer;
        let (mut generator, mut seed) = (explorer.recipe.generator, explorer.recipe.seed);
        ui.horizontal(|ui| {
            let name = |generator: Option<&'static str>| generator.unwrap_or("usual generator");
            let menu = ComboBox::from_id_salt("editor generator").width(140.0).selected_text(name(generator));
            menu.popup_style(egui::Style::clone(&theme::style()).into()).show_ui(ui, |ui| {
                for choice in std::iter::once(None).chain(explorer.subject.generators.iter().copied().map(Some)) {
                    ui.selectable_value(&mut generator, choice, name(choice));
                }
            });
            ui.add(DragValue::new(&mut seed).prefix("Seed ").speed(0.1));
            if action(ui, Button::new("Next seed"), Modifiers::NONE, Key::G) {
                seed = seed.wrapping_add(1);
            }
        });
        if generator != explorer.recipe.generator {
            explorer.use_generator(generator);
        } else if seed != explorer.recipe.seed {
            explorer.use_seed(seed);
        }
    }

    fn latent(&mut self, ui: &mut Ui) {
        if self.explorer.recipe.latent.is_empty() {
            return;
        }
        theme::heading(ui, "Latent space");
        ui.scope(|ui| {
            ui.spacing_mut().slider_width = 70.0;
            ui.spacing_mut().interact_size.y = 16.0;
            ui.visuals_mut().slider_trailing_fill = false;
            for row in self.explorer.recipe.latent.chunks_mut(16) {
                ui.horizontal(|ui| {
                    ui.spacing_mut().item_spacing.x = 5.0;
                    for value in row {
                        let slider = Slider::new(value, -LATENT_REACH..=LATENT_REACH).clamping(SliderClamping::Edits);
                        ui.add(slider.vertical().show_value(false).smart_aim(false));
                    }
                });
            }
        });
    }

    fn stage(&mut self, ui: &mut Ui, session: &mut Session) {
        let current = &self.explorer.current;
        ui.horizontal(|ui| {
            if let Some(sample) = current.sample() {
                gallery::keep(ui, sample, session);
            }
            if current.is_busy() {
                ui.add(egui::ProgressBar::new(current.progress).desired_width(120.0).desired_height(6.0));
            } else if current.sample().is_some() {
                ui.colored_label(theme::GREEN, "Proved playable");
            }
        });
        match &current.result {
            Some(Ok(sample)) => {
                gallery::draw(ui.painter(), ui.available_rect_before_wrap().shrink2(vec2(0.0, 4.0)), sample)
            }
            Some(Err(error)) => _ = ui.centered_and_justified(|ui| ui.colored_label(theme::RED, error.to_string())),
            None => {}
        }
    }
}
