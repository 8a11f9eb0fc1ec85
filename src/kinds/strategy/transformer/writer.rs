//! The generator: the model writes a map, and local search mends whatever it missed.

use super::{
    BASE, FLOOR, NAME, RESOURCE, TILES, WALL,
    draft::{self, Draft, Sampling},
    inputs::{CONDITIONS, Targets},
    network::Transformer,
};
use crate::{
    kinds::strategy::{self, Measure, Strategy, Symmetry, layout::Layout, polish::Polish, sketch},
    level::{Error, Generator, Grid, Model, Request, Rng, Step},
    neural::{Runner, Ticket},
};
use std::sync::Arc;

/// The share of the progress bar that writing takes.
const WRITING: f32 = 0.8;

pub(in crate::kinds::strategy) struct Writer {
    request: Request<Strategy>,
    model: Model,
    runner: Arc<Runner<Transformer>>,
    sampling: Sampling,
    draft: Draft,
    ticket: Option<Ticket>,
    polish: Option<Polish>,
}

impl Writer {
    pub fn new(request: &Request<Strategy>) -> Result<Self, Error> {
        if let Some(size) = request.size.filter(|&size| size != sketch::SIZE) {
            let cause = format!("`{NAME}` writes 8x8 maps, not {size}; use a search, or the option `detail`");
            return Err(Error::setting("size", cause));
        }
        if request.options.evaluations.is_some() {
            return Err(Error::setting("evaluations", format!("it is the budget of a search, and `{NAME}` is none")));
        }
        super::validate_rules(&request.rules)?;
        Layout::new(request)?;
        let model = request.model.clone().map_or_else(super::built_in, Ok)?;
        let runner = super::runner(&model)?;
        if request.is_raw() {
            refuse_what_needs_search(request, &runner.network)?;
        }
        let mut rng = Rng::new(request.seed);
        let draft = Draft::new(&mut rng);
        let sampling = Sampling {
            top_p: request.options.top_p.unwrap_or(runner.network.top_p),
            masking: request.options.masking.then(|| request.rules.resource_range()),
            pins: pins(request),
            targets: targets(request, &mut rng),
        };
        Ok(Self { request: request.clone(), model, runner, sampling, draft, ticket: None, polish: None })
    }

    fn submit(&mut self) -> Ticket {
        let device = &self.request.device;
        self.runner.submit(device, self.draft.job(&self.runner.network, &self.sampling, draft::window(device)))
    }
}

impl Generator<Strategy> for Writer {
    fn step(&mut self) -> Result<Step<Strategy>, Error> {
        if let Some(polish) = &mut self.polish {
            return polish.step();
        }
        if self.draft.written() == TILES {
            let map = self.draft.sketch().to_grid();
            if self.request.is_raw() {
                return Ok(Step::candidate(map));
            }
            self.polish = Some(Polish::new(&self.request, vec![map])?);
            return Ok(Step::Working);
        }
        let mut ticket = self.ticket.take().unwrap_or_else(|| self.submit());
        let Some(outputs) = ticket.poll()? else {
            self.ticket = Some(ticket);
            return Ok(Step::Waiting);
        };
        // The job shares the draft's cache, which would have to be copied to grow.
        drop(ticket);
        self.draft.advance(&self.runner.network, &self.sampling, &outputs).map_err(|cause| self.model.fault(cause))?;
        Ok(Step::Working)
    }

    fn progress(&self) -> f32 {
        let polished = self.polish.as_ref().map_or(0.0, Polish::progress);
        WRITING * self.draft.written() as f32 / TILES as f32 + (1.0 - WRITING) * polished
    }

    fn preview(&self) -> Option<Grid> {
        self.polish.as_ref().map_or_else(|| Some(self.draft.sketch().to_grid()), Polish::preview)
    }

    fn follows_preference(&self) -> bool {
        true
    }
}

fn refuse_what_needs_search(request: &Request<Strategy>, network: &Transformer) -> Result<(), Error> {
    use crate::level::Measure as _;
    let unknown = request.targets.iter().find(|target| !(network.hints && CONDITIONS.contains(&target.measure)));
    let symmetry = (request.options.symmetry != Symmetry::Off).then_some("symmetry");
    match unknown.map(|target| target.measure.name()).or(symmetry) {
        Some(name) => Err(Error::setting(name, "search meets it, not the model, so a raw sample cannot")),
        None => Ok(()),
    }
}

fn pins(request: &Request<Strategy>) -> [Option<u8>; TILES] {
    let mut pins = [None; TILES];
    for pin in &request.pins {
        let token = match pin.tile {
            strategy::WALL => WALL,
            strategy::RESOURCE => RESOURCE,
            strategy::BASE => BASE,
            _ => FLOOR,
        };
        for pos in request.options.symmetry.orbit(sketch::SIZE, pin.pos) {
            pins[pos.y * sketch::SIZE.width + pos.x] = Some(token);
        }
    }
    pins
}

/// The request's targets or, with none, those of a fair map, which leaves search little to change.
fn targets(request: &Request<Strategy>, rng: &mut Rng) -> Targets {
    let wishes = request.options.fair && request.targets.is_empty() && !request.is_raw();
    CONDITIONS.map(|measure| {
        let wish = match measure {
            Measure::WallShare => Some(rng.uniform(0.2, 0.36)),
            Measure::BaseDistance => Some(rng.uniform(0.17, 0.22)),
            Measure::BaseSafetyBalance | Measure::ResourceFairness => Some(0.96),
            _ => None,
        };
        request.target_on(measure).map(|target| target.value).or(wish.filter(|_| wishes)).map(|value| value as f32)
    })
}
