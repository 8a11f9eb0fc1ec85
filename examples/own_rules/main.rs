//! Makes and checks rooms in a game's own tiles, which `crypt.ron` describes. Needs no Bevy.

use bevy_levelforge::{formats::Reader, level::Pos, prelude::*};
use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/own_rules");
    let crypt = Reader::<Zelda>::open(folder.join("crypt.ron"))?;

    // In a Bevy app: `commands.spawn(Generate::<Zelda>::seed(7).rules(crypt.rules()))`.
    let made = Request::<Zelda>::seed(7).rules(crypt.rules()).size(20, 9).pin(10, 4, '^').generate()?;
    println!("A new room:\n{}", made.level());

    let mut drawn = crypt.read(folder.join("crypt.tmx"))?;
    println!("A room from Tiled, proved playable:\n{}", drawn.clone().prove()?.level());

    drawn.level[Pos::new(4, 3)] = '^';
    if let Err(flaw) = drawn.prove() {
        println!("With one more pit, {flaw}");
    }
    Ok(())
}
