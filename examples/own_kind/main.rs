//! A new kind of level, caves, built on the public traits and search engine.

mod search;

use bevy::prelude::*;
use bevy_levelforge::{
    level::{Distances, Error, Flaw, Generator, Grid, Legend, Meaning, Measure, Pos, Tile},
    plugin::KindPlugin,
    prelude::*,
};
use std::borrow::Cow;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, LevelforgePlugins, KindPlugin::<Cave>::default()))
        .add_systems(Startup, |mut commands: Commands| {
            commands.spawn(Camera2d);
            commands.spawn(Generate::<Cave>::seed(1).target(RouteLength, 60.0));
        })
        .run();
}

/// A cave that must be crossed from its top left to its bottom right.
#[derive(Clone, Debug)]
struct Cave;

#[derive(Clone, Copy, Debug, PartialEq)]
struct RouteLength;

impl Measure for RouteLength {
    const ALL: &'static [Self] = &[Self];

    fn name(self) -> &'static str {
        "route_length"
    }

    fn tolerance(self) -> f64 {
        2.0
    }
}

fn ends(cave: &Grid) -> (Pos, Pos) {
    (Pos::new(0, 0), Pos::new(cave.width() - 1, cave.height() - 1))
}

impl Kind for Cave {
    const NAME: &'static str = "cave";
    const GENERATORS: &'static [&'static str] = &["search"];
    type Level = Grid;
    type Rules = ();
    type Options = ();
    type Proof = Vec<Pos>;
    type Measure = RouteLength;

    fn check(cave: &Grid, _: &()) -> Result<Vec<Pos>, Flaw> {
        let (start, exit) = ends(cave);
        let route = Distances::from(cave.size(), start, |pos| cave[pos] != '#').route_to(exit);
        route.ok_or_else(|| Flaw::new("cut_off", "the exit cannot be reached").at(exit))
    }

    fn replay(cave: &Grid, _: &(), route: &Vec<Pos>) -> Result<(), Flaw> {
        let (start, exit) = ends(cave);
        let walks = route.windows(2).all(|step| step[0].steps_to(step[1]) == 1);
        let open = route.iter().all(|&pos| cave.get(pos).is_some_and(|&tile| tile != '#'));
        let crosses = route.first() == Some(&start) && route.last() == Some(&exit);
        (walks && open && crosses).then_some(()).ok_or_else(|| Flaw::new("wrong_route", "the route does not cross"))
    }

    fn measure(cave: &Grid, rules: &(), _: RouteLength) -> f64 {
        Self::check(cave, rules).map_or(0.0, |route| route.len() as f64)
    }

    fn generator(_: &str, request: &Request<Self>) -> Result<Box<dyn Generator<Self>>, Error> {
        Ok(Box::new(search::CaveSearch::new(request)))
    }

    fn legend(_: &()) -> Legend {
        Legend::from_iter([Tile::new('.', Meaning::Open, "floor"), Tile::new('#', Meaning::Solid, "wall")])
    }

    fn to_grid(cave: &Grid) -> Option<Cow<'_, Grid>> {
        Some(Cow::Borrowed(cave))
    }

    fn from_grid(cave: Grid, _: &()) -> Result<Grid, Error> {
        Ok(cave)
    }
}
