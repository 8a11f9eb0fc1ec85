//! The `gan` generator: a few random latent vectors, then CMA-ES over them, then repair.

use super::{BUILT_IN, Blueprint, Job, LATENT};
use crate::{
    kinds::zelda::{
        Zelda,
        brief::{Brief, Crowd},
        furnish::{clear, furnish},
        masonry::{Mason, blemishes},
        rules::{Palette, Role},
        search::Search,
        survey::Survey,
    },
    level::{Error, Generator, Grid, Pos, Request, Rng, Step},
    neural::{Runner, Ticket},
    search::{Cma, CmaSettings},
};
use std::sync::Arc;

/// Rounds of random draws, and the rooms in each.
const DRAWS: usize = 3;
const DRAWN: usize = 4;
/// Generations of CMA-ES to meet targets, and to climb a preference.
const STEERING: usize = 25;
const CLIMBING: usize = 100;
/// No latent value goes further from 0.
const REACH: f64 = 4.0;
/// New placings of its things that a room gets before its walls are altered.
const REFURNISHINGS: usize = 16;
/// An enemy that starts within this many steps of the player is an ambush, which is worse than any blemishes.
const AMBUSH_STEPS: usize = 2;
const AMBUSH_COST: f64 = 1e3;

pub(in crate::kinds::zelda) fn start(request: &Request<Zelda>) -> Result<Box<dyn Generator<Zelda>>, Error> {
    let given = &request.options.latent;
    if given.len() > LATENT || !given.iter().all(|value| value.is_finite()) {
        return Err(Error::setting("latent", format!("it must be at most {LATENT} finite numbers")));
    }
    let runner = Blueprint::load(&request.model.clone().map_or_else(|| BUILT_IN.clone(), Ok)?)?;
    let size = runner.network.size;
    if let Some(other) = request.size.filter(|&other| other != size) {
        if request.is_raw() || !given.is_empty() {
            return Err(Error::setting("size", format!("{other} was asked for, but the model makes {size}")));
        }
        return Ok(Box::new(Search::sized(request, other)?));
    }
    let palette = Palette::of(&request.rules);
    let mut blueprint = runner.network.in_tiles_of(&palette)?;
    if request.model.is_none() {
        blueprint.enemies = Crowd::of_enemies(&palette, size);
    }
    let brief = Brief::new(request, size, blueprint.enemies.clone(), blueprint.loot.clone())?;
    blueprint.enemies = brief.enemies.clone();
    let pulls = blueprint.pulls(|pos| fixed(&brief, pos));
    Ok(Box::new(Steering {
        runner,
        blueprint,
        pulls,
        rng: Rng::new(request.seed),
        brief,
        round: 0,
        pending: None,
        cma: None,
        best: None,
        repair: None,
    }))
}

/// The tile that a place must have: a pinned one, or floor in front of an opening.
fn fixed(brief: &Brief, pos: Pos) -> Option<(char, Role)> {
    let doorstep = || brief.pins_of(Role::Opening).any(|opening| opening.steps_to(pos) == 1);
    let pinned = brief.pins.iter().find(|pin| pin.pos == pos).map(|pin| pin.tile);
    pinned.or_else(|| doorstep().then(|| brief.palette.first(Role::Floor))).map(|tile| (tile, brief.palette.role(tile)))
}

struct Steering {
    runner: Arc<Runner<Blueprint>>,
    /// The runner's, in the request's tiles and with its number of enemies.
    blueprint: Blueprint,
    pulls: Arc<[f32]>,
    brief: Brief,
    rng: Rng,
    round: usize,
    pending: Option<(Vec<f32>, Ticket)>,
    cma: Option<Cma>,
    best: Option<Sample>,
    repair: Option<Search>,
}

struct Sample {
    latent: Vec<f32>,
    room: Grid,
    shortfall: f64,
    appeal: f64,
    ambushed: bool,
}

impl Sample {
    /// Better samples come first.
    fn compare(&self, other: &Self) -> std::cmp::Ordering {
        self.shortfall.total_cmp(&other.shortfall).then(other.appeal.total_cmp(&self.appeal))
    }
}

impl Steering {
    /// The rounds of random draws, and of all kinds. A given latent vector is left only for a preference.
    fn rounds(&self) -> (usize, usize) {
        match (self.brief.request.options.latent.is_empty(), self.brief.has_taste()) {
            (true, true) => (DRAWS, DRAWS + CLIMBING),
            (true, false) => (DRAWS, DRAWS + STEERING),
            (false, true) => (1, 1 + CLIMBING),
            (false, false) => (1, 1),
        }
    }

    fn next_latents(&mut self) -> Result<Vec<f32>, Error> {
        let (request, draws) = (&self.brief.request, self.rounds().0);
        if let Some(best) = self.best.as_ref().filter(|_| self.round == draws) {
            let start: Vec<f64> = best.latent.iter().map(|&value| value.into()).collect();
            let settings = CmaSettings { bounds: vec![(-REACH, REACH); LATENT], ..CmaSettings::new(0.5) };
            self.cma = Some(Cma::new(&start, settings, self.rng.bits())?);
        }
        if let Some(cma) = &self.cma {
            return Ok(cma.ask().iter().flatten().map(|&value| value as f32).collect());
        }
        let given = &request.options.latent;
        let rooms = if request.is_raw() || !given.is_empty() { 1 } else { DRAWN };
        let value = |index| given.get(index).map_or(self.rng.normal(), |&value: &f32| value.into());
        Ok((0..rooms * LATENT).map(value).map(|value| value.clamp(-REACH, REACH) as f32).collect())
    }

    fn judge(&self, latent: &[f32], room: Grid) -> Sample {
        let survey = Survey::of(&room, &self.brief.palette);
        let shortfall = self.brief.shortfall(&survey);
        let ambushed = survey.landmarks.as_ref().is_some_and(|landmarks| {
            survey
                .roles
                .iter()
                .any(|(pos, &role)| role == Role::Enemy && pos.steps_to(landmarks.player) <= AMBUSH_STEPS)
        });
        let appeal = match shortfall == 0.0 && self.brief.has_taste() {
            true => self.brief.appeal(&room, &survey),
            false => -(blemishes(&survey.roles) as f64) - if ambushed { AMBUSH_COST } else { 0.0 },
        };
        Sample { latent: latent.to_vec(), room, shortfall, appeal, ambushed }
    }

    fn take_in(&mut self, latents: &[f32], outputs: &[f32]) -> Result<(), Error> {
        let sample = |(latent, outputs)| {
            self.judge(latent, Mason::new(&self.brief, self.blueprint.decode(outputs, latent)).grid)
        };
        let samples: Vec<Sample> =
            latents.chunks(LATENT).zip(outputs.chunks(self.blueprint.outputs())).map(sample).collect();
        if let Some(cma) = &mut self.cma {
            let rank = |sample| samples.iter().filter(|other| other.compare(sample).is_lt()).count() as f64;
            cma.tell(&samples.iter().map(rank).collect::<Vec<_>>())?;
        }
        self.best = self.best.take().into_iter().chain(samples).min_by(Sample::compare);
        self.round += 1;
        Ok(())
    }

    /// Changes as little as will do: first doorways, then the places of things, and then the walls.
    fn mend(&mut self, room: Grid) -> Step<Zelda> {
        let mut mason = Mason::new(&self.brief, room);
        mason.connect(&mut self.rng);
        let (mut room, mut tried) = (mason.grid, Vec::new());
        for _ in 0..=REFURNISHINGS {
            if self.brief.shortfall(&Survey::of(&room, &self.brief.palette)) == 0.0 && !self.brief.has_taste() {
                return Step::candidate(room);
            }
            tried.push(room.clone());
            clear(&mut room, &self.brief);
            furnish(&mut room, &self.brief, &mut self.rng);
        }
        self.repair = Some(Search::repairing(self.brief.clone(), tried));
        Step::Working
    }
}

impl Generator<Zelda> for Steering {
    fn step(&mut self) -> Result<Step<Zelda>, Error> {
        if let Some(search) = &mut self.repair {
            return search.step();
        }
        let (latents, mut ticket) = match self.pending.take() {
            Some(pending) => pending,
            None => {
                let latents = self.next_latents()?;
                let job = Job { latents: latents.clone(), pulls: self.pulls.clone() };
                (latents, self.runner.submit(&self.brief.request.device, job))
            }
        };
        let Some(outputs) = ticket.poll()? else {
            self.pending = Some((latents, ticket));
            return Ok(Step::Waiting);
        };
        self.take_in(&latents, &outputs)?;
        let Some(best) = &self.best else { return Ok(Step::Exhausted) };
        let spent = self.round >= self.rounds().1;
        let may_improve = self.brief.has_taste() || best.ambushed && self.round < self.rounds().0;
        if self.brief.request.is_raw() || best.shortfall == 0.0 && (spent || !may_improve) {
            return Ok(Step::candidate(best.room.clone()));
        }
        Ok(if spent { self.mend(best.room.clone()) } else { Step::Working })
    }

    fn progress(&self) -> f32 {
        let steering = self.round as f32 / self.rounds().1 as f32;
        (steering + self.repair.as_ref().map_or(0.0, Search::progress)) / 2.0
    }

    fn preview(&self) -> Option<Grid> {
        self.repair.as_ref().and_then(Search::preview).or_else(|| self.best.as_ref().map(|best| best.room.clone()))
    }

    fn follows_preference(&self) -> bool {
        true
    }
}
