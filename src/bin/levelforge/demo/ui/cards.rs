//! The levels on the title screen: one of each kind, live.

use super::panes::Pane;
use crate::demo::game::{Dice, Focus, Mode, Screen, TILE};
use bevy::prelude::*;
use bevy_levelforge::prelude::*;

pub const MODES: [Mode; 5] = [Mode::Skirmish, Mode::KeyAndDoor, Mode::Delve, Mode::Runner, Mode::Slingshot];
/// Long enough to watch the archive fill.
const WATCHED_EVALUATIONS: u64 = 4_000_000;

pub fn plugin(app: &mut App) {
    app.add_observer(frame)
        .add_observer(|failed: On<LevelFailed>, mut cards: Query<&mut Card>| {
            if let Ok(mut card) = cards.get_mut(failed.entity) {
                card.caption = failed.error.to_string();
            }
        })
        .add_systems(OnEnter(Screen::Title), (spawn, renew).chain())
        .add_systems(
            Update,
            (pan, caption::<Strategy>, caption::<Zelda>, caption::<Dungeon>, caption::<Platformer>, caption::<Physics>),
        );
}

/// A level on show.
#[derive(Component)]
pub struct Card {
    pub mode: Mode,
    pub seed: u64,
    pub caption: String,
    pub pane: Entity,
    shown_for: f32,
}

fn spawn(mut commands: Commands) {
    // The tower stays at the origin, where its physics is exact, and the rest are out of its way.
    for (index, mode) in MODES.into_iter().rev().enumerate() {
        let place = Transform::from_xyz(0.0, index as f32 * 150.0 * TILE, 0.0);
        let card = commands.spawn((place, Layout::new(TILE), DespawnOnExit(Screen::Title))).id();
        let pane = commands.spawn((Pane::bundle(index as isize, Some(card)), DespawnOnExit(Screen::Title))).id();
        commands.entity(card).insert(Card { mode, seed: 0, caption: String::new(), pane, shown_for: 0.0 });
    }
}

/// Asks for a new level on every card.
pub fn renew(mut cards: Query<(Entity, &mut Card)>, mut dice: ResMut<Dice>, mut commands: Commands) {
    for (entity, mut card) in &mut cards {
        card.seed = dice.easy_seed();
        if card.mode == Mode::Skirmish {
            let mut options = strategy::Options::default();
            options.evaluations = Some(WATCHED_EVALUATIONS);
            commands.entity(entity).insert(Generate::<Strategy>::seed(card.seed).generator("fi-cpa").options(options));
        } else {
            card.mode.request(card.seed, &mut commands.entity(entity));
        }
    }
}

fn caption<K: Kind>(mut cards: Query<(&mut Card, &Progress<K>), Changed<Progress<K>>>) {
    for (mut card, progress) in cards.iter_mut().filter(|(_, progress)| !progress.ended) {
        card.caption = format!("{} at work", progress.generator.unwrap_or(K::NAME));
    }
}

fn frame(ready: On<LevelReady>, mut cards: Query<(&mut Card, &LevelBounds)>, mut commands: Commands) {
    let Ok((mut card, bounds)) = cards.get_mut(ready.entity) else { return };
    (card.caption, card.shown_for) = ("proved playable".to_owned(), 0.0);
    let size = if card.mode == Mode::Runner { Vec2::new(TILE, bounds.height()) } else { bounds.size() };
    commands.entity(ready.entity).insert(Focus { centre: bounds.center(), size });
}

/// A course is too long to show at once, so the view travels along it and back.
fn pan(time: Res<Time>, mut cards: Query<(&mut Card, &mut Focus, &LevelBounds)>) {
    for (mut card, mut focus, bounds) in cards.iter_mut().filter(|(card, ..)| card.mode == Mode::Runner) {
        card.shown_for += time.delta_secs();
        let travelled = (card.shown_for * 5.0 * TILE + 12.0 * TILE) % (2.0 * bounds.width());
        focus.centre.x = bounds.max.x - (travelled - bounds.width()).abs();
    }
}
