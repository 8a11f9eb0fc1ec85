use super::is_stable;
use crate::support::reference;
use bevy_levelforge::{
    formats::{self, Document, Format},
    kinds::physics::{Body, Level, Physics, Piece, Rules},
    level::{Kind, Place},
};
use std::{fs, path::Path};

fn read(path: &str) -> Level {
    formats::read::<Physics>(reference("physics").join(path), None).unwrap().level
}

fn dataset(number: usize) -> Level {
    read(&format!("tanabe2021/levels/{number}.xml"))
}

fn count(level: &Level, wanted: fn(&Piece) -> bool) -> usize {
    level.bodies.iter().filter(|body| wanted(&body.piece)).count()
}

#[test]
#[ignore = "needs reference data"]
fn all_200_levels_load_and_come_back_from_our_xml() {
    let levels: Vec<Level> = (1..=200).map(dataset).collect();
    for level in &levels {
        assert_eq!((level.screens, level.slingshot, level.birds.len()), (2, [-8.0, -2.5], 3));
        let xml = formats::encode(&Document::<Physics>::new(level.clone(), Rules::default()), Format::Xml).unwrap();
        assert_eq!(&formats::decode::<Physics>(&xml, Path::new("level.xml"), None).unwrap().level, level);
    }
    let blocks = || levels.iter().map(|level| count(level, |piece| matches!(piece, Piece::Block(..))));
    assert_eq!((blocks().min(), blocks().max()), (Some(7), Some(129)));
    assert_eq!(levels.iter().map(|level| count(level, |piece| *piece == Piece::Tnt)).sum::<usize>(), 55);
}

#[test]
#[ignore = "needs reference data"]
fn the_files_of_the_game_and_its_forks_load() {
    for folder in ["science-birds", "chatgpt4pcg", "phy-q"] {
        let files = fs::read_dir(reference("physics").join(folder)).unwrap().map(|entry| entry.unwrap().path());
        let files: Vec<_> = files.filter(|file| file.extension().is_some_and(|end| end == "xml")).collect();
        assert!(files.len() >= 3);
        for file in files {
            let text = fs::read_to_string(&file).unwrap();
            let objects = ["<Block ", "<Pig ", "<TNT ", "<Platform "].map(|tag| text.matches(tag).count());
            let level = formats::read::<Physics>(&file, None).unwrap().level;
            assert_eq!(level.bodies.len(), objects.iter().sum::<usize>(), "{}", file.display());
            assert_eq!(level.birds.len(), text.matches("<Bird ").count());
        }
    }
    assert_eq!(read("science-birds/legacy/level-1.xml").birds.len(), 3);
    let oldest = formats::read::<Physics>(reference("physics/science-birds/legacy/genetic-level-1.xml"), None);
    assert!(oldest.unwrap_err().to_string().contains("genetic-level-1.xml: line 5, column 5: `GameObject`"));
}

#[test]
#[ignore = "needs reference data"]
fn verdicts_agree_with_box2d() {
    let table = fs::read_to_string(reference("physics/tanabe2021/box2d.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    let verdicts = rows.filter(|row| row[1] == "1").map(|row| {
        let number = row[0].parse().unwrap();
        (number, row[2].parse::<f32>().unwrap() < 0.1, is_stable(&dataset(number)))
    });
    let verdicts: Vec<(usize, bool, bool)> = verdicts.collect();
    let differing: Vec<_> = verdicts.iter().filter(|(_, theirs, ours)| theirs != ours).collect();
    println!("{} of {} differ: {differing:?}", differing.len(), verdicts.len());
    assert!(verdicts.len() == 72 && differing.len() * 20 <= verdicts.len());
    // Calling everything stable would pass the line above.
    assert!(verdicts.iter().any(|&(_, theirs, ours)| !theirs && !ours));
}

#[test]
#[ignore = "needs reference data"]
fn a_level_without_its_lowest_row_is_reported_with_the_bodies_that_fell() {
    let underside = |body: &Body| body.bounds()[0][1];
    let is_block = |body: &Body| matches!(body.piece, Piece::Block(..));
    for mut level in [3, 5, 9, 11, 13].map(dataset) {
        assert!(is_stable(&level));
        let lowest = level.bodies.iter().filter(|body| is_block(body)).map(underside).fold(f32::MAX, f32::min);
        level.bodies.retain(|body| !is_block(body) || underside(body) > lowest + 0.05);
        let flaw = Physics::check(&level, &Rules::default()).unwrap_err();
        let Place::Bodies(moved) = flaw.place else { panic!("{flaw}") };
        assert!(flaw.code == "unstable" && !moved.is_empty());
        assert!(moved.iter().all(|&index| !matches!(level.bodies[index].piece, Piece::Platform(..))));
    }
}
