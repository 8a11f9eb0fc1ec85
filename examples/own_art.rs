//! Draws some tiles with a game's own images.

use bevy::{
    asset::RenderAssetUsages,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};
use bevy_levelforge::{plugin::Art, prelude::*};

fn main() {
    App::new().add_plugins((DefaultPlugins, LevelforgePlugins)).add_systems(Startup, setup).run();
}

fn setup(mut commands: Commands, mut art: ResMut<Art>, mut images: ResMut<Assets<Image>>) {
    // A game would pass `asset_server.load("ice.png")`.
    art.replace("wall", images.add(plain([40, 70, 120, 255])))
        .replace("floor", images.add(plain([200, 230, 245, 255])));
    commands.spawn(Camera2d);
    commands.spawn((Generate::<Zelda>::seed(7), Layout::new(48.0)));
}

fn plain(colour: [u8; 4]) -> Image {
    let format = TextureFormat::Rgba8UnormSrgb;
    Image::new_fill(Extent3d::default(), TextureDimension::D2, &colour, format, RenderAssetUsages::default())
}
