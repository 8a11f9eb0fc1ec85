use super::Desk;
use bevy_levelforge::{kinds::zelda::Zelda, level::Request};
use serde_json::{Value, json};

#[test]
fn every_kind_makes_a_level_that_passes_its_check() {
    let desk = Desk::new();
    for (kind, extension) in
        [("strategy", "txt"), ("zelda", "txt"), ("dungeon", "txt"), ("platformer", "txt"), ("physics", "xml")]
    {
        assert_eq!(desk.output(&format!("generate {kind} --seed 3 --out new")), "");
        let report: Value = desk.output(&format!("check {kind} new/{kind}-3.{extension} --json")).parse().unwrap();
        assert_eq!((&report["playable"], &report["flaw"]), (&json!(true), &Value::Null));
        let verdicts: &[&str] = match kind {
            "physics" => &["stable"],
            "platformer" => &["unbroken", "completable"],
            _ => &[],
        };
        assert!(verdicts.iter().all(|verdict| report[verdict] == true), "{report}");
    }
}

#[test]
fn levels_come_in_the_order_of_their_seeds_on_any_thread_count() {
    let desk = Desk::new();
    let levels =
        (5..12).map(|seed| Request::<Zelda>::seed(seed).generator("search").generate().unwrap().level().to_string());
    let expected = levels.collect::<Vec<_>>().join("\n");
    for threads in ["1", "3"] {
        let output = desk
            .command("generate zelda --generator search --seed 5 --count 7")
            .env("RAYON_NUM_THREADS", threads)
            .output();
        assert_eq!(String::from_utf8(output.unwrap().stdout).unwrap(), expected);
    }
}

#[test]
fn settings_reach_the_request() {
    let line = "generate Strategy --generator FINS --size 10x9 --pin 1,2=Base --pin 0,0=# --target wall-share=0.2+-0.1 \
                --option symmetry=left-right --option evaluations=500 --option fair=False --format json";
    let file: Value = Desk::new().output(line).parse().unwrap();
    let origin = &file["origin"];
    assert_eq!((&origin["generator"], &origin["size"]), (&json!("fins"), &json!({"width": 10, "height": 9})));
    assert_eq!(origin["pins"], json!([{"pos": [1, 2], "tile": "B"}, {"pos": [0, 0], "tile": "#"}]));
    assert_eq!(origin["targets"], json!([{"measure": "wall_share", "value": 0.2, "tolerance": 0.1}]));
    let options = ["symmetry", "evaluations", "fair"].map(|name| &origin["options"][name]);
    assert_eq!(json!(options), json!(["LeftRight", 500, false]));
    assert!(file["level"][0].as_str().unwrap().starts_with('#'));
}

#[test]
fn a_list_needs_no_brackets() {
    let file: Value =
        Desk::new().output("generate platformer --option difficulty=0,0.5 --format json").parse().unwrap();
    assert_eq!(file["origin"]["options"]["difficulty"], json!([0.0, 0.5]));
}

#[test]
fn a_raw_sample_has_no_proof() {
    let file: Value = Desk::new().output("generate zelda --generator search --raw --format json").parse().unwrap();
    assert!(file["level"].is_array() && file.get("proof").is_none());
}

#[test]
fn a_wrong_setting_is_named() {
    let desk = Desk::new();
    for (settings, cause) in [
        ("--generator magic", "fi-cpa"),
        ("--size 8", "WIDTHxHEIGHT"),
        ("--size 9999999x9999999", "`size`"),
        ("--target fun=1", "wall_share"),
        ("--target wall_share=0,5", "not a number"),
        ("--target wall_share=NaN", "finite"),
        ("--target wall_share=2", "`wall_share`"),
        ("--pin 1=B", "X,Y=TILE"),
        ("--pin 1,1=lava", "floor, wall"),
        ("--option colour=red", "symmetry"),
        ("--option symmetry=wonky", "LeftRight"),
        ("--option detail=many", "`detail`"),
        ("--option detail=inf", "finite"),
        ("--rules chess", "4-players"),
        ("--model gone.safetensors", "gone.safetensors"),
        ("--format xml", "text, ron"),
        ("--format png --count 2", "--out"),
        ("--count 0", "--count"),
        ("--seed 18446744073709551615 --count 2", "`count`"),
    ] {
        desk.assert_refused(&format!("generate strategy {settings}"), cause);
    }
}

#[test]
fn existing_output_is_refused_before_any_is_written() {
    let desk = Desk::new();
    desk.write("new/zelda-2.txt", "mine");
    desk.assert_refused("generate zelda --generator search --count 1000000000000 --out new", "--overwrite");
    desk.assert_refused("generate zelda --generator search --out new/zelda-2.txt", "not a folder");
    assert_eq!(desk.files("new"), ["zelda-2.txt"]);
    desk.output("generate zelda --generator search --count 2 --out new");
    assert_eq!(desk.read("new/zelda-2.txt"), "mine");
    desk.output("generate zelda --generator search --count 3 --out new --overwrite");
    assert_eq!(desk.read("new/zelda-2.txt"), desk.output("generate zelda --generator search --seed 2"));
}
