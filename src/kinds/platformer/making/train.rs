//! Training: n-grams from the examples, segments from Gram-Elites, and links between neighbours.

use super::{
    elites::{self, GramElites},
    grams::Grams,
    graph::neighbours,
    library::{self, Library, Stored},
};
use crate::{
    kinds::platformer::{
        Movement, Platformer, Rules,
        agent::{self, Agent, Effort},
        game::Game,
        seam::Seam,
        slice::{Slice, Tiles},
        structures,
    },
    level::{Error, Grid, Kind, Meaning, Model, Status, Trainable, Training},
};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::{collections::BTreeMap, sync::Arc};

const INITIAL: usize = 500;
const BATCH: usize = 250;

macro_rules! examples {
    ($folder:literal: $($name:literal)+) => {
        &[$(include_str!(concat!("../../../../assets/levels/", $folder, "/", $name, ".txt"))),+]
    };
}

const HORIZONTAL: &[&str] = examples!("platformer": "meadow" "hills" "ruins" "ravine" "treetops" "gauntlet");
const VERTICAL: &[&str] = examples!("tower": "belfry" "keep" "spire");

/// Numbers slices as they first appear.
#[derive(Default)]
struct Vocabulary {
    slices: Vec<Slice>,
    numbers: FxHashMap<Tiles, u32>,
}

impl Vocabulary {
    fn number(&mut self, slices: &[Slice]) -> Vec<u32> {
        let number = |slice: &Slice| {
            *self.numbers.entry(slice.tiles.clone()).or_insert_with(|| {
                self.slices.push(slice.clone());
                self.slices.len() as u32 - 1
            })
        };
        slices.iter().map(number).collect()
    }
}

impl Trainable for Platformer {
    fn train(training: &Training<Self>, report: &mut dyn FnMut(Status)) -> Result<Model, Error> {
        training.allow_settings(&["iterations", "mutation"])?;
        if let Some(preset) = training.preset.as_deref().filter(|&preset| preset != "paper") {
            return Err(Error::unknown("preset", preset, ["paper"]));
        }
        let game = Game::of(&training.rules)?;
        let iterations = training.setting("iterations", game.rules.segments.iterations)?;
        let mutation = training.setting("mutation", elites::MUTATION)?;
        if !(0.0..=1.0).contains(&mutation) {
            return Err(Error::setting("mutation", format!("{mutation} is not from 0 to 1")));
        }

        let examples = examples(&game, training)?;
        let mut vocabulary = Vocabulary::default();
        let levels: Vec<Vec<u32>> = examples.iter().map(|level| vocabulary.number(level)).collect();
        let mut groups = Vec::new();
        for group in examples.iter().flat_map(|level| structures::groups(&game, level)) {
            groups.extend(Some(vocabulary.number(group)).filter(|group| !groups.contains(group)));
        }
        let grams = Grams::learn(&levels, game.rules.segments.order)
            .ok_or_else(|| Error::setting("examples", "there are no slices to learn from"))?;

        let problem = GramElites {
            game: game.clone(),
            slices: vocabulary.slices.clone(),
            grams: grams.clone(),
            mutation,
            favours_new_cells: training.preset.is_none(),
        };
        let mut search = problem.search(INITIAL, BATCH, training.seed);
        let steps = INITIAL / BATCH + iterations.div_ceil(BATCH);
        for step in 1..=steps {
            search.step();
            let cells = search.archives().feasible.occupied().len();
            report(Status::new(format!("searching for segments: {cells} cells"), step as u64, steps as u64));
        }
        let usable = search.archives().feasible.elites().filter(|(_, elite)| elite.fitness >= elites::USABLE);
        let side = elites::side(&game);
        let (mut cells, segments): (Vec<[usize; 2]>, Vec<Vec<u32>>) =
            usable.map(|(cell, elite)| ([cell / side, cell % side], elite.solution.clone())).unzip();
        if segments.is_empty() {
            let plain =
                if game.rules.segments.plain_ends != (0, 0) { " and is bare at both ends (`plain_ends`)" } else { "" };
            return Err(Error::setting("examples", format!("they gave no segment that can be finished{plain}")));
        }

        let stored = Stored {
            version: library::VERSION,
            direction: game.rules.direction,
            tiles: game.rules.tiles.clone(),
            slices: Vec::new(),
            grams: grams.grams(),
            groups,
            links: vec![Vec::new(); segments.len()],
            segments,
        };
        let library = Library { game: game.clone(), stored: Arc::new(stored), slices: vocabulary.slices.clone() };
        let pairs = neighbours(&cells);
        let linkers = link_all(&library, &pairs, report);
        let mut stored = Arc::unwrap_or_clone(library.stored);
        for (&(from, to), linker) in pairs.iter().zip(&linkers) {
            stored.links[from].extend(linker.as_ref().map(|linker| (to as u32, vocabulary.number(linker))));
        }
        stored.slices = vocabulary.slices.iter().map(|slice| game.text(slice)).collect();

        cells.dedup();
        let figures = [
            ("examples", examples.len() as u64),
            ("order", grams.order as u64),
            ("transitions", stored.grams.len() as u64),
            ("iterations", iterations as u64),
            ("seed", training.seed),
            ("cells", cells.len() as u64),
            ("segments", stored.segments.len() as u64),
            ("pairs", pairs.len() as u64),
            ("links", linkers.iter().flatten().count() as u64),
        ];
        let mut record = BTreeMap::from(figures.map(|(name, figure)| (name.to_owned(), figure.to_string())));
        record.extend(training.preset.clone().map(|preset| ("preset".to_owned(), preset)));
        let named = Self::RULES.iter().find(|name| Rules::named(name).as_ref() == Some(&game.rules));
        record.extend(named.map(|&name| ("rules".to_owned(), name.to_owned())));
        Model::new(Self::NAME, &stored, record, BTreeMap::new(), false)
    }
}

/// The examples as slices, without their starts and goals. With none given, the built-in ones.
fn examples(game: &Game, training: &Training<Platformer>) -> Result<Vec<Vec<Slice>>, Error> {
    let bare = |tiles: Tiles| {
        let marks = |tile: u8| matches!(game.meaning(tile), Meaning::Player | Meaning::Goal);
        game.slice(tiles.into_iter().map(|tile| if marks(tile) { game.open } else { tile }).collect())
    };
    let Some(first) = training.examples.first() else {
        if matches!(game.rules.movement, Movement::Turns { .. }) {
            return Err(Error::setting("examples", "none are built in for levels played in turns; give some"));
        }
        let own = Game::of(&Rules { direction: game.rules.direction, ..Rules::default() })?;
        let redrawn = |text: &&str| {
            let slices = own.slices(&text.parse::<Grid>()?)?;
            Ok(slices.iter().map(|slice| bare(library::redraw(game, &own.rules.tiles, &own.text(slice)))).collect())
        };
        return if game.is_horizontal() { HORIZONTAL } else { VERTICAL }.iter().map(redrawn).collect();
    };
    let breadth = game.length_and_breadth(first.level.size()).1;
    let mut levels = Vec::new();
    for example in &training.examples {
        let slices = game.slices(&example.level).map_err(|flaw| Error::input(flaw).in_file(&example.name))?;
        if slices[0].tiles.len() != breadth {
            let side = if game.is_horizontal() { "high" } else { "wide" };
            let cause = format!("it is {} tiles {side}, but {} is {breadth}", slices[0].tiles.len(), first.name);
            return Err(Error::input(cause).in_file(&example.name));
        }
        levels.push(slices.into_iter().map(|slice| bare(slice.tiles)).collect());
    }
    Ok(levels)
}

/// The linker of each pair, which are sorted by their first segment.
fn link_all(library: &Library, pairs: &[(usize, usize)], report: &mut dyn FnMut(Status)) -> Vec<Option<Vec<Slice>>> {
    let (game, parts) = (&library.game, library.parts());
    let from_one = |pairs: &&[(usize, usize)]| {
        let mut before = library.segment(pairs[0].0);
        if elites::needs_frame(game) {
            before.splice(..0, game.fitted(&game.rules.frame.opening, library.breadth()));
        }
        let mut agent = Agent::new(game, library.breadth(), agent::start_in(&before));
        agent.extend(&before);
        let mark = agent.mark();
        let link = |&(_, to): &(usize, usize)| {
            agent.rewind(&mark);
            let next = library.segment(to);
            let ending = game.closing(&next[next.len() - 1]);
            let seam = Seam { before: &before, next: &next, ending: &ending, least: 0, effort: Effort::Quick };
            parts.link(&mut agent, seam).map(|link| link.slices)
        };
        pairs.iter().map(link).collect::<Vec<_>>()
    };
    let by_first: Vec<&[(usize, usize)]> = pairs.chunk_by(|a, b| a.0 == b.0).collect();
    let mut linkers = Vec::new();
    for batch in by_first.chunks(64) {
        linkers.par_extend(batch.par_iter().flat_map_iter(from_one));
        report(Status::new("linking neighbours", linkers.len() as u64, pairs.len() as u64));
    }
    linkers
}
