use super::Measure;
use crate::level::{Legend, Meaning, Tile};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// What tiles mean, how the player moves, and how segments are made and linked.
///
/// A slice is one column read from the bottom up, or in a vertical game one row read from the left.
/// Slices given here are fitted to a level by repeating their last tile.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rules {
    /// The tiles. The first open one is the background.
    pub tiles: Legend,
    /// Which way levels run.
    pub direction: Direction,
    /// How the player moves.
    pub movement: Movement,
    /// Blocks of tiles, as rows from the top, whose tiles may appear only as the whole block.
    pub structures: Vec<Vec<String>>,
    /// Blocks that are completed along with a structure, but break nothing when they are cut.
    pub ornaments: Vec<Vec<String>>,
    /// The slices around a level.
    pub frame: Frame,
    /// What may go between two segments.
    pub linking: Linking,
    /// What segments are like.
    pub segments: Segments,
    /// What counts towards `leniency` and `difficulty`, in equal parts.
    pub dangers: Vec<Danger>,
}

/// Which way levels run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Direction {
    /// From left to right.
    Horizontal,
    /// From the bottom to the top.
    Vertical,
}

/// How the player moves.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Movement {
    /// Running and jumping under gravity. Hazards and enemies kill, and one-way platforms are one-way.
    #[non_exhaustive]
    Run {
        /// How far the feet rise in a full jump, in tiles.
        jump_height: f32,
        /// How far a full jump at full speed carries on level ground, in tiles.
        jump_distance: f32,
        /// The top speed, in tiles a second.
        run_speed: f32,
    },
    /// Jumps along fixed arcs of tiles. Only solid tiles matter.
    #[non_exhaustive]
    Arcs {
        /// The tiles that each jump passes, as (forward, up) from the take-off tile.
        arcs: Vec<Vec<(i8, i8)>>,
        /// The steps of a fall, as (right, down).
        falls: Vec<(i8, i8)>,
        /// Whether jumps also go left.
        both_ways: bool,
        /// Whether the sides of a vertical level wrap around.
        wrap: bool,
    },
    /// Turns on a map seen from above, from its top left to its bottom right, past every switch.
    #[non_exhaustive]
    Turns {
        /// The turns that the player has at the start.
        stamina: u16,
        /// The turns that food adds.
        food: u16,
    },
}

impl Movement {
    /// Running and jumping: a jump's height and distance in tiles, and the speed in tiles a second.
    pub fn run(jump_height: f32, jump_distance: f32, run_speed: f32) -> Self {
        Self::Run { jump_height, jump_distance, run_speed }
    }
}

/// The slices around a level. With [`Movement::Run`] they are part of every generated level, and
/// hold its start and goal. With other movement they are padding that only the agent sees.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Frame {
    /// The slices before the level.
    pub opening: Vec<String>,
    /// Copies of the level's last slice that come before `closing`.
    pub repeat_last: usize,
    /// The slices after the level.
    pub closing: Vec<String>,
}

/// What may go between two segments.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Linking {
    /// The slices that a linker is made of, in the order in which they are tried.
    pub slices: Vec<String>,
    /// The most of them in one linker.
    pub depth: usize,
    /// Whether the slices of example levels are tried after those.
    pub from_examples: bool,
}

/// What segments are like, and how Gram-Elites searches for them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Segments {
    /// Slices in a segment.
    pub length: usize,
    /// The n of the n-grams: every run of this many slices comes from an example.
    pub order: usize,
    /// Crossovers in training.
    pub iterations: usize,
    /// Steps along each axis of the archive.
    pub resolution: usize,
    /// The archive's first axis, `linearity` or `density`, and the top of its range.
    pub shape: (Measure, f64),
    /// The top of the archive's second axis, `leniency`. This leniency is a difficulty of 1.
    pub hardest: f64,
    /// With how many equal, bare slices a segment must begin and end, so that no seam cuts an obstacle.
    pub plain_ends: (usize, usize),
    /// Whether a cell prefers segments with many different slices, rather than the first usable ones.
    pub varied: bool,
    /// The difficulty curve of a request that sets none. If empty, levels follow the link graph.
    pub curve: Vec<f64>,
}

/// Something that makes a slice dangerous.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Danger {
    /// Its first tile, the bottom of a column, is not solid.
    Gap,
    /// It holds any of these tiles.
    Tiles(String),
}

fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.to_owned()).collect()
}

impl Default for Rules {
    fn default() -> Self {
        let tiles = [
            ('-', Meaning::Open, "air"),
            ('X', Meaning::Solid, "ground"),
            ('B', Meaning::Solid, "brick"),
            ('=', Meaning::OneWay, "platform"),
            ('^', Meaning::Hazard, "spike"),
            ('~', Meaning::Hazard, "lava"),
            ('E', Meaning::Enemy, "enemy"),
            ('o', Meaning::Treasure, "coin"),
            ('P', Meaning::Player, "player"),
            ('F', Meaning::Goal, "flag"),
        ];
        Self {
            tiles: tiles.into_iter().map(|(symbol, meaning, name)| Tile::new(symbol, meaning, name)).collect(),
            direction: Direction::Horizontal,
            movement: Movement::run(3.5, 5.5, 8.0),
            structures: Vec::new(),
            ornaments: Vec::new(),
            frame: Frame::default(),
            linking: Linking::default(),
            segments: Segments::default(),
            dangers: vec![Danger::Gap, Danger::Tiles("^E".to_owned())],
        }
    }
}

impl Default for Frame {
    fn default() -> Self {
        Self {
            opening: strings(&["X", "XX-", "XXP-", "XX-", "XX-"]),
            repeat_last: 0,
            closing: strings(&["XX-", "XX-", "XX-", "XXF-", "XX-", "X"]),
        }
    }
}

impl Default for Linking {
    fn default() -> Self {
        let slices = strings(&["XX-", "XXXX-", "XXX-", "XXXXXX-", "XXXXX-"]);
        Self { slices, depth: 4, from_examples: false }
    }
}

impl Default for Segments {
    fn default() -> Self {
        Self {
            length: 24,
            order: 5,
            iterations: 30_000,
            resolution: 12,
            shape: (Measure::Linearity, 0.3),
            hardest: 0.3,
            plain_ends: (3, 3),
            varied: true,
            curve: vec![0.25, 0.55, 0.45, 0.75],
        }
    }
}

impl Rules {
    pub(super) fn named(name: &str) -> Option<Self> {
        #[derive(Deserialize)]
        struct File {
            rules: Rules,
        }
        static BUILT_IN: LazyLock<[(&str, Rules); 4]> = LazyLock::new(|| {
            [
                ("tower", include_str!("../../../assets/rules/tower.ron")),
                ("mario", include_str!("../../../assets/rules/mario.ron")),
                ("icarus", include_str!("../../../assets/rules/icarus.ron")),
                ("dungeongrams", include_str!("../../../assets/rules/dungeongrams.ron")),
            ]
            .map(|(name, text)| (name, ron::from_str::<File>(text).expect("built-in rules are tested").rules))
        });
        if name == "default" {
            return Some(Self::default());
        }
        BUILT_IN.iter().find(|(known, _)| *known == name).map(|(_, rules)| rules.clone())
    }
}
