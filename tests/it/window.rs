//! The minimal example in a real window.

use crate::screen::{HEIGHT, Screen, WIDTH, example};
use bevy_levelforge::{formats, prelude::*};
use std::process::Command;

#[test]
#[ignore = "needs Xvfb and a Vulkan driver"]
fn the_minimal_example_draws_the_room_it_asked_for() {
    let room = Request::<Zelda>::seed(7).target(zelda::Measure::Enemies, 6.0).generate().unwrap();
    let picture = formats::picture::<Zelda>(room.level(), room.rules()).unwrap();
    let (width, height) = (room.level().width() * 32, room.level().height() * 32);

    let mut screen = Screen::open(&mut Command::new(example("minimal")));
    screen.until("the window shows the room's picture", |screen| {
        let pixels = screen.pixels();
        let differs = |&(x, y): &(usize, usize)| {
            let seen = pixels[((HEIGHT - height) / 2 + y) * WIDTH + (WIDTH - width) / 2 + x];
            let wanted =
                &picture.rgba()[(y * picture.height() / height * picture.width() + x * picture.width() / width) * 4..];
            // Shadows are blended in linear light on the GPU, and in sRGB in the picture.
            seen.iter().zip(wanted).any(|(seen, wanted)| seen.abs_diff(*wanted) > 24)
        };
        let wrong = (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).filter(differs).count();
        // Far less than one missing sprite.
        (wrong < 100).then_some(())
    });
    screen.keep("minimal");
}
