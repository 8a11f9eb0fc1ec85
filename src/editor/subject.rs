//! The kinds that the lab and the archive browser explore, with their types erased so that one set
//! of widgets serves them all.

use super::files;
use crate::{
    formats::{self, Picture, art, art::Painting},
    kinds::{dungeon, physics, platformer, strategy, zelda},
    level::{Error, Generation, Grid, Kind, Measure, Outcome, Proved, Request},
};
use std::{any::Any, path::Path, sync::Arc};

/// The share of a favourite's tiles that a suggestion should keep. All of them would be no suggestion.
const LIKENESS: f64 = 0.88;
/// Maps tried for a strategy archive, which is enough to fill most of it.
const SURVEY_EVALUATIONS: u64 = 200_000;

/// What the editor knows of a kind beyond [`Kind`].
pub trait Explorable: Kind {
    /// The generator that decodes a latent vector, and the length of that.
    const LATENT: Option<(&'static str, usize)> = None;
    /// The measures in which a suggestion follows a favourite. With none, it follows its tiles.
    const TRAITS: &'static [Self::Measure] = &[];
    /// Whether those are targets. If not, the nearest of several levels will do.
    const FIRM: bool = true;

    /// Puts what is left of a recipe into the kind's own options.
    fn configure(_options: &mut Self::Options, _recipe: &Recipe) {}
}

impl Explorable for strategy::Strategy {
    fn configure(options: &mut strategy::Options, recipe: &Recipe) {
        options.evaluations = (recipe.survey && recipe.like.is_none()).then_some(SURVEY_EVALUATIONS);
        // Fairness would pull suggestions away from a favourite that is not fair.
        options.fair = recipe.like.is_none();
    }
}

impl Explorable for zelda::Zelda {
    const LATENT: Option<(&'static str, usize)> = Some(("gan", 32));

    fn configure(options: &mut zelda::Options, recipe: &Recipe) {
        options.latent.clone_from(&recipe.latent);
    }
}

impl Explorable for dungeon::Dungeon {
    const TRAITS: &'static [dungeon::Measure] = &[dungeon::Measure::Rooms, dungeon::Measure::Loops];
}

impl Explorable for platformer::Platformer {
    const TRAITS: &'static [platformer::Measure] = &[platformer::Measure::Leniency, platformer::Measure::Density];
    // A favourite may be a bare segment, whose measures no level with a start and a flag can have.
    const FIRM: bool = false;

    fn configure(options: &mut platformer::Options, recipe: &Recipe) {
        options.segments = Some(if recipe.survey { 1 } else { 2 });
    }
}

impl Explorable for physics::Physics {
    const LATENT: Option<(&'static str, usize)> = Some(("vae", 16));
    const TRAITS: &'static [physics::Measure] = &[physics::Measure::Blocks, physics::Measure::Pigs];

    fn configure(options: &mut physics::Options, recipe: &Recipe) {
        options.latent.clone_from(&recipe.latent);
    }
}

/// A request for a level of any kind.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recipe {
    pub seed: u64,
    pub generator: Option<&'static str>,
    /// A measure's place in [`Subject::gauges`], and the value wanted.
    pub targets: Vec<(usize, f64)>,
    pub latent: Vec<f32>,
    /// A favourite to resemble.
    pub like: Option<Arc<Sample>>,
    /// Whether it is the search's archive that is wanted, rather than its result.
    pub survey: bool,
}

pub struct Gauge {
    pub name: &'static str,
    pub range: (f64, f64),
}

impl Gauge {
    pub fn all<K: Kind>() -> Vec<Self> {
        let gauge = |measure: &K::Measure| Self { name: measure.name(), range: measure.range() };
        K::Measure::ALL.iter().map(gauge).collect()
    }
}

pub struct Subject {
    pub name: &'static str,
    pub generators: &'static [&'static str],
    pub gauges: Vec<Gauge>,
    pub latent: Option<(&'static str, usize)>,
    pub start: fn(&Recipe) -> Result<Box<dyn Run>, Error>,
    /// Checks some tiles as a level.
    pub adopt: fn(Grid) -> Result<Sample, Error>,
}

impl Subject {
    pub fn of<K: Explorable>() -> Self {
        Self {
            name: K::NAME,
            generators: K::GENERATORS,
            gauges: Gauge::all::<K>(),
            latent: K::LATENT,
            start: |recipe| Ok(Box::new(Generation::start(request::<K>(recipe))?)),
            adopt: |grid| {
                let rules = K::Rules::default();
                Sample::of(Proved::<K>::check(K::from_grid(grid, &rules)?, rules)?)
            },
        }
    }

    pub fn all() -> [Self; 5] {
        [
            Self::of::<zelda::Zelda>(),
            Self::of::<strategy::Strategy>(),
            Self::of::<dungeon::Dungeon>(),
            Self::of::<platformer::Platformer>(),
            Self::of::<physics::Physics>(),
        ]
    }
}

fn request<K: Explorable>(recipe: &Recipe) -> Request<K> {
    let mut request = Request::<K>::seed(recipe.seed);
    request.generator = recipe.generator.map(str::to_owned);
    K::configure(&mut request.options, recipe);
    if let Some(favourite) = recipe.like.clone() {
        let measures = K::Measure::ALL.iter().copied().zip(favourite.measures.clone());
        let traits: Vec<_> = measures.filter(|(measure, _)| K::TRAITS.contains(measure)).collect();
        let rules = request.rules.clone();
        request = if traits.is_empty() {
            request.prefer(move |level| {
                -(K::to_grid(level).map_or(0.0, |grid| favourite.likeness(&grid)) - LIKENESS).abs()
            })
        } else if K::FIRM {
            traits
                .into_iter()
                .fold(request, |request, (of, value)| request.target_within(of, value, 2.0 * of.tolerance()))
        } else {
            request.prefer(move |level| {
                traits.iter().map(|&(of, value)| -(K::measure(level, &rules, of) - value).abs() / of.tolerance()).sum()
            })
        };
    }
    recipe.targets.iter().fold(request, |request, &(gauge, value)| request.target(K::Measure::ALL[gauge], value))
}

/// A [`Generation`] of any kind.
pub trait Run: Send {
    /// Gives the level once it is done.
    fn advance(&mut self) -> Result<Option<Sample>, Error>;
    fn fraction(&self) -> f32;
    /// The tiles of every elite in the search's archive.
    fn elites(&self) -> Vec<Grid>;
}

impl<K: Kind> Run for Generation<K> {
    fn advance(&mut self) -> Result<Option<Sample>, Error> {
        match self.step()? {
            Outcome::Done(level) => Sample::of(level).map(Some),
            Outcome::Working | Outcome::Waiting => Ok(None),
        }
    }

    fn fraction(&self) -> f32 {
        self.progress()
    }

    fn elites(&self) -> Vec<Grid> {
        let Some(archive) = self.archive() else { return Vec::new() };
        archive.cells.cells().iter().flatten().filter_map(|(level, _)| Some(K::to_grid(level)?.into_owned())).collect()
    }
}

pub enum Look {
    Tiles(Grid, Painting),
    Scene(Picture),
}

/// A proved level of any kind, ready to show.
pub struct Sample {
    pub kind: &'static str,
    pub look: Look,
    /// In the order of [`Subject::gauges`].
    pub measures: Vec<f64>,
    proved: Box<dyn Stored>,
}

trait Stored: Any + Send + Sync {
    fn save(&self, path: &Path) -> Result<(), Error>;
}

impl<K: Kind> Stored for Proved<K> {
    fn save(&self, path: &Path) -> Result<(), Error> {
        files::export(path, &formats::Document::<K>::from(self))
    }
}

impl Sample {
    fn of<K: Kind>(proved: Proved<K>) -> Result<Self, Error> {
        let look = match K::to_grid(proved.level()) {
            Some(grid) => {
                let painting = art::paint(K::NAME, &grid, &K::legend(proved.rules()));
                Look::Tiles(grid.into_owned(), painting)
            }
            None => Look::Scene(formats::picture::<K>(proved.level(), proved.rules())?),
        };
        let measures = K::Measure::ALL.iter().map(|&measure| proved.measure(measure)).collect();
        Ok(Self { kind: K::NAME, look, measures, proved: Box::new(proved) })
    }

    /// The level, if it is of kind `K`.
    pub fn level<K: Kind>(&self) -> Option<&K::Level> {
        (&*self.proved as &dyn Any).downcast_ref::<Proved<K>>().map(Proved::level)
    }

    pub fn save(&self, path: &Path) -> Result<(), Error> {
        self.proved.save(path)
    }

    /// The share of its tiles that `other` has too.
    pub fn likeness(&self, other: &Grid) -> f64 {
        let Look::Tiles(own, _) = &self.look else { return 0.0 };
        own.iter().filter(|&(pos, tile)| other.get(pos) == Some(tile)).count() as f64 / own.size().area().max(1) as f64
    }
}

/// A sample is equal only to itself.
impl PartialEq for Sample {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Sample({})", self.kind)
    }
}
