//! Makes a symmetric sketch for four players, and expands it into a detailed map. Needs no Bevy.

use bevy_levelforge::{
    kinds::strategy::{self, Measure, Options, Rules, Strategy, Symmetry},
    level::{Error, Request},
};

fn main() -> Result<(), Error> {
    let mut options = Options::default();
    options.symmetry = Symmetry::QuarterTurn;
    let sketch = Request::<Strategy>::seed(7).size(12, 12).rules(Rules::players(4)).options(options).generate()?;
    let detailed = strategy::expand(&sketch, 5, 7)?;
    for map in [sketch, detailed] {
        println!("{}resource fairness {:.2}\n", map.level(), map.measure(Measure::ResourceFairness));
    }
    Ok(())
}
