//! The flow that all modes share: one level after another, with the next made ahead of time.

use super::{
    Dice,
    mode::{Given, Mode, next_seed},
};
use bevy::{ecs::system::SystemParam, prelude::*};
use bevy_levelforge::prelude::*;

pub fn plugin(app: &mut App) {
    let boards = (lay::<Strategy>, lay::<Zelda>, lay::<Dungeon>, lay::<Platformer>, lay::<Physics>);
    app.init_state::<Screen>()
        .init_resource::<Notice>()
        .add_message::<Order>()
        .add_observer(restart_on_a_new_level)
        .add_observer(report_failure)
        .add_systems(PostUpdate, (obey, (boards, hold_the_clock)).chain().before(TransformSystems::Propagate));
}

#[derive(States, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Screen {
    #[default]
    Title,
    Play,
    Editor,
}

/// What a button, a key or a file asks of the game.
#[derive(Message, Clone, Debug)]
pub enum Order {
    Leave(Screen),
    Play(Mode, u64),
    Open(Given),
    Retry,
    Next,
    Pause,
    ShowMe,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Phase {
    Loading,
    Playing,
    Paused,
    Won,
    Lost,
    Failed(String),
}

/// The level being played. It exists only on the play screen.
#[derive(Resource, Debug)]
pub struct Stage {
    pub mode: Mode,
    /// A level from a file or the editor has none.
    pub seed: Option<u64>,
    /// The screen that Escape returns to.
    pub back: Screen,
    pub phase: Phase,
    /// Whether the proof is being shown.
    pub showing: bool,
    /// Whether the lab changed the level, which its seed alone then no longer brings back.
    pub altered: bool,
    pub score: u32,
    /// Hearts left, and at most.
    pub hearts: (u32, u32),
    /// The names of props that the player holds, such as a key or things to shoot.
    pub carried: Vec<&'static str>,
    /// The score of the levels won before this one.
    banked: u32,
}

impl Stage {
    fn new(mode: Mode, seed: Option<u64>, back: Screen, banked: u32) -> Self {
        let (phase, carried) = (Phase::Loading, Vec::new());
        Self { mode, seed, back, phase, showing: false, altered: false, score: 0, hearts: (0, 0), carried, banked }
    }

    pub fn total(&self) -> u32 {
        self.banked + self.score
    }

    /// Whether this level's score may become a best score.
    pub fn counts(&self) -> bool {
        self.seed.is_some() && !self.altered
    }

    /// Ends the level. A ghost earns nothing: the player gets the level back.
    pub fn end(&mut self, won: bool) {
        if self.phase != Phase::Playing {
        } else if self.showing && self.mode != Mode::Skirmish {
            self.restart(false);
        } else {
            self.phase = if won { Phase::Won } else { Phase::Lost };
        }
    }

    /// Takes a heart, and loses with the last.
    pub fn hurt(&mut self) {
        self.hearts.0 = self.hearts.0.saturating_sub(1);
        if self.hearts.0 == 0 {
            self.end(false);
        }
    }

    fn restart(&mut self, showing: bool) {
        // A loss ends the run of levels whose scores add up.
        let banked = if self.phase == Phase::Lost { 0 } else { self.banked };
        *self = Self { showing, altered: self.altered, ..Self::new(self.mode, self.seed, self.back, banked) };
    }
}

/// A run condition: the level is under way.
pub fn playing(stage: Option<Res<Stage>>) -> bool {
    stage.is_some_and(|stage| stage.phase == Phase::Playing)
}

/// Holds the data of the level being played, and the request that made it.
#[derive(Component)]
#[require(DataOnly)]
pub struct Source;

/// The next level, made while this one is played.
#[derive(Component, PartialEq)]
#[require(DataOnly)]
pub struct Upcoming(Mode, u64);

/// The spawned level. A retry lays a new one.
#[derive(Component)]
#[require(Piece)]
pub struct Board;

/// Goes away with the board.
#[derive(Component, Default)]
pub struct Piece;

/// What the camera should show: at least `size`, around `centre`.
#[derive(Component, Clone, Copy)]
pub struct Focus {
    pub centre: Vec2,
    pub size: Vec2,
}

/// Something to tell the player, until it is dismissed.
#[derive(Resource, Default)]
pub struct Notice(pub Option<String>);

impl Notice {
    pub fn show(&mut self, message: impl ToString) {
        self.0 = Some(message.to_string());
    }
}

/// The level of kind `K` on the board.
#[derive(SystemParam)]
pub struct BoardLevel<'w, 's, K: Kind> {
    handles: Query<'w, 's, &'static LevelHandle<K>, With<Board>>,
    levels: Res<'w, Assets<Level<K>>>,
}

impl<K: Kind> BoardLevel<'_, '_, K> {
    pub fn get(&self, entity: Entity) -> Option<&Level<K>> {
        self.levels.get(&self.handles.get(entity).ok()?.0)
    }
}

#[derive(SystemParam)]
struct Supply<'w, 's> {
    commands: Commands<'w, 's>,
    in_play: Query<'w, 's, Entity, Or<(With<Source>, With<Piece>)>>,
    upcoming: Query<'w, 's, (Entity, &'static Upcoming)>,
}

impl Supply<'_, '_> {
    /// Clears everything away, except a level that is prepared for `wanted`.
    fn clear(&mut self, wanted: Option<Upcoming>) -> Option<Entity> {
        let kept =
            self.upcoming.iter().find(|(_, upcoming)| Some(*upcoming) == wanted.as_ref()).map(|(entity, _)| entity);
        let all = self.in_play.iter().chain(self.upcoming.iter().map(|(entity, _)| entity));
        all.filter(|&entity| Some(entity) != kept).for_each(|entity| self.commands.entity(entity).try_despawn());
        kept
    }

    fn play(&mut self, mode: Mode, seed: u64, banked: u32) {
        match self.clear(Some(Upcoming(mode, seed))) {
            Some(prepared) => _ = self.commands.entity(prepared).remove::<Upcoming>().insert(Source),
            None => mode.request(seed, &mut self.commands.spawn(Source)),
        }
        let next = next_seed(seed);
        mode.request(next, &mut self.commands.spawn(Upcoming(mode, next)));
        self.commands.insert_resource(Stage::new(mode, Some(seed), Screen::Title, banked));
    }
}

fn obey(
    mut orders: MessageReader<Order>,
    mut stage: Option<ResMut<Stage>>,
    mut supply: Supply,
    mut dice: ResMut<Dice>,
    screen: Res<State<Screen>>,
    mut next_screen: ResMut<NextState<Screen>>,
) {
    // One a frame, since each acts on what the last one spawned.
    let Some(order) = orders.read().last().cloned() else { return };
    let mut goes_to = Screen::Play;
    match (order, stage.as_deref_mut()) {
        (Order::Leave(to), _) => {
            supply.clear(None);
            supply.commands.remove_resource::<Stage>();
            goes_to = to;
        }
        (Order::Play(mode, seed), _) => supply.play(mode, seed, 0),
        (Order::Open(level), _) => {
            supply.clear(None);
            let mode = level.place(&mut supply.commands.spawn(Source));
            let back = if *screen == Screen::Editor { Screen::Editor } else { Screen::Title };
            supply.commands.insert_resource(Stage::new(mode, None, back, 0));
        }
        (_, None) => return,
        (Order::Next, Some(stage)) => {
            let banked = if stage.phase == Phase::Won && stage.counts() { stage.total() } else { 0 };
            supply.play(stage.mode, stage.seed.map_or_else(|| dice.easy_seed(), next_seed), banked);
        }
        (_, Some(Stage { phase: Phase::Failed(_), .. })) => {}
        (Order::Retry, Some(stage)) => stage.restart(false),
        // A map's proof is an overlay, which needs no fresh start.
        (Order::ShowMe, Some(stage)) if stage.mode == Mode::Skirmish => stage.showing = !stage.showing,
        (Order::ShowMe, Some(stage)) => stage.restart(!stage.showing),
        (Order::Pause, Some(stage)) => match stage.phase {
            Phase::Playing => stage.phase = Phase::Paused,
            Phase::Paused => stage.phase = Phase::Playing,
            _ => {}
        },
    }
    if *screen != goes_to {
        next_screen.set(goes_to);
    }
}

/// Lays a fresh board as soon as the source has its level.
fn lay<K: Kind>(
    stage: Option<ResMut<Stage>>,
    source: Single<&LevelHandle<K>, With<Source>>,
    pieces: Query<Entity, With<Piece>>,
    mut commands: Commands,
) {
    if let Some(mut stage) = stage.filter(|stage| stage.phase == Phase::Loading) {
        replace_board(&mut stage, &pieces, &mut commands).insert(source.clone());
    }
}

pub fn replace_board<'a>(
    stage: &mut Stage,
    pieces: &Query<Entity, With<Piece>>,
    commands: &'a mut Commands,
) -> EntityCommands<'a> {
    pieces.iter().for_each(|piece| commands.entity(piece).try_despawn());
    stage.phase = Phase::Playing;
    commands.spawn((Board, Layout::new(super::TILE)))
}

fn hold_the_clock(stage: Option<Res<Stage>>, mut time: ResMut<Time<Virtual>>) {
    if stage.is_some_and(|stage| stage.phase == Phase::Paused) { time.pause() } else { time.unpause() }
}

/// The lab asks the source for another level while one is being played.
fn restart_on_a_new_level(ready: On<LevelReady>, sources: Query<(), With<Source>>, stage: Option<ResMut<Stage>>) {
    if let Some(mut stage) = stage.filter(|stage| stage.altered && sources.contains(ready.entity)) {
        stage.restart(false);
    }
}

fn report_failure(
    failed: On<LevelFailed>,
    upcoming: Query<(), With<Upcoming>>,
    stage: Option<ResMut<Stage>>,
    mut notice: ResMut<Notice>,
    mut commands: Commands,
) {
    match stage {
        // It is asked for again when its turn comes, and reported then.
        _ if upcoming.contains(failed.entity) => commands.entity(failed.entity).try_despawn(),
        Some(mut stage) if stage.phase == Phase::Loading => stage.phase = Phase::Failed(failed.error.to_string()),
        _ => notice.show(&failed.error),
    }
}
