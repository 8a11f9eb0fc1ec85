//! RON and JSON, with errors that have a line and column, and without NaN or infinities.

use super::source;
use crate::level::Error;
use ron::{extensions::Extensions, ser::PrettyConfig};
use serde::{Serialize, de::DeserializeOwned};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    Ron,
    Json,
}

impl Syntax {
    pub fn parse<T: DeserializeOwned>(self, text: &str) -> Result<T, Error> {
        if text.trim().is_empty() {
            return Err(Error::input("the file is empty").at(1, 1));
        }
        match self {
            Self::Ron => {
                let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
                options
                    .from_str(text)
                    .map_err(|error| Error::input(error.code).at(error.span.end.line, error.span.end.col))
            }
            Self::Json => serde_json::from_str(text).map_err(|error| json_error(&error, text)),
        }
    }

    pub fn compact(self, value: &impl Serialize) -> Result<String, Error> {
        match self {
            Self::Ron => {
                let one_line = PrettyConfig::new().depth_limit(0);
                ron::ser::to_string_pretty(value, one_line).map_err(Error::input)
            }
            Self::Json => serde_json::to_string(value).map_err(Error::input),
        }
    }

    pub fn pretty(self, value: &impl Serialize, depth: usize) -> Result<String, Error> {
        match self {
            Self::Ron => {
                let layout = PrettyConfig::new().depth_limit(depth).new_line("\n");
                ron::ser::to_string_pretty(value, layout).map_err(Error::input)
            }
            Self::Json => serde_json::to_string_pretty(value).map_err(Error::input),
        }
    }

    /// A struct from its field names and their written values, one to a line.
    pub fn record(self, fields: &[(&str, String)]) -> String {
        let lines = fields.iter().map(|(name, value)| match self {
            Self::Ron => format!("    {name}: {},\n", value.replace('\n', "\n    ")),
            Self::Json => format!("  \"{name}\": {}", value.replace('\n', "\n  ")),
        });
        match self {
            Self::Ron => format!("(\n{})\n", lines.collect::<String>()),
            Self::Json => format!("{{\n{}\n}}\n", lines.collect::<Vec<_>>().join(",\n")),
        }
    }
}

/// serde_json counts columns in bytes, and writes the place into its message.
fn json_error(error: &serde_json::Error, text: &str) -> Error {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let offset = text.floor_char_boundary(line_start + error.column().saturating_sub(1));
    let found = text[offset..].split(['\n', ',']).next().filter(|found| cause == "expected value" && !found.is_empty());
    let cause = found.map_or(cause.to_owned(), |found| format!("`{}` is not JSON", source::excerpt(found.trim())));
    source::place(Error::input(cause), text, offset)
}

/// Refuses a value with NaN or an infinity anywhere in it. `text` is what it was read from, if anything.
pub(super) fn require_finite(value: &impl Serialize, text: &str) -> Result<(), Error> {
    // Written out again, because a literal such as 1e999 only becomes infinite when it is read.
    if first_non_finite(&ron::to_string(value).map_err(Error::input)?).is_none() {
        return Ok(());
    }
    let error = Error::input("a number is NaN, infinite or too large");
    Err(match first_non_finite(text) {
        Some(offset) => source::place(error, text, offset),
        None => error,
    })
}

/// The offset of the first `NaN` or `inf` in RON text that is not quoted, a comment or a field's name.
fn first_non_finite(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let run =
        |from: usize, within: fn(u8) -> bool| from + bytes[from..].iter().take_while(|&&byte| within(byte)).count();
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' | b'\'' => {
                at += 1;
                while let Some(&inner) = bytes.get(at).filter(|&&inner| inner != byte) {
                    at += if inner == b'\\' { 2 } else { 1 };
                }
                at += 1;
            }
            b'/' if bytes.get(at + 1) == Some(&b'/') => at = run(at, |byte| byte != b'\n'),
            _ => {
                let end = run(at, |byte| byte.is_ascii_alphanumeric() || byte == b'_');
                if matches!(&bytes[at..end], b"NaN" | b"inf") && bytes.get(end) != Some(&b':') {
                    return Some(at);
                }
                at = end.max(at + 1);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_numbers_count_as_not_finite() {
        assert_eq!(first_non_finite("(a: \"NaN \\\" inf\", b: '\"', inf: 1, infant: 2) // inf"), None);
        assert_eq!(first_non_finite("('\\'', -inf)"), Some(8));
        assert!(require_finite(&[1.0, f32::NAN], "").is_err());
    }
}
