use crate::support::{by_seed, median_and_p99, peak_memory, timed};
use bevy_levelforge::{
    kinds::dungeon::{Dungeon, Evolution, Level, Rules, Spot, Tile},
    level::{Pos, Request},
};

pub const ALL: &[crate::Benchmark] =
    &[("dungeon_evolution", evolution), ("dungeon_edit", edit), ("dungeon_room", single_room)];

fn room(width: usize, height: usize) -> Level {
    Request::<Dungeon>::seed(1).generator("room").size(width, height).generate().unwrap().level().clone()
}

fn evolution() {
    let level = room(13, 7);
    for (name, rules) in [("default", Rules::default()), ("edd", Rules::edd())] {
        let (cells, time) = timed(|| {
            let mut evolution = Evolution::new(&level, 0, &rules, 1).unwrap();
            (0..5000).for_each(|_| evolution.step());
            evolution.suggestions().occupied()
        });
        println!("  5,000 generations on 13x7, {name} rules: {time:.2?}, {cells} of 25 cells, peak {}", peak_memory());
    }
}

/// From painting and locking a tile to a grid of suggestions that all show it.
fn edit() {
    for (width, height) in [(13, 7), (20, 20)] {
        let mut level = room(width, height);
        let mut evolution = Evolution::new(&level, 0, &Rules::default(), 1).unwrap();
        (0..300).for_each(|_| evolution.step());
        let react = |index: usize| {
            let spot = Spot::new(0, Pos::new(1 + index % (width - 2), 1 + index / (width - 2)));
            level.paint(spot, Tile::Treasure).unwrap();
            level.lock(spot, true).unwrap();
            let (suggestions, time) = timed(|| {
                evolution.edit(&level, 0).unwrap();
                evolution.step();
                evolution.suggestions()
            });
            assert!(suggestions.occupied() > 0);
            assert!(
                suggestions.cells.cells().iter().flatten().all(|(room, _)| room.tiles()[spot.pos] == Tile::Treasure)
            );
            time
        };
        let (median, slowest) = median_and_p99((0..30).map(react).collect());
        println!("  suggestions reflect an edit on {width}x{height}: median {median:.2?}, slowest {slowest:.2?}");
    }
}

fn single_room() {
    let make = |seed| Request::<Dungeon>::seed(seed).generator("room").generate().unwrap();
    let (median, p99) = median_and_p99(by_seed(200, make));
    println!("  median {median:.2?}, 99th percentile {p99:.2?}");
}
