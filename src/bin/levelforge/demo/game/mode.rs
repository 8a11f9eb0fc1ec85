//! The modes, and how a seed becomes a request.

use bevy::prelude::*;
use bevy_levelforge::{level::Rng, prelude::*};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Mode {
    Skirmish,
    KeyAndDoor,
    Delve,
    Runner,
    Endless,
    Slingshot,
}

impl Mode {
    pub fn title(self) -> &'static str {
        match self {
            Self::Skirmish => "Skirmish",
            Self::KeyAndDoor => "Key and Door",
            Self::Delve => "Delve",
            Self::Runner => "Runner",
            Self::Endless => "Endless Runner",
            Self::Slingshot => "Slingshot",
        }
    }

    /// The aim and the controls, for fingers or for keyboard and mouse.
    pub fn help(self, touch: bool) -> String {
        let aim = match self {
            Self::Skirmish => "Take resources to raise more soldiers, then storm the red base.",
            Self::KeyAndDoor => "Fetch the key and reach the door.",
            Self::Delve => "Find the way out, and what treasure you can.",
            Self::Runner => "Reach the flag.",
            Self::Endless => "Go as far as you can.",
            Self::Slingshot => "Knock out every critter.",
        };
        let controls = match (self, touch) {
            (Self::Skirmish, true) => "Tap a place to send half your soldiers.",
            (Self::Skirmish, false) => {
                "Click a place, or pick it with the arrows and press Space, to send half your soldiers."
            }
            (Self::KeyAndDoor | Self::Delve, true) => "Drag on the left to walk, tap on the right to strike.",
            (Self::KeyAndDoor | Self::Delve, false) => {
                "Walk: arrows, WASD or hold the mouse.   Strike: Space or right click."
            }
            (Self::Runner | Self::Endless, true) => "Drag on the left to run, hold on the right to jump.",
            (Self::Runner | Self::Endless, false) => {
                "Run: arrows, A and D or hold the mouse.   Jump: Space or right click."
            }
            (Self::Slingshot, true) => "Drag back and let go. Tap in flight for the special move.",
            (Self::Slingshot, false) => {
                "Drag back and let go, or use the arrows and Space. Again in flight: special move."
            }
        };
        format!("{aim}   {controls}")
    }

    /// Puts this mode's request for a seed on an entity. Endless levels have none: they stream.
    pub fn request(self, seed: u64, entity: &mut EntityCommands) {
        let hardness = difficulty(seed);
        match self {
            Self::Skirmish => entity.insert(Generate::from(sized(Request::<Strategy>::seed(seed)))),
            Self::KeyAndDoor => {
                // Few of the model's rooms have so long a route, so latent search has to find one.
                let room = Generate::<Zelda>::seed(seed).target_within(
                    zelda::Measure::RouteLength,
                    28.0 + 20.0 * hardness,
                    4.0,
                );
                entity.insert(room.target(zelda::Measure::Enemies, (3.0 + 6.0 * hardness).round()))
            }
            Self::Delve => {
                let options = dungeon::Options::default().with_difficulty([0.5 * hardness, 0.6 + 0.4 * hardness]);
                entity.insert(Generate::<Dungeon>::seed(seed).options(options))
            }
            Self::Runner => {
                let mut options = platformer::Options::default();
                options.difficulty = vec![0.5 * hardness, 0.3 + 0.7 * hardness];
                entity.insert(Generate::<Platformer>::seed(seed).options(options))
            }
            Self::Endless => entity,
            Self::Slingshot => entity
                .insert(Generate::<Physics>::seed(seed).target(physics::Measure::Pigs, (2.0 + 3.0 * hardness).round())),
        };
    }
}

/// Gives a request for a map the size that its generator can make.
pub fn sized<K: Kind>(request: Request<K>) -> Request<K> {
    match request.generator.as_deref() {
        _ if K::NAME != Strategy::NAME => request,
        Some("transformer") => request.size(8, 8),
        _ => request.size(20, 12),
    }
}

/// From 0 to 1. It is the seed's last digit, so that a seed alone brings a level back.
pub fn difficulty(seed: u64) -> f64 {
    (seed % 10) as f64 / 9.0
}

/// The seed after a win: another level, one step harder.
pub fn next_seed(seed: u64) -> u64 {
    easy_seed(&mut Rng::new(seed)) + (seed % 10 + 1).min(9)
}

fn easy_seed(rng: &mut Rng) -> u64 {
    rng.between(1000, 99_999) as u64 * 10
}

/// The game's own source of chance.
#[derive(Resource, Deref, DerefMut)]
pub struct Dice(Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Rng::new(seed))
    }

    /// The seed of a first level.
    pub fn easy_seed(&mut self) -> u64 {
        easy_seed(self)
    }
}

/// A level from a file or from the editor.
#[derive(Clone, Debug)]
pub enum Given {
    Map(Level<Strategy>),
    Room(Level<Zelda>),
    Dungeon(Level<Dungeon>),
    Course(Level<Platformer>),
    Tower(Level<Physics>),
}

impl Given {
    /// Puts the level on an entity, and gives the mode that plays it.
    pub fn place(self, entity: &mut EntityCommands) -> Mode {
        fn place<K: Kind>(entity: &mut EntityCommands, level: Level<K>, mode: Mode) -> Mode {
            entity.queue(|mut entity: EntityWorldMut| {
                let handle = entity.resource_mut::<Assets<Level<K>>>().add(level);
                entity.insert(LevelHandle(handle));
            });
            mode
        }
        match self {
            Self::Map(level) => place(entity, level, Mode::Skirmish),
            Self::Room(level) => place(entity, level, Mode::KeyAndDoor),
            Self::Dungeon(level) => place(entity, level, Mode::Delve),
            Self::Course(level) => place(entity, level, Mode::Runner),
            Self::Tower(level) => place(entity, level, Mode::Slingshot),
        }
    }
}
