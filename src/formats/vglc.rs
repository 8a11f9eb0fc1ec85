//! Legends of the Video Game Level Corpus, which list properties for each character.

use super::syntax::Syntax;
use crate::level::{Error, Legend, Meaning, Tile};
use serde::Deserialize;
use std::collections::BTreeMap;

pub(super) type Corpus = BTreeMap<char, Vec<String>>;

/// The properties that suggest each meaning. A tile has the first of its meanings that the rules know.
const SIGNS: &[(Meaning, &[&str])] = &[
    (Meaning::Solid, &["solid", "wall", "block", "void"]),
    (Meaning::Enemy, &["enemy", "monster"]),
    (Meaning::Hazard, &["hazard", "damaging", "spike"]),
    (Meaning::Player, &["player", "spawn", "start"]),
    (Meaning::Door, &["door"]),
    (Meaning::Goal, &["goal", "exit", "door"]),
    (Meaning::Key, &["key"]),
    (Meaning::Switch, &["switch"]),
    (Meaning::Food, &["food"]),
    (Meaning::Base, &["base"]),
    (Meaning::Resource, &["resource"]),
    (Meaning::Treasure, &["collectable", "pickupable", "treasure", "coin", "gold"]),
    (Meaning::Open, &["passable", "empty", "floor", "stair"]),
];

pub(super) fn parse(text: &str) -> Result<Corpus, Error> {
    #[derive(Deserialize)]
    struct File {
        tiles: Corpus,
    }
    Ok(Syntax::Json.parse::<File>(text)?.tiles)
}

/// The tile of `legend` that a character with some properties stands for.
pub(super) fn tile<'a>(symbol: char, properties: &[String], legend: &'a Legend) -> Option<&'a Tile> {
    let has = |sign: &str| properties.iter().any(|property| property.trim().eq_ignore_ascii_case(sign));
    let mut meanings = Vec::new();
    if has("solid") && has("passable") {
        meanings.push(Meaning::OneWay);
    }
    if has("damaging") && !has("enemy") {
        meanings.push(Meaning::Hazard);
    }
    meanings.extend(SIGNS.iter().filter(|(_, signs)| signs.iter().any(|sign| has(sign))).map(|&(meaning, _)| meaning));
    let same = legend.get(symbol).filter(|tile| meanings.contains(&tile.meaning));
    same.or_else(|| {
        meanings.iter().find_map(|&meaning| {
            let named = legend.tiles().iter().find(|tile| tile.meaning == meaning && has(&tile.name));
            named.or_else(|| legend.first(meaning))
        })
    })
}
