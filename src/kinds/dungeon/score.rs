//! The fitness and the seven dimensions of a room.

use super::{
    Measure, Room,
    bits::{Bits, Board, NARROW, WIDE},
    genome::{Frame, Genome},
    meso::{self, Meso, Role},
    spatial::{Graph, Shape},
    spread::{self, Spread},
};

/// What fitness rewards.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Aims {
    chamber_share: f64,
    chamber_area: f64,
    corridor_length: f64,
    enemy_share: [f64; 2],
    treasure_share: [f64; 2],
}

impl Aims {
    const USUAL: Self = Self {
        chamber_share: 0.85,
        chamber_area: 60.0,
        corridor_length: 4.0,
        enemy_share: [0.02, 0.03],
        treasure_share: [0.02, 0.03],
    };

    fn of<const N: usize>(graph: &Graph<N>, genome: &Genome<N>) -> Self {
        let share = |count: usize| count as f64 / graph.open.count().max(1) as f64;
        let mean_area = |shape| {
            let areas = graph.areas(shape);
            areas.clone().sum::<usize>().div_ceil(areas.count().max(1)) as f64
        };
        Self {
            chamber_share: share(graph.areas(Shape::Chamber).sum()),
            chamber_area: Some(mean_area(Shape::Chamber))
                .filter(|&area| area > 0.0)
                .unwrap_or(Self::USUAL.chamber_area),
            corridor_length: mean_area(Shape::Corridor).max(3.0),
            enemy_share: [share(genome.enemies.count()); 2],
            treasure_share: [share(genome.treasures.count()); 2],
        }
    }
}

/// The room that others are compared with, as it lies on their board.
#[derive(Clone, Debug)]
struct Target {
    aims: Aims,
    spreads: [Spread; 3],
    genome: Genome,
    /// The tiles that can never match: those that the target lacks, and doors that only one has.
    unlike: Bits,
}

impl Target {
    fn new(room: &Room, frame: &Frame, edd: bool) -> Self {
        let board = Board::new(room.size());
        let own = Genome::of(room, &board);
        let shared = frame.board.of(room.size().positions());
        Self {
            aims: Aims::of(&Graph::new(board, board.all - own.walls, board.of(room.doors())), &own),
            spreads: spread::all(&board, &own, edd),
            genome: Genome::of(room, &frame.board),
            unlike: (frame.board.all - shared) | (frame.board.of(room.doors()) ^ frame.doors),
        }
    }
}

/// What a [`Scorer`] makes of a room.
#[derive(Clone, Copy, Debug)]
pub struct Rating {
    pub feasible: bool,
    /// For an infeasible room, its nearness to feasibility.
    pub fitness: f64,
    /// In the order of [`Measure::DIMENSIONS`]; 0 for those that were not asked for.
    pub dimensions: [f64; 7],
}

/// Rates the rooms of one frame. With no target, a room is compared with itself.
#[derive(Clone, Debug)]
pub struct Scorer {
    pub frame: Frame,
    pub edd: bool,
    target: Option<Target>,
}

impl Scorer {
    pub fn new(frame: Frame, target: Option<&Room>, edd: bool) -> Self {
        let target = target.filter(|room| Room::allow(room.size()).is_ok()).map(|room| Target::new(room, &frame, edd));
        Self { frame, edd, target }
    }

    pub fn rate(&self, genome: &Genome, wanted: &[Measure]) -> Rating {
        if self.frame.board.is_narrow() {
            self.rate_on::<NARROW>(genome, wanted)
        } else {
            self.rate_on::<WIDE>(genome, wanted)
        }
    }

    fn rate_on<const N: usize>(&self, wide: &Genome, wanted: &[Measure]) -> Rating {
        let survey = self.frame.survey(wide.walls);
        let genome: Genome<N> = wide.map(Bits::resized);
        let graph = Graph::new(self.frame.board.resized(), survey.reached.resized(), self.frame.doors.resized());
        let mesos = meso::find(&graph, &genome, self.edd);
        let fitness =
            if survey.feasible { self.fitness(&graph, &genome, &mesos) } else { self.nearness(&graph, &genome) };
        let (board, nodes) = (&graph.board, graph.nodes.len());
        let (width, height) = (board.size.width, board.size.height);
        let ratio = |count: usize, most: usize| (count as f64 / most.max(1) as f64).min(1.0);
        let mut dimensions = [0.0; 7];
        for &measure in wanted {
            let value = match measure {
                Measure::Symmetry => spread::symmetry(board, genome.walls, self.edd),
                Measure::Similarity => self.similarity(wide),
                Measure::InnerSimilarity => self.inner_similarity(board, &genome),
                Measure::Leniency => self.leniency(&graph, &genome),
                Measure::Linearity => 1.0 - ratio(graph.paths(), nodes + 4 * graph.doors.count()),
                Measure::MesoPatterns => {
                    let encounters =
                        mesos.iter().filter(|meso| !matches!(meso.role, Role::DeadEnd | Role::GuardedTreasure));
                    ratio(encounters.count(), (2 * width / 7) * (2 * height / 7))
                }
                Measure::SpatialPatterns => ratio(nodes, 4 * (width.min(height) - 1)),
                _ => continue,
            };
            dimensions[measure as usize] = value;
        }
        Rating { feasible: survey.feasible, fitness, dimensions }
    }

    fn fitness<const N: usize>(&self, graph: &Graph<N>, genome: &Genome<N>, mesos: &[Meso<N>]) -> f64 {
        let aims = match &self.target {
            Some(target) => target.aims,
            None if self.edd => Aims::of(graph, genome),
            None => Aims::USUAL,
        };
        let open = graph.open.count() as f64;
        let (mut chambers, mut corridors) = (0.0, 0.0);
        for node in &graph.nodes {
            let mut own = mesos.iter().filter(|meso| meso.tiles.meets(node.tiles)).map(|meso| meso.quality);
            let area = node.tiles.count() as f64;
            match node.shape {
                Shape::Chamber => {
                    let fit = (1.0 - (area - aims.chamber_area).abs() / aims.chamber_area).max(0.0);
                    let quality = 0.3 * area / bounding_area(&graph.board, node.tiles) + 0.7 * fit;
                    chambers += area * (0.9 * quality + 0.1 * own.sum::<f64>().min(1.0));
                }
                Shape::Corridor => {
                    corridors +=
                        area * (0.9 * (area / aims.corridor_length).min(1.0) + 0.1 * own.next().unwrap_or(0.0));
                }
                Shape::Connector | Shape::Nothing => {}
            }
        }
        let stock = |set: Bits<N>, aim: [f64; 2]| match set.count() {
            0 => f64::from(self.edd || aim[0] == 0.0),
            count => near(count as f64 / open, aim),
        };
        let inventory =
            0.6 * stock(genome.enemies, aims.enemy_share) + 0.4 * stock(genome.treasures, aims.treasure_share);
        0.5 * inventory
            + 0.15 * near(chambers / open, [aims.chamber_share; 2])
            + 0.35 * near(corridors / open, [1.0 - aims.chamber_share; 2])
    }

    fn nearness<const N: usize>(&self, graph: &Graph<N>, genome: &Genome<N>) -> f64 {
        let lost = |set: Bits<N>, when_none: f64| match set.count() {
            0 => when_none,
            all => (set - graph.open).count() as f64 / all as f64,
        };
        let items = lost(genome.enemies, f64::from(self.edd)) + lost(genome.treasures, f64::from(self.edd));
        let floor = if self.edd { 0.0 } else { lost(graph.board.all - genome.walls, 1.0) };
        1.0 - (items + floor) / 3.0
    }

    fn similarity(&self, genome: &Genome) -> f64 {
        let differing = self.target.as_ref().map(|target| (genome.differences(&target.genome) | target.unlike).count());
        let area = self.frame.board.size.area();
        (area - differing.unwrap_or(0)) as f64 / area as f64
    }

    fn inner_similarity<const N: usize>(&self, board: &Board<N>, genome: &Genome<N>) -> f64 {
        let Some(target) = &self.target else {
            return f64::from(!self.edd);
        };
        let spreads = spread::all(board, genome, self.edd);
        let term = |(&own, &other): (&f64, &f64)| match ((own - other).abs(), self.edd) {
            (0.0, edd) => f64::from(!edd),
            (difference, true) => libm::log10(difference).abs().min(1.0),
            (difference, false) => 1.0 - difference / own.max(other),
        };
        spreads.as_flattened().iter().zip(target.spreads.as_flattened()).map(term).sum::<f64>() / 6.0
    }

    fn leniency<const N: usize>(&self, graph: &Graph<N>, genome: &Genome<N>) -> f64 {
        if genome.enemies.is_empty() {
            return 1.0;
        }
        let weight = |set: Bits<N>| {
            let [density, sparsity] = spread::items(&graph.board, genome, set, self.edd);
            libm::log10(set.count().max(1) as f64) * (density + sparsity)
        };
        let danger = 1.0 - spread::door_safety(&graph.board, genome, graph.doors);
        let leniency = 1.0 - 0.3 * weight(genome.enemies) - 0.4 * danger + 0.25 * weight(genome.treasures);
        if self.edd { leniency } else { leniency.clamp(0.0, 1.0) }
    }
}

fn near(value: f64, [low, high]: [f64; 2]) -> f64 {
    1.0 - (low - value).max(value - high).max(0.0) / low.max(1.0 - high)
}

fn bounding_area<const N: usize>(board: &Board<N>, tiles: Bits<N>) -> f64 {
    // Only the ends of each run of tiles can be outermost.
    let ends = (tiles - tiles.later(1)) | (tiles - tiles.earlier(1));
    let (columns, rows) = board.places(ends).fold((0u32, 0u32), |(xs, ys), pos| (xs | 1 << pos.x, ys | 1 << pos.y));
    f64::from((columns.ilog2() + 1 - columns.trailing_zeros()) * rows.count_ones())
}
