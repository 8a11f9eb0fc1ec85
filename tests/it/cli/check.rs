use super::{Desk, PLAYABLE, WALLED_IN};
use crate::support::fixture;
use serde_json::{Map, Value, json};

fn desk() -> Desk {
    let desk = Desk::new();
    for (name, text) in [("good.txt", PLAYABLE), ("bad.txt", WALLED_IN), ("ragged.txt", "www\nww\n")] {
        desk.write(name, text);
    }
    desk
}

#[test]
fn the_status_is_that_of_the_worst_file() {
    let desk = desk();
    for (files, status) in
        [("good.txt", 0), ("bad.txt good.txt", 1), ("ragged.txt bad.txt", 2), ("gone.txt", 2), ("", 2)]
    {
        for flag in ["", "--json"] {
            assert_eq!(desk.run(&format!("check zelda {files} {flag}")).status, status, "{files} {flag}");
        }
    }
    let run = desk.run("check zelda ragged.txt good.txt bad.txt");
    assert!(run.stdout.starts_with("good.txt: playable\nbad.txt: not playable: "), "{run:?}");
    assert!(run.stderr.contains("ragged.txt: line 2, column 3"), "{run:?}");
}

#[test]
fn json_has_one_line_for_each_file() {
    let run = desk().run("check zelda good.txt ragged.txt bad.txt --json");
    let lines: Vec<Value> = run.stdout.lines().map(|line| line.parse().unwrap()).collect();
    let [good, ragged, bad] = &lines[..] else { panic!("{run:?}") };
    assert_eq!(json!([good["file"], good["playable"], good["flaw"]]), json!(["good.txt", true, null]));
    assert_eq!(good["measures"]["enemies"], 1.0);
    let error = "ragged.txt: line 2, column 3: this row has 2 tiles, but the first has 3";
    assert_eq!(*ragged, json!({"file": "ragged.txt", "error": error}));
    assert!(bad["playable"] == false && bad["flaw"].is_string() && bad["code"].is_string(), "{bad}");
    assert_eq!(bad["measures"]["enemies"], 0.0);
}

#[test]
fn json_has_the_same_fields_for_every_kind() {
    for (kind, verdicts) in [
        ("strategy", &[][..]),
        ("zelda", &[]),
        ("dungeon", &[]),
        ("platformer", &["unbroken", "completable"]),
        ("physics", &["stable"]),
    ] {
        let mut command = Desk::new().command(&format!("check {kind} --json"));
        let file = fixture(&format!("formats/v1/{kind}.ron"));
        let output = command.current_dir(file.parent().unwrap()).arg(&file).output().unwrap();
        let mut report: Map<String, Value> = serde_json::from_slice(&output.stdout).unwrap();
        let measures = report.remove("measures").unwrap();
        assert!(measures.as_object().is_some_and(|all| !all.is_empty() && all.values().all(Value::is_number)));
        let mut expected = json!({"file": file, "playable": true, "flaw": null});
        verdicts.iter().for_each(|verdict| expected[verdict] = true.into());
        assert_eq!(Value::Object(report), expected);
    }
}

#[test]
fn a_level_may_come_from_standard_input() {
    let desk = desk();
    assert_eq!(desk.feed("check zelda -", PLAYABLE).stdout, "-: playable\n");
    assert_eq!(desk.feed("check zelda -", &desk.output("convert zelda bad.txt --format ldtk")).status, 1);
}

#[test]
fn stored_rules_hold_unless_others_are_given() {
    let desk = Desk::new();
    desk.output("generate strategy --rules 3-players --format tmx --out .");
    assert_eq!(desk.run("check strategy strategy-0.tmx").status, 0);
    assert_eq!(desk.run("check strategy strategy-0.tmx --rules default").status, 1);
}

#[test]
fn a_games_own_characters_are_read_by_its_rules_or_legend() {
    let desk = Desk::new();
    desk.write("room.txt", &PLAYABLE.replace('w', "X"));
    desk.write("game.ron", "(version: 1, kind: \"zelda\", characters: {'X': \"wall\"})");
    desk.write("game.json", r#"{"tiles": {"X": ["solid"]}}"#);
    desk.assert_refused("check zelda room.txt", "unknown tile 'X'");
    desk.output("check zelda room.txt --rules game.ron");
    desk.output("check zelda room.txt --legend game.json");
}
