//! The generators `dungeon` and `room`.

mod design;
mod furnish;
mod layout;
mod plan;
mod single;
mod styles;
mod whole;

use super::{Dungeon, Measure};
use crate::level::{Error, Generator, Measure as _, Request, Target};

/// The work after which a generator gives up, in tiles of the rooms that it has rated.
const BUDGET: usize = 30_000_000;

pub fn start(name: &str, request: &Request<Dungeon>) -> Result<Box<dyn Generator<Dungeon>>, Error> {
    if request.model.is_some() {
        return Err(Error::setting("model", "dungeons are found by search, and use no model"));
    }
    refuse_fixed_targets(request)?;
    match name {
        "dungeon" => Ok(Box::new(whole::Whole::new(request)?)),
        "room" => Ok(Box::new(single::Single::new(request)?)),
        _ => Err(Error::unknown("generator", name, ["dungeon", "room"])),
    }
}

fn refuse_fixed_targets(request: &Request<Dungeon>) -> Result<(), Error> {
    if request.rules.target.is_none() {
        let why = "a room is compared with itself unless the rules hold a `target` room";
        require(request, Measure::Similarity, 1.0, 1.0, why)?;
        let own = f64::from(!request.rules.edd);
        require(request, Measure::InnerSimilarity, own, own, why)?;
    }
    if !request.rules.edd {
        require(request, Measure::Leniency, 0.0, 1.0, "only the `edd` rules let it leave that range")?;
    }
    Ok(())
}

/// Refuses a target that no value from `low` to `high` meets.
fn require(request: &Request<Dungeon>, measure: Measure, low: f64, high: f64, why: &str) -> Result<(), Error> {
    match request.target_on(measure) {
        Some(target) if target.miss(target.value.max(low).min(high)) > 0.0 => {
            let range = if low == high { format!("always {low}") } else { format!("from {low} to {high}") };
            Err(Error::setting(measure.name(), format!("{} was asked for, but it is {range}: {why}", target.value)))
        }
        _ => Ok(()),
    }
}

/// The whole number from `low` to `high` that is nearest to a target, if there is a target.
fn count(
    request: &Request<Dungeon>,
    measure: Measure,
    [low, high]: [usize; 2],
    why: &str,
) -> Result<Option<usize>, Error> {
    require(request, measure, low as f64, high as f64, why)?;
    let Some(target) = request.target_on(measure) else { return Ok(None) };
    let nearest = (target.value.round() as usize).max(low).min(high);
    if target.miss(nearest as f64) > 0.0 {
        return Err(Error::setting(measure.name(), format!("{} is not a whole number", target.value)));
    }
    Ok(Some(nearest))
}

fn exactly(measure: Measure, count: usize) -> Target<Measure> {
    Target { measure, value: count as f64, tolerance: 0.0 }
}
