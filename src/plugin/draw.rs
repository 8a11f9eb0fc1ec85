use super::Layout;
use crate::{
    formats::{Picture, art},
    level::{Grid, Legend, Meaning, Pos, Size},
};
use bevy::{
    asset::RenderAssetUsages,
    image::ImageSampler,
    platform::collections::HashMap,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
    sprite_render::{AlphaMode2d, TileData, TilemapChunk, TilemapChunkMeshCache, TilemapChunkTileData},
};

/// The side of a chunk in tiles. Each chunk is one draw call.
const CHUNK: usize = 32;

/// Draws spawned levels. Disable it to get colliders and markers with no pictures.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct DrawPlugin;

impl Plugin for DrawPlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<Art>();
    }
}

/// The pictures that levels are drawn with.
#[derive(Resource, Default)]
pub struct Art {
    replaced: HashMap<String, Handle<Image>>,
    built_in: HashMap<String, Handle<Image>>,
}

impl Art {
    /// Draws every tile with this name in the legend as `image`, in levels spawned from now on.
    pub fn replace(&mut self, name: impl Into<String>, image: Handle<Image>) -> &mut Self {
        self.replaced.insert(name.into(), image);
        self
    }
}

/// The game's image for `name`, or else the built-in picture, which is uploaded once for each `key`.
/// There is none in an app that does not draw.
pub(super) fn image(
    world: &mut World,
    name: &str,
    key: &str,
    picture: impl FnOnce() -> Picture,
) -> Option<Handle<Image>> {
    match world.get_resource::<Art>()?.replaced.get(name) {
        Some(replaced) => Some(replaced.clone()),
        None => cached(world, key, || picture().into()),
    }
}

fn cached(world: &mut World, key: &str, make: impl FnOnce() -> Image) -> Option<Handle<Image>> {
    if let Some(image) = world.get_resource::<Art>()?.built_in.get(key) {
        return Some(image.clone());
    }
    let image = world.get_resource_mut::<Assets<Image>>()?.add(make());
    world.resource_mut::<Art>().built_in.insert(key.to_owned(), image.clone());
    Some(image)
}

/// A texture with one layer for each picture, all of one size.
fn texture(layers: &[Picture]) -> Image {
    let size = Extent3d {
        width: layers[0].width as u32,
        height: layers[0].height as u32,
        depth_or_array_layers: layers.len() as u32,
    };
    let pixels = layers.iter().map(Picture::rgba).collect::<Vec<_>>().concat();
    let image =
        Image::new(size, TextureDimension::D2, pixels, TextureFormat::Rgba8UnormSrgb, RenderAssetUsages::default());
    Image { sampler: ImageSampler::nearest(), ..image }
}

/// Spawns a grid's terrain, and gives the sprites for its things.
pub(super) fn grid(
    world: &mut World,
    parent: Entity,
    kind: &str,
    grid: &Grid,
    legend: &Legend,
    layout: Layout,
) -> HashMap<Pos, Sprite> {
    let can_draw = world.contains_resource::<TilemapChunkMeshCache>();
    let Some(tileset) = can_draw.then(|| cached(world, "tileset", || texture(art::tiles()))).flatten() else {
        return HashMap::default();
    };
    let painting = art::paint(kind, grid, legend);
    let replaced = &world.resource::<Art>().replaced;
    let own_terrain = grid.map(|&symbol| {
        // A thing stands on open ground.
        let ground = legend.get(symbol).filter(|tile| tile.meaning.is_terrain()).or(legend.first(Meaning::Open));
        replaced.get(&ground?.name).cloned()
    });
    spawn_chunks(world, parent, &painting.terrain, &tileset, layout);

    let sprite = |image| Sprite { image, custom_size: Some(Vec2::splat(layout.tile_size)), ..default() };
    for (pos, image) in own_terrain.iter().filter_map(|(pos, image)| Some((pos, image.clone()?))) {
        let over_the_chunks = layout.centre(grid.size(), pos).extend(super::spawn::THING_DEPTH / 2.0);
        world.spawn((sprite(image), Transform::from_translation(over_the_chunks), ChildOf(parent)));
    }
    let things = painting.things.into_iter().filter_map(|(pos, index)| {
        let picture = || art::tiles()[usize::from(index)].clone();
        Some((pos, sprite(image(world, &legend.get(grid[pos])?.name, &format!("tile {index}"), picture)?)))
    });
    things.collect()
}

fn spawn_chunks(world: &mut World, parent: Entity, terrain: &Grid<u16>, tileset: &Handle<Image>, layout: Layout) {
    let chunks = Size::new(terrain.width().div_ceil(CHUNK), terrain.height().div_ceil(CHUNK));
    for chunk in chunks.positions() {
        let corner = Pos::new(chunk.x * CHUNK, chunk.y * CHUNK);
        let block = Size::new(CHUNK.min(terrain.width() - corner.x), CHUNK.min(terrain.height() - corner.y));
        // A chunk's rows run upwards.
        let tile = |pos: Pos| terrain[Pos::new(corner.x + pos.x, corner.y + block.height - 1 - pos.y)];
        let tiles = block.positions().map(|pos| Some(TileData::from_tileset_index(tile(pos))));
        world.spawn((
            Name::new("Tiles"),
            TilemapChunk {
                chunk_size: UVec2::new(block.width as u32, block.height as u32),
                tile_display_size: UVec2::ONE,
                tileset: tileset.clone(),
                alpha_mode: AlphaMode2d::Opaque,
            },
            TilemapChunkTileData(tiles.collect()),
            Transform::from_translation(layout.area(terrain.size(), corner, block).center().extend(0.0))
                .with_scale(Vec2::splat(layout.tile_size).extend(1.0)),
            ChildOf(parent),
        ));
    }
}

/// A built-in picture as an image that stays crisp when it is enlarged.
impl From<Picture> for Image {
    fn from(picture: Picture) -> Self {
        texture(&[picture])
    }
}
