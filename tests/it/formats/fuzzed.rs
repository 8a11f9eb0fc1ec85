//! What must hold for any bytes at all. The targets in `fuzz/` call these, and so do the tests.

use bevy_levelforge::{
    formats::{self, Format, Reader},
    kinds::{dungeon::Dungeon, physics::Physics, platformer::Platformer, strategy::Strategy, zelda::Zelda},
    level::{Error, Grid, Kind, Model, Request},
};
use safetensors::{Dtype, SafeTensors};
use serde_json::Value;
use std::path::Path;

/// Larger grids are read but not written again, which would only slow the search.
const SMALL: usize = 4096;

/// A level of any kind in any format. What follows a byte 0x1E stands for every file that it refers to.
pub fn level(bytes: &[u8]) {
    level_of::<Strategy>(bytes);
    level_of::<Zelda>(bytes);
    level_of::<Dungeon>(bytes);
    level_of::<Platformer>(bytes);
    level_of::<Physics>(bytes);
}

fn level_of<K: Kind>(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == 0x1E);
    let (file, neighbour) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let Ok(document) = Reader::<K>::new(None).decode(file, Path::new("level"), &mut |_| Ok(neighbour.to_vec())) else {
        return;
    };
    let grid = K::to_grid(&document.level).map(|grid| Grid::clone(&grid));
    if grid.as_ref().is_some_and(|grid| grid.cells().len() > SMALL) {
        return;
    }
    let stored = formats::encode(&document, Format::Ron).expect("what was read can be stored");
    assert_eq!(formats::decode::<K>(&stored, Path::new("level.ron"), None).as_ref(), Ok(&document));
    // A stored proof is input too. Physics is left out, as one simulation takes as long as thousands of reads.
    if grid.is_some() {
        assert!(K::measures(&document.level, &document.rules).iter().all(|(_, value)| value.is_finite()));
        let _ = document.prove();
    }
}

/// A rules file of any kind, or a VGLC legend.
pub fn rules(bytes: &[u8]) {
    rules_of::<Strategy>(bytes);
    rules_of::<Zelda>(bytes);
    rules_of::<Dungeon>(bytes);
    rules_of::<Platformer>(bytes);
    rules_of::<Physics>(bytes);
}

fn rules_of<K: Kind>(bytes: &[u8]) {
    let Ok(reader) = Reader::<K>::from_rules_file(bytes, Path::new("rules")) else {
        return;
    };
    let row: String = K::legend(&reader.rules()).tiles().iter().map(|tile| tile.symbol).chain(['\n']).collect();
    if let Ok(document) = reader.decode(row.repeat(4).as_bytes(), Path::new("level.txt"), &mut |_| Ok(Vec::new())) {
        let _ = document.prove();
    }
}

/// A model file, as it is and with its checksum put right, so that damage reaches the networks.
pub fn model(bytes: &[u8]) {
    let Ok(model) = Model::from_bytes(bytes).or_else(|error| Model::from_bytes(&resealed(bytes, |_| {}).ok_or(error)?))
    else {
        return;
    };
    match model.kind() {
        Strategy::NAME => sample::<Strategy>(&model),
        Zelda::NAME => sample::<Zelda>(&model),
        Platformer::NAME => sample::<Platformer>(&model),
        _ => sample::<Physics>(&model),
    }
}

/// Samples under the first built-in rules that the model accepts.
fn sample<K: Kind>(model: &Model) {
    for rules in K::RULES.iter().filter_map(|name| K::rules_named(name)) {
        match Request::<K>::seed(0).rules(rules).model(model.clone()).sample_raw() {
            Ok(_) => return,
            Err(error) => assert!(!matches!(error, Error::Panicked(_)), "{error}"),
        }
    }
}

/// A model file with its settings edited, under a checksum that matches.
pub fn resealed(bytes: &[u8], edit: impl FnOnce(&mut String)) -> Option<Vec<u8>> {
    let (_, metadata) = SafeTensors::read_metadata(bytes).ok()?;
    let mut header: Value = metadata.metadata().as_ref()?.get("levelforge")?.parse().ok()?;
    let mut settings = header.get("settings")?.as_str()?.to_owned();
    edit(&mut settings);
    let mut tensors = SafeTensors::deserialize(bytes).ok()?.tensors();
    tensors.sort_by(|one, other| one.0.cmp(&other.0));

    let mut checksum = crc32fast::Hasher::new();
    checksum.update(settings.as_bytes());
    for (name, tensor) in &tensors {
        checksum.update(name.as_bytes());
        if tensor.dtype() == Dtype::F16 {
            let halves = tensor.data().as_chunks().0.iter();
            halves.for_each(|&two| checksum.update(&half::f16::from_le_bytes(two).to_f32().to_le_bytes()));
        } else {
            checksum.update(tensor.data());
        }
    }
    (header["settings"], header["checksum"]) = (settings.into(), checksum.finalize().into());
    safetensors::serialize(tensors, Some([("levelforge".to_owned(), header.to_string())].into())).ok()
}
