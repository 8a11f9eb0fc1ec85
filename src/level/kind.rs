use super::{Error, Flaw, Generator, Grid, Legend, Request};
use serde::{Serialize, de::DeserializeOwned};
use std::{borrow::Cow, fmt::Debug};

/// Plain data that can be copied, compared, stored and sent between threads.
pub trait Data: Clone + Debug + PartialEq + Serialize + DeserializeOwned + Send + Sync + 'static {}

impl<T: Clone + Debug + PartialEq + Serialize + DeserializeOwned + Send + Sync + 'static> Data for T {}

/// A replay under way. It is called until it gives `true`, as the proof holds, or a flaw.
pub type SteppedReplay = Box<dyn FnMut() -> Result<bool, Flaw> + Send>;

/// A family of levels, with its check, measures and generators. Implement it on a unit struct to
/// add your own.
pub trait Kind: Clone + Debug + Send + Sync + 'static {
    /// Its name in files and on the command line.
    const NAME: &'static str;
    /// The names of its generators. A request that names none gets [`Kind::default_generator`].
    const GENERATORS: &'static [&'static str];
    /// The names that [`Kind::rules_named`] knows.
    const RULES: &'static [&'static str] = &["default"];

    /// A level, playable or not.
    type Level: Data;
    /// What tiles mean and how a player moves.
    type Rules: Data + Default;
    /// Settings of a request that only this kind has.
    type Options: Data + Default;
    /// Evidence that a level can be finished, which [`Kind::replay`] can follow.
    type Proof: Data;
    /// The numbers that describe a level.
    type Measure: Measure;

    /// Decides whether a level is playable.
    fn check(level: &Self::Level, rules: &Self::Rules) -> Result<Self::Proof, Flaw>;

    /// Follows a proof without searching, and fails unless it shows all that [`Kind::check`] asks.
    fn replay(level: &Self::Level, rules: &Self::Rules, proof: &Self::Proof) -> Result<(), Flaw>;

    /// Measures a level, playable or not. The result is always finite.
    fn measure(level: &Self::Level, rules: &Self::Rules, measure: Self::Measure) -> f64;

    /// Starts the generator called `name`, one of [`Kind::GENERATORS`], or names the setting that
    /// it can never meet. The rules, and the tiles of pins, have been validated.
    fn generator(name: &str, request: &Request<Self>) -> Result<Box<dyn Generator<Self>>, Error>;

    /// The generator that suits a request which names none.
    fn default_generator(_request: &Request<Self>) -> &'static str {
        Self::GENERATORS.first().copied().unwrap_or_default()
    }

    /// Every measure of a level. Override it where they share work.
    fn measures(level: &Self::Level, rules: &Self::Rules) -> Vec<(Self::Measure, f64)> {
        Self::Measure::ALL.iter().map(|&measure| (measure, Self::measure(level, rules, measure))).collect()
    }

    /// Measures a level whose proof is at hand. Override it where that saves a search.
    fn measure_proved(level: &Self::Level, rules: &Self::Rules, _proof: &Self::Proof, measure: Self::Measure) -> f64 {
        Self::measure(level, rules, measure)
    }

    /// [`Kind::replay`] in bounded steps, which a generator's proofs then go through. Override it where a whole
    /// replay could hold up a frame.
    fn replay_in_steps(_level: &Self::Level, _rules: &Self::Rules, _proof: &Self::Proof) -> Option<SteppedReplay> {
        None
    }

    /// Named parts of the verdict, such as `stable`, that `levelforge check` reports.
    fn verdicts(_level: &Self::Level, _rules: &Self::Rules) -> Vec<(&'static str, bool)> {
        Vec::new()
    }

    /// A built-in rule set.
    fn rules_named(name: &str) -> Option<Self::Rules> {
        (name == "default").then(Self::Rules::default)
    }

    /// Refuses rules that make no sense.
    fn validate_rules(rules: &Self::Rules) -> Result<(), Error> {
        Self::legend(rules).validate()
    }

    /// The tiles of a kind whose levels are grids.
    fn legend(_rules: &Self::Rules) -> Legend {
        Legend::default()
    }

    /// The level as tiles, for a kind whose levels are grids. Pins, text files, pictures and
    /// spawning all work from this.
    fn to_grid(_level: &Self::Level) -> Option<Cow<'_, Grid>> {
        None
    }

    /// The level that some tiles stand for. They are all in the legend.
    fn from_grid(_grid: Grid, _rules: &Self::Rules) -> Result<Self::Level, Error> {
        Err(Error::input(format!("{} levels are not grids of tiles", Self::NAME)))
    }
}

/// A named number that describes a level: an axis of a search, or the target of a request.
pub trait Measure: Copy + Debug + PartialEq + Send + Sync + 'static {
    /// Every measure of the kind.
    const ALL: &'static [Self];

    /// Its name in files and on the command line.
    fn name(self) -> &'static str;

    /// How far a level may be from a target, unless the request says otherwise.
    fn tolerance(self) -> f64;

    /// The least and greatest values that it can have. Targets outside them fail at once.
    fn range(self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    /// The measure with a name, in any case and with `-` for `_`.
    fn named(name: &str) -> Result<Self, Error> {
        let plain = name.trim().replace('-', "_");
        let found = Self::ALL.iter().find(|measure| measure.name().eq_ignore_ascii_case(&plain));
        found.copied().ok_or_else(|| Error::unknown("target", name, Self::ALL.iter().map(|measure| measure.name())))
    }
}

/// Declares a kind's `Measure` enum from lines of `Variant = ("name", low, high, tolerance)`.
macro_rules! measures {
    ($($(#[$doc:meta])* $variant:ident = ($name:literal, $low:expr, $high:expr, $tolerance:expr)),+ $(,)?) => {
        /// The numbers that describe a level of this kind.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
        #[non_exhaustive]
        pub enum Measure {
            $($(#[$doc])* #[serde(rename = $name)] $variant),+
        }

        impl $crate::level::Measure for Measure {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }

            fn tolerance(self) -> f64 {
                match self { $(Self::$variant => $tolerance),+ }
            }

            fn range(self) -> (f64, f64) {
                match self { $(Self::$variant => ($low, $high)),+ }
            }
        }
    };
}
pub(crate) use measures;
