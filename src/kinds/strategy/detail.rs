//! Makes a sketch with any generator, expands it, and meets pins and targets on the large map.

use super::{
    BASE, Strategy, Symmetry,
    expansion::{Expansion, MAX_SIDE},
    explorer::SIDES,
    layout::Layout,
    polish::Polish,
    sketch,
};
use crate::level::{ArchiveView, Error, Generation, Generator, Grid, Outcome, Request, Rng, Size, Step};

/// Sketches tried, since a rare one cannot keep its balance when it is expanded.
const SKETCHES: u64 = 5;

pub(super) struct Detailed {
    request: Request<Strategy>,
    sketch_request: Request<Strategy>,
    sketches: u64,
    sketching: Generation<Strategy>,
    expansion: Option<Expansion>,
    polish: Option<Polish>,
}

impl Detailed {
    pub fn new(generator: &str, request: &Request<Strategy>) -> Result<Self, Error> {
        let scale = request.options.detail;
        let size = request.size.unwrap_or(Size::new(sketch::SIZE.width * scale, sketch::SIZE.height * scale));
        let sides = [size.width, size.height];
        if !sides.iter().all(|side| side.is_multiple_of(scale) && SIDES.contains(&(side / scale)) && *side <= MAX_SIDE)
        {
            let cause = format!("with `detail` {scale}, each side is {scale} times 8 to 64, and at most {MAX_SIDE}");
            return Err(Error::setting("size", format!("{size} cannot be made: {cause}")));
        }
        let odd_sketch = sides.iter().any(|side| side / scale % 2 == 1);
        if request.options.symmetry != Symmetry::Off && odd_sketch && scale.is_multiple_of(2) {
            return Err(Error::setting("detail", "a symmetric sketch with an odd side needs an odd `detail`"));
        }
        if request.is_raw() {
            return Err(Error::setting("detail", "only a checked map can be expanded, not a raw sample"));
        }
        let mut request = request.clone();
        request.size = Some(size);
        Layout::new(&request)?;
        let sketch_request = sketch_request(&request, size).generator(generator);
        let sketching = Generation::start(sketch_request.clone())?;
        // The sketch is made fair; the large map should differ from it no more than it must.
        request.options.fair &= !request.pins.is_empty() || !request.targets.is_empty() || request.has_preference();
        Ok(Self { request, sketch_request, sketches: 1, sketching, expansion: None, polish: None })
    }
}

/// The part of a request that makes sense at the size of its sketch.
fn sketch_request(request: &Request<Strategy>, size: Size) -> Request<Strategy> {
    let scale = request.options.detail;
    let mut small = Request::<Strategy>::seed(request.seed).size(size.width / scale, size.height / scale);
    (small.rules, small.model, small.device) = (request.rules.clone(), request.model.clone(), request.device.clone());
    small.options = request.options.clone();
    small.options.detail = 1;
    let targets = request.targets.iter().filter(|target| target.measure.is_scale_free());
    let small = targets.fold(small, |small, target| {
        // A sketch has too few tiles for a fine tolerance.
        small.target_within(target.measure, target.value, target.tolerance.max(0.05))
    });
    let bases = request.pins.iter().filter(|pin| pin.tile == BASE);
    bases.fold(small, |small, pin| small.pin(pin.pos.x / scale, pin.pos.y / scale, BASE))
}

impl Generator<Strategy> for Detailed {
    fn step(&mut self) -> Result<Step<Strategy>, Error> {
        if let Some(polish) = &mut self.polish {
            return polish.step();
        }
        if let Some(expansion) = &mut self.expansion {
            match expansion.step() {
                Ok(None) => {}
                Ok(Some(map)) => self.polish = Some(Polish::new(&self.request, vec![map])?),
                Err(error) if self.sketches == SKETCHES => return Err(error),
                Err(_) => {
                    self.sketch_request.seed = Rng::stream(self.request.seed, self.sketches).bits();
                    self.sketching = Generation::start(self.sketch_request.clone())?;
                    (self.sketches, self.expansion) = (self.sketches + 1, None);
                }
            }
            return Ok(Step::Working);
        }
        match self.sketching.step()? {
            Outcome::Working => {}
            Outcome::Waiting => return Ok(Step::Waiting),
            Outcome::Done(sketch) => {
                let Request { seed, options, .. } = &self.request;
                self.expansion = Some(Expansion::new(sketch.level().clone(), options.detail, *seed)?);
            }
        }
        Ok(Step::Working)
    }

    fn progress(&self) -> f32 {
        match (&self.polish, &self.expansion) {
            (Some(polish), _) => 0.8 + 0.2 * polish.progress(),
            (_, Some(_)) => 0.6,
            _ if self.sketches > 1 => 0.6,
            _ => 0.6 * self.sketching.progress(),
        }
    }

    fn preview(&self) -> Option<Grid> {
        match (&self.polish, &self.expansion) {
            (Some(polish), _) => polish.preview(),
            (_, Some(expansion)) => Some(expansion.preview()),
            _ => self.sketching.preview(),
        }
    }

    fn archive(&self) -> Option<ArchiveView<Grid>> {
        self.sketching.archive()
    }

    fn follows_preference(&self) -> bool {
        true
    }
}
