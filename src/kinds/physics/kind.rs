use super::{
    Level, Measure, Options, Proof, Rules, agent,
    builder::Builder,
    game::{Game, Phase},
    proving::Proving,
    stability::{Settling, stands},
    vae::Sampler,
};
use crate::level::{Error, Flaw, Generator, Kind, Request};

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
        agent::solve(&ready(level, rules)?).ok_or_else(|| {
            Flaw::new("no_win_found", "it stands, but no win was found within the budget; there may still be one")
        })
    }

    fn replay(level: &Level, rules: &Rules, proof: &Proof) -> Result<(), Flaw> {
        let mut game = ready(level, rules)?;
        let wrong = |cause: String| Flaw::new("wrong_proof", cause);
        for (number, &shot) in (1..).zip(&proof.shots) {
            if !shot.is_valid() {
                return Err(wrong(format!("shot {number} needs finite numbers and a power from 0 to 1")));
            }
            if game.phase() != Phase::Aiming {
                break;
            }
            game.fire(shot);
            game.play_out();
        }
        match game.referee.pigs().count() {
            0 => Ok(()),
            left => Err(wrong(format!("the shots leave {left} of the pigs standing"))),
        }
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

/// The game at its first shot, if the level stands and has something to shoot and to shoot at.
fn ready(level: &Level, rules: &Rules) -> Result<Game, Flaw> {
    let game = Settling::new(level, rules)?.finish()?;
    match game.phase() {
        Phase::Won => Err(Flaw::new("no_pigs", "there is no pig to aim at")),
        Phase::Lost => Err(Flaw::new("no_birds", "there is no bird to fire")),
        _ => Ok(game),
    }
}
