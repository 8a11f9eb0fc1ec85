//! Rooms from a trained generator network.

mod cpu;
mod layers;
mod paper;
mod placer;
mod refiner;
mod steering;
#[cfg(feature = "train")]
mod training;

pub(super) use steering::start;
#[cfg(feature = "train")]
pub(crate) use training::{Sampler, examples};

use super::{
    brief::Crowd,
    rules::{Palette, Role},
};
use crate::{
    level::{Error, Grid, Model, Pos, Size},
    neural::{Backend, CpuPass, Layout, Network, Params, Runner, Tensor, Tensors},
};
use serde::{Deserialize, Serialize};
use std::{
    ops::RangeInclusive,
    sync::{Arc, LazyLock},
};

/// The length of a latent vector.
pub(crate) const LATENT: usize = 32;
const VERSION: u32 = 1;
const SIDES: RangeInclusive<usize> = 8..=32;
const WIDTHS: RangeInclusive<usize> = 8..=4096;

pub(crate) static BUILT_IN: LazyLock<Result<Model, Error>> =
    LazyLock::new(|| Model::from_bytes(include_bytes!("../../../../assets/models/zelda.safetensors")));

/// All of a model but its weights.
#[derive(Clone, Serialize, Deserialize)]
struct Blueprint {
    version: u32,
    size: Size,
    /// The tiles of the examples, a floor first.
    tiles: Vec<(char, Role)>,
    enemies: Crowd,
    loot: Crowd,
    width: usize,
    architecture: Architecture,
}

#[derive(Clone, Serialize, Deserialize)]
enum Architecture {
    /// The convolutional generator of Takata et al., which scores every tile in every place.
    Paper,
    /// A [`refiner`] for the terrain inside a fixed border, and a [`placer`] for the things on it.
    Refining { border: Grid },
}

/// Rooms to make in one pass.
struct Job {
    /// One after another.
    latents: Vec<f32>,
    /// From [`Blueprint::pulls`].
    pulls: Arc<[f32]>,
}

impl Blueprint {
    fn load(model: &Model) -> Result<Arc<Runner<Self>>, Error> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        model.prepared(|model| {
            let Versioned { version } = model.settings()?;
            if version != VERSION {
                return Err(model.fault(format!("its network has version {version}, and this release reads {VERSION}")));
            }
            let blueprint: Self = model.settings()?;
            if !blueprint.is_sound() {
                return Err(model.fault("its settings describe no network of this release"));
            }
            let weights = blueprint.layout().read(model)?;
            Ok(Runner::new(blueprint, weights))
        })
    }

    fn is_sound(&self) -> bool {
        let lists = |symbol: char, role| self.tiles.contains(&(symbol, role));
        let crowd_fits = |crowd: &Crowd, role| {
            crowd.fewest <= crowd.most
                && crowd.most <= self.size.area()
                && crowd.tiles.iter().all(|&symbol| lists(symbol, role))
        };
        let border_fits = match &self.architecture {
            Architecture::Paper => true,
            Architecture::Refining { border } => {
                border.size() == self.size && border.cells().iter().all(|&symbol| lists(symbol, Role::Wall))
            }
        };
        [self.size.width, self.size.height].iter().all(|side| SIDES.contains(side))
            && WIDTHS.contains(&self.width)
            && self.tiles.first().is_some_and(|tile| tile.1 == Role::Floor)
            && [Role::Wall, Role::Player, Role::Key, Role::Door].iter().all(|&role| self.first(role).is_some())
            && crowd_fits(&self.enemies, Role::Enemy)
            && crowd_fits(&self.loot, Role::Loot)
            && border_fits
    }

    fn first(&self, role: Role) -> Option<char> {
        self.tiles.iter().find(|tile| tile.1 == role).map(|tile| tile.0)
    }

    fn layout(&self) -> Layout {
        let mut layout = Layout::default();
        match self.architecture {
            Architecture::Paper => paper::lay_out(self, &mut layout),
            Architecture::Refining { .. } => {
                refiner::lay_out(self, &mut layout);
                placer::lay_out(self, &mut layout);
            }
        }
        layout
    }

    /// The size inside the border.
    fn inside(&self) -> Size {
        Size::new(self.size.width - 2, self.size.height - 2)
    }

    /// The place in the room of a tile that is numbered inside the border.
    fn place(&self, index: usize) -> Pos {
        Pos::new(index % (self.size.width - 2) + 1, index / (self.size.width - 2) + 1)
    }

    /// The terrain other than plain floor. The refiner draws a plane for each.
    fn planes(&self) -> Vec<(char, Role)> {
        self.tiles[1..].iter().copied().filter(|tile| !tile.1.is_thing()).collect()
    }

    /// The same model in the tiles of some rules: its own where they list them, or else theirs for the same role.
    fn in_tiles_of(&self, palette: &Palette) -> Result<Self, Error> {
        let theirs = |symbol: char, role| palette.all(role).find(|&other| other == symbol).or(palette.all(role).next());
        let mut same = self.clone();
        for (symbol, role) in &mut same.tiles {
            let stand_in = role.is_thing().then(|| palette.first(Role::Floor));
            *symbol = theirs(*symbol, *role).or(stand_in).ok_or_else(|| {
                Error::setting("rules", format!("the model makes {symbol:?}, a {role:?} tile, but the legend has none"))
            })?;
        }
        for (crowd, role) in [(&mut same.enemies, Role::Enemy), (&mut same.loot, Role::Loot)] {
            crowd.tiles = crowd.tiles.iter().filter_map(|&symbol| theirs(symbol, role)).collect();
            if crowd.tiles.is_empty() {
                *crowd = Crowd { tiles: palette.all(role).collect(), ..Crowd::default() };
            }
        }
        if let Architecture::Refining { border } = &mut same.architecture {
            *border = border.map(|&symbol| theirs(symbol, Role::Wall).unwrap_or(symbol));
        }
        Ok(same)
    }

    /// The number of the network's outputs for one room.
    fn outputs(&self) -> usize {
        match self.architecture {
            Architecture::Paper => self.size.area() * self.tiles.len(),
            Architecture::Refining { .. } => self.inside().area() * (self.planes().len() + placer::ORDER.len()),
        }
    }

    /// What to add to each output so that the network builds around the tiles that `fixed` gives.
    /// The paper's network has no use for it.
    fn pulls(&self, fixed: impl Fn(Pos) -> Option<(char, Role)>) -> Arc<[f32]> {
        let (planes, places) = (self.planes(), (0..self.inside().area()).map(|index| fixed(self.place(index))));
        let pull = |wanted: bool, force: f32| if wanted { force } else { -force };
        let terrain = places.clone().flat_map(|tile| {
            let plane = tile.and_then(|(symbol, role)| {
                planes
                    .iter()
                    .position(|plane| plane.0 == symbol)
                    .or(planes.iter().position(|plane| plane.1.blocks() && role.blocks()))
            });
            (0..planes.len()).map(move |index| tile.map_or(0.0, |_| pull(plane == Some(index), refiner::PULL)))
        });
        let things = placer::ORDER.iter().flat_map(|&role| {
            places.clone().map(move |tile| tile.map_or(0.0, |tile| pull(tile.1 == role, 2.0 * placer::BARRED)))
        });
        terrain.chain(things).collect()
    }

    /// The room that the outputs for a latent vector stand for.
    fn decode(&self, outputs: &[f32], latent: &[f32]) -> Grid {
        match &self.architecture {
            Architecture::Paper => {
                let mut scores = outputs.chunks(self.tiles.len());
                Grid::from_fn(self.size, |_| self.tiles[scores.next().and_then(highest).unwrap_or(0)].0)
            }
            Architecture::Refining { border } => {
                let (terrain, things) = outputs.split_at(self.inside().area() * self.planes().len());
                let mut room = refiner::decode(self, terrain, border.clone());
                placer::decode(self, things, latent, &mut room);
                room
            }
        }
    }
}

fn highest(scores: &[f32]) -> Option<usize> {
    (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
}

impl Network for Blueprint {
    type Job = Job;

    async fn run<B: Backend>(&self, params: &Params<B>, jobs: &[&Job]) -> Tensor<B, 1> {
        // Every job must get equally many outputs, so shorter ones are repeated.
        let each = jobs.iter().map(|job| job.latents.len() / LATENT).max().unwrap_or(1);
        let latents: Vec<f32> =
            jobs.iter().flat_map(|job| job.latents.iter().cycle().take(each * LATENT)).copied().collect();
        let rooms = each * jobs.len();
        if let Architecture::Paper = self.architecture {
            return paper::generate(self, params, &latents, None).flatten(0, 1);
        }
        let pulls: Vec<&[f32]> = jobs.iter().flat_map(|job| std::iter::repeat_n(&*job.pulls, each)).collect();
        let split = self.inside().area() * self.planes().len();
        let part = |range: std::ops::Range<usize>| {
            params.input(
                pulls.iter().map(|pulls| &pulls[range.clone()]).collect::<Vec<_>>().concat(),
                [rooms, range.len()],
            )
        };
        let latents = params.input(refiner::evened(&latents), [rooms, LATENT]);
        let terrain = refiner::draw(self, params, latents.clone(), Some(part(0..split))).await.scores;
        let things = placer::choose(self, params, latents, terrain.clone(), part(split..self.outputs())).await;
        Tensor::cat(vec![terrain, things], 1).flatten(0, 1)
    }

    fn cpu_pass(&self, weights: &Tensors) -> Option<Box<dyn CpuPass<Job>>> {
        match self.architecture {
            Architecture::Paper => None,
            Architecture::Refining { .. } => Some(Box::new(cpu::Painter::new(self, weights))),
        }
    }
}
