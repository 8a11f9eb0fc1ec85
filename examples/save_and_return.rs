//! Saves a level with its proof, and returns to it later. Needs no Bevy.

use bevy_levelforge::{
    formats::{self, Document},
    prelude::*,
};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let file = std::env::temp_dir().join("levelforge-room.ron");
    let room = Request::<Zelda>::seed(11).generate()?;
    formats::write(&file, &Document::from(room))?;

    // In a Bevy app: `commands.spawn(LevelHandle::<Zelda>(asset_server.load("room.ron")))`.
    let room = formats::read::<Zelda>(&file, None)?.prove()?;
    let seed = room.origin().map(|origin| origin.seed);
    println!("{} holds the room of seed {seed:?}:\n{}", file.display(), room.level());
    Ok(())
}
