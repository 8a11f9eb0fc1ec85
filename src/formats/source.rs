//! From files to bytes to text, within limits.

use crate::level::Error;
use std::{
    borrow::Cow,
    fs,
    io::{self, Read},
    path::{Component, Path, PathBuf},
};

/// The size of the largest level or rules file that is read.
pub const MAX_FILE_BYTES: u64 = 32 << 20;
/// How many bytes of other files one map or project may draw in.
const MAX_REFERRED_BYTES: u64 = 8 * MAX_FILE_BYTES;

/// Reads a text file as level files are read: in any Unicode encoding, with every line ending in `\n`.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, Error> {
    let path = path.as_ref();
    text(&load(path)?).map(Cow::into_owned).map_err(|error| error.in_file(path))
}

/// Reads a file or a pipe.
pub(super) fn load(path: &Path) -> Result<Vec<u8>, Error> {
    let failed = |cause| Error::io(path, &cause);
    let file = fs::File::open(path).map_err(failed)?;
    within_limit(file.metadata().map_err(failed)?.len()).map_err(|error| error.in_file(path))?;
    let mut bytes = Vec::new();
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    Ok(bytes)
}

/// Reads a file that another file names. Opening a pipe there could wait for ever.
pub(super) fn load_regular(path: &Path) -> Result<Vec<u8>, Error> {
    if !fs::metadata(path).map_err(|cause| Error::io(path, &cause))?.is_file() {
        return Err(Error::io(path, &io::Error::other("not a regular file")));
    }
    load(path)
}

pub(super) fn within_limit(bytes: u64) -> Result<(), Error> {
    if bytes > MAX_FILE_BYTES {
        return Err(Error::input(format!("the file is over the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(())
}

/// Decodes UTF-8, UTF-16 or UTF-32, without the byte-order mark and with every line ending in `\n`.
pub(super) fn text(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    within_limit(bytes.len() as u64)?;
    let mut text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?.into(),
        [0, 0, 0xFE, 0xFF, ..] => utf32(bytes, u32::from_be_bytes)?.into(),
        // Without a mark, the zero half of an ASCII character gives UTF-16 away.
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes)?.into(),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes)?.into(),
        [0x89, b'P', b'N', b'G', ..] => return Err(Error::input("a picture cannot be read back as a level")),
        _ => Cow::from(utf8(bytes)?),
    };
    // DOS tools end a file with Ctrl-Z.
    let bare = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    if bare.len() < text.len() || bare.contains('\r') {
        text = bare.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    Ok(text)
}

fn utf8(bytes: &[u8]) -> Result<&str, Error> {
    str::from_utf8(bytes).map_err(|error| {
        let (valid, rest) = bytes.split_at(error.valid_up_to());
        let cause = format!("the byte 0x{:02X} is not UTF-8; save the file as UTF-8", rest[0]);
        place(Error::input(cause), &String::from_utf8_lossy(valid), valid.len())
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (units, rest) = bytes.as_chunks();
    let text = char::decode_utf16(units.iter().copied().map(unit)).collect::<Result<String, _>>().ok();
    text.filter(|_| rest.is_empty())
        .ok_or_else(|| Error::input("the file begins as UTF-16, but is cut short or binary"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Error> {
    let (units, rest) = bytes.as_chunks();
    let text = units.iter().map(|&four| char::from_u32(unit(four))).collect::<Option<String>>();
    text.filter(|_| rest.is_empty())
        .ok_or_else(|| Error::input("the file begins as UTF-32, but is cut short or binary"))
}

/// Gives an error the line and column of a byte of `text`.
pub(super) fn place(error: Error, text: &str, offset: usize) -> Error {
    let before = &text[..text.floor_char_boundary(offset)];
    let line = before.rsplit('\n').next().unwrap_or_default();
    error.at(before.matches('\n').count() + 1, line.chars().count() + 1)
}

/// The start of a value from a file, short enough to quote in a message.
pub(super) fn excerpt(value: &str) -> String {
    let start = &value[..value.floor_char_boundary(40)];
    format!("{}{}", start.escape_debug(), if start.len() < value.len() { "…" } else { "" })
}

/// The files that a map or project refers to.
pub(super) struct Neighbours<'a> {
    open: &'a mut dyn FnMut(&Path) -> Result<Vec<u8>, Error>,
    bytes_read: u64,
}

impl<'a> Neighbours<'a> {
    pub fn new(open: &'a mut dyn FnMut(&Path) -> Result<Vec<u8>, Error>) -> Self {
        Self { open, bytes_read: 0 }
    }

    /// The path and text of the file that `referrer` calls `relative`.
    pub fn text(&mut self, referrer: &Path, relative: &str) -> Result<(PathBuf, String), Error> {
        let relative = PathBuf::from(relative.replace('\\', "/"));
        let mut path = referrer.parent().map(Path::to_owned).unwrap_or_default();
        path.extend(relative.components().filter(|part| *part != Component::CurDir));
        let bytes = (self.open)(&path).map_err(|error| match error {
            Error::Io { file, kind, cause } => {
                Error::Io { file, kind, cause: format!("{cause}; {} refers to it", referrer.display()) }
            }
            other => other,
        })?;
        // Even an empty file costs something to open.
        self.bytes_read += (bytes.len() as u64).max(4096);
        if self.bytes_read > MAX_REFERRED_BYTES {
            let cause = format!("the files it refers to are over the limit of {} MiB", MAX_REFERRED_BYTES >> 20);
            return Err(Error::input(cause));
        }
        let text = text(&bytes).map_err(|error| error.in_file(&path))?.into_owned();
        Ok((path, text))
    }
}
