//! Builds every tile's pictures from the sheets, and chooses among them for a grid.

use super::{
    Picture, TILE,
    picture::over,
    sheet::{self, CUT, Sheet, Sprite, colour},
};
use crate::level::{Grid, Legend, Meaning, Pos, Tile};
use rustc_hash::FxHashMap;
use std::sync::LazyLock;

/// The sides of a tile, with the step to the neighbour there, in the order in which edges are drawn.
const SIDES: [(&str, isize, isize); 4] = [("top", 0, -1), ("bottom", 0, 1), ("left", -1, 0), ("right", 1, 0)];
const ALL_SIDES: usize = 0b1111;
/// One pair of tiles in this many shows a terrain's wide picture, such as a cloud.
const WIDE_RARITY: u32 = 23;

static TILESET: LazyLock<Tileset> = LazyLock::new(Tileset::build);

/// The pictures for a grid, as indices into [`tiles`].
#[derive(Clone)]
pub(crate) struct Painting {
    /// An opaque picture for every tile.
    pub terrain: Grid<u16>,
    /// A picture to draw over the terrain for each tile that is not terrain, in reading order.
    pub things: Vec<(Pos, u16)>,
}

/// Every picture that [`paint`] can choose, each [`TILE`] pixels square.
pub(crate) fn tiles() -> &'static [Picture] {
    &TILESET.pictures
}

/// Chooses pictures for a grid: by each tile's name, or else by its meaning.
pub(crate) fn paint(kind: &str, grid: &Grid, legend: &Legend) -> Painting {
    let look = TILESET.look(kind, legend);
    let open = Choice { terrain: look.terrain_for("", Meaning::Open), thing: None };
    let choices: FxHashMap<char, Choice> =
        legend.tiles().iter().rev().map(|tile| (tile.symbol, TILESET.choose(look, tile))).collect();
    let chosen = grid.map(|symbol| choices.get(symbol).unwrap_or(&open));
    let terrains = chosen.map(|choice| choice.terrain);

    let mut seen = FxHashMap::<u16, usize>::default();
    let things = chosen.iter().filter_map(|(pos, choice)| {
        // Variants take turns, which gives each base its own player's colour.
        let variants = choice.thing?;
        let turn = seen.entry(variants[0]).or_default();
        *turn += 1;
        Some((pos, variants[(*turn - 1) % variants.len()]))
    });
    Painting {
        things: things.collect(),
        terrain: Grid::from_fn(grid.size(), |pos| look.terrains[terrains[pos]].picture(&terrains, pos)),
    }
}

/// The terrain, and any thing over it, that stand for a tile away from any grid.
pub(crate) fn swatch(kind: &str, legend: &Legend, tile: &Tile) -> (u16, Option<u16>) {
    let look = TILESET.look(kind, legend);
    let Choice { terrain, thing } = TILESET.choose(look, tile);
    (look.terrains[terrain].variants[0][0], thing.map(|variants| variants[0]))
}

struct Tileset {
    pictures: Vec<Picture>,
    dungeon: Look,
    strategy: Look,
    platformer: Look,
}

/// The tiles made from one sheet.
#[derive(Default)]
struct Look {
    terrains: Vec<Terrain>,
    terrain_names: FxHashMap<&'static str, usize>,
    things: FxHashMap<&'static str, Vec<u16>>,
}

struct Terrain {
    /// For each variant, its picture for each set of exposed sides.
    variants: Vec<[u16; ALL_SIDES + 1]>,
    wide: Option<[u16; 2]>,
    /// For a tile with the same terrain all around it.
    deep: Option<u16>,
}

struct Choice<'a> {
    terrain: usize,
    thing: Option<&'a [u16]>,
}

impl Tileset {
    fn build() -> Self {
        let mut pictures = Vec::new();
        let [dungeon, strategy, platformer] =
            [&sheet::DUNGEON, &sheet::STRATEGY, &sheet::PLATFORMER].map(|sheet| Look::build(sheet, &mut pictures));
        Self { pictures, dungeon, strategy, platformer }
    }

    fn look(&self, kind: &str, legend: &Legend) -> &Look {
        let seen_from_above = legend.first(Meaning::Open).is_some_and(|tile| tile.name == "floor");
        match kind {
            "strategy" => &self.strategy,
            "platformer" if !seen_from_above => &self.platformer,
            _ => &self.dungeon,
        }
    }

    fn choose<'a>(&'a self, look: &'a Look, tile: &Tile) -> Choice<'a> {
        if tile.meaning.is_terrain() {
            return Choice { terrain: look.terrain_for(&tile.name, tile.meaning), thing: None };
        }
        let looks = [look, &self.dungeon, &self.platformer, &self.strategy];
        let find = |name: &str| looks.iter().find_map(|look| look.things.get(name)).map(Vec::as_slice);
        let thing = find(&tile.name).or_else(|| find(usual_name(tile.meaning)));
        Choice { terrain: look.terrain_for("", Meaning::Open), thing }
    }
}

impl Look {
    fn build(sheet: &Sheet, pictures: &mut Vec<Picture>) -> Self {
        let mut add = |picture: Picture| {
            let known = pictures.iter().position(|known| *known == picture);
            known.unwrap_or_else(|| {
                pictures.push(picture);
                pictures.len() - 1
            }) as u16
        };
        let ground = sheet.picture("open");
        let mut look = Self::default();
        for sprite in sheet.0.iter().filter(|sprite| !sprite.names[0].contains('.')) {
            let part = |suffix: &str| sheet.get(&format!("{}.{suffix}", sprite.names[0]));
            let variants = std::iter::once(sprite).chain((2..).map_while(|number| part(&number.to_string())));
            if sprite.names.contains(&"thing") {
                let variants: Vec<u16> = variants.map(|variant| add(variant.picture())).collect();
                look.things.extend(sprite.names.iter().map(|&name| (name, variants.clone())));
                continue;
            }
            let edges = SIDES.map(|(side, ..)| part(side));
            let alone = part("alone");
            let with_edges = |variant: &Sprite, exposed: usize| match alone.filter(|_| exposed == ALL_SIDES) {
                Some(alone) => compose(&ground, alone, &[]),
                None => {
                    let shown = (0..SIDES.len()).filter(|side| exposed >> side & 1 == 1);
                    compose(&ground, variant, &shown.filter_map(|side| edges[side]).collect::<Vec<_>>())
                }
            };
            let variants = variants.map(|variant| std::array::from_fn(|exposed| add(with_edges(variant, exposed))));
            let variants = variants.collect();
            let wide = part("wide").map(Sprite::picture).map(|wide| {
                let half = |left| Picture::from_fn(TILE, TILE, |x, y| over(wide.at(left + x, y), ground.at(x, y)));
                [add(half(0)), add(half(TILE))]
            });
            let deep = part("deep").map(|deep| add(deep.picture()));
            look.terrain_names.extend(sprite.names.iter().map(|&name| (name, look.terrains.len())));
            look.terrains.push(Terrain { variants, wide, deep });
        }
        look
    }

    fn terrain_for(&self, name: &str, meaning: Meaning) -> usize {
        let names = [name, usual_name(meaning), usual_name(Meaning::Solid)];
        names.iter().find_map(|name| self.terrain_names.get(name).copied()).unwrap_or_default()
    }
}

impl Terrain {
    fn picture(&self, terrains: &Grid<usize>, pos: Pos) -> u16 {
        // Terrain runs on past the border of the grid, so no edge is drawn there.
        let differs = |dx, dy| {
            let neighbour = Pos::new(pos.x.wrapping_add_signed(dx), pos.y.wrapping_add_signed(dy));
            terrains.get(neighbour).is_some_and(|&terrain| terrain != terrains[pos])
        };
        if let Some(deep) = self.deep.filter(|_| !(0..9).any(|i| differs(i % 3 - 1, i / 3 - 1))) {
            return deep;
        }
        if let Some(wide) = self.wide.filter(|_| scatter(pos.x / 2, pos.y).is_multiple_of(WIDE_RARITY)) {
            let partner = if pos.x.is_multiple_of(2) { 1 } else { -1 };
            if !(0..4).any(|dy| differs(0, dy) || differs(partner, dy)) {
                return wide[pos.x % 2];
            }
        }
        let exposed = SIDES.iter().enumerate().map(|(side, &(_, dx, dy))| usize::from(differs(dx, dy)) << side);
        // Most tiles get the first variant, which is the plainest.
        let variant = scatter(pos.x, pos.y) as usize % (self.variants.len() * 3);
        self.variants.get(variant).unwrap_or(&self.variants[0])[exposed.sum::<usize>()]
    }
}

/// A sprite with some edges drawn over it, standing on the ground.
fn compose(ground: &Picture, sprite: &Sprite, edges: &[&Sprite]) -> Picture {
    Picture::from_fn(TILE, TILE, |x, y| {
        let ground = ground.at(x, y);
        if edges.iter().any(|edge| edge.rows[y][x] == CUT) {
            return ground;
        }
        let layers = std::iter::once(sprite).chain(edges.iter().copied());
        layers.fold(ground, |beneath, layer| over(colour(layer.rows[y][x]), beneath))
    })
}

/// A number that looks random, and is always the same for a place.
pub(super) fn scatter(x: usize, y: usize) -> u32 {
    let mixed = (x as u32).wrapping_mul(0x9e37_79b1) ^ (y as u32).wrapping_add(7).wrapping_mul(0x85eb_ca6b);
    (mixed ^ mixed >> 15).wrapping_mul(0x2c1b_3c6d) >> 12
}

fn usual_name(meaning: Meaning) -> &'static str {
    match meaning {
        Meaning::Open => "open",
        Meaning::Solid => "solid",
        Meaning::OneWay => "one_way",
        Meaning::Hazard => "hazard",
        Meaning::Player => "player",
        Meaning::Goal => "goal",
        Meaning::Door => "door",
        Meaning::Key => "key",
        Meaning::Enemy => "enemy",
        Meaning::Treasure => "treasure",
        Meaning::Food => "food",
        Meaning::Switch => "switch",
        Meaning::Base => "base",
        Meaning::Resource => "resource",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Meaning::*;

    fn legend(tiles: &[(char, Meaning, &str)]) -> Legend {
        tiles.iter().map(|&(symbol, meaning, name)| Tile::new(symbol, meaning, name)).collect()
    }

    fn is_opaque(tile: u16) -> bool {
        tiles()[usize::from(tile)].rgba.chunks(4).all(|pixel| pixel[3] == 255)
    }

    #[test]
    fn the_tiles_fit_an_array_texture() {
        assert!(tiles().len() <= 256, "{}", tiles().len());
        assert!(tiles().iter().all(|tile| (tile.width, tile.height) == (TILE, TILE)));
    }

    #[test]
    fn every_meaning_has_its_own_picture_in_every_look() {
        let meanings =
            [Open, Solid, Hazard, Player, Goal, Door, Key, Enemy, Treasure, Food, Switch, Base, Resource, OneWay];
        let legend: Legend = ('a'..).zip(meanings).map(|(symbol, meaning)| Tile::new(symbol, meaning, "odd")).collect();
        for kind in ["strategy", "platformer", "zelda", "a game's own"] {
            let painting = paint(kind, &"abcdefghijklmn?".parse().unwrap(), &legend);
            assert!(painting.terrain.cells().iter().all(|&tile| is_opaque(tile)));
            let places: Vec<usize> = painting.things.iter().map(|(pos, _)| pos.x).collect();
            assert_eq!(places, (2..13).collect::<Vec<_>>(), "{kind}");
            let distinct: std::collections::BTreeSet<u16> = painting.things.iter().map(|&(_, tile)| tile).collect();
            assert_eq!(distinct.len(), 11, "{kind}");
        }
    }

    #[test]
    fn a_name_picks_the_picture_and_bases_differ() {
        let legend = legend(&[('1', Enemy, "enemy_quick"), ('2', Enemy, ""), ('B', Base, "base")]);
        let things = paint("strategy", &"122BB".parse().unwrap(), &legend).things;
        assert!(things[0].1 != things[1].1 && things[1].1 == things[2].1 && things[3].1 != things[4].1);
    }

    #[test]
    fn a_wall_shows_an_edge_only_where_it_ends() {
        let legend = legend(&[('.', Open, "floor"), ('#', Solid, "wall")]);
        let first = |text: &str| paint("zelda", &text.parse().unwrap(), &legend).terrain[Pos::new(0, 0)];
        assert_eq!(first("##\n##"), first("#"));
        let pictures = ["#", "##\n#.", "##\n.#", "#.\n##", "#.\n.."].map(first);
        assert_eq!(std::collections::BTreeSet::from(pictures).len(), 5);
    }
}
