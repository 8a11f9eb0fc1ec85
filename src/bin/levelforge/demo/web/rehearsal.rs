//! Runs each generator briefly while the page still shows its loading screen. The first use of one unpacks its model
//! and has the browser compile its code, which would otherwise hold up a frame.

use bevy_levelforge::{
    formats,
    kinds::dungeon::Evolution,
    level::{Generation, Outcome},
    prelude::*,
};

const STEPS: usize = 12;

pub fn rehearse() {
    begin(Request::<Strategy>::seed(0));
    begin(Request::<Strategy>::seed(0).generator("transformer"));
    begin(Request::<Zelda>::seed(0));
    begin(Request::<Platformer>::seed(0));
    begin(Request::<Physics>::seed(0).generator("vae"));
    // These go to the end, since shots and the editor's suggestions need code of their own.
    let _ = Request::<Physics>::seed(0).target(physics::Measure::Blocks, 8.0).generate();
    if let Ok(dungeon) = Request::<Dungeon>::seed(0).generate() {
        let _ = Evolution::new(dungeon.level(), 0, dungeon.rules(), 0).map(|evolution| evolution.suggestions());
        // The first picture puts the tiles of every grid kind together.
        let _ = formats::picture::<Dungeon>(dungeon.level(), dungeon.rules());
    }
}

/// A failure is left for the real request to report.
fn begin<K: Kind>(request: Request<K>) {
    let Ok(mut generation) = Generation::start(request) else { return };
    (0..STEPS).all(|_| matches!(generation.step(), Ok(Outcome::Working)));
}
