//! Runs each generator briefly while the page still shows its loading screen. The first use of one unpacks its model
//! and has the browser compile its code, which would otherwise hold up a frame.

use bevy_levelforge::{
    level::{Generation, Outcome},
    prelude::*,
};

const STEPS: usize = 12;

pub fn rehearse() {
    begin(Request::<Strategy>::seed(0));
    begin(Request::<Strategy>::seed(0).generator("transformer"));
    begin(Request::<Zelda>::seed(0));
    begin(Request::<Dungeon>::seed(0));
    begin(Request::<Platformer>::seed(0));
    begin(Request::<Physics>::seed(0).generator("vae"));
}

/// A failure is left for the real request to report.
fn begin<K: Kind>(request: Request<K>) {
    let Ok(mut generation) = Generation::start(request) else { return };
    (0..STEPS).all(|_| matches!(generation.step(), Ok(Outcome::Working)));
}
