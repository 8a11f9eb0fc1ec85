//! Damaged files give a level or an error that names them, and never a panic.

use super::{
    fuzzed,
    stored::MODELS,
    tiled::{encodings, map},
};
use crate::support::fixture;
use bevy_levelforge::{
    formats::{self, Format, Reader},
    kinds::{dungeon::Dungeon, physics::Physics, platformer::Platformer, strategy::Strategy, zelda::Zelda},
    level::{Error, Kind, Model, Rng},
};
use std::{fs, panic, path::Path};

const SPLICES: &[&str] = &[
    "0",
    "-1",
    "4294967295",
    "2147483647",
    "-2147483648",
    "18446744073709551615",
    "1e308",
    "-1e38",
    "NaN",
    "1e-320",
    "null",
    "None",
    "\"",
    "'",
    "\\",
    "<",
    ">",
    "&",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    ",",
    "\n",
    "é",
    "\u{FEFF}",
    "\0",
    "",
];

fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    if bytes.is_empty() {
        return;
    }
    let start = rng.below(bytes.len());
    let span = start..(start + rng.below(40)).min(bytes.len());
    let splice = rng.pick(SPLICES).unwrap().bytes();
    match rng.below(12) {
        0 => bytes.truncate(start),
        1 => bytes[start] ^= 1 << rng.below(8),
        2 | 3 => bytes[start] = *rng.pick(bytes).unwrap(),
        4 => drop(bytes.drain(span)),
        5 => drop(bytes.splice(start..start, bytes[span].to_vec())),
        6 => drop(bytes.splice(start..start, splice)),
        // A changed number leaves the syntax whole, and so reaches furthest.
        _ => {
            let start = start + bytes[start..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
            let length = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
            bytes.splice(start..start + length, rng.pick(&SPLICES[..10]).unwrap().bytes());
        }
    }
}

/// `LEVELFORGE_MUTATIONS` asks for a longer run than the usual one.
fn rounds() -> u64 {
    std::env::var("LEVELFORGE_MUTATIONS").map_or(200, |rounds| rounds.parse().unwrap())
}

fn survives(name: &str, original: &[u8], read: impl Fn(&[u8]) -> Result<(), Error>) {
    read(original).unwrap();
    let mut refused = 0;
    for seed in 0..rounds() {
        let (mut bytes, mut rng) = (original.to_vec(), Rng::new(seed));
        for _ in 0..=rng.below(3) {
            mutate(&mut bytes, &mut rng);
        }
        let outcome = panic::catch_unwind(panic::AssertUnwindSafe(|| read(&bytes)));
        let outcome = outcome.unwrap_or_else(|_| panic!("{name}, seed {seed}: {}", String::from_utf8_lossy(&bytes)));
        if let Err(error) = outcome {
            assert!(error.to_string().contains(name), "seed {seed}: {error}");
            refused += 1;
        }
    }
    assert!(refused > 0, "{name}");
}

fn levels_survive<K: Kind>() {
    let document = formats::read::<K>(fixture(&format!("formats/v1/{}.ron", K::NAME)), None).unwrap();
    for &format in Format::ALL.iter().filter(|&&format| format != Format::Png && format.require::<K>().is_ok()) {
        let name = format!("{}.{}", K::NAME, format.extension());
        survives(&name, &formats::encode(&document, format).unwrap(), |bytes| {
            fuzzed::level(bytes);
            formats::decode::<K>(bytes, Path::new(&name), None).map(drop)
        });
    }
}

#[test]
fn the_fuzzers_seeds_and_findings() {
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    let mut replayed = 0;
    for folder in entries(&fixture("fuzz")) {
        let target: fn(&[u8]) = match folder.file_name().unwrap().to_str().unwrap() {
            "level" => fuzzed::level,
            "rules" => fuzzed::rules,
            "model" => fuzzed::model,
            other => panic!("`{other}` is not a fuzz target"),
        };
        for file in entries(&folder) {
            let bytes = fs::read(&file).unwrap();
            panic::catch_unwind(|| target(&bytes)).unwrap_or_else(|_| panic!("{}", file.display()));
            replayed += 1;
        }
    }
    assert!(replayed > 0);
}

#[test]
fn damaged_levels() {
    levels_survive::<Strategy>();
    levels_survive::<Zelda>();
    levels_survive::<Dungeon>();
    levels_survive::<Platformer>();
    levels_survive::<Physics>();
}

#[test]
fn damaged_tiled_layers_and_objects() {
    let objects = r#"<group offsetx="0"><objectgroup offsety="1"><object gid="3" x="0" y="16" width="16" height="16"/>
        <object type="wall" x="32" y="0" width="9" height="9" rotation="90"/></objectgroup></group>"#;
    let chunk = r#"<data encoding="csv"><chunk x="0" y="0" width="4" height="2">1,2,3,4,1,2,3,4</chunk></data>"#;
    for (index, data) in encodings(&[1, 2, 2, 2, 2, 2, 0, 4]).iter().map(String::as_str).chain([chunk]).enumerate() {
        let map = map(4, 2, &format!("<layer width=\"4\" height=\"2\">{data}</layer>{objects}"));
        let map = map.replace("<map ", &format!("<map infinite=\"{}\" ", u8::from(index == 6)));
        survives("a.tmx", map.as_bytes(), |bytes| super::sketch::decode("a.tmx", bytes).map(drop));
    }
}

#[test]
fn damaged_rules_and_legends() {
    let ours = fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/rules/mario.ron")).unwrap();
    survives("a.ron", &ours, |bytes| {
        fuzzed::rules(bytes);
        formats::decode_rules::<Platformer>(bytes, Path::new("a.ron")).map(drop)
    });
    let aliases = fs::read(fixture("formats/v1/rules.ron")).unwrap();
    for original in [&aliases[..], br#"{"tiles": {"X": ["solid"], "-": ["passable", "empty"]}}"#] {
        survives("rules", original, |bytes| Reader::<Zelda>::from_rules_file(bytes, Path::new("rules")).map(drop));
    }
}

#[test]
fn damaged_models() {
    let original = fs::read(fixture("neural/transformer-v1.safetensors")).unwrap();
    let checksum = Model::from_bytes(&original).unwrap().checksum();
    survives("model", &original, |bytes| {
        let model = Model::from_bytes(bytes).map_err(|error| error.in_file("model"))?;
        assert_eq!(model.checksum(), checksum);
        Ok(())
    });
}

#[test]
fn models_whose_settings_do_not_fit_their_weights() {
    for name in MODELS {
        let original = fs::read(fixture(name)).unwrap();
        Model::from_bytes(&fuzzed::resealed(&original, |settings| settings.push(' ')).unwrap()).unwrap();
        for seed in 0..rounds() / 2 {
            let damage = |settings: &mut String| {
                let mut bytes = settings.clone().into_bytes();
                mutate(&mut bytes, &mut Rng::new(seed));
                *settings = String::from_utf8_lossy(&bytes).into_owned();
            };
            let bytes = fuzzed::resealed(&original, damage).unwrap();
            panic::catch_unwind(|| fuzzed::model(&bytes)).unwrap_or_else(|_| panic!("{name}, seed {seed}"));
        }
    }
}
