use super::{
    Level, Measure, Options, Proof, Rules, agent,
    builder::Builder,
    proving::Proving,
    replaying::Replaying,
    stability::{Settling, stands},
    vae::Sampler,
};
use crate::level::{Error, Flaw, Generator, Kind, Request, SteppedReplay};

/// Towers to knock down with a slingshot. A level is playable if it stands by itself and an agent
/// finds shots that destroy every pig.
#[derive(Clone, Copy, Debug)]
pub struct Physics;

impl Kind for Physics {
    const NAME: &'static str = "physics";
    const GENERATORS: &'static [&'static str] = &["builder", "vae"];
    const RULES: &'static [&'static str] = &["default", "science-birds"];

    type Level = Level;
    type Rules = Rules;
    type Options = Options;
    type Proof = Proof;
    type Measure = Measure;

    fn check(level: &Level, rules: &Rules) -> Result<Proof, Flaw> {
        agent::solve(&Settling::new(level, rules)?.ready()?).ok_or_else(|| {
            Flaw::new("no_win_found", "it stands, but no win was found within the budget; there may still be one")
        })
    }

    fn replay(level: &Level, rules: &Rules, proof: &Proof) -> Result<(), Flaw> {
        let mut replaying = Replaying::new(level, rules, proof)?;
        while !replaying.step()? {}
        Ok(())
    }

    fn replay_in_steps(level: &Level, rules: &Rules, proof: &Proof) -> Option<SteppedReplay> {
        let mut replaying = Replaying::new(level, rules, proof).ok()?;
        Some(Box::new(move || replaying.step()))
    }

    fn measure(level: &Level, rules: &Rules, measure: Measure) -> f64 {
        let proof = (measure == Measure::Shots).then(|| Self::check(level, rules).ok());
        measure.of(level, &proof.flatten().unwrap_or_default())
    }

    fn measure_proved(level: &Level, _: &Rules, proof: &Proof, measure: Measure) -> f64 {
        measure.of(level, proof)
    }

    fn generator(name: &str, request: &Request<Self>) -> Result<Box<dyn Generator<Self>>, Error> {
        if request.size.is_some() {
            return Err(Error::setting("size", "physics levels have no tiles; set a target on `blocks` or `height`"));
        }
        request.options.validate()?;
        Ok(match name {
            "vae" => Box::new(Proving::new(Sampler::new(request)?, request)?),
            _ => Box::new(Proving::new(Builder::new(request)?, request)?),
        })
    }

    fn default_generator(request: &Request<Self>) -> &'static str {
        if request.model.is_some() || request.options.latent_setting().is_some() { "vae" } else { "builder" }
    }

    fn verdicts(level: &Level, rules: &Rules) -> Vec<(&'static str, bool)> {
        vec![("stable", stands(level, rules))]
    }

    fn rules_named(name: &str) -> Option<Rules> {
        match name {
            "default" => Some(Rules::default()),
            "science-birds" => Some(Rules::science_birds()),
            _ => None,
        }
    }

    fn validate_rules(rules: &Rules) -> Result<(), Error> {
        rules.validate()
    }
}
