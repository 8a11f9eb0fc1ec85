//! The three searches of Sfikas, Liapis and Yannakakis (2025).

use super::{Measure, brush::Brush, measure::FEATURES, sketch::Sketch, survey::Survey};
use crate::{
    level::{ArchiveView, Error, Grid, Measure as _, Rng, Size},
    search::{
        self, Admission, MapElites, Parents, Score,
        novelty::{self, NoveltySearch},
    },
};
use std::{borrow::Cow, fmt, str::FromStr};

const BINS: usize = 65;
/// One map for each bin of FI-CPA's 17 archives.
pub(super) const POPULATION: usize = (FEATURES + 1) * BINS;
/// FI-CPA's children from one state of the archives. The paper's is 1; this few hardly differ.
const BATCH: usize = 16;

/// A search for varied maps. Each keeps infeasible maps too, as stepping stones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Cross-pollination of axis-aligned archives, one for each measure: the widest range.
    FiCpa,
    /// Novelty search over all 16 measures.
    Fins,
    /// Feasible parents drawn at random: the baseline.
    FiRandom,
}

impl Method {
    pub(crate) const ALL: [Self; 3] = [Self::FiCpa, Self::Fins, Self::FiRandom];

    fn name(self) -> &'static str {
        match self {
            Self::FiCpa => "fi-cpa",
            Self::Fins => "fins",
            Self::FiRandom => "fi-random",
        }
    }
}

/// Its name as a generator.
impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|method| method.name() == name);
        found.ok_or_else(|| Error::unknown("generator", name, Self::ALL.map(Self::name)))
    }
}

/// The maps that a search moves among.
pub(super) trait Space: Send + Sync + 'static {
    type Map: Clone + Send + Sync;

    fn create(&self, rng: &mut Rng) -> Self::Map;
    fn mutate(&self, parent: &Self::Map, rng: &mut Rng) -> Self::Map;
    fn survey(map: &Self::Map) -> Survey<'_>;
    fn grid(map: &Self::Map) -> Cow<'_, Grid>;
}

/// The paper's maps and mutation.
pub(super) struct Classic;

impl Space for Classic {
    type Map = Sketch;

    fn create(&self, rng: &mut Rng) -> Sketch {
        Sketch::random(rng)
    }

    fn mutate(&self, parent: &Sketch, rng: &mut Rng) -> Sketch {
        parent.mutated(rng)
    }

    fn survey(map: &Sketch) -> Survey<'_> {
        Survey::of_sketch(*map)
    }

    fn grid(map: &Sketch) -> Cow<'_, Grid> {
        Cow::Owned(map.to_grid())
    }
}

impl Space for Brush {
    type Map = Grid;

    fn create(&self, rng: &mut Rng) -> Grid {
        Brush::create(self, rng)
    }

    fn mutate(&self, parent: &Grid, rng: &mut Rng) -> Grid {
        Brush::mutate(self, parent, false, rng)
    }

    fn survey(map: &Grid) -> Survey<'_> {
        Survey::of(map)
    }

    fn grid(map: &Grid) -> Cow<'_, Grid> {
        Cow::Borrowed(map)
    }
}

/// A space as the problem of either search.
struct Maps<S>(S);

impl<S: Space> search::Problem for Maps<S> {
    type Solution = S::Map;

    fn create(&self, rng: &mut Rng) -> S::Map {
        self.0.create(rng)
    }

    fn breed(&self, parents: &Parents<'_, S::Map>, rng: &mut Rng, children: &mut Vec<S::Map>) {
        children.push(self.0.mutate(parents.pick(rng), rng));
    }

    /// A feasible map is measured on one feature only, drawn at random.
    fn score(&self, map: &S::Map, rng: &mut Rng) -> Score {
        let bin = |value: f64| ((value * BINS as f64) as usize).min(BINS - 1);
        let survey = S::survey(map);
        let connection = survey.connection();
        if connection < 1.0 {
            return Score::infeasible(bin(connection), connection);
        }
        let feature = rng.below(FEATURES);
        let value = survey.measure(Measure::ALL[feature]);
        Score::feasible(feature * BINS + bin(value), value)
    }
}

impl<S: Space> novelty::Problem<FEATURES> for Maps<S> {
    type Solution = S::Map;

    fn create(&self, rng: &mut Rng) -> S::Map {
        self.0.create(rng)
    }

    fn mutate(&self, parent: &S::Map, rng: &mut Rng) -> S::Map {
        self.0.mutate(parent, rng)
    }

    fn feasibility(&self, map: &S::Map) -> f64 {
        S::survey(map).connection()
    }

    fn behaviour(&self, map: &S::Map) -> [f32; FEATURES] {
        S::survey(map).features().map(|value| value as f32)
    }
}

/// A search under way.
pub(super) struct Evolution<S: Space>(Engine<S>);

enum Engine<S: Space> {
    Archives(MapElites<Maps<S>>),
    Populations(NoveltySearch<Maps<S>, FEATURES>),
}

impl<S: Space> Evolution<S> {
    /// `population` maps are made from nothing first. No step makes more than `pace`.
    pub fn new(method: Method, space: S, population: usize, pace: usize, seed: u64) -> Self {
        if method == Method::FiCpa {
            let settings = search::Settings {
                infeasible_cells: BINS,
                admission: Admission::Newest,
                initial: population,
                batch: BATCH.min(pace),
                job: BATCH,
                ..search::Settings::new(FEATURES * BINS)
            };
            return Self(Engine::Archives(MapElites::new(Maps(space), settings, seed)));
        }
        let neighbours = if method == Method::Fins { 20 } else { 0 };
        let settings = novelty::Settings { population, neighbours, memory: 3000, remembered: 5 };
        Self(Engine::Populations(NoveltySearch::new(Maps(space), settings, seed)))
    }

    /// Makes a few maps or none, and shows each to `record` with whether it is feasible.
    #[inline]
    pub fn step(&mut self, mut record: impl FnMut(&S::Map, bool)) {
        match &mut self.0 {
            Engine::Archives(search) => {
                search.step().iter().for_each(|made| record(&made.solution, made.score.feasible))
            }
            Engine::Populations(search) => search.step(record),
        }
    }

    /// FI-CPA's archives, a row for each feature and then the infeasible one.
    pub fn archive(&self) -> Option<ArchiveView<Grid>> {
        let Engine::Archives(search) = &self.0 else { return None };
        let archives = search.archives();
        let cells = Grid::from_fn(Size::new(BINS, FEATURES + 1), |pos| {
            let elites = match pos.y {
                FEATURES => archives.infeasible.cell(pos.x),
                feature => archives.feasible.cell(feature * BINS + pos.x),
            };
            elites.first().map(|elite| (S::grid(&elite.solution).into_owned(), elite.fitness))
        });
        Some(ArchiveView::new("value from 0 to 1", "16 measures, then infeasible maps", cells))
    }
}
