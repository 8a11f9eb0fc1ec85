//! Heat maps and line charts with labelled axes, written as PNG.

use crate::level::{Error, Grid, Pos, Size, write_atomically};
use font8x8::{BASIC_FONTS, UnicodeFonts};
use std::path::Path;
use tiny_skia::{Color, Paint, PathBuilder, Pixmap, Rect, Stroke, Transform};

type Rgb = [u8; 3];

/// The side of the square that holds the data, and the margins around it, in pixels.
const PLOT: f32 = 260.0;
const LEFT: f32 = 70.0;
const TOP: f32 = 32.0;
const PANEL_WIDTH: f32 = LEFT + PLOT + 80.0;
const PANEL_HEIGHT: f32 = TOP + PLOT + 48.0;
const GLYPH: f32 = 8.0;

const INK: Rgb = [34, 34, 40];
const EMPTY: Rgb = [243, 243, 246];
const RULE: Rgb = [220, 220, 226];
/// Stops of the viridis scale.
const HEAT: [Rgb; 5] = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const LINES: [Rgb; 6] = [[0, 114, 178], [213, 94, 0], [0, 158, 115], [204, 121, 167], [230, 159, 0], [86, 180, 233]];

/// What one direction of a panel shows.
#[derive(Clone)]
pub(super) struct Axis {
    label: String,
    low: f64,
    high: f64,
}

impl Axis {
    pub fn new(label: impl Into<String>, low: f64, high: f64) -> Self {
        Self { label: label.into(), low, high: if high > low { high } else { low + 1.0 } }
    }

    /// How far along the axis a value lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    /// The round values that the axis spans.
    fn ticks(&self) -> impl Iterator<Item = f64> + '_ {
        let least = (self.high - self.low) / 5.0;
        let power = 10f64.powf(least.log10().floor());
        let step = power * [1.0, 2.0, 5.0].into_iter().find(|step| step * power >= least * 0.999).unwrap_or(10.0);
        let first = (self.low / step - 1e-6).ceil();
        (0..7).map(move |tick| (first + f64::from(tick)) * step).filter(move |&tick| tick <= self.high + step * 1e-6)
    }
}

/// One chart of a picture.
pub(super) struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    marks: Marks,
}

enum Marks {
    /// Counts. Row 0 is at the low end of `y`, the bottom.
    Heat(Grid<Option<f64>>),
    Curves(Vec<(String, Vec<(f64, f64)>)>),
}

impl Panel {
    /// An expressive-range plot: how many points fall in each of `bins` by `bins` cells, on a
    /// logarithmic scale.
    pub fn density(
        title: impl Into<String>,
        x: Axis,
        y: Axis,
        bins: usize,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let bins = bins.max(1);
        let bin = |share: f64| ((share * bins as f64) as usize).min(bins - 1);
        let mut cells = Grid::filled(Size::new(bins, bins), None);
        for point in points {
            *cells[Pos::new(bin(x.share(point.0)), bin(y.share(point.1)))].get_or_insert(0.0) += 1.0;
        }
        Self { title: title.into(), x, y, marks: Marks::Heat(cells) }
    }

    /// Named lines through points.
    pub fn curves(
        title: impl Into<String>,
        x: Axis,
        y: Axis,
        curves: impl IntoIterator<Item = (impl ToString, Vec<(f64, f64)>)>,
    ) -> Self {
        let curves = curves.into_iter().map(|(name, points)| (name.to_string(), points)).collect();
        Self { title: title.into(), x, y, marks: Marks::Curves(curves) }
    }

    fn draw(&self, canvas: &mut Canvas) {
        canvas.text(&self.title, PLOT / 2.0, -20.0, 0.5);
        canvas.text(&self.x.label, PLOT / 2.0, PLOT + 26.0, 0.5);
        canvas.upright_text(&self.y.label, 6.0 - LEFT, PLOT / 2.0);
        canvas.fill(0.0, 0.0, PLOT, PLOT, EMPTY);
        for tick in self.x.ticks() {
            let x = self.place((tick, 0.0)).0.round().min(PLOT - 1.0);
            canvas.fill(x, 0.0, 1.0, PLOT + 5.0, RULE);
            canvas.text(&number(tick), x, PLOT + 9.0, 0.5);
        }
        for tick in self.y.ticks() {
            let y = self.place((0.0, tick)).1.round().min(PLOT - 1.0);
            canvas.fill(-5.0, y, PLOT + 5.0, 1.0, RULE);
            canvas.text(&number(tick), -8.0, y - GLYPH / 2.0, 1.0);
        }
        match &self.marks {
            Marks::Heat(cells) => draw_heat(canvas, cells),
            Marks::Curves(curves) => self.draw_curves(canvas, curves),
        }
    }

    fn draw_curves(&self, canvas: &mut Canvas, curves: &[(String, Vec<(f64, f64)>)]) {
        for ((_, points), &colour) in curves.iter().zip(LINES.iter().cycle()) {
            let finite = points.iter().filter(|(x, y)| x.is_finite() && y.is_finite());
            canvas.line(finite.map(|&point| self.place(point)), colour);
        }
        // The key goes in whichever right-hand corner the curves leave free.
        let ends = curves.iter().filter_map(|(_, points)| points.last());
        let ends_high = ends.map(|&(_, y)| self.y.share(y) - 0.5).sum::<f64>() > 0.0;
        let top = if ends_high { PLOT - 4.0 - 12.0 * curves.len() as f32 } else { 8.0 };
        for (row, ((name, _), &colour)) in curves.iter().zip(LINES.iter().cycle()).enumerate() {
            let y = top + 12.0 * row as f32;
            canvas.fill(PLOT - 22.0, y + 2.0, 16.0, 3.0, colour);
            canvas.text(name, PLOT - 26.0, y, 1.0);
        }
    }

    fn place(&self, (x, y): (f64, f64)) -> (f32, f32) {
        (self.x.share(x) as f32 * PLOT, (1.0 - self.y.share(y) as f32) * PLOT)
    }
}

/// Writes panels as one picture, `columns` to a row.
pub(super) fn save(path: &Path, columns: usize, panels: &[Panel]) -> Result<(), Error> {
    let failed = |cause: &dyn ToString| Error::input(cause.to_string()).in_file(path);
    let pixels = draw(columns, panels).ok_or_else(|| failed(&"there is nothing to plot"))?;
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header().map_err(|cause| failed(&cause))?;
    writer.write_image_data(pixels.data()).and_then(|()| writer.finish()).map_err(|cause| failed(&cause))?;
    write_atomically(path, &bytes)
}

fn draw(columns: usize, panels: &[Panel]) -> Option<Pixmap> {
    let columns = columns.min(panels.len()).max(1);
    let rows = panels.len().div_ceil(columns);
    let mut pixels = Pixmap::new(columns as u32 * PANEL_WIDTH as u32, rows as u32 * PANEL_HEIGHT as u32)?;
    pixels.fill(Color::WHITE);
    for (index, panel) in panels.iter().enumerate() {
        let (x, y) = ((index % columns) as f32 * PANEL_WIDTH, (index / columns) as f32 * PANEL_HEIGHT);
        panel.draw(&mut Canvas { pixels: &mut pixels, origin: (x + LEFT, y + TOP) });
    }
    Some(pixels)
}

fn draw_heat(canvas: &mut Canvas, cells: &Grid<Option<f64>>) {
    let values = || cells.iter().filter_map(|(pos, value)| Some((pos, value.filter(|value| value.is_finite())?)));
    let Some(low) = values().map(|(_, value)| value).reduce(f64::min) else { return };
    let high = values().map(|(_, value)| value).fold(low, f64::max);
    let scale = Axis::new("", low.ln(), high.ln());
    let edge = |index: usize, count: usize| (index as f32 / count as f32 * PLOT).round();
    for (Pos { x, y }, value) in values() {
        let (left, right) = (edge(x, cells.width()), edge(x + 1, cells.width()));
        let (bottom, top) = (edge(y, cells.height()), edge(y + 1, cells.height()));
        canvas.fill(left, PLOT - top, right - left, top - bottom, heat(scale.share(value.ln())));
    }
    for row in 0..PLOT as u16 {
        canvas.fill(PLOT + 8.0, f32::from(row), 10.0, 1.0, heat(1.0 - f64::from(row) / f64::from(PLOT)));
    }
    canvas.text(&number(high), PLOT + 22.0, 0.0, 0.0);
    canvas.text(&number(low), PLOT + 22.0, PLOT - GLYPH, 0.0);
}

fn heat(share: f64) -> Rgb {
    let along = share * (HEAT.len() - 1) as f64;
    let stop = (along as usize).min(HEAT.len() - 2);
    std::array::from_fn(|channel| {
        let (from, to) = (f64::from(HEAT[stop][channel]), f64::from(HEAT[stop + 1][channel]));
        (from + (to - from) * (along - stop as f64)) as u8
    })
}

/// A number in about five characters.
fn number(value: f64) -> String {
    let (value, unit) = match value.abs() {
        1e6.. => (value / 1e6, "M"),
        1e4.. => (value / 1e3, "k"),
        _ => (value, ""),
    };
    let scale = match value.abs() {
        100.0.. => 1.0,
        1.0.. => 100.0,
        _ => 1000.0,
    };
    // Adding zero turns -0 into 0.
    format!("{}{unit}", (value * scale).round() / scale + 0.0)
}

/// A picture, with the top left corner of one panel's data as its origin.
struct Canvas<'a> {
    pixels: &'a mut Pixmap,
    origin: (f32, f32),
}

impl Canvas<'_> {
    fn fill(&mut self, x: f32, y: f32, width: f32, height: f32, colour: Rgb) {
        if let Some(rect) = Rect::from_xywh((self.origin.0 + x).round(), (self.origin.1 + y).round(), width, height) {
            self.pixels.fill_rect(rect, &paint(colour, false), Transform::identity(), None);
        }
    }

    fn line(&mut self, mut points: impl Iterator<Item = (f32, f32)>, colour: Rgb) {
        let mut path = PathBuilder::new();
        if let Some((x, y)) = points.next() {
            path.move_to(x, y);
        }
        points.for_each(|(x, y)| path.line_to(x, y));
        if let Some(path) = path.finish() {
            let shift = Transform::from_translate(self.origin.0, self.origin.1);
            self.pixels.stroke_path(
                &path,
                &paint(colour, true),
                &Stroke { width: 2.0, ..Stroke::default() },
                shift,
                None,
            );
        }
    }

    /// `anchor` is the share of the text that lies left of `x`.
    fn text(&mut self, text: &str, x: f32, y: f32, anchor: f32) {
        let left = x - anchor * GLYPH * text.chars().count() as f32;
        dots(text).for_each(|(along, down)| self.fill(left + along, y + down, 1.0, 1.0, INK));
    }

    /// Text that reads upwards, centred on `y`.
    fn upright_text(&mut self, text: &str, x: f32, y: f32) {
        let bottom = y + GLYPH * text.chars().count() as f32 / 2.0;
        dots(text).for_each(|(along, down)| self.fill(x + down, bottom - along, 1.0, 1.0, INK));
    }
}

fn dots(text: &str) -> impl Iterator<Item = (f32, f32)> + '_ {
    text.chars().enumerate().flat_map(|(index, letter)| {
        let glyph = u64::from_le_bytes(BASIC_FONTS.get(letter).unwrap_or_default());
        (0..64)
            .filter(move |bit| glyph >> bit & 1 == 1)
            .map(move |bit| ((index * 8 + bit % 8) as f32, (bit / 8) as f32))
    })
}

fn paint([red, green, blue]: Rgb, anti_alias: bool) -> Paint<'static> {
    let mut paint = Paint { anti_alias, ..Paint::default() };
    paint.set_color_rgba8(red, green, blue, 255);
    paint
}

#[cfg(test)]
mod tests {
    use super::*;

    fn colour_at(panel: Panel, x: f32, y: f32) -> Rgb {
        let pixel = draw(1, &[panel]).unwrap().pixel((LEFT + x * PLOT) as u32, (TOP + y * PLOT) as u32).unwrap();
        [pixel.red(), pixel.green(), pixel.blue()]
    }

    #[test]
    fn marks_lie_where_their_axes_say() {
        let axis = || Axis::new("share", 0.0, 1.0);
        let density = || Panel::density("", axis(), axis(), 2, [(0.1, 0.1), (0.9, 1.0), (0.8, 0.7)]);
        assert_eq!(colour_at(density(), 0.25, 0.75), HEAT[0]);
        assert_eq!(colour_at(density(), 0.75, 0.25), HEAT[4]);
        assert_eq!(colour_at(density(), 0.25, 0.25), EMPTY);
        let curves = Panel::curves("", axis(), axis(), [("flat", vec![(0.0, 0.75), (0.5, f64::NAN), (1.0, 0.75)])]);
        assert_eq!(colour_at(curves, 0.3, 0.25), LINES[0]);
    }

    #[test]
    fn ticks_are_round() {
        let labels = |low, high| Axis::new("", low, high).ticks().map(number).collect::<Vec<_>>().join(" ");
        assert_eq!(labels(0.0, 1.0), "0 0.2 0.4 0.6 0.8 1");
        assert_eq!(labels(-3.0, 1e6), "0 200k 400k 600k 800k 1M");
    }
}
