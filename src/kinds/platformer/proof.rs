use serde::{Deserialize, Serialize};

/// A way through a level.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Proof {
    /// The start, and then the tile where each move or turn ends.
    pub route: Vec<Waypoint>,
}

/// A tile on a route. It lies outside the level where the rules pad levels for their agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "(i32, i32, Option<(u16, u16)>)", into = "(i32, i32, Option<(u16, u16)>)")]
#[non_exhaustive]
pub struct Waypoint {
    /// The column.
    pub x: i32,
    /// The row, from the top.
    pub y: i32,
    /// The inputs of the jump that leads here, under [`Movement::Run`](super::Movement::Run).
    pub jump: Option<Jump>,
}

/// The inputs of a jump from rest in the middle of a tile, in 64ths of a second from take-off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Jump {
    /// How long the button is held.
    pub hold: u16,
    /// When the runner starts to steer for the middle of the waypoint's column.
    pub delay: u16,
}

impl From<(i32, i32, Option<(u16, u16)>)> for Waypoint {
    fn from((x, y, jump): (i32, i32, Option<(u16, u16)>)) -> Self {
        Self { x, y, jump: jump.map(|(hold, delay)| Jump { hold, delay }) }
    }
}

impl From<Waypoint> for (i32, i32, Option<(u16, u16)>) {
    fn from(Waypoint { x, y, jump }: Waypoint) -> Self {
        (x, y, jump.map(|jump| (jump.hold, jump.delay)))
    }
}
