use super::*;
use bevy_levelforge::{
    level::{Flaw, Generator, Measure, Step, SteppedReplay},
    plugin::{KindPlugin, Scheduling},
};
use std::sync::Arc;

fn matches_the_library<K: Kind>(app: &mut App) {
    let entity = app.world_mut().spawn(Generate::<K>::seed(7)).id();
    ending(app, entity).unwrap();
    assert_eq!(level_of::<K>(app, entity).level(), Request::<K>::seed(7).generate().unwrap().level());
    assert!(!children_with::<marker::LevelPart>(app, entity).is_empty(), "{}", K::NAME);
    assert!(app.world().get::<Progress<K>>(entity).unwrap().ended);
}

#[test]
fn every_kind_arrives_the_same_from_a_task_and_from_the_main_thread() {
    for on_main_thread in [false, true] {
        let mut app = app();
        app.world_mut().resource_mut::<Scheduling>().on_main_thread = on_main_thread;
        matches_the_library::<Strategy>(&mut app);
        matches_the_library::<Zelda>(&mut app);
        matches_the_library::<Dungeon>(&mut app);
        matches_the_library::<Platformer>(&mut app);
        matches_the_library::<Physics>(&mut app);
    }
}

#[test]
fn a_failed_request_names_its_setting_and_the_app_goes_on() {
    let mut app = app();
    let impossible = app.world_mut().spawn(Generate::<Zelda>::seed(1).target(zelda::Measure::Enemies, 5000.0)).id();
    let buggy = app.world_mut().spawn(Generate::<Zelda>::seed(1).prefer(|_| panic!("a bug"))).id();
    let fine = app.world_mut().spawn(Generate::<Zelda>::seed(1)).id();
    assert_eq!(ending(&mut app, impossible).unwrap_err().setting_name(), Some("enemies"));
    assert_eq!(ending(&mut app, buggy), Err(Error::Panicked("a bug".into())));
    ending(&mut app, fine).unwrap();
    assert!(app.world().get::<Children>(impossible).is_none());
}

#[test]
fn the_archive_can_be_watched_as_it_fills() {
    let mut app = app();
    // With no budget, each frame takes exactly one step.
    let mut scheduling = app.world_mut().resource_mut::<Scheduling>();
    (scheduling.on_main_thread, scheduling.frame_budget) = (true, Duration::ZERO);
    let entity = app.world_mut().spawn(Generate::<Strategy>::seed(1).generator("fi-cpa")).id();
    let mut occupied = Vec::new();
    run_until(&mut app, |world| {
        let progress = world.get::<Progress<Strategy>>(entity).unwrap();
        occupied.extend(progress.archive.as_ref().map(|archive| archive.occupied()));
        progress.ended.then_some(())
    });
    assert!(occupied.is_sorted() && occupied.first() < occupied.last(), "{occupied:?}");
}

/// A game's own kind, whose level is its seed and which never finishes seed 0.
#[derive(Clone, Debug)]
struct Echo;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Value;

impl Measure for Value {
    const ALL: &'static [Self] = &[Self];

    fn name(self) -> &'static str {
        "value"
    }

    fn tolerance(self) -> f64 {
        0.0
    }
}

impl Kind for Echo {
    const NAME: &'static str = "echo";
    const GENERATORS: &'static [&'static str] = &["echo"];
    type Level = u64;
    type Rules = ();
    type Options = ();
    type Proof = ();
    type Measure = Value;

    fn check(level: &u64, _: &()) -> Result<(), Flaw> {
        if *level == 13 { Err(Flaw::new("unlucky", "it is unlucky")) } else { Ok(()) }
    }

    fn replay(level: &u64, rules: &(), _: &()) -> Result<(), Flaw> {
        Self::check(level, rules)
    }

    fn replay_in_steps(&level: &u64, _: &(), _: &()) -> Option<SteppedReplay> {
        let mut verdicts = [Ok(false), Self::check(&level, &()).map(|()| true)].into_iter();
        Some(Box::new(move || verdicts.next().unwrap()))
    }

    fn measure(level: &u64, _: &(), _: Value) -> f64 {
        *level as f64
    }

    fn generator(_: &str, request: &Request<Self>) -> Result<Box<dyn Generator<Self>>, Error> {
        Ok(Box::new(Echoer(request.seed)))
    }
}

struct Echoer(u64);

impl Generator<Echo> for Echoer {
    fn step(&mut self) -> Result<Step<Echo>, Error> {
        Ok(if self.0 == 0 { Step::Working } else { Step::solved(self.0, ()) })
    }
}

fn echo_app() -> App {
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, LevelforgePlugins, KindPlugin::<Echo>::default()));
    finished(app)
}

#[test]
fn flawed_or_off_target_candidates_never_come_out() {
    let mut app = echo_app();
    let flawed = app.world_mut().spawn(Generate::<Echo>::seed(13)).id();
    assert!(ending(&mut app, flawed).unwrap_err().to_string().contains("unlucky"));
    let off_target = app.world_mut().spawn(Generate::<Echo>::seed(2).target(Value, 3.0)).id();
    assert!(ending(&mut app, off_target).unwrap_err().to_string().contains("nearest playable level had 2"));
}

#[test]
fn despawning_removing_or_replacing_a_request_stops_its_work() {
    let cancellations: [fn(EntityWorldMut); 3] = [
        |entity| entity.despawn(),
        |mut entity| _ = entity.remove::<Generate<Echo>>(),
        |mut entity| _ = entity.insert(Generate::<Echo>::seed(5)),
    ];
    let mut app = echo_app();
    for cancel in cancellations {
        // The work holds the rules for as long as it lives.
        let rules = Arc::new(());
        let entity = app.world_mut().spawn(Generate::<Echo>::seed(0).rules(rules.clone())).id();
        run_until(&mut app, |world| world.get::<Progress<Echo>>(entity)?.generator);
        assert!(Arc::strong_count(&rules) > 2);
        cancel(app.world_mut().entity_mut(entity));
        run_until(&mut app, |_| (Arc::strong_count(&rules) == 1).then_some(()));
    }
}

#[test]
fn endless_work_does_not_hold_up_other_requests() {
    for on_main_thread in [false, true] {
        let mut app = echo_app();
        app.world_mut().resource_mut::<Scheduling>().on_main_thread = on_main_thread;
        app.world_mut().spawn_batch([0; 16].map(Generate::<Echo>::seed));
        app.update();
        let entity = app.world_mut().spawn(Generate::<Echo>::seed(9)).id();
        ending(&mut app, entity).unwrap();
        assert_eq!(*level_of::<Echo>(&app, entity).level(), 9);
    }
}
