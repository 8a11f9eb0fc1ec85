//! The page's address as a link to the level being played, such as `?mode=delve&seed=120`.

use super::host;
use crate::demo::game::{Dice, Mode, Notice, Order, Phase, Screen, Source, Stage, sized};
use bevy::prelude::*;
use bevy_levelforge::{
    level::{Error, Measure},
    plugin::{DeviceChoice, Inference},
    prelude::*,
};
use std::fmt::Write;

const MODES: [(&str, Mode); 6] = [
    ("skirmish", Mode::Skirmish),
    ("key-and-door", Mode::KeyAndDoor),
    ("delve", Mode::Delve),
    ("runner", Mode::Runner),
    ("endless", Mode::Endless),
    ("slingshot", Mode::Slingshot),
];
/// The most characters of a bad value that a message repeats.
const QUOTED: usize = 40;

pub fn plugin(app: &mut App) {
    let alter = (alter::<Strategy>, alter::<Zelda>, alter::<Dungeon>, alter::<Platformer>, alter::<Physics>);
    let note = (note::<Strategy>, note::<Zelda>, note::<Dungeon>, note::<Platformer>, note::<Physics>);
    // Last, so that a request is altered before any work is done on it.
    app.init_resource::<Noted>().add_systems(Last, (alter, arrive, note, show).chain());
}

/// What the lab changed in the request of a mode and seed.
#[derive(Resource, Default, PartialEq)]
struct Changes {
    /// The request's own seed. The level's seed still sets the difficulty.
    variant: Option<u64>,
    generator: Option<String>,
    /// In place of the mode's own: the names of measures, each with a value and perhaps a tolerance.
    targets: Option<Vec<(String, f64, Option<f64>)>>,
}

/// The link's level is being made.
#[derive(Resource)]
struct Arriving;

/// The parameters for the lab's changes to the level being played.
#[derive(Resource, Default)]
struct Noted(String);

/// Starts the level that a link names, or says what is wrong with the link.
pub fn follow(world: &mut World, parameters: &[[String; 2]]) {
    if let Err(cause) = obey(world, parameters) {
        world.resource_mut::<Notice>().show(complaint(cause));
    }
}

fn obey(world: &mut World, parameters: &[[String; 2]]) -> Result<(), String> {
    let (mut mode, mut seed, mut changes) = (None, None, Changes::default());
    for [name, value] in parameters {
        let whole = || value.parse::<u64>().map_err(|_| refusal(name, value, "a whole number of up to 19 digits"));
        match name.as_str() {
            "mode" => mode = Some(one_of(name, value, &MODES)?),
            "seed" => seed = Some(whole()?),
            "variant" => changes.variant = Some(whole()?),
            "generator" => changes.generator = Some(excerpt(value)),
            "targets" => changes.targets = Some(value.split_terminator(',').map(target).collect::<Result<_, _>>()?),
            "device" => {
                let choices = [("gpu", DeviceChoice::Gpu), ("cpu", DeviceChoice::Cpu)];
                world.resource_mut::<Inference>().choice = one_of(name, value, &choices)?;
            }
            // The page has acted on it.
            "backend" => one_of(name, value, &[("webgpu", ()), ("webgl2", ())])?,
            // Sites add parameters of their own to the links that they pass on.
            _ => {}
        }
    }
    let is_changed = changes != Changes::default();
    let mode = match mode {
        None if seed.is_some() || is_changed => return Err("it names no mode".into()),
        None => return Ok(()),
        Some(Mode::Endless) if is_changed => return Err("an endless run takes a seed and nothing more".into()),
        Some(mode) => mode,
    };
    let seed = seed.unwrap_or_else(|| world.resource_mut::<Dice>().easy_seed());
    world.write_message(Order::Play(mode, seed));
    world.insert_resource(Arriving);
    if is_changed {
        world.insert_resource(changes);
    }
    Ok(())
}

fn one_of<T: Copy>(name: &str, value: &str, choices: &[(&str, T)]) -> Result<T, String> {
    let found = choices.iter().find(|(known, _)| known.eq_ignore_ascii_case(value));
    let known = || choices.iter().map(|&(known, _)| known).collect::<Vec<_>>().join(", ");
    found.map(|&(_, choice)| choice).ok_or_else(|| refusal(name, value, &format!("one of: {}", known())))
}

fn target(text: &str) -> Result<(String, f64, Option<f64>), String> {
    let wrong = || refusal("target", text, "MEASURE:VALUE or MEASURE:VALUE:TOLERANCE");
    let number = |part: &str| part.parse().ok().filter(|number: &f64| number.is_finite()).ok_or_else(wrong);
    match text.split(':').collect::<Vec<_>>()[..] {
        [measure, value] => Ok((excerpt(measure), number(value)?, None)),
        [measure, value, tolerance] => Ok((excerpt(measure), number(value)?, Some(number(tolerance)?))),
        _ => Err(wrong()),
    }
}

fn refusal(name: &str, value: &str, wanted: &str) -> String {
    format!("the {name} `{}` is not {wanted}", excerpt(value))
}

/// Anyone can write a link, so it gets little room in the game's own messages.
fn excerpt(value: &str) -> String {
    value.chars().filter(|letter| !letter.is_control()).take(QUOTED).collect()
}

fn complaint(cause: impl std::fmt::Display) -> String {
    format!("This link leads to no level: {cause}")
}

impl Changes {
    fn apply<K: Kind>(&self, mut request: Request<K>) -> Result<Request<K>, Error> {
        request.seed = self.variant.unwrap_or(request.seed);
        request.generator = self.generator.clone().or(request.generator);
        if self.targets.is_some() {
            request.targets.clear();
        }
        for (name, value, tolerance) in self.targets.iter().flatten() {
            let measure = K::Measure::named(name)?;
            request = request.target_within(measure, *value, tolerance.unwrap_or(measure.tolerance()));
        }
        Ok(sized(request))
    }
}

fn alter<K: Kind>(
    changes: If<Res<Changes>>,
    source: Single<(Entity, &Generate<K>), With<Source>>,
    mut stage: If<ResMut<Stage>>,
    mut commands: Commands,
) {
    let (source, asked) = *source;
    stage.altered = true;
    match changes.apply(asked.request().clone()) {
        Ok(request) => _ = commands.entity(source).insert(Generate::from(request)),
        Err(error) => stage.phase = Phase::Failed(error.to_string()),
    }
    commands.remove_resource::<Changes>();
}

fn arrive(
    _: If<Res<Arriving>>,
    stage: Option<Res<Stage>>,
    mut notice: ResMut<Notice>,
    mut orders: MessageWriter<Order>,
    mut commands: Commands,
) {
    match stage.as_ref().map(|stage| &stage.phase) {
        Some(Phase::Loading) => return,
        Some(Phase::Failed(cause)) => {
            notice.show(complaint(cause));
            orders.write(Order::Leave(Screen::Title));
        }
        _ => {}
    }
    commands.remove_resource::<Arriving>();
}

/// The level's own record is read, since the lab's latest request may have failed.
fn note<K: Kind>(
    source: Single<&LevelHandle<K>, With<Source>>,
    levels: Res<Assets<Level<K>>>,
    stage: If<Res<Stage>>,
    mut noted: ResMut<Noted>,
) {
    let Some(origin) = levels.get(&source.0).and_then(|level| level.origin()).filter(|_| stage.altered) else { return };
    let targets =
        origin.targets.iter().map(|target| format!("{}:{}:{}", target.measure, target.value, target.tolerance));
    noted.0 = format!("&generator={}&targets={}", origin.generator, targets.collect::<Vec<_>>().join(","));
    if stage.seed != Some(origin.seed) {
        let _ = write!(noted.0, "&variant={}", origin.seed);
    }
}

fn show(stage: Option<Res<Stage>>, arriving: Option<Res<Arriving>>, noted: Res<Noted>, mut shown: Local<String>) {
    let query = stage.and_then(|stage| {
        let (name, _) = MODES.iter().find(|&&(_, mode)| mode == stage.mode)?;
        Some(format!("mode={name}&seed={}{}", stage.seed?, if stage.altered { noted.0.as_str() } else { "" }))
    });
    let query = query.unwrap_or_default();
    if arriving.is_none() && query != *shown {
        host::show_link(&query);
        *shown = query;
    }
}
