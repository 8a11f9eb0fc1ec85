//! Learning a generator from example rooms.

mod bootstrap;
mod discriminator;
mod grown;
mod growth;
mod recipe;

use super::{Architecture, Blueprint, Job, LATENT, SIDES, VERSION};
use crate::{
    kinds::zelda::{
        Zelda,
        brief::Crowd,
        rules::{Palette, Role},
    },
    level::{Device, Error, Example, Grid, Kind, Model, Rng, Status, Trainable, Training},
    neural::Runner,
};
use recipe::{Method, Recipe};
use std::{collections::BTreeMap, sync::Arc};

macro_rules! own_rooms {
    ($($name:literal),+) => { [$(($name, include_str!(concat!("../../../../../assets/levels/zelda/", $name, ".txt")))),+] };
}

const OWN_ROOMS: [(&str, &str); 8] =
    own_rooms!("barracks", "cellar", "cloister", "crossroads", "gatehouse", "switchback", "three_halls", "vault");
/// Rooms in one adversarial step.
const BATCH: usize = 32;

impl Trainable for Zelda {
    fn train(training: &Training<Self>, report: &mut dyn FnMut(Status)) -> Result<Model, Error> {
        let rooms = examples(training)?;
        let recipe = Recipe::of(training, rooms[0].size())?;
        let blueprint = describe(&rooms, &Palette::of(&training.rules), &recipe);
        let mut record = recipe.record();
        record.extend([("examples".into(), rooms.len().to_string()), ("seed".into(), training.seed.to_string())]);
        let lesson = Lesson { training, recipe, blueprint, rooms };
        let weights = match lesson.recipe.method {
            Method::Grown => grown::train(&lesson, &mut record, report)?,
            _ => bootstrap::train(&lesson, &mut record, report)?,
        };
        Model::new(Self::NAME, &lesson.blueprint, record, weights, true)
    }
}

type Record = BTreeMap<String, String>;

/// What every method of training starts from.
struct Lesson<'a> {
    training: &'a Training<Zelda>,
    recipe: Recipe,
    blueprint: Blueprint,
    rooms: Vec<Grid>,
}

/// The rooms to learn from, all playable and of one size, with any openings walled up.
pub(crate) fn examples(training: &Training<Zelda>) -> Result<Vec<Grid>, Error> {
    Zelda::validate_rules(&training.rules)?;
    let own: Result<Vec<_>, Error> =
        OWN_ROOMS.iter().map(|&(name, text)| Ok(Example::new(name, text.parse()?))).collect();
    let examples = if training.examples.is_empty() { &own? } else { &training.examples };
    let sizes = || examples.iter().map(|example| example.level.size());
    let usual = sizes().rev().max_by_key(|&size| sizes().filter(|&other| other == size).count()).unwrap_or_default();
    for Example { name, level, .. } in examples {
        let size = level.size();
        if !SIDES.contains(&size.width) || !SIDES.contains(&size.height) {
            let cause =
                format!("this room is {size}, but a model's sides run from {} to {}", SIDES.start(), SIDES.end());
            return Err(Error::input(cause).in_file(name));
        }
        if size != usual {
            return Err(
                Error::input(format!("this room is {size}, but most of the examples are {usual}")).in_file(name)
            );
        }
        Zelda::check(level, &training.rules).map_err(|flaw| Error::from(flaw).in_file(name))?;
    }
    let palette = Palette::of(&training.rules);
    let sealed =
        |&symbol: &char| if palette.role(symbol) == Role::Opening { palette.first(Role::Wall) } else { symbol };
    Ok(examples.iter().map(|example| example.level.map(sealed)).collect())
}

fn describe(rooms: &[Grid], palette: &Palette, recipe: &Recipe) -> Blueprint {
    let all = || rooms.iter().flat_map(Grid::cells).copied();
    let crowd = |role| {
        let counts =
            || rooms.iter().map(|room| room.cells().iter().filter(|&&symbol| palette.role(symbol) == role).count());
        let mut tiles: Vec<char> = all().filter(|&symbol| palette.role(symbol) == role).collect();
        tiles.sort_unstable();
        let usual = tiles.len() as f64 / rooms.len() as f64;
        let tiles = tiles.iter().step_by(tiles.len() / 256 + 1).copied().collect();
        Crowd { tiles, fewest: counts().min().unwrap_or(0), usual, most: counts().max().unwrap_or(0) }
    };
    // Repairs use the first floor and wall of the legend, so a model knows those in any case.
    let mut symbols = vec![palette.first(Role::Floor), palette.first(Role::Wall)];
    for symbol in all() {
        if !symbols.contains(&symbol) {
            symbols.push(symbol);
        }
    }
    let size = rooms[0].size();
    let border = Grid::from_fn(size, |pos| if size.on_border(pos) { rooms[0][pos] } else { symbols[1] });
    Blueprint {
        version: VERSION,
        size,
        tiles: symbols.into_iter().map(|symbol| (symbol, palette.role(symbol))).collect(),
        enemies: crowd(Role::Enemy),
        loot: crowd(Role::Loot),
        width: recipe.width,
        architecture: if recipe.method == Method::Grown {
            Architecture::Refining { border }
        } else {
            Architecture::Paper
        },
    }
}

fn normal(count: usize, rng: &mut Rng) -> Vec<f32> {
    (0..count).map(|_| rng.normal() as f32).collect()
}

/// Raw rooms from a model in bulk, for measuring it.
pub(crate) struct Sampler {
    runner: Arc<Runner<Blueprint>>,
    pulls: Arc<[f32]>,
    device: Device,
}

impl Sampler {
    pub fn new(model: &Model, device: &Device) -> Result<Self, Error> {
        let runner = Blueprint::load(model)?;
        Ok(Self { pulls: runner.network.pulls(|_| None), runner, device: device.clone() })
    }

    /// The room of each latent vector.
    pub fn rooms(&self, latents: &[Vec<f64>]) -> Result<Vec<Grid>, Error> {
        let blueprint = &self.runner.network;
        let job =
            Job { latents: latents.iter().flatten().map(|&value| value as f32).collect(), pulls: self.pulls.clone() };
        let outputs = self.runner.run(&self.device, &[&job])?;
        let pairs = outputs.chunks(blueprint.outputs()).zip(job.latents.chunks(LATENT));
        Ok(pairs.map(|(outputs, latent)| blueprint.decode(outputs, latent)).collect())
    }
}
