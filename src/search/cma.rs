use crate::level::{Error, Rng};
use nalgebra::{DMatrix, DVector};

const MAX_DIMENSIONS: usize = 2048;
const MAX_POPULATION: usize = 1 << 16;

/// How a [`Cma`] search starts and where it may go.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CmaSettings {
    /// The first spread of points around the start: about a quarter of the range worth searching.
    pub step: f64,
    /// Points in a generation, at least 4; by default 4 + 3 ln(dimensions).
    pub population: Option<usize>,
    /// The least and greatest value of each coordinate, or nothing for an unbounded search.
    pub bounds: Vec<(f64, f64)>,
}

impl CmaSettings {
    /// An unbounded search with the usual population.
    pub fn new(step: f64) -> Self {
        Self { step, population: None, bounds: Vec::new() }
    }
}

/// CMA-ES, which minimises a cost over real vectors. It hands out a generation at a time, so the
/// caller can score it as one batch and pause in between.
///
/// This is the active variant in Hansen's tutorial, with a Cholesky factor in place of the
/// eigendecomposition (Krause, Arbonès and Igel, 2016). Points are mirrored back into the bounds.
///
/// ```
/// use bevy_levelforge::search::{Cma, CmaSettings};
///
/// let mut search = Cma::new(&[1.0, 1.0], CmaSettings::new(0.5), 7)?;
/// for _ in 0..100 {
///     let costs: Vec<f64> = search.ask().iter().map(|p| (p[0] - 3.0).powi(2) + p[1].powi(2)).collect();
///     search.tell(&costs)?;
/// }
/// assert!(search.best().is_some_and(|(_, cost)| cost < 1e-9));
/// # Ok::<(), bevy_levelforge::level::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cma {
    rates: Rates,
    bounds: Vec<(f64, f64)>,
    rng: Rng,
    mean: DVector<f64>,
    step: f64,
    first_step: f64,
    /// Only the lower triangle is kept up to date.
    covariance: DMatrix<f64>,
    factor: DMatrix<f64>,
    step_path: DVector<f64>,
    shape_path: DVector<f64>,
    /// A column for each point: its standard normal draw, and that draw times the factor.
    draws: DMatrix<f64>,
    moves: DMatrix<f64>,
    points: Vec<Vec<f64>>,
    best: Option<(Vec<f64>, f64)>,
    generations: u64,
    degenerate: bool,
}

/// The constants that follow from the dimensions and the population.
#[derive(Clone, Debug)]
struct Rates {
    /// By rank; the worse half is negative.
    weights: Vec<f64>,
    effective_parents: f64,
    step_path: f64,
    shape_path: f64,
    damping: f64,
    rank_one: f64,
    rank_many: f64,
    expected_length: f64,
    factor_every: u64,
}

impl Rates {
    fn new(dimensions: usize, population: usize) -> Self {
        let n = dimensions as f64;
        let raw = (1..=population).map(|rank| libm::log((population + 1) as f64 / (2 * rank) as f64));
        let (good, bad): (Vec<f64>, Vec<f64>) = raw.partition(|&weight| weight > 0.0);
        let sum = |weights: &[f64]| weights.iter().sum::<f64>().abs();
        let effective = |weights: &[f64]| sum(weights) * sum(weights) / weights.iter().map(|w| w * w).sum::<f64>();
        let parents = effective(&good);
        let rank_one = 2.0 / ((n + 1.3) * (n + 1.3) + parents);
        let rank_many = 2.0 * (parents - 1.75 + 1.0 / parents) / ((n + 2.0) * (n + 2.0) + parents);
        let rank_many = rank_many.min(1.0 - rank_one);
        let negative = (1.0 + rank_one / rank_many)
            .min(1.0 + 2.0 * effective(&bad) / (parents + 2.0))
            .min((1.0 - rank_one - rank_many) / (n * rank_many));
        let (good_scale, bad_scale) = (1.0 / sum(&good), negative / sum(&bad));
        let step_path = (parents + 2.0) / (n + parents + 5.0);
        Self {
            weights: good.iter().map(|w| w * good_scale).chain(bad.iter().map(|w| w * bad_scale)).collect(),
            effective_parents: parents,
            step_path,
            shape_path: (4.0 + parents / n) / (n + 4.0 + 2.0 * parents / n),
            damping: 1.0 + step_path + 2.0 * (((parents - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0),
            rank_one,
            rank_many,
            expected_length: n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n)),
            factor_every: ((0.5 / (n * (rank_one + rank_many))) as u64).max(1),
        }
    }
}

impl Cma {
    /// A search around `start`, or the name of the setting that makes no sense.
    pub fn new(start: &[f64], settings: CmaSettings, seed: u64) -> Result<Self, Error> {
        let n = start.len();
        let population = settings.population.unwrap_or(4 + (3.0 * libm::log(n.max(1) as f64)) as usize);
        validate(start, &settings, population)?;
        let mut search = Self {
            rates: Rates::new(n, population),
            bounds: settings.bounds,
            rng: Rng::new(seed),
            mean: DVector::from_column_slice(start),
            step: settings.step,
            first_step: settings.step,
            covariance: DMatrix::identity(n, n),
            factor: DMatrix::identity(n, n),
            step_path: DVector::zeros(n),
            shape_path: DVector::zeros(n),
            draws: DMatrix::zeros(n, population),
            moves: DMatrix::zeros(n, population),
            points: vec![vec![0.0; n]; population],
            best: None,
            generations: 0,
            degenerate: false,
        };
        search.sample();
        Ok(search)
    }

    /// The points to score next, all within the bounds. They stay the same until [`Cma::tell`].
    pub fn ask(&self) -> &[Vec<f64>] {
        &self.points
    }

    /// Takes the cost of each point from [`Cma::ask`], lower being better, and draws the next
    /// generation. Only their order matters.
    pub fn tell(&mut self, costs: &[f64]) -> Result<(), Error> {
        if costs.len() != self.points.len() || costs.iter().any(|cost| cost.is_nan()) {
            return Err(Error::setting("costs", format!("{} numbers are needed, none NaN", self.points.len())));
        }
        let mut ranking: Vec<usize> = (0..costs.len()).collect();
        ranking.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
        if self.best.as_ref().is_none_or(|&(_, best)| costs[ranking[0]] < best) {
            self.best = Some((self.points[ranking[0]].clone(), costs[ranking[0]]));
        }
        self.generations += 1;
        if !self.degenerate {
            self.adapt(&ranking);
        }
        self.sample();
        Ok(())
    }

    /// The cheapest point so far, with its cost.
    pub fn best(&self) -> Option<(&[f64], f64)> {
        self.best.as_ref().map(|(point, cost)| (point.as_slice(), *cost))
    }

    /// The number of points scored so far.
    pub fn evaluations(&self) -> u64 {
        self.generations * self.points.len() as u64
    }

    /// The standard deviation of the points along the coordinate where it is greatest.
    fn spread(&self) -> f64 {
        self.step * (0..self.mean.len()).map(|i| self.covariance[(i, i)]).fold(0.0, f64::max).sqrt()
    }

    /// Whether the search has shrunk to a point or run away, so that only a new one can do better.
    pub fn is_stalled(&self) -> bool {
        self.degenerate || self.spread() < 1e-12 * self.first_step
    }

    fn sample(&mut self) {
        self.draws.iter_mut().for_each(|draw| *draw = self.rng.normal());
        for (index, point) in self.points.iter_mut().enumerate() {
            // Column by column: nalgebra's matrix product rounds differently from one CPU to another.
            self.moves.column_mut(index).gemv(1.0, &self.factor, &self.draws.column(index), 0.0);
            for (axis, value) in point.iter_mut().enumerate() {
                let free = self.mean[axis] + self.step * self.moves[(axis, index)];
                *value = self.bounds.get(axis).map_or(free, |&bounds| mirrored(free, bounds));
            }
        }
    }

    fn adapt(&mut self, ranking: &[usize]) {
        let (rates, n) = (&self.rates, self.mean.len());
        let ranked = || rates.weights.iter().copied().zip(ranking.iter().copied());
        let (mut draw, mut moved) = (DVector::zeros(n), DVector::zeros(n));
        for (weight, index) in ranked().filter(|&(weight, _)| weight > 0.0) {
            draw.axpy(weight, &self.draws.column(index), 1.0);
            moved.axpy(weight, &self.moves.column(index), 1.0);
        }
        self.mean.axpy(self.step, &moved, 1.0);

        let gain = |rate: f64| (rate * (2.0 - rate) * rates.effective_parents).sqrt();
        self.step_path.axpy(gain(rates.step_path), &draw, 1.0 - rates.step_path);
        let length = self.step_path.norm() / rates.expected_length;
        let settled = (1.0 - libm::pow(1.0 - rates.step_path, 2.0 * self.generations as f64)).sqrt();
        // While the step grows quickly, the shape must not stretch as well.
        let racing = length / settled >= 1.4 + 2.0 / (n as f64 + 1.0);
        self.shape_path.axpy(if racing { 0.0 } else { gain(rates.shape_path) }, &moved, 1.0 - rates.shape_path);

        let held = if racing { rates.shape_path * (2.0 - rates.shape_path) } else { 0.0 };
        let kept = 1.0 - rates.rank_one * (1.0 - held) - rates.rank_many * rates.weights.iter().sum::<f64>();
        self.covariance.syger(rates.rank_one, &self.shape_path, &self.shape_path, kept);
        for (weight, index) in ranked() {
            let scale = if weight < 0.0 { n as f64 / self.draws.column(index).norm_squared() } else { 1.0 };
            let moved = self.moves.column(index);
            self.covariance.syger(rates.rank_many * weight * scale, &moved, &moved, 1.0);
        }
        self.step *= libm::exp((rates.step_path / rates.damping * (length - 1.0)).min(1.0));

        if self.generations.is_multiple_of(rates.factor_every) {
            match self.covariance.clone().cholesky() {
                Some(cholesky) => self.factor = cholesky.unpack(),
                None => self.degenerate = true,
            }
        }
        // Points spread wider than the bounds would be mirrored into mere noise.
        if let Some(widest) = self.bounds.iter().map(|(low, high)| high - low).reduce(f64::max) {
            self.step *= (widest / self.spread()).min(1.0);
        }
        self.degenerate |= !(1e-100..1e100).contains(&self.spread());
    }
}

fn mirrored(value: f64, (low, high): (f64, f64)) -> f64 {
    if (low..=high).contains(&value) {
        return value;
    }
    let width = high - low;
    (high - ((value - low).rem_euclid(2.0 * width) - width).abs()).clamp(low, high)
}

fn validate(start: &[f64], CmaSettings { step, bounds, .. }: &CmaSettings, population: usize) -> Result<(), Error> {
    let modest = |value: &f64| value.abs() < 1e100;
    if !(1..=MAX_DIMENSIONS).contains(&start.len()) || !start.iter().all(modest) {
        return Err(Error::setting("start", format!("it must be 1 to {MAX_DIMENSIONS} finite numbers")));
    }
    if !(1e-100..1e100).contains(step) {
        return Err(Error::setting("step", format!("{step} is not a finite number over 0")));
    }
    if !(4..=MAX_POPULATION).contains(&population) {
        return Err(Error::setting("population", format!("{population} is not from 4 to {MAX_POPULATION}")));
    }
    if !bounds.is_empty() && bounds.len() != start.len() {
        return Err(Error::setting("bounds", format!("there are {} for {} coordinates", bounds.len(), start.len())));
    }
    for ((low, high), value) in bounds.iter().zip(start) {
        if !(modest(low) && modest(high) && low < high && (low..=high).contains(&value)) {
            return Err(Error::setting("bounds", format!("{low} to {high} is not a finite range around {value}")));
        }
    }
    Ok(())
}
