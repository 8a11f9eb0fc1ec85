//! The demo as a player starts it, with a display and without.

use crate::screen::{HEIGHT, Screen, WIDTH};
use bevy_levelforge::{formats, prelude::*};
use std::{collections::HashSet, fs, path::Path, process::Command};

fn demo(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_levelforge"));
    command.current_dir(folder).env("XDG_DATA_HOME", folder).env("XDG_STATE_HOME", folder);
    command
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_it_says_so_and_writes_a_level_of_each_kind() {
    fn assert_written<K: Kind>(folder: &Path) {
        let stem = folder.join(K::NAME);
        formats::read::<K>(stem.with_extension("ron"), None).unwrap().prove().unwrap();
        assert!(fs::read(stem.with_extension("png")).unwrap().starts_with(b"\x89PNG"));
    }
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("levelforge-demo")).unwrap();
    let output = demo(folder.path()).env_remove("DISPLAY").output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && text.contains("no display") && text.contains("levelforge-demo-2"), "{text}");
    for check in [
        assert_written::<Strategy>,
        assert_written::<Zelda>,
        assert_written::<Dungeon>,
        assert_written::<Platformer>,
        assert_written::<Physics>,
    ] {
        check(&folder.path().join("levelforge-demo-2"));
    }
}

#[test]
fn a_file_that_cannot_be_played_is_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("shut.txt"), "wwwwww\nwAw+gw\nwwwwww\n").unwrap();
    let output = demo(folder.path()).args(["play", "shut.txt"]).output().unwrap();
    let text = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(1) && text.contains("shut.txt") && text.contains("key"), "{text}");
}

/// Waits until the window's title, which names the mode, the seed and any phase but play, suits.
fn titled(screen: &mut Screen, what: &str, suits: impl Fn(&str) -> bool) -> String {
    screen.until(what, |screen| Some(screen.title()).filter(|title| suits(title)))
}

fn plays(screen: &mut Screen, mode: &str) -> String {
    titled(screen, &format!("{mode} is played"), |title| {
        title.starts_with(&format!("Levelforge: {mode}")) && !title.ends_with(')')
    })
}

/// The pixels between the bars, once they show a level rather than a backdrop.
fn scene(screen: &mut Screen) -> Vec<[u8; 3]> {
    screen.until("a level is drawn", |screen| {
        let pixels = screen.pixels()[WIDTH * 120..WIDTH * (HEIGHT - 60)].to_vec();
        let backdrop = pixels.iter().filter(|&&pixel| pixel == [0x1a, 0x16, 0x26]).count();
        (backdrop < pixels.len() * 2 / 3 && pixels.iter().collect::<HashSet<_>>().len() > 12).then_some(pixels)
    })
}

/// Sends `input` again and again, until more than `least` pixels have changed.
fn changes(screen: &mut Screen, input: &str, before: &[[u8; 3]], least: usize) {
    for _ in 0..100 {
        screen.xdotool(input);
        if scene(screen).iter().zip(before).filter(|(now, before)| now != before).count() > least {
            return;
        }
    }
    panic!("the picture stayed as it was");
}

/// egui learns where the pointer is a frame before it takes a press there.
fn press_at(screen: &mut Screen, x: usize, y: usize) {
    screen.xdotool(&format!("mousemove {x} {y} sleep 1 mousedown 1 sleep 0.5"));
}

fn click_at(screen: &mut Screen, x: usize, y: usize) {
    press_at(screen, x, y);
    screen.xdotool("mouseup 1");
}

/// Plays one known level, since the demo's own seeds come from the clock. The field follows the mode's name.
fn type_seed(screen: &mut Screen, mode: &str) -> String {
    click_at(screen, if mode == "Endless Runner" { 300 } else { 258 }, 18);
    screen.xdotool("sleep 1 type 4242");
    screen.xdotool("sleep 1 key Return");
    titled(screen, "the seed is played", |title| title == format!("Levelforge: {mode}, seed 4242"))
}

fn leave(screen: &mut Screen) {
    screen.xdotool("key Escape");
    titled(screen, "the title screen is back", |title| title == "Levelforge");
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn every_mode_is_entered_and_played_with_keys_and_pointer() {
    let folder = tempfile::tempdir().unwrap();
    let screen = &mut Screen::open(&mut demo(folder.path()));
    let first = scene(screen);
    changes(screen, "key space sleep 2", &first, 50_000);
    screen.keep("demo-title");

    let cards = [
        ("Skirmish", 150, 250),
        ("Key and Door", 700, 250),
        ("Delve", 1080, 250),
        ("Runner", 350, 540),
        ("Slingshot", 1000, 540),
    ];
    for (mode, x, y) in cards {
        click_at(screen, x, y);
        plays(screen, mode);
        let title = type_seed(screen, mode);
        scene(screen);
        press_at(screen, 900, 300);
        screen.xdotool("mousemove 780 370 sleep 1");
        screen.keep(&format!("demo-{}", mode.to_lowercase().replace(' ', "-")));
        screen.xdotool("mouseup 1 key r sleep 1 key p");
        titled(screen, "it is paused", |now| now == format!("{title} (paused)"));
        screen.xdotool("key g");
        titled(screen, "the proof is shown", |now| {
            now.ends_with("(proof)") || now.ends_with("(paused)") && mode == "Skirmish"
        });
        screen.xdotool("key n");
        titled(screen, "another level is played", |now| !now.starts_with(&title) && !now.ends_with(')'));
        leave(screen);
    }

    screen.xdotool("key 6");
    plays(screen, "Endless Runner");
    type_seed(screen, "Endless Runner");
    let start = scene(screen);
    changes(screen, "keydown Right keydown space sleep 0.6 keyup space", &start, 20_000);
    screen.xdotool("keyup Right");
    leave(screen);
    screen.xdotool("key e");
    titled(screen, "the editor opens", |title| title.ends_with("Editor"));
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan driver"]
fn a_file_is_played_and_won_and_a_typed_seed_and_settings_take_effect() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("hall.txt"), "wwwwwwww\nwA.+..gw\nw......w\nwwwwwwww\n").unwrap();
    let screen = &mut Screen::open(demo(folder.path()).args(["play", "hall.txt"]));
    plays(screen, "Key and Door");
    screen.xdotool("keydown Right");
    titled(screen, "the room is won", |title| title.ends_with("(won)"));
    screen.xdotool("keyup Right");

    type_seed(screen, "Key and Door");
    screen.xdotool("sleep 1 key l");
    let save = folder.path().join("levelforge/save.ron");
    screen.until("the lab is remembered", |_| fs::read_to_string(&save).ok().filter(|text| text.contains("lab: true")));
    scene(screen);
    screen.keep("demo-lab");
}
