//! Skirmish on the board: orders in, soldiers, banners and counts out.

use super::{
    Burst, Controls, Focus, Props, Stage, TILE,
    battle::{Battle, Side, WALLS},
    difficulty,
    effects::{BLUE, Cue, GOLD, RED},
    stage::{BoardLevel, playing},
    walker::centre,
};
use bevy::prelude::*;
use bevy_levelforge::{
    level::{Distances, Grid, Meaning, Pos, Size},
    prelude::*,
};

/// A tile is safe for a base when its lead in steps, as a share of both walks, is above this.
const SAFETY: f32 = 0.35;

pub fn plugin(app: &mut App) {
    app.add_observer(begin)
        .add_systems(Update, ((command, advance).chain().run_if(playing), (show_sites, show_soldiers)).chain());
}

#[derive(Component)]
pub struct Skirmish {
    pub battle: Battle,
    pub size: Size,
    /// The site that Space sends soldiers to.
    chosen: usize,
    last_pointer: Option<Vec2>,
}

impl Skirmish {
    pub fn site(&self, index: usize) -> Vec2 {
        centre(self.size, self.battle.sites[index].pos)
    }

    fn world(&self, [x, y]: [f32; 2]) -> Vec2 {
        centre(self.size, Pos::default()) + Vec2::new(x, -y) * TILE
    }

    /// The site with the least cost, among those that have one. The player's own base is no target.
    fn nearest(&self, cost: impl Fn(Vec2) -> Option<f32>) -> Option<usize> {
        let costs = (1..self.battle.sites.len()).filter_map(|index| Some((index, cost(self.site(index))?)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }
}

#[derive(Component)]
enum Sign {
    Banner(usize),
    Walls(usize),
    Cursor,
    Overlay,
}

#[derive(Component)]
struct SoldierSprite;

fn begin(
    ready: On<LevelReady>,
    board: BoardLevel<Strategy>,
    stage: Option<Res<Stage>>,
    props: Res<Props>,
    mut commands: Commands,
) {
    let (Some(level), Some(stage)) = (board.get(ready.entity), stage) else { return };
    let legend = Strategy::legend(level.rules());
    let tiles = level.level().map(|&symbol| legend.meaning(symbol).unwrap_or(Meaning::Solid));
    let Some(battle) = Battle::new(&tiles, difficulty(stage.seed.unwrap_or(3)) as f32) else { return };
    let size = tiles.size();
    let at = |pos, offset: Vec2, depth| Transform::from_translation((centre(size, pos) + offset * TILE).extend(depth));

    let mut board = commands.entity(ready.entity);
    board.with_children(|board| {
        board.spawn((Sign::Cursor, props.sprite("cursor"), Transform::from_scale(Vec3::splat(1.25))));
        for (index, site) in battle.sites.iter().enumerate() {
            board.spawn((Sign::Banner(index), props.sprite("banner_blue"), at(site.pos, Vec2::new(-0.15, 0.3), 3.0)));
        }
        for (index, colour) in [BLUE, RED].into_iter().enumerate() {
            let bar = |colour, margin: f32| Sprite::from_color(colour, Vec2::new(TILE * 0.8, 2.0) + margin);
            let above = |depth| at(battle.sites[index].pos, Vec2::Y * 0.44, depth);
            board.spawn((bar(Color::BLACK, 2.0), above(7.0)));
            board.spawn((Sign::Walls(index), bar(colour, 0.0), above(8.0)));
        }
        board.spawn((Sign::Overlay, Transform::default(), Visibility::Hidden)).with_children(|overlay| {
            for (pos, colour) in safe_areas(&tiles, [0, 1].map(|base| battle.sites[base].pos)) {
                overlay
                    .spawn((Sprite::from_color(colour.with_alpha(0.55), Vec2::splat(TILE)), at(pos, Vec2::ZERO, 0.6)));
            }
            for step in level.proof().routes.iter().flat_map(|route| route.windows(2)) {
                let halfway = (centre(size, step[1]) - centre(size, step[0])) / TILE / 2.0;
                overlay.spawn((props.dot(GOLD), at(step[0], halfway, 0.7)));
                overlay.spawn((props.dot(GOLD), at(step[1], Vec2::ZERO, 0.7)));
            }
        });
    });
    let chosen = battle.advice(Side::Player).unwrap_or(1);
    let focus = Focus { centre: Vec2::ZERO, size: Vec2::new(size.width as f32, size.height as f32) * TILE };
    board.insert((Skirmish { battle, size, chosen, last_pointer: None }, focus));
}

fn safe_areas(tiles: &Grid<Meaning>, bases: [Pos; 2]) -> Vec<(Pos, Color)> {
    let [blue, red] = bases.map(|base| Distances::from(tiles.size(), base, |pos| tiles[pos] != Meaning::Solid));
    let owner = |pos| {
        let (blue, red) = (blue.to(pos)? as f32, red.to(pos)? as f32);
        ((red - blue).abs() / (red + blue) > SAFETY).then_some((pos, if blue < red { BLUE } else { RED }))
    };
    tiles.size().positions().filter_map(owner).collect()
}

fn command(controls: Res<Controls>, mut skirmish: Single<&mut Skirmish>) {
    let pointed = controls
        .pointer
        .and_then(|pointer| skirmish.nearest(|site| Some(site.distance(pointer)).filter(|&distance| distance < TILE)));
    let moved = std::mem::replace(&mut skirmish.last_pointer, controls.pointer) != controls.pointer;
    let here = skirmish.site(skirmish.chosen);
    let nudged = controls.nudge().filter(|_| !controls.touch).and_then(|direction| {
        // Sites straight ahead come before nearer ones off to the side.
        let cost = |offset: Vec2| offset.length() + 2.0 * offset.perp_dot(direction).abs();
        skirmish.nearest(|site| ((site - here).dot(direction) > 0.0).then(|| cost(site - here)))
    });
    let clicked = pointed.filter(|_| controls.click().is_some());
    skirmish.chosen = clicked.or(nudged).or(pointed.filter(|_| moved)).unwrap_or(skirmish.chosen);
    if clicked.is_some() || (controls.action_began() && !controls.touch) {
        let target = skirmish.chosen;
        skirmish.battle.send(Side::Player, target);
    }
}

fn advance(
    time: Res<Time>,
    mut skirmish: Single<&mut Skirmish>,
    mut stage: ResMut<Stage>,
    mut bursts: MessageWriter<Burst>,
) {
    skirmish.battle.advance(time.delta_secs());
    for clash in std::mem::take(&mut skirmish.battle.clashes) {
        bursts.write(Burst::new(skirmish.world(clash), Cue::Dust, 4));
    }
    let battle = &skirmish.battle;
    stage.score = 20 * (WALLS - battle.walls[1]);
    if let Some(winner) = battle.winner() {
        let won = winner == Side::Player;
        bursts.write(Burst::new(skirmish.site(usize::from(won)), Cue::Prize, 50));
        stage.score += if won { (600.0 / (1.0 + battle.seconds / 90.0)) as u32 } else { 0 };
        stage.end(won);
    }
}

fn show_sites(
    skirmish: Single<&Skirmish>,
    stage: If<Res<Stage>>,
    props: Res<Props>,
    mut signs: Query<(&Sign, &mut Transform, &mut Visibility, Option<&mut Sprite>)>,
) {
    let battle = &skirmish.battle;
    let shown = |shown| if shown { Visibility::Inherited } else { Visibility::Hidden };
    for (sign, mut transform, mut visibility, sprite) in &mut signs {
        match (sign, sprite) {
            (&Sign::Banner(site), Some(mut sprite)) => {
                let owner = battle.sites[site].owner;
                sprite.image = props.image(if owner == Some(Side::Player) { "banner_blue" } else { "banner_red" });
                *visibility = shown(owner.is_some() && site >= 2);
            }
            (&Sign::Walls(base), ..) => transform.scale.x = battle.walls[base] as f32 / WALLS as f32,
            (Sign::Cursor, ..) => transform.translation = skirmish.site(skirmish.chosen).extend(6.0),
            (Sign::Overlay, ..) => *visibility = shown(stage.showing),
            _ => {}
        }
    }
}

fn show_soldiers(
    board: Single<(Entity, &Skirmish)>,
    props: Res<Props>,
    mut sprites: Query<(Entity, &mut Sprite, &mut Transform), With<SoldierSprite>>,
    mut commands: Commands,
) {
    let (board, skirmish) = *board;
    let mut sprites = sprites.iter_mut();
    for soldier in &skirmish.battle.soldiers {
        let Some(place) = skirmish.battle.place(soldier) else { continue };
        let hop = ((place[0] + place[1]) * 7.0).sin().abs() * 3.0;
        let transform = Transform::from_translation((skirmish.world(place) + Vec2::Y * hop).extend(4.0));
        let sprite = props.sprite(if soldier.side == Side::Player { "soldier_blue" } else { "soldier_red" });
        match sprites.next() {
            Some((_, mut old_sprite, mut old_transform)) => (*old_sprite, *old_transform) = (sprite, transform),
            None => _ = commands.spawn((SoldierSprite, sprite, transform, ChildOf(board))),
        }
    }
    sprites.for_each(|(spare, ..)| commands.entity(spare).despawn());
}
