//! Key and Door, and Delve: a hero with a sword, seen from above.

use super::{
    Burst, Controls, Dice, Focus, Mode, Props, Stage, TILE, difficulty,
    effects::{Cue, Fading, GHOST},
    stage::{BoardLevel, playing},
    walker::{Walker, centre},
};
use bevy::prelude::*;
use bevy_levelforge::{
    level::{Grid, Meaning, Pos},
    prelude::*,
};

const HERO_STEP: f32 = 0.14;
const SWING: f32 = 0.28;
const REACH: f32 = 1.55 * TILE;
const TOUCH: f32 = 0.62 * TILE;
/// Seconds of safety after a wound, and at the start.
const GRACE: f32 = 1.2;
/// How near, in steps, a Delve monster notices the hero.
const NOTICE: usize = 5;
/// How far, in tiles, the minimap is revealed.
const SIGHT: usize = 7;

pub fn plugin(app: &mut App) {
    app.add_observer(begin::<Zelda>).add_observer(begin::<Dungeon>).add_systems(
        Update,
        (walk_hero, walk_monsters, place_walkers, strike, suffer, pick_up, open_doors).chain().run_if(playing),
    );
}

/// A kind whose proof is a walk.
pub trait Crawled: Kind {
    const HEARTS: u32;
    /// What the hero must reach.
    const EXIT: Meaning;
    /// The proof, as tiles of the level's grid.
    fn route(level: &Proved<Self>) -> Vec<Pos>;
}

impl Crawled for Zelda {
    const HEARTS: u32 = 3;
    const EXIT: Meaning = Meaning::Door;

    fn route(level: &Proved<Self>) -> Vec<Pos> {
        level.proof().route()
    }
}

impl Crawled for Dungeon {
    const HEARTS: u32 = 5;
    const EXIT: Meaning = Meaning::Goal;

    fn route(level: &Proved<Self>) -> Vec<Pos> {
        level.proof().route.clone()
    }
}

/// The state of the board.
#[derive(Component)]
pub struct Crawl {
    pub tiles: Grid<Meaning>,
    /// What the hero has been near.
    pub seen: Grid<bool>,
    pub hero: Pos,
    pub exit: Pos,
    /// What is left of the proof, last step first.
    route: Vec<Pos>,
    locked: bool,
    seconds: f32,
    next_swing: f32,
    safe_until: f32,
}

impl Crawl {
    fn is_open(&self, pos: Pos) -> bool {
        self.tiles.get(pos).is_some_and(|&tile| tile != Meaning::Solid) && !(self.locked && pos == self.exit)
    }
}

#[derive(Component)]
pub struct Hero;

#[derive(Component)]
pub struct Monster;

fn begin<K: Crawled>(
    ready: On<LevelReady>,
    board: BoardLevel<K>,
    things: Query<(Entity, &marker::Thing, &ChildOf)>,
    stage: Option<ResMut<Stage>>,
    props: Res<Props>,
    mut commands: Commands,
) {
    let (Some(level), Some(mut stage)) = (board.get(ready.entity), stage) else { return };
    let (Some(grid), mut route) = (K::to_grid(level.level()), K::route(level)) else { return };
    let (Some(&start), Some(&exit)) = (route.first(), route.last()) else { return };
    let legend = K::legend(level.rules());
    let tiles = grid.map(|&symbol| legend.meaning(symbol).unwrap_or(Meaning::Solid));
    let haste = 1.0 - 0.3 * difficulty(stage.seed.unwrap_or(0)) as f32;

    for (entity, thing, _) in things.iter().filter(|(.., parent)| parent.parent() == ready.entity) {
        let step = match (thing.tile.meaning, thing.tile.name.as_str()) {
            (Meaning::Player, _) => {
                commands.entity(entity).despawn();
                continue;
            }
            (Meaning::Enemy, "enemy_quick") => 0.24,
            (Meaning::Enemy, "enemy_slow") => 0.8,
            (Meaning::Enemy, _) => 0.48,
            _ => continue,
        };
        commands.entity(entity).insert((Monster, Walker::new(thing.pos, step * haste)));
    }
    let transform = Transform::from_translation(centre(grid.size(), start).extend(5.0));
    commands.spawn((Hero, Walker::new(start, HERO_STEP), props.sprite("hero"), transform, ChildOf(ready.entity)));

    stage.hearts = (K::HEARTS, K::HEARTS);
    route.reverse();
    let (seen, locked) = (tiles.map(|_| false), K::EXIT == Meaning::Door);
    let crawl =
        Crawl { tiles, seen, hero: start, exit, route, locked, seconds: 0.0, next_swing: 0.0, safe_until: GRACE };
    let focus = Focus { centre: transform.translation.truncate(), size: Vec2::new(16.0, 12.0) * TILE };
    commands.entity(ready.entity).insert((crawl, focus));
}

fn walk_hero(
    time: Res<Time>,
    controls: Res<Controls>,
    mut stage: ResMut<Stage>,
    mut crawl: Single<&mut Crawl>,
    mut hero: Single<&mut Walker, With<Hero>>,
) {
    crawl.seconds += time.delta_secs();
    if !hero.advance(time.delta_secs()) {
        return;
    }
    if hero.to == crawl.exit && !crawl.locked {
        stage.score += 100 + (200.0 / (1.0 + crawl.seconds / 30.0)) as u32;
        return stage.end(true);
    }
    let next = if stage.showing {
        crawl.route.pop()
    } else {
        let wish = controls.steering(hero.place(crawl.tiles.size()));
        let (across, along) = (Vec2::X * wish.x.round(), Vec2::Y * wish.y.round());
        // The stronger axis first, then the other, so that the hero slides along walls.
        let axes = if wish.x.abs() >= wish.y.abs() { [across, along] } else { [along, across] };
        let mut axes = axes.into_iter().filter(|&axis| axis != Vec2::ZERO).peekable();
        hero.facing = axes.peek().copied().unwrap_or(hero.facing);
        axes.map(|axis| hero.towards(axis)).find(|&pos| crawl.is_open(pos))
    };
    if let Some(next) = next {
        hero.step_to(next);
    }
    crawl.hero = hero.to;
    let (Pos { x, y }, size) = (hero.to, crawl.seen.size());
    for y in y.saturating_sub(SIGHT - 2)..size.height.min(y + SIGHT - 1) {
        (x.saturating_sub(SIGHT)..size.width.min(x + SIGHT + 1)).for_each(|x| crawl.seen[Pos::new(x, y)] = true);
    }
}

fn walk_monsters(
    time: Res<Time>,
    stage: Res<Stage>,
    crawl: Single<&Crawl>,
    mut dice: ResMut<Dice>,
    mut monsters: Query<&mut Walker, With<Monster>>,
) {
    let mut taken: Vec<Pos> = monsters.iter().map(|monster| monster.to).collect();
    for (index, mut monster) in monsters.iter_mut().enumerate() {
        if !monster.advance(time.delta_secs()) || stage.showing {
            continue;
        }
        // Monsters keep to their rooms.
        let free = |&pos: &Pos| crawl.is_open(pos) && crawl.tiles[pos] != Meaning::Door && !taken.contains(&pos);
        let choices: Vec<Pos> = crawl.tiles.size().neighbours(monster.to).filter(free).collect();
        let ahead = monster.towards(monster.facing);
        let next = if stage.mode == Mode::Delve && monster.to.steps_to(crawl.hero) <= NOTICE {
            choices.iter().copied().min_by_key(|pos| pos.steps_to(crawl.hero))
        } else if stage.mode == Mode::Delve {
            None
        } else if choices.contains(&ahead) && dice.chance(0.7) {
            Some(ahead)
        } else {
            dice.pick(&choices).copied()
        };
        if let Some(next) = next {
            monster.step_to(next);
            taken[index] = next;
        }
    }
}

fn place_walkers(
    board: Single<(&Crawl, &mut Focus)>,
    stage: Res<Stage>,
    props: Res<Props>,
    mut walkers: Query<(&Walker, &mut Transform, Option<&mut Sprite>, Has<Hero>)>,
) {
    let (crawl, mut focus) = board.into_inner();
    for (walker, mut transform, sprite, is_hero) in &mut walkers {
        let place = walker.place(crawl.tiles.size());
        transform.translation = place.extend(if is_hero { 5.0 } else { 4.0 });
        let Some(mut sprite) = sprite else { continue };
        if walker.facing.x != 0.0 {
            sprite.flip_x = walker.facing.x < 0.0;
        }
        if is_hero {
            focus.centre = place;
            let beat = ((crawl.seconds * 9.0) as u32).is_multiple_of(2);
            let blinks = beat && crawl.seconds < crawl.safe_until && crawl.seconds > GRACE;
            sprite.image = props.image(if beat && walker.is_moving() { "hero_step" } else { "hero" });
            sprite.color = if stage.showing { GHOST } else { Color::WHITE.with_alpha(if blinks { 0.3 } else { 1.0 }) };
        }
    }
}

fn strike(
    controls: Res<Controls>,
    props: Res<Props>,
    mut stage: ResMut<Stage>,
    mut crawl: Single<&mut Crawl>,
    hero: Single<(&Walker, &Transform), With<Hero>>,
    monsters: Query<(Entity, &Transform), With<Monster>>,
    mut bursts: MessageWriter<Burst>,
    mut commands: Commands,
) {
    let (facing, place) = (hero.0.facing, hero.1.translation.truncate());
    let in_reach = |(_, monster): &(Entity, &Transform)| {
        let offset = monster.translation.truncate() - place;
        offset.length() < REACH && offset.dot(facing) > -0.2 * TILE
    };
    let swings = if stage.showing { monsters.iter().any(|monster| in_reach(&monster)) } else { controls.action };
    if !swings || crawl.seconds < crawl.next_swing {
        return;
    }
    crawl.next_swing = crawl.seconds + SWING;
    let slash = Transform::from_translation((place + facing * TILE * 0.7).extend(6.0))
        .with_rotation(Quat::from_rotation_z(facing.to_angle()))
        .with_scale(Vec3::splat(1.4));
    commands.spawn((props.sprite("slash"), slash, Fading::new(SWING * 0.7, facing * TILE * 3.0)));
    for (monster, transform) in monsters.iter().filter(in_reach) {
        commands.entity(monster).despawn();
        bursts.write(Burst::new(transform.translation.truncate(), Cue::Foe, 12).earning(20, &mut stage));
    }
}

fn suffer(
    mut stage: ResMut<Stage>,
    mut crawl: Single<&mut Crawl>,
    hero: Single<&Transform, With<Hero>>,
    monsters: Query<&Transform, With<Monster>>,
    mut bursts: MessageWriter<Burst>,
) {
    let place = hero.translation.truncate();
    let touched = monsters.iter().any(|monster| monster.translation.truncate().distance(place) < TOUCH);
    if touched && !stage.showing && crawl.seconds >= crawl.safe_until {
        crawl.safe_until = crawl.seconds + GRACE;
        bursts.write(Burst::new(place, Cue::Wound, 16));
        stage.hurt();
    }
}

fn pick_up(
    mut stage: ResMut<Stage>,
    mut crawl: Single<&mut Crawl>,
    loot: Query<(Entity, &marker::Thing, Has<marker::Key>), Or<(With<marker::Key>, With<marker::Treasure>)>>,
    mut bursts: MessageWriter<Burst>,
    mut commands: Commands,
) {
    let (size, here) = (crawl.tiles.size(), crawl.hero);
    for (entity, _, is_key) in loot.iter().filter(|(_, thing, _)| thing.pos == here) {
        commands.entity(entity).despawn();
        bursts.write(Burst::new(centre(size, here), Cue::Prize, 10).earning(30, &mut stage));
        if is_key {
            crawl.locked = false;
            stage.carried.push("key");
            bursts.write(Burst::new(centre(size, crawl.exit), Cue::Prize, 20));
        }
    }
}

/// The exit opens with its key, and any other door as the hero comes up to it.
fn open_doors(
    crawl: Single<&Crawl>,
    props: Res<Props>,
    mut doors: Query<(&marker::Thing, &mut Sprite), With<marker::Door>>,
) {
    for (door, sprite) in &mut doors {
        if !crawl.locked && (door.pos == crawl.exit || door.pos.steps_to(crawl.hero) <= 2) {
            sprite.map_unchanged(|sprite| &mut sprite.image).set_if_neq(props.image("door_open"));
        }
    }
}
