use super::Desk;
use std::{fs, thread, time::Duration};

const TRAIN: &str = "train strategy --from maps --device cpu --set width=8 --set feed_forward=8 --set layers=1 \
                     --set heads=1 --set batch=4 --set steps=300 --out";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.output("generate strategy --count 12 --option evaluations=200 --format tmx --out maps");
    desk.write("maps/README.txt", "Maps for my game.\n");
    desk
}

#[test]
fn a_killed_training_resumes_and_ends_as_an_unbroken_one_does() {
    let desk = desk();
    let mut child = desk.command(&format!("{TRAIN} broken/model")).spawn().unwrap();
    while !desk.path("broken/model.checkpoint").exists() {
        assert!(child.try_wait().unwrap().is_none(), "{:?}", child.wait_with_output());
        thread::sleep(Duration::from_millis(1));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!desk.path("broken/model").exists());

    desk.assert_refused(&format!("{TRAIN} broken/model --seed 1"), "differs in its seed");
    let resumed = desk.run(&format!("{TRAIN} broken/model"));
    assert!(
        resumed.status == 0 && resumed.stderr.contains("12 levels") && resumed.stderr.contains("resuming"),
        "{resumed:?}"
    );
    assert!(!desk.path("broken/model.checkpoint").exists());
    desk.output(&format!("{TRAIN} whole"));
    let checksum = |name| bevy_levelforge::level::Model::load(desk.path(name)).unwrap().checksum();
    assert_eq!(checksum("broken/model"), checksum("whole"));

    let sample = desk.output("generate strategy --model whole --raw --format json");
    assert_ne!(sample, desk.output("generate strategy --generator transformer --raw --format json"));
    desk.assert_refused("generate zelda --model whole", "makes strategy levels");
}

#[test]
fn a_wrong_call_is_refused_before_training() {
    let desk = desk();
    desk.write("model", "mine");
    fs::create_dir(desk.path("empty")).unwrap();
    desk.assert_refused(&format!("{TRAIN} model"), "--overwrite");
    desk.assert_refused(&format!("{TRAIN} maps"), "is a folder");
    desk.assert_refused(&format!("{TRAIN} model/inside"), "not a folder");
    desk.assert_refused(&format!("{TRAIN} new --set widht=8"), "width");
    desk.assert_refused(&format!("{TRAIN} new --preset huge"), "paper");
    desk.assert_refused("train strategy --from empty --out new", "no strategy levels");
    assert_eq!(desk.read("model"), "mine");
}

#[test]
fn examples_bring_the_rules_that_are_stored_in_them() {
    let desk = Desk::new();
    desk.output("generate platformer --rules tower --count 3 --format tmx --out towers");
    let train = "train platformer --from towers --device cpu --set iterations=100 --out";
    desk.output(&format!("{train} stored"));
    desk.output(&format!("{train} given --rules tower"));
    let checksum = |name| bevy_levelforge::level::Model::load(desk.path(name)).unwrap().checksum();
    assert_eq!(checksum("stored"), checksum("given"));
}
