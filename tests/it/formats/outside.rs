//! Maps of every grid kind in readers that were written elsewhere: the `tiled` crate, and Tiled itself.
//! `scripts/ldtk-reader` does the same for LDtk.

use crate::support::fixture;
use bevy_levelforge::{
    formats::{self, Document, Reader},
    kinds::{dungeon::Dungeon, platformer::Platformer, strategy::Strategy, zelda::Zelda},
    level::{Grid, Kind, Pos, Size},
};
use std::{
    collections::HashMap,
    fs,
    path::{Path, PathBuf},
    process::Command,
};

/// A level written as a map, in a folder of its own.
struct Written<K: Kind> {
    folder: tempfile::TempDir,
    document: Document<K>,
    grid: Grid,
}

impl<K: Kind> Written<K> {
    fn new() -> Self {
        let document = formats::read::<K>(fixture(&format!("formats/v1/{}.ron", K::NAME)), None).unwrap();
        let grid = K::to_grid(&document.level).unwrap().into_owned();
        let written = Self { folder: tempfile::tempdir().unwrap(), document, grid };
        formats::write(written.path("ours.tmx"), &written.document).unwrap();
        written
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn run(&self, program: &str, arguments: &[&str]) {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.folder).env("QT_QPA_PLATFORM", "offscreen");
        let output = command.env("XDG_CONFIG_HOME", self.path("config")).output().expect("Tiled is installed");
        assert!(output.status.success(), "{program}: {output:?}");
    }
}

macro_rules! for_grid_kinds {
    ($test:ident) => {
        $test::<Strategy>();
        $test::<Zelda>();
        $test::<Dungeon>();
        $test::<Platformer>();
    };
}

#[test]
fn the_tiled_crate_finds_every_tile_under_its_name() {
    fn test<K: Kind>() {
        let written = Written::<K>::new();
        let map = tiled::Loader::new().load_tmx_map(written.path("ours.tmx")).unwrap();
        assert_eq!(Size::new(map.width as usize, map.height as usize), written.grid.size());
        let layer = map.get_layer(0).unwrap().as_tile_layer().unwrap();
        let legend = K::legend(&written.document.rules);
        for (pos, &symbol) in written.grid.iter() {
            let tile = layer.get_tile(pos.x as i32, pos.y as i32).unwrap().get_tile().unwrap();
            assert_eq!(tile.user_type.as_ref(), Some(&legend.get(symbol).unwrap().name));
        }
    }
    for_grid_kinds!(test);
}

fn pixels(file: &Path) -> Grid<[u8; 4]> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(fs::read(file).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut bytes).unwrap();
    assert_eq!(frame.color_type, png::ColorType::Rgba);
    let size = Size::new(frame.width as usize, frame.height as usize);
    Grid::from_fn(size, |pos| bytes.as_chunks().0[pos.y * size.width + pos.x])
}

#[test]
#[ignore = "needs Tiled"]
fn tmxrasterizer_draws_every_tile_in_its_place() {
    fn test<K: Kind>() {
        let written = Written::<K>::new();
        written.run("tmxrasterizer", &["ours.tmx", "drawn.png"]);
        let map = tiled::Loader::new().load_tmx_map(written.path("ours.tmx")).unwrap();
        let (drawn, strip) =
            (pixels(&written.path("drawn.png")), pixels(&map.tilesets()[0].image.as_ref().unwrap().source));
        let side = strip.height();
        assert_eq!(drawn.size(), Size::new(written.grid.width() * side, written.grid.height() * side));
        let legend = K::legend(&written.document.rules);
        for (Pos { x, y }, &pixel) in drawn.iter() {
            let symbol = written.grid[Pos::new(x / side, y / side)];
            let index = legend.tiles().iter().position(|tile| tile.symbol == symbol).unwrap();
            let wanted = strip[Pos::new(index * side + x % side, y % side)];
            // Qt rounds the colour of a pixel that is not opaque.
            assert!(pixel == wanted || (pixel[3] == wanted[3] && pixel[3] < 255), "{} at ({x}, {y})", K::NAME);
        }
        assert!(drawn.cells().iter().any(|pixel| pixel[3] == 255 && *pixel != drawn.cells()[0]));
    }
    for_grid_kinds!(test);
}

#[test]
#[ignore = "needs Tiled"]
fn a_map_that_tiled_saves_again_keeps_its_level_rules_and_origin() {
    fn test<K: Kind>() {
        let mut written = Written::<K>::new();
        written.document.proof = None;
        // Tiled saves a layer in the encoding that it was read in.
        written.run("tiled", &["--export-map", "json", "ours.tmx", "map.json"]);
        let json: serde_json::Value = serde_json::from_slice(&fs::read(written.path("map.json")).unwrap()).unwrap();
        let ids: Vec<u32> = serde_json::from_value(json["layers"][0]["data"].clone()).unwrap();
        let ours = fs::read_to_string(written.path("ours.tmx")).unwrap();
        let (before, after) = (ours.split_once("<data").unwrap().0, ours.split_once("</data>").unwrap().1);
        for data in super::tiled::encodings(&ids) {
            fs::write(written.path("encoded.tmx"), [before, &data, after].concat()).unwrap();
            written.run("tiled", &["--export-map", "tmx", "encoded.tmx", "theirs.tmx"]);
            let theirs = fs::read_to_string(written.path("theirs.tmx")).unwrap();
            let opening = data.split_once('>').unwrap().0.trim_end();
            assert!(theirs.contains("tiledversion") && theirs.contains(opening), "{opening}");
            assert_eq!(formats::read::<K>(written.path("theirs.tmx"), None).unwrap(), written.document);
        }
    }
    for_grid_kinds!(test);
}

#[test]
#[ignore = "needs Tiled"]
fn tileds_own_examples_are_read_as_the_tiled_crate_reads_them() {
    for (name, layer, ignored) in
        [("desert.tmx", "Ground", &[][..]), ("rpg/island.tmx", "Ground", &["Fringe", "Over", "Objects"])]
    {
        let file = Path::new("/usr/share/doc/tiled/examples").join(name);
        let map = tiled::Loader::new().load_tmx_map(&file).unwrap();
        let tiles = map.layers().find(|found| found.name == layer).unwrap().as_tile_layer().unwrap();
        let ids = Grid::from_fn(Size::new(map.width as usize, map.height as usize), |pos| {
            tiles.get_tile(pos.x as i32, pos.y as i32).map(|tile| tile.id())
        });
        let symbol = |id: u32| b"w123"[id as usize % 4] as char;
        let mut aliases: HashMap<_, _> =
            ids.cells().iter().flatten().map(|&id| (id.to_string(), symbol(id).to_string())).collect();
        aliases.extend(ignored.iter().map(|layer| (format!("{layer}:*"), "ignore".to_owned())));
        let rules = serde_json::json!({"version": 1, "kind": "zelda", "aliases": aliases}).to_string();
        let reader = Reader::<Zelda>::from_rules_file(rules.as_bytes(), Path::new("rules.json")).unwrap();
        assert_eq!(reader.read(&file).unwrap().level, ids.map(|id| id.map_or('.', symbol)), "{name}");
    }
}
