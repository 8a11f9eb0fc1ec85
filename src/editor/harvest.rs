//! Follows a search's archive as it fills, and sorts its elites by any two measures.

use super::subject::{Recipe, Run, Sample, Subject};
use crate::level::{Error, Grid, Pos, Size};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The search gets on by this share of its budget between looks at its archive.
const STRIDE: f32 = 0.04;

pub struct Harvest {
    run: Option<Box<dyn Run>>,
    adopt: fn(Grid) -> Result<Sample, Error>,
    /// Every elite seen, with its sample if it is playable.
    known: FxHashMap<Grid, Option<Arc<Sample>>>,
    /// The elites of the last look that have yet to be gathered.
    pending: Vec<Grid>,
    gathered: Vec<Arc<Sample>>,
    /// The playable elites at the last look, until they are taken.
    pub crop: Option<Vec<Arc<Sample>>>,
    /// The share of the search's budget that was spent at the last look.
    pub progress: f32,
}

impl Harvest {
    pub fn start(subject: &Subject, recipe: &Recipe) -> Result<Self, Error> {
        let (known, pending, gathered) = Default::default();
        Ok(Self {
            run: Some((subject.start)(recipe)?),
            adopt: subject.adopt,
            known,
            pending,
            gathered,
            crop: None,
            progress: 0.0,
        })
    }

    pub fn is_done(&self) -> bool {
        self.run.is_none() && self.pending.is_empty()
    }

    /// Checks one elite or steps the search, and says whether there is more to do.
    pub fn step(&mut self) -> bool {
        if let Some(grid) = self.pending.pop() {
            let sample =
                self.known.entry(grid).or_insert_with_key(|grid| (self.adopt)(grid.clone()).ok().map(Arc::new));
            self.gathered.extend(sample.clone().filter(|sample| !self.gathered.contains(sample)));
            if self.pending.is_empty() {
                self.crop = Some(std::mem::take(&mut self.gathered));
            }
        } else if let Some(run) = &mut self.run {
            // The archive is of use even if the search ends without a level.
            let has_ended = !matches!(run.advance(), Ok(None));
            if has_ended || run.fraction() >= self.progress + STRIDE {
                (self.pending, self.progress) = (run.elites(), run.fraction());
            }
            self.run.take_if(|_| has_ended);
        }
        !self.is_done()
    }
}

/// The least and greatest value of a measure among some levels.
pub fn span(samples: &[Arc<Sample>], gauge: usize) -> (f64, f64) {
    let values = samples.iter().map(|sample| sample.measures[gauge]);
    (values.clone().reduce(f64::min).unwrap_or(0.0), values.reduce(f64::max).unwrap_or(0.0))
}

/// Spreads levels over the span of two measures. Each cell gets the one nearest to its middle.
pub fn arrange(samples: &[Arc<Sample>], gauges: [usize; 2], size: Size) -> Grid<Option<Arc<Sample>>> {
    let spans = gauges.map(|gauge| span(samples, gauge));
    let mut cells: Grid<Option<(f64, &Arc<Sample>)>> = Grid::filled(size, None);
    for sample in samples {
        let [(x, off_x), (y, off_y)] = [(0, size.width), (1, size.height)].map(|(axis, cells)| {
            let (low, high) = spans[axis];
            let place = (sample.measures[gauges[axis]] - low) / (high - low).max(f64::MIN_POSITIVE) * cells as f64;
            let cell = (place as usize).min(cells - 1);
            (cell, place - cell as f64 - 0.5)
        });
        let (cell, offset) = (&mut cells[Pos::new(x, y)], off_x.hypot(off_y));
        if cell.is_none_or(|(nearest, _)| offset < nearest) {
            *cell = Some((offset, sample));
        }
    }
    cells.map(|cell| cell.map(|(_, sample)| sample.clone()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinds::{platformer::Platformer, strategy::Strategy};

    #[test]
    fn both_archives_fill_and_are_sorted_along_their_axes() {
        for (subject, generator) in
            [(Subject::of::<Strategy>(), "fi-cpa"), (Subject::of::<Platformer>(), "gram-elites")]
        {
            let recipe = Recipe { generator: Some(generator), survey: true, ..Recipe::default() };
            let mut harvest = Harvest::start(&subject, &recipe).unwrap();
            while harvest.crop.as_ref().is_none_or(|crop| crop.len() < 12) {
                assert!(harvest.step(), "{generator} ended with too few playable elites");
            }
            let cells = arrange(&harvest.crop.unwrap(), [1, 0], Size::new(4, 1));
            let values: Vec<f64> = cells.cells().iter().flatten().map(|sample| sample.measures[1]).collect();
            assert!(values.len() >= 2 && values.is_sorted_by(|a, b| a < b), "{generator}: {values:?}");
        }
    }
}
