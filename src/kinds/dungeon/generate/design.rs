//! The search for one room: plans drawn from motifs, evolved further only if none meets the goals.

use super::{furnish::furnish, styles};
use crate::{
    kinds::dungeon::{
        Measure, Room, Rules,
        breeder::{Breeder, GENERATION, Search},
        genome::{Frame, Genome},
        limits::Limits,
        niches::Niches,
        score::Rating,
    },
    level::{ArchiveView, Measure as _, Rng, Target},
};
use std::sync::Arc;

const PLANS: usize = 24;
/// Generations that tidy a room after evolution has met the goals.
const POLISH: usize = 12;
/// Rooms this much less fit than the best are still chosen, for variety.
const SLACK: f64 = 0.08;
/// Work for each tile of a room: the plans of the first step, and the children of a later one.
pub const STEP_COST: usize = GENERATION;

/// What is asked of a room.
#[derive(Clone)]
pub struct Brief {
    /// Its doors and its locked tiles.
    pub room: Room,
    pub goals: Vec<Target<Measure>>,
    /// The enemies and treasures to aim for where no goal says otherwise.
    pub enemies: usize,
    pub treasures: usize,
}

pub struct Design {
    brief: Brief,
    search: Search,
    /// The rules' target room, as a start for rooms that should resemble it.
    model: Option<Genome>,
    generations_left: usize,
    rng: Rng,
}

impl Design {
    pub fn new(brief: Brief, rules: &Rules, generations: usize, seed: u64) -> Self {
        let axes = [(Measure::SpatialPatterns, 6), (Measure::Symmetry, 4)];
        // Even cells under any rules, because `edd` would drop a room without walls.
        let mut breeder = Breeder::new(Limits::joined(&brief.room), rules, Niches::new(&axes, 1, false));
        breeder.rated.extend(brief.goals.iter().map(|goal| goal.measure));
        let (frame, wishes) = (breeder.limits.frame.clone(), brief.clone());
        let model = rules.target.as_ref().map(|target| Genome::of(target, &frame.board));
        breeder.bias = Some(Arc::new(move |genome: &Genome, rating: &Rating| {
            let (enemies, treasures) = (genome.enemies.count(), genome.treasures.count());
            let misstocked = enemies.abs_diff(wishes.enemies) + treasures.abs_diff(wishes.treasures);
            let untidy = styles::pinches(&frame.board, genome.walls);
            let miss = miss(&wishes.goals, &frame, genome, rating);
            let symmetry = rating.dimensions[Measure::Symmetry as usize];
            0.05 * symmetry - 0.03 * (misstocked + untidy) as f64 - if miss > 0.0 { 0.3 + 0.3 * miss } else { 0.0 }
        }));
        Self {
            search: Search::new(breeder, 2, seed),
            brief,
            model,
            generations_left: generations,
            rng: Rng::stream(seed, 1),
        }
    }

    /// Works on, and gives the room once it meets the goals or the generations are spent.
    pub fn step(&mut self) -> Option<Room> {
        if self.search.feasible().occupied().is_empty() {
            self.draw_plans();
            return self.choose(false);
        }
        self.search.step();
        self.generations_left = self.generations_left.saturating_sub(1);
        if self.generations_left > POLISH
            && self.search.feasible().best().is_some_and(|best| self.miss(&best.solution) == 0.0)
        {
            self.generations_left = POLISH;
        }
        if self.generations_left == 0 { self.choose(true) } else { None }
    }

    /// Gives the best room so far, whether or not it meets the goals.
    pub fn best(&self) -> Option<Room> {
        self.search.feasible().best().map(|best| best.solution.to_room(self.frame()))
    }

    pub fn view(&self) -> ArchiveView<Room> {
        self.search.view()
    }

    fn frame(&self) -> &Frame {
        &self.search.breeder().limits.frame
    }

    fn draw_plans(&mut self) {
        let (limits, rng) = (&self.search.breeder().limits, &mut self.rng);
        let plan = |_| {
            let mut genome = styles::walls(limits, rng);
            furnish(&mut genome, limits, self.brief.enemies, self.brief.treasures, rng);
            genome
        };
        let plans = (0..PLANS).map(plan).collect();
        self.search.add(plans);
        let resembles = |goal: &Target<Measure>| matches!(goal.measure, Measure::Similarity | Measure::InnerSimilarity);
        if let Some(model) = self.model.filter(|_| self.brief.goals.iter().any(resembles)) {
            self.search.sow(&model, PLANS);
        }
    }

    fn miss(&self, genome: &Genome) -> f64 {
        let breeder = self.search.breeder();
        miss(&self.brief.goals, self.frame(), genome, &breeder.scorer.rate(genome, &breeder.rated))
    }

    fn choose(&mut self, last_chance: bool) -> Option<Room> {
        let mut elites: Vec<_> =
            self.search.feasible().elites().map(|(_, elite)| (self.miss(&elite.solution), elite)).collect();
        let least = elites.iter().map(|&(miss, _)| miss).min_by(f64::total_cmp)?;
        if least > 0.0 && !last_chance {
            return None;
        }
        elites.retain(|&(miss, _)| miss == least);
        let best = elites.iter().map(|(_, elite)| elite.fitness).max_by(f64::total_cmp)?;
        let slack = if last_chance { 0.0 } else { SLACK };
        elites.retain(|(_, elite)| elite.fitness >= best - slack);
        let chosen = self.rng.pick(&elites)?.1.solution;
        Some(chosen.to_room(self.frame()))
    }
}

/// How far a room is from its goals, in their measures' usual tolerances.
fn miss(goals: &[Target<Measure>], frame: &Frame, genome: &Genome, rating: &Rating) -> f64 {
    let miss = |goal: &Target<Measure>| {
        let count = || match goal.measure {
            Measure::Enemies => genome.enemies.count(),
            Measure::Treasures => genome.treasures.count(),
            _ => {
                let rings = frame.board.rings(frame.doors.head(), frame.board.all - genome.walls).enumerate();
                rings.filter(|(_, ring)| ring.meets(frame.doors)).last().map_or(0, |(steps, _)| steps)
            }
        };
        let unit = if goal.measure.is_rated() { goal.measure.tolerance() } else { 1.0 };
        goal.miss(goal.measure.in_rating(rating).unwrap_or_else(|| count() as f64)) / unit
    };
    goals.iter().map(miss).sum()
}
