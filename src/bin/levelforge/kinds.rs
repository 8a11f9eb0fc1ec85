//! From a kind's name to its type.

/// A built-in kind of level.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum KindName {
    /// Maps with bases and resources
    Strategy,
}

/// Calls a function that is generic over the kind with a name.
macro_rules! with_kind {
    ($name:expr, $function:ident($($argument:expr),*)) => {{
        use bevy_levelforge::kinds::*;
        use $crate::kinds::KindName;
        match $name {
            KindName::Strategy => $function::<strategy::Strategy>($($argument),*),
        }
    }};
}
pub(crate) use with_kind;
