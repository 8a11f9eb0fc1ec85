//! A model, and its segments as the slices of one game.

use super::grams::Gram;
use crate::{
    kinds::platformer::{
        Direction, Movement, Platformer,
        game::Game,
        seam::Parts,
        slice::{MAX_BREADTH, Slice, Tiles},
    },
    level::{Error, Kind, Legend, Meaning, Model, Request, Tile},
};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, LazyLock};

pub(super) const VERSION: u32 = 1;

/// What a model file holds. Slices are given by their place in `slices`.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Stored {
    pub version: u32,
    pub direction: Direction,
    pub tiles: Legend,
    pub slices: Vec<String>,
    pub grams: Vec<Gram>,
    /// The whole structures of the examples.
    pub groups: Vec<Vec<u32>>,
    /// The usable segments of the archive.
    pub segments: Vec<Vec<u32>>,
    /// For each segment, the neighbours that it was linked to, with the linkers.
    pub links: Vec<Vec<(u32, Vec<u32>)>>,
}

#[derive(Clone)]
pub(super) struct Library {
    pub game: Arc<Game>,
    pub stored: Arc<Stored>,
    pub slices: Vec<Slice>,
}

impl Stored {
    fn read(model: &Model) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Header {
            version: u32,
        }
        let Header { version } = model.settings()?;
        if version != VERSION {
            return Err(model.fault(format!("its segments have version {version}, and this release reads {VERSION}")));
        }
        let stored: Self = model.settings()?;
        if stored.is_sound() {
            Ok(stored)
        } else {
            Err(model.fault("its slices, segments and links do not fit together"))
        }
    }

    fn is_sound(&self) -> bool {
        let breadth = self.slices.first().map_or(0, |slice| slice.chars().count());
        let order = self.grams.first().map_or(0, |(gram, _)| gram.len());
        let links = || self.links.iter().flatten();
        let grams = self.grams.iter().map(|(gram, _)| gram);
        let runs = grams.chain(&self.groups).chain(&self.segments).chain(links().map(|(_, linker)| linker));
        (1..=MAX_BREADTH).contains(&breadth)
            && self.slices.iter().all(|slice| slice.chars().count() == breadth)
            && self.slices.iter().flat_map(|slice| slice.chars()).all(|symbol| self.tiles.get(symbol).is_some())
            && (1..=12).contains(&order)
            && self.grams.iter().all(|(gram, _)| gram.len() == order)
            && runs.flatten().all(|&slice| (slice as usize) < self.slices.len())
            && self.segments.iter().all(|segment| (1..=256).contains(&segment.len()))
            && (1..=self.links.len()).contains(&self.segments.len())
            && links().all(|&(to, _)| (to as usize) < self.segments.len())
    }
}

impl Library {
    /// The request's model, or else a built-in one redrawn in the tiles of the request's rules.
    pub fn for_request(request: &Request<Platformer>) -> Result<Self, Error> {
        let game = Game::of(&request.rules)?;
        let model = request.model.clone().map_or_else(|| built_in(&game), Ok)?;
        let stored = model.prepared(Stored::read)?;
        let mut used = stored.tiles.tiles().iter();
        let foreign = used.any(|tile| {
            let differs = game.rules.tiles.meaning(tile.symbol) != Some(tile.meaning);
            differs && stored.slices.iter().any(|slice| slice.contains(tile.symbol))
        });
        if request.model.is_some() && (foreign || stored.direction != game.rules.direction) {
            let name = model.record().get("rules").map(|name| format!(" (`{name}`)")).unwrap_or_default();
            return Err(model.fault(format!("it was trained under other rules{name}; ask for those rules too")));
        }
        let usual = stored.slices[0].chars().count();
        let breadth = request.size.map_or(usual, |size| game.length_and_breadth(size).1);
        // Only the sky of a level seen from the side can grow or shrink.
        let has_sky = game.is_horizontal() && !matches!(game.rules.movement, Movement::Turns { .. });
        let (least, most) = if has_sky { (usual - usual / 3, MAX_BREADTH) } else { (usual, usual) };
        if !(least..=most).contains(&breadth) {
            let side = if game.is_horizontal() { "high" } else { "wide" };
            let range = if least == most { most.to_string() } else { format!("from {least} to {most}") };
            return Err(Error::setting("size", format!("this model's levels are {range} tiles {side}, not {breadth}")));
        }
        let legend = if request.model.is_some() { &game.rules.tiles } else { &stored.tiles };
        let slices = stored.slices.iter().map(|text| {
            let mut tiles = redraw(&game, legend, text);
            tiles.resize(breadth, game.open);
            game.slice(tiles)
        });
        Ok(Self { slices: slices.collect(), game, stored })
    }

    pub fn breadth(&self) -> usize {
        self.slices[0].tiles.len()
    }

    pub fn each<'a>(&'a self, numbers: &'a [u32]) -> impl Iterator<Item = &'a Slice> + Clone {
        numbers.iter().map(|&number| &self.slices[number as usize])
    }

    pub fn segment(&self, index: usize) -> Vec<Slice> {
        self.each(&self.stored.segments[index]).cloned().collect()
    }

    pub fn parts(&self) -> Parts {
        let groups = self.stored.groups.iter().map(|group| self.each(group).cloned().collect()).collect();
        Parts { game: self.game.clone(), groups, examples: Vec::new(), wide: false }
    }
}

/// The tiles of `game` that are most like those of a slice written with another legend.
pub(super) fn redraw(game: &Game, legend: &Legend, slice: &str) -> Tiles {
    let own = game.rules.tiles.tiles();
    let likest = |tile: &Tile| {
        let meaning = if tile.meaning == Meaning::OneWay && game.rules.tiles.first(tile.meaning).is_none() {
            Meaning::Solid
        } else {
            tile.meaning
        };
        let alike = (0..own.len()).rev().filter(|&index| own[index].meaning == meaning);
        alike.max_by_key(|&index| (own[index].name == tile.name, own[index].symbol == tile.symbol))
    };
    slice.chars().map(|symbol| legend.get(symbol).and_then(likest).map_or(game.open, |index| index as u8)).collect()
}

fn built_in(game: &Game) -> Result<Model, Error> {
    type Embedded = LazyLock<Result<Model, Error>>;
    static MEADOW: Embedded =
        LazyLock::new(|| Model::from_bytes(include_bytes!("../../../../assets/models/platformer.safetensors")));
    static TOWER: Embedded =
        LazyLock::new(|| Model::from_bytes(include_bytes!("../../../../assets/models/tower.safetensors")));
    if matches!(game.rules.movement, Movement::Turns { .. }) {
        let kind = Platformer::NAME;
        let cause = format!("none is built in for levels played in turns; make one with `levelforge train {kind}`");
        return Err(Error::setting("model", cause));
    }
    if game.is_horizontal() { MEADOW.clone() } else { TOWER.clone() }
}
