mod checking;
mod expanding;
mod generating;
mod measuring;
mod oracle;
#[cfg(feature = "train")]
mod reproducing;

use bevy_levelforge::{
    kinds::strategy::{Measure, Options, Rules, Strategy},
    level::{Grid, Kind, Request},
};

fn grid(rows: &str) -> Grid {
    Grid::from_rows(rows.split_whitespace()).unwrap()
}

fn measure(map: &Grid, measure: Measure) -> f64 {
    Strategy::measure(map, &Rules::default(), measure)
}

fn count(map: &Grid, tile: char) -> usize {
    map.cells().iter().filter(|&&other| other == tile).count()
}

fn with_options(request: Request<Strategy>, change: impl FnOnce(&mut Options)) -> Request<Strategy> {
    let mut options = request.options.clone();
    change(&mut options);
    request.options(options)
}
