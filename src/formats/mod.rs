//! Levels and rules in files: text, RON, JSON, Science Birds XML, Tiled, LDtk and PNG.
//!
//! Reading gives a [`Document`], which is not checked until [`Document::prove`] is called.
//!
//! ```no_run
//! use bevy_levelforge::{formats, kinds::zelda::Zelda};
//!
//! let room = formats::read::<Zelda>("room.tmx", None)?.prove()?;
//! formats::write("room.ron", &room.into())?;
//! # Ok::<(), bevy_levelforge::level::Error>(())
//! ```

pub(crate) mod art;
mod builtin;
mod canvas;
mod document;
mod examples;
mod format;
mod ldtk;
mod palette;
mod reader;
mod rules;
mod science_birds;
mod source;
mod stored;
mod syntax;
mod text;
mod tiled;
mod vglc;
mod writer;
mod xml;

pub use art::{Picture, picture, sprite};
pub use document::Document;
pub use examples::read_examples;
pub use format::Format;
pub use reader::{Reader, decode, read};
pub use rules::{decode_rules, read_rules};
pub use source::{MAX_FILE_BYTES, read_text};
pub use writer::{encode, write};
