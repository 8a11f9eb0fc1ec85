use super::{flaw, level, spot};
use bevy_levelforge::{
    kinds::dungeon::{Dungeon, Evolution, Level, Measure, Room, Rules, Tile},
    level::{Distances, Kind, Place, Pos, Request, Rng},
};

const HALL: &str = "0000004000000 0000000000000 0011000001100 4000032000004 0011000001100 0000000000000 0000000000000";

fn evolved(level: &Level, room: usize, rules: &Rules, generations: usize) -> Evolution {
    let mut evolution = Evolution::new(level, room, rules, 1).unwrap();
    (0..generations).for_each(|_| evolution.step());
    evolution
}

fn shown(evolution: &Evolution) -> Vec<Room> {
    evolution.suggestions().cells.cells().iter().flatten().map(|(room, _)| room.clone()).collect()
}

fn likeness(rooms: &[Room], to: &Room) -> f64 {
    let rules = Rules::default().with_target(to.clone());
    let each = rooms.iter().map(|room| Dungeon::measure(&room.clone().into(), &rules, Measure::Similarity));
    each.sum::<f64>() / rooms.len() as f64
}

#[test]
fn suggestions_fill_the_grid_and_sit_in_their_cells() {
    let level = level(HALL);
    let rules = Rules::default().with_target(level.rooms()[0].room.clone());
    let mut evolution = evolved(&level, 0, &rules, 150);
    assert!(evolution.suggestions().occupied() >= 23);
    evolution.set_dimensions([(Measure::Leniency, 7), (Measure::Symmetry, 3)]).unwrap();
    let view = evolution.suggestions();
    assert_eq!((view.x_axis.as_str(), view.cells.width(), view.cells.height()), ("leniency", 7, 3));
    assert!(view.occupied() >= 6);
    for (cell, (room, fitness)) in view.cells.iter().filter_map(|(cell, shown)| Some((cell, shown.clone()?))) {
        let of = |measure| Dungeon::measure(&room.clone().into(), &rules, measure);
        let holds = |index: usize, scaled: f64| (-1e-9..=1.0 + 1e-9).contains(&(scaled - index as f64));
        assert!(holds(cell.x, of(Measure::Leniency) * 7.0) && holds(cell.y, of(Measure::Symmetry) * 3.0));
        assert_eq!(of(Measure::Fitness), fitness);
    }
    for (wrong, setting) in [((Measure::Rooms, 5), "dimension"), ((Measure::Symmetry, 0), "granularity")] {
        assert_eq!(evolution.set_dimensions([wrong; 2]).unwrap_err().setting_name(), Some(setting));
    }
}

#[test]
fn a_locked_tile_never_changes_from_the_moment_it_is_locked() {
    for rules in [Rules::default(), Rules::edd()] {
        let mut level = level(HALL);
        let (mut evolution, mut rng) = (evolved(&level, 0, &rules, 20), Rng::new(2));
        for _ in 0..25 {
            level.lock(spot(0, rng.below(13), rng.below(7)), true).unwrap();
            evolution.edit(&level, 0).unwrap();
            for _ in 0..3 {
                let (own, rooms) = (&level.rooms()[0].room, shown(&evolution));
                assert!(rooms.len() > 5);
                for (pos, tile) in own.tiles().iter().filter(|&(pos, _)| own.is_locked(pos)) {
                    assert!(rooms.iter().all(|room| room.tiles()[pos] == *tile));
                }
                evolution.step();
            }
        }
    }
}

#[test]
fn an_edit_moves_the_aims_at_once() {
    let mut level = level(HALL);
    let mut evolution = evolved(&level, 0, &Rules::default(), 50);
    (1..12).for_each(|x| level.paint(spot(0, x, 6), Tile::Enemy).unwrap());
    evolution.edit(&level, 0).unwrap();
    let armed = |room: &&Room| room.tiles().cells().iter().filter(|&&tile| tile == Tile::Enemy).count() > 5;
    let rooms = shown(&evolution);
    assert!(rooms.iter().filter(armed).count() * 2 > rooms.len());
    assert_eq!(evolution.generation(), 50);
}

#[test]
fn locks_that_leave_no_feasible_room_give_a_message_until_one_is_lifted() {
    let mut level = level("21000 10000 00004");
    let mut evolution = evolved(&level, 0, &Rules::default(), 2);
    for (x, y) in [(0, 0), (1, 0), (0, 1)] {
        assert!(evolution.obstacle().is_none() && !shown(&evolution).is_empty());
        level.lock(spot(0, x, y), true).unwrap();
        evolution.edit(&level, 0).unwrap();
    }
    evolution.step();
    assert_eq!(evolution.obstacle().unwrap().place, Place::Tile(Pos::new(0, 0)));
    assert_eq!(shown(&evolution), []);
    level.lock(spot(0, 1, 0), false).unwrap();
    evolution.edit(&level, 0).unwrap();
    assert!(evolution.obstacle().is_none() && !shown(&evolution).is_empty());
}

#[test]
fn no_suggestion_breaks_the_dungeon() {
    let mut level = Request::<Dungeon>::seed(4).generate().unwrap().level().clone();
    for index in 0..level.rooms().len() {
        let rooms = shown(&evolved(&level, index, &Rules::edd(), 25));
        assert!(rooms.len() > 5);
        for room in rooms {
            level.apply(index, &room).unwrap();
            assert_eq!(flaw(&level), None);
        }
    }
}

#[test]
fn rooms_of_the_least_and_greatest_size_evolve_even_without_doors() {
    for side in [3, 20] {
        let level = level(&format!("{} ", "0".repeat(side)).repeat(side));
        let rooms = shown(&evolved(&level, 0, &Rules::default(), 10));
        assert!(rooms.len() > 3);
        for room in rooms {
            let is_open = |pos: Pos| room.tiles()[pos] != Tile::Wall;
            let mut open = room.size().positions().filter(|&pos| is_open(pos));
            let distances = Distances::from(room.size(), open.next().unwrap(), is_open);
            assert!(open.all(|pos| distances.to(pos).is_some()));
        }
    }
}

#[test]
fn a_favourite_or_a_new_start_draws_the_suggestions_towards_it() {
    let level = level(HALL);
    let liked = super::room(
        "1110004000111 1100010100011 1000010100001 4000030200004 1000010100001 1100010100011 1110000000111",
    );
    let likeness_after = |generations, steer: &dyn Fn(&mut Evolution)| {
        let mut evolution = evolved(&level, 0, &Rules::default(), 30);
        steer(&mut evolution);
        (0..generations).for_each(|_| evolution.step());
        likeness(&shown(&evolution), &liked)
    };
    assert!(likeness_after(30, &|evolution| evolution.favour(Some(&liked))) > likeness_after(30, &|_| ()) + 0.1);
    assert!(
        likeness_after(0, &|evolution| evolution.start_from(&liked)) > likeness_after(0, &Evolution::restart) + 0.1
    );
}
