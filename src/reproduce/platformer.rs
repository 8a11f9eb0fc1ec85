//! The platformer paper's experiment: Tables I to III on the authors' segments, and then segments
//! and whole levels of our own from their training levels.

use super::{Experiment, Reproducible, table::Table};
use crate::{
    kinds::platformer::{Direction, Linker, Measure, Options, Platformer, Rules, neighbours},
    level::{Error, Example, Grid, Kind, Pos, Request, Rng, Size, Status, Trainable, Training},
};
use rayon::prelude::*;
use serde::{Deserialize, de::DeserializeOwned};
use std::{fs, path::Path, sync::Arc};

/// A game, and its figures as the paper prints them.
struct Published {
    rules: &'static str,
    pairs: usize,
    /// Unbroken, completable and usable.
    concatenated: [f64; 3],
    linked: [f64; 3],
    /// Mean, median and greatest.
    length: [f64; 3],
    distance: [f64; 3],
    /// For two to five segments, and the same with forced linkers where the paper has it.
    walks: &'static [[f64; 4]],
    cells: usize,
}

const GAMES: [Published; 3] = [
    Published {
        rules: "mario",
        pairs: 13_182,
        concatenated: [0.97, 0.92, 0.89],
        linked: [1.0, 1.0, 1.0],
        length: [0.110, 0.0, 2.0],
        distance: [0.001, 0.0, 0.020],
        walks: &[[1.0; 4]],
        cells: 441,
    },
    Published {
        rules: "icarus",
        pairs: 9_530,
        concatenated: [0.96, 0.11, 0.11],
        linked: [1.0, 0.99, 0.99],
        length: [2.658, 3.0, 6.0],
        distance: [0.008, 0.008, 0.029],
        walks: &[[1.0; 4]],
        cells: 549,
    },
    Published {
        rules: "dungeongrams",
        pairs: 6_086,
        concatenated: [0.52, 0.58, 0.23],
        linked: [1.0, 1.0, 1.0],
        length: [1.147, 1.0, 6.0],
        distance: [0.012, 0.011, 0.061],
        walks: &[[1.0, 0.99, 0.98, 0.97], [1.0, 0.99, 0.99, 0.99]],
        cells: 200,
    },
];

const NOTES: &str = "Published figures are in brackets.
Table I: the paper counts only the 9,453 Icarus pairs that it linked. Our DungeonGrams solver gives up less often.
Table II: failed links count as empty, as in the paper. D_BC is as the paper defines it; its own figures put the first
segment on both sides of the linker, and leave DungeonGrams structures out of density.
Table III: ours is the share of levels that are usable. The published DungeonGrams figures match mean progress; the
authors' data has 0.95, 0.93 and 0.92 of levels completed, and 0.99 with food.
";

#[derive(Deserialize)]
struct Segment {
    cell: [usize; 2],
    fitness: f64,
    rows: Grid,
}

#[derive(Deserialize)]
struct Level {
    name: String,
    rows: Grid,
}

/// One game's data, and how much of the experiment to run.
struct Study<'a> {
    published: &'a Published,
    experiment: &'a Experiment,
    rules: Arc<Rules>,
    examples: Vec<Level>,
    segments: Vec<Segment>,
    pairs: Vec<(usize, usize)>,
    linker: Linker,
}

/// A pair's linker as slices, if it has one.
type Links = Vec<Option<Vec<String>>>;

impl Reproducible for Platformer {
    fn reproduce(experiment: &Experiment, report: &mut dyn FnMut(Status)) -> Result<String, Error> {
        if let Some(name) = experiment.settings.keys().next() {
            return Err(Error::setting(name, "this experiment has no settings"));
        }
        let data = experiment.data("linking")?;
        let mut usable = Table::new(
            "Table I: usable pairs",
            ["game", "type", "pairs", "unbroken", "completable", "usable", "unusable pairs"],
        );
        let header = ["game", "mean length", "median", "max", "mean D_BC", "median", "max"];
        let mut linkers = Table::new("Table II: linkers", header);
        let mut walks = Table::new("Table III: usable walks over linked pairs", ["game", "2 segments", "3", "4", "5"]);
        let header = ["game", "usable cells", "segments", "5 segments", "20", "100"];
        let mut own = Table::new("Gram-Elites, and requests met with a proof of the whole level", header);
        for (index, published) in GAMES.iter().enumerate() {
            let mut stage = |stage: u64, what: &str| {
                report(Status::new(format!("{}: {what}", published.rules), 4 * index as u64 + stage, 12));
            };
            stage(0, "linking pairs");
            let study = Study::load(&data.join(published.rules), published, experiment)?;
            let links = study.link(&study.linker);
            stage(1, "checking pairs");
            study.usable_pairs(&links, &mut usable);
            linkers.row(study.linkers(&links));
            stage(2, "walking");
            walks.row(study.walks(published.rules, &links, published.walks[0]));
            if let Some(&figures) = published.walks.get(1) {
                let forced = study.link(&study.linker.clone().forced(true));
                walks.row(study.walks(&format!("{} with food", published.rules), &forced, figures));
            }
            stage(3, "making segments and whole levels");
            own.row(study.own_levels()?);
        }
        Ok(format!("{usable}{linkers}{walks}{own}{NOTES}"))
    }
}

impl<'a> Study<'a> {
    fn load(folder: &Path, published: &'a Published, experiment: &'a Experiment) -> Result<Self, Error> {
        let rules = Arc::new(Platformer::rules_named(published.rules).unwrap_or_default());
        let (training, archive) = (folder.join("training.json"), folder.join("segments.json"));
        let (examples, mut segments): (Vec<Level>, Vec<Segment>) = (read(&training)?, read(&archive)?);
        segments.retain(|segment| segment.fitness == 0.0);
        let mut linker = Linker::new(&rules)?;
        for example in &examples {
            linker.learn(&example.rows).map_err(|flaw| Error::input(flaw).in_file(&training))?;
        }
        let mut pairs = neighbours(&segments.iter().map(|segment| segment.cell).collect::<Vec<_>>());
        if pairs.is_empty() || segments.iter().any(|segment| segment.rows.size() != segments[0].rows.size()) {
            return Err(Error::input("it needs neighbouring segments of fitness 0, all of one size").in_file(archive));
        }
        if experiment.quick {
            pairs.truncate(600);
        }
        Ok(Self { published, experiment, rules, examples, segments, pairs, linker })
    }

    fn link(&self, linker: &Linker) -> Links {
        let link = |&(from, to): &(usize, usize)| {
            linker.link(&[from, to].map(|segment| self.segments[segment].rows.clone())).ok()?.linkers.pop()
        };
        self.pairs.par_iter().map(link).collect()
    }

    /// A first segment, and then linkers and segments in turn.
    fn join<'b>(&self, first: usize, rest: impl IntoIterator<Item = (&'b [String], usize)>) -> Grid {
        let vertical = self.rules.direction == Direction::Vertical;
        let slices_of = |segment: usize| -> Vec<Vec<char>> {
            let rows = || self.segments[segment].rows.rows().rev();
            let column = |x| rows().map(|row| row[x]).collect();
            if vertical {
                rows().map(<[char]>::to_vec).collect()
            } else {
                (0..self.segments[segment].rows.width()).map(column).collect()
            }
        };
        let mut slices = slices_of(first);
        for (linker, segment) in rest {
            slices.extend(linker.iter().map(|slice| slice.chars().collect()).chain(slices_of(segment)));
        }
        let (length, breadth) = (slices.len(), slices[0].len());
        if vertical {
            Grid::from_fn(Size::new(breadth, length), |Pos { x, y }| slices[length - 1 - y][x])
        } else {
            Grid::from_fn(Size::new(length, breadth), |Pos { x, y }| slices[x][breadth - 1 - y])
        }
    }

    fn pair(&self, index: usize, linker: Option<&Vec<String>>) -> Grid {
        self.join(self.pairs[index].0, [(linker.map_or(&[][..], Vec::as_slice), self.pairs[index].1)])
    }

    /// Unbroken, completable, and both.
    fn verdicts(&self, level: &Grid) -> [bool; 3] {
        let verdicts = Platformer::verdicts(level, &self.rules);
        [verdicts[0].1, verdicts[1].1, verdicts[0].1 && verdicts[1].1]
    }

    fn usable_pairs(&self, links: &Links, table: &mut Table) {
        let published = self.published;
        let (plain, wide) =
            (vec![None; links.len()], links.contains(&None).then(|| self.link(&self.linker.clone().wide(true))));
        let rows = [("concatenation", &plain, published.concatenated), ("linking", links, published.linked)];
        for (kind, links, figures) in
            rows.into_iter().chain(wide.as_ref().map(|wide| ("wide linking", wide, published.linked)))
        {
            let verdict = |(index, link): (usize, &Option<_>)| self.verdicts(&self.pair(index, link.as_ref()));
            let verdicts: Vec<[bool; 3]> = links.par_iter().enumerate().map(verdict).collect();
            let shares =
                (0..3).map(|part| beside(share(verdicts.iter().map(|verdict| verdict[part])), figures[part], 3, 2));
            let unusable = verdicts.iter().filter(|verdict| !verdict[2]).count().to_string();
            let pairs = format!("{} ({})", links.len(), published.pairs);
            table.row([published.rules.to_owned(), kind.to_owned(), pairs].into_iter().chain(shares).chain([unusable]));
        }
    }

    fn linkers(&self, links: &Links) -> Vec<String> {
        let distance = |(index, link): (usize, &Option<_>)| {
            let (plain, linked) = (self.pair(index, None), self.pair(index, link.as_ref()));
            let change = |which| {
                Platformer::measure(&plain, &self.rules, which) - Platformer::measure(&linked, &self.rules, which)
            };
            change(self.rules.segments.shape.0).hypot(change(Measure::Leniency))
        };
        let lengths = summary(links.iter().map(|link| link.as_ref().map_or(0, Vec::len) as f64).collect());
        let distances = summary(links.par_iter().enumerate().map(distance).collect());
        let lengths = [3, 0, 0]
            .into_iter()
            .enumerate()
            .map(|(at, digits)| beside(lengths[at], self.published.length[at], digits, digits));
        let distances = (0..3).map(|at| beside(distances[at], self.published.distance[at], 4, 3));
        [self.published.rules.to_owned()].into_iter().chain(lengths).chain(distances).collect()
    }

    fn walks(&self, name: &str, links: &Links, published: [f64; 4]) -> Vec<String> {
        let mut onward = vec![Vec::new(); self.segments.len()];
        for (&(from, to), linker) in self.pairs.iter().zip(links) {
            onward[from].extend(linker.as_deref().map(|linker| (linker, to)));
        }
        let starts: Vec<usize> = (0..onward.len()).filter(|&from| !onward[from].is_empty()).collect();
        let mut rng = Rng::new(self.experiment.seed);
        let mut usable = |segments: usize| {
            let mut walk = |_| {
                let first = *rng.pick(&starts)?;
                let mut at = first;
                let step = |_| rng.pick(&onward[at]).copied().inspect(|&(_, to)| at = to);
                Some((first, (1..segments).map(step).collect::<Option<Vec<_>>>()?))
            };
            let mut walks: Vec<_> = (0..if self.experiment.quick { 40 } else { 1000 }).filter_map(&mut walk).collect();
            walks.sort();
            walks.dedup();
            let usable = |(first, rest)| self.verdicts(&self.join(first, rest))[2];
            share(walks.into_par_iter().map(usable).collect::<Vec<_>>().into_iter())
        };
        [name.to_owned()]
            .into_iter()
            .chain((2..=5).map(|segments| beside(usable(segments), published[segments - 2], 3, 2)))
            .collect()
    }

    fn own_levels(&self) -> Result<Vec<String>, Error> {
        let Experiment { quick, seed, .. } = *self.experiment;
        let examples = self.examples.iter().map(|level| Example::new(&level.name, level.rows.clone())).collect();
        let settings = quick.then(|| ("iterations".to_owned(), "1000".to_owned())).into_iter().collect();
        let training = Training { examples, rules: self.rules.clone(), seed, settings, ..Training::default() };
        let model = Platformer::train(&training, &mut |_| {})?;
        let requests: u64 = if quick { 2 } else { 100 };
        let met = |segments: usize| {
            let request = |index| Request::<Platformer>::seed(seed.wrapping_add(index)).rules(self.rules.clone());
            let made =
                |index| request(index).model(model.clone()).options(Options::default().segments(segments)).generate();
            format!("{} of {requests}", (0..requests).into_par_iter().filter(|&index| made(index).is_ok()).count())
        };
        let cells = format!("{} ({})", model.record()["cells"], self.published.cells);
        Ok([self.published.rules.to_owned(), cells, model.record()["segments"].clone()]
            .into_iter()
            .chain([5, 20, 100].map(met))
            .collect())
    }
}

fn read<T: DeserializeOwned>(file: &Path) -> Result<T, Error> {
    let bytes = fs::read(file).map_err(|cause| Error::io(file, &cause))?;
    serde_json::from_slice(&bytes).map_err(|cause| Error::input(cause).in_file(file))
}

fn share(verdicts: impl ExactSizeIterator<Item = bool>) -> f64 {
    let count = verdicts.len().max(1);
    verdicts.filter(|&verdict| verdict).count() as f64 / count as f64
}

/// The mean, the median and the greatest.
fn summary(mut values: Vec<f64>) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    [values.iter().sum::<f64>() / values.len() as f64, values[values.len() / 2], values[values.len() - 1]]
}

fn beside(ours: f64, published: f64, digits: usize, published_digits: usize) -> String {
    format!("{ours:.digits$} ({published:.published_digits$})")
}
