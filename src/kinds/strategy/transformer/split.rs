//! The maps that a model learns from, and those held back to judge it.

use super::recipe::Recipe;
use crate::{
    kinds::strategy::{Dataset, Method, Strategy, sketch::Sketch},
    level::{Error, Example, Kind, Model, Rng, Status, Training},
};

pub(super) const MAX_MAPS: usize = 20_000_000;

/// 80%, 15% and 5% of the maps, shuffled.
pub(super) struct Split {
    pub training: Vec<Sketch>,
    pub validation: Vec<Sketch>,
    pub test: Vec<Sketch>,
}

impl Split {
    /// From the examples or, with none, from a search.
    pub fn of(training: &Training<Strategy>, recipe: &Recipe, report: &mut dyn FnMut(Status)) -> Result<Self, Error> {
        let maps = match training.examples.len() {
            0 if !training.rules.are_classic() => {
                return Err(Error::setting("rules", "maps are evolved for the default rules only; give examples"));
            }
            0 => Dataset::evolve_reporting(method(&recipe.source)?, recipe.maps, training.seed, report).sketches,
            1 => return Err(Error::setting("examples", "two maps or more are needed, since some are held back")),
            _ => training.examples.iter().map(|example| sketch(example, training)).collect::<Result<_, _>>()?,
        };
        Ok(Self::new(maps, training.seed))
    }

    fn new(mut maps: Vec<Sketch>, seed: u64) -> Self {
        Rng::new(seed).shuffle(&mut maps);
        let count = maps.len();
        let test = maps.split_off(count - count / 20);
        let validation = maps.split_off(maps.len() - (count * 3).div_ceil(20));
        Self { training: maps, validation, test }
    }
}

/// The maps that a model was trained on, evolved again from its record.
pub(crate) fn training_set(model: &Model) -> Result<Vec<Sketch>, Error> {
    let note = |name: &str| model.record().get(name).map(String::as_str).unwrap_or_default();
    match (method(note("source")), note("maps").parse(), note("seed").parse()) {
        (Ok(method), Ok(maps @ 2..=MAX_MAPS), Ok(seed)) => {
            Ok(Split::new(Dataset::evolve(method, maps, seed).sketches, seed).training)
        }
        _ => Err(model.fault("its record names no search that evolved its maps")),
    }
}

pub(super) fn method(name: &str) -> Result<Method, Error> {
    name.parse().map_err(|_| Error::setting("source", format!("`{name}` is not one of: fi-cpa, fins, fi-random")))
}

fn sketch(Example { name, level, .. }: &Example<Strategy>, training: &Training<Strategy>) -> Result<Sketch, Error> {
    Strategy::check(level, &training.rules).map_err(|flaw| Error::from(flaw).in_file(name))?;
    let cause = || format!("the Transformer learns 8x8 maps, and this is {}", level.size());
    Sketch::from_grid(level).ok_or_else(|| Error::input(cause()).in_file(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn maps_are_split_80_15_5_with_none_shared_or_lost() {
        let maps = |count| (0..count).map(|walls| Sketch { walls, resources: 0, bases: 0 }).collect::<Vec<_>>();
        let Split { training, validation, test } = Split::new(maps(200), 1);
        assert_eq!([training.len(), validation.len(), test.len()], [160, 30, 10]);
        assert_ne!(training, maps(160));
        let mut all = [training, validation, test].concat();
        all.sort();
        assert_eq!(all, maps(200));
        let least = Split::new(maps(2), 1);
        assert_eq!([least.training.len(), least.validation.len()], [1, 1]);
    }
}
