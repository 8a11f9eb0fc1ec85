use super::*;
use bevy_rapier2d::prelude::{
    Collider, NoUserData, QueryFilter, RapierContextSimulation, RapierPhysicsPlugin, ReadRapierContext,
};

fn room(app: &mut App, extras: impl Bundle) -> Entity {
    let entity = app.world_mut().spawn((Generate::<Zelda>::seed(7), extras)).id();
    ending(app, entity).unwrap();
    entity
}

#[test]
fn things_are_marked_children_on_their_tiles() {
    let mut app = app();
    let layout = Layout::new(10.0);
    let entity = room(&mut app, layout);
    let level = level_of::<Zelda>(&app, entity);
    let grid = level.level();
    for (things, symbols) in [
        (children_with::<marker::Key>(&app, entity), "+"),
        (children_with::<marker::PlayerStart>(&app, entity), "A"),
        (children_with::<marker::Enemy>(&app, entity), "123"),
    ] {
        let mut places: Vec<Vec2> = grid
            .iter()
            .filter(|(_, tile)| symbols.contains(**tile))
            .map(|(pos, _)| layout.centre(grid.size(), pos))
            .collect();
        assert!(!places.is_empty());
        for thing in things {
            assert_eq!(app.world().get::<Transform>(thing).unwrap().translation.truncate(), places.remove(0));
        }
        assert!(places.is_empty());
    }
    assert_eq!(app.world().get::<LevelBounds>(entity).unwrap().size(), Vec2::new(160.0, 120.0));
}

#[test]
fn rapier_finds_a_wall_exactly_where_the_grid_has_one() {
    let mut app = app();
    let offset = Vec2::new(500.0, -70.0);
    let entity = room(&mut app, Transform::from_translation(offset.extend(0.0)));
    (0..3).for_each(|_| app.update());
    let grid = level_of::<Zelda>(&app, entity).level().clone();
    let walls = grid.cells().iter().filter(|&&tile| tile == 'w').count();
    assert!(children_with::<Collider>(&app, entity).len() * 3 < walls, "the walls are not merged");

    let probe = move |rapier: ReadRapierContext| {
        for (pos, &tile) in grid.iter() {
            let mut hits = 0;
            let point = offset + Layout::default().centre(grid.size(), pos);
            rapier.single().unwrap().intersect_point(point, QueryFilter::default(), |_| {
                hits += 1;
                true
            });
            assert_eq!(hits, usize::from(tile == 'w'), "{pos:?}");
        }
    };
    bevy::ecs::system::RunSystemOnce::run_system_once(app.world_mut(), probe).unwrap();
}

#[test]
fn a_new_level_replaces_the_old_parts_and_keeps_the_games_own() {
    let mut app = app();
    let entity = room(&mut app, ());
    let own = app.world_mut().spawn(ChildOf(entity)).id();
    let old = children_with::<marker::LevelPart>(&app, entity);
    app.world_mut().entity_mut(entity).insert(Generate::<Zelda>::seed(8));
    ending(&mut app, entity).unwrap();
    assert!(old.iter().all(|&part| app.world().get_entity(part).is_err()));
    assert_eq!(children_with::<marker::Key>(&app, entity).len(), 1);

    app.world_mut().entity_mut(entity).remove::<LevelHandle<Zelda>>();
    (0..3).for_each(|_| app.update());
    assert_eq!(children_with::<ChildOf>(&app, entity), [own]);
    assert_eq!(app.world().resource::<Assets<Level<Zelda>>>().len(), 0);
    assert!(app.world().resource::<Endings>().0.is_empty(), "a level was announced twice");
}

#[test]
fn data_only_levels_have_no_children() {
    let mut app = app();
    let entity = room(&mut app, DataOnly);
    assert_eq!(level_of::<Zelda>(&app, entity).origin().unwrap().seed, 7);
    assert!(app.world().get::<Children>(entity).is_none());
}

#[test]
fn a_games_own_rapier_plugin_is_the_one_in_use() {
    let own = || RapierPhysicsPlugin::<NoUserData>::pixels_per_meter(77.0);
    let before = app_with(|app| _ = app.add_plugins(own()));
    let mut after = App::new();
    after.add_plugins((MinimalPlugins, LevelforgePlugins, own()));
    for mut app in [before, finished(after)] {
        room(&mut app, ());
        let mut simulations = app.world_mut().query::<&RapierContextSimulation>();
        assert_eq!(simulations.single(app.world()).unwrap().integration_parameters.length_unit, 77.0);
    }
}
