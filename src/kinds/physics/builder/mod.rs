//! The `builder` generator: towers and bridges on the ground, on hills and on floating platforms.

mod layout;
mod structure;

use super::{
    Level, Measure, Physics,
    proving::{Offer, Source},
    wishes::Wishes,
};
use crate::level::{Error, Request, Rng};
use layout::{Brief, draft};

const DRAFTS_PER_STEP: usize = 12;
/// Targets that no draft among this many meets are given up on.
const MAX_DRAFTS: usize = 3000;
/// Drafts of ordinary size tried before any size will do.
const USUAL_DRAFTS: usize = 24;
/// Fitting drafts compared for a preference.
const PREFERENCE_POOL: usize = 32;
const MAX_HEIGHT: f64 = 12.0;

/// A level of ordinary size, with no birds.
#[cfg(feature = "train")]
pub(super) fn usual_draft(rng: &mut Rng) -> Level {
    let brief = Brief::usual(rng);
    draft(rng, brief)
}

/// Drafts levels until one meets the targets.
pub(super) struct Builder {
    wishes: Wishes,
    rng: Rng,
    drafts: usize,
    fitting: usize,
    /// The best draft so far, with its miss and the opposite of its preference.
    best: Option<((f64, f64), Level)>,
}

impl Builder {
    pub fn new(request: &Request<Physics>) -> Result<Self, Error> {
        if let Some(setting) = request.model.as_ref().map(|_| "model").or(request.options.latent_setting()) {
            return Err(Error::setting(setting, "`builder` uses no model; choose the generator `vae`"));
        }
        Ok(Self { wishes: Wishes::new(request), rng: Rng::new(request.seed), drafts: 0, fitting: 0, best: None })
    }

    fn brief(&mut self) -> Brief {
        let rng = &mut self.rng;
        let mut brief = Brief::usual(rng);
        let request = &self.wishes.request;
        let wanted = |measure| request.target_on(measure).map(|target| target.value);
        if let Some(shots) = wanted(Measure::Shots).map(|shots| (shots.round() as usize).max(1)) {
            brief.structures = shots.min(4);
            brief.pigs = rng.between((2 * shots - 2).max(1), 2 * shots + shots / 2);
        }
        if self.drafts >= USUAL_DRAFTS {
            brief.structures = rng.between(1, 5);
            brief.height = rng.uniform(1.0, 9.0) as f32;
        }
        if let Some(height) = wanted(Measure::Height) {
            brief.height = (height + rng.uniform(-0.3, 0.7)).min(MAX_HEIGHT) as f32;
        }
        brief.pigs = wanted(Measure::Pigs).map_or(brief.pigs, |pigs| (pigs.round() as usize).max(1));
        brief.tnt = wanted(Measure::Tnt).map_or(brief.tnt, |tnt| tnt.round() as usize);
        brief
    }
}

impl Source for Builder {
    fn step(&mut self) -> Result<Offer, Error> {
        let raw = self.wishes.request.is_raw();
        let pool = if self.wishes.request.has_preference() { PREFERENCE_POOL } else { 1 };
        for _ in 0..DRAFTS_PER_STEP {
            let brief = self.brief();
            let mut level = draft(&mut self.rng, brief);
            self.wishes.add_birds(&mut level, &mut self.rng);
            let miss = self.wishes.miss(&level);
            let rank = (miss, if miss == 0.0 { -self.wishes.request.preference(&level) } else { 0.0 });
            self.drafts += 1;
            self.fitting += usize::from(miss == 0.0);
            let (rank, level) = self.best.take().filter(|(best, _)| *best <= rank).unwrap_or((rank, level));
            if raw || self.fitting >= pool || self.drafts >= MAX_DRAFTS {
                if !raw && self.fitting == 0 {
                    return Err(self.wishes.refusal("builder", &level));
                }
                (self.drafts, self.fitting) = (0, 0);
                return Ok(Offer::Level(level));
            }
            self.best = Some((rank, level));
        }
        Ok(Offer::Working(100 * DRAFTS_PER_STEP as u64))
    }
}
