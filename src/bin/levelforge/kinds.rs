//! From a kind's name to its type.

/// A built-in kind of level.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum KindName {
    /// Maps with bases and resources
    Strategy,
    /// Rooms with a key, a door and enemies
    Zelda,
    /// Connected rooms with a start and a goal, or single rooms
    Dungeon,
    /// Levels to run and jump through
    Platformer,
    /// Towers to knock down with a slingshot
    Physics,
}

/// Calls a function that is generic over the kind with a name.
macro_rules! with_kind {
    ($name:expr, $function:ident($($argument:expr),*)) => {{
        use bevy_levelforge::kinds::*;
        use $crate::kinds::KindName;
        match $name {
            KindName::Strategy => $function::<strategy::Strategy>($($argument),*),
            KindName::Zelda => $function::<zelda::Zelda>($($argument),*),
            KindName::Dungeon => $function::<dungeon::Dungeon>($($argument),*),
            KindName::Platformer => $function::<platformer::Platformer>($($argument),*),
            KindName::Physics => $function::<physics::Physics>($($argument),*),
        }
    }};
}
pub(crate) use with_kind;
