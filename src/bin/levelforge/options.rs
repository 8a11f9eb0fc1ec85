//! Reads `--option`, `--target` and `--pin`.

use bevy_levelforge::level::{Error, Kind, Legend, Measure, Request};
use ron::{error::Error as RonError, extensions::Extensions};
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;

/// A kind's options from RON values, forgiving what is awkward to type in a shell: quotes and brackets
/// may be left out, and names may have any case.
pub fn parse<O: DeserializeOwned>(options: &[(String, String)]) -> Result<O, Error> {
    let mut fields = BTreeMap::new();
    for (name, value) in options {
        let name = name.to_lowercase().replace('-', "_");
        let value = spelled_out::<O>(&name, value)?;
        fields.insert(name, value);
    }
    let fields: String = fields.iter().map(|(name, value)| format!("{name}: {value},")).collect();
    from_fields(&fields).map_err(|cause| Error::setting("option", cause))
}

fn from_fields<O: DeserializeOwned>(fields: &str) -> Result<O, RonError> {
    let ron = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    ron.from_str(&format!("({fields})")).map_err(|error| error.code)
}

/// The strict RON for the value of one option.
fn spelled_out<O: DeserializeOwned>(name: &str, value: &str) -> Result<String, Error> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    if name.is_empty() || !name.chars().all(is_word) {
        return Err(Error::setting("option", format!("`{name}` is not a name")));
    }
    if value.split([',', '[', ']', '(', ')', ':']).any(|part| part.trim().parse().is_ok_and(|n: f64| !n.is_finite())) {
        return Err(Error::setting(name, format!("`{value}` is not finite")));
    }
    let mut complaint = None;
    for mut guess in
        [value.to_owned(), format!("[{value}]"), format!("({value})"), format!("{value:?}"), value.to_lowercase()]
    {
        guess = if guess.contains('"') { guess } else { joined_words(&guess) };
        let cause = loop {
            match from_fields::<O>(&format!("{name}: {guess}")) {
                Ok(_) => return Ok(guess),
                Err(RonError::NoSuchStructField { expected, found, .. }) if found == name => {
                    return Err(Error::unknown("option", name, expected.iter().copied()));
                }
                Err(RonError::NoSuchEnumVariant { expected, found, .. }) => {
                    let variant = expected.iter().find(|variant| same_name(variant, &found));
                    let mended = variant.map(|variant| respelled(&guess, &found, variant, is_word));
                    match mended.filter(|mended| *mended != guess) {
                        Some(mended) => guess = mended,
                        None if same_name(value, "none") => return Ok("None".to_owned()),
                        None => return Err(Error::unknown(name, &found, expected.iter().copied())),
                    }
                }
                Err(cause) => break cause,
            }
        };
        complaint.get_or_insert(cause);
    }
    Err(Error::setting(name, format!("`{value}`: {}", complaint.map(|cause| cause.to_string()).unwrap_or_default())))
}

/// Turns `left-right` into one word, and leaves minus signs alone.
fn joined_words(text: &str) -> String {
    let next = text.chars().skip(1).chain([' ']);
    text.chars().zip(next).map(|(this, next)| if this == '-' && next.is_alphabetic() { '_' } else { this }).collect()
}

/// Replaces whole words only. The raw prefix lets a name hold any punctuation.
fn respelled(text: &str, word: &str, name: &str, is_word: impl Fn(char) -> bool) -> String {
    let parts = text.split_inclusive(|character| !is_word(character)).map(|part| match part.strip_prefix(word) {
        Some(rest) if !rest.starts_with(&is_word) => format!("r#{name}{rest}"),
        _ => part.to_owned(),
    });
    parts.collect()
}

fn same_name(one: &str, other: &str) -> bool {
    one.replace(['_', '-'], "").eq_ignore_ascii_case(&other.replace(['_', '-'], ""))
}

/// Adds `MEASURE=VALUE` or `MEASURE=VALUE±TOLERANCE` to a request.
pub fn target<K: Kind>(request: Request<K>, (name, wanted): &(String, String)) -> Result<Request<K>, Error> {
    let measure = K::Measure::named(name)?;
    let number = |text: &str| {
        let cause = || format!("`{wanted}` is not a number such as 0.5, or 0.5+-0.1 with a tolerance");
        text.trim().parse::<f64>().map_err(|_| Error::setting(measure.name(), cause()))
    };
    Ok(match ["±", "+-", "+/-"].iter().find_map(|sign| wanted.split_once(sign)) {
        Some((value, tolerance)) => request.target_within(measure, number(value)?, number(tolerance)?),
        None => request.target(measure, number(wanted)?),
    })
}

/// Adds `X,Y=TILE` to a request. The tile is a character or a name.
pub fn pin<K: Kind>(request: Request<K>, text: &str) -> Result<Request<K>, Error> {
    let parts = text.split_once('=').and_then(|(place, tile)| {
        let (x, y) = place.split_once(',')?;
        Some((x.trim().parse().ok()?, y.trim().parse().ok()?, tile))
    });
    let (x, y, tile) =
        parts.ok_or_else(|| Error::setting("pins", format!("`{text}` is not X,Y=TILE, such as 3,4=wall")))?;
    let legend = K::legend(&request.rules);
    let symbol = symbol(&legend, tile).ok_or_else(|| match legend.tiles() {
        [] => Error::setting("pins", format!("{} levels have no tiles to pin", K::NAME)),
        tiles => Error::unknown("pins", tile, tiles.iter().map(|tile| tile.name.as_str())),
    })?;
    Ok(request.pin(x, y, symbol))
}

fn symbol(legend: &Legend, tile: &str) -> Option<char> {
    let named = || legend.tiles().iter().find(|known| !tile.is_empty() && same_name(&known.name, tile));
    tile.parse().ok().or_else(|| named().map(|tile| tile.symbol))
}
