//! `levelforge link`, run as a user would.

use serde_json::{Value, json};
use std::process::Command;

/// The exit status, standard output and standard error of a call in a folder with some segments.
fn link(arguments: &str) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("flat", "---\n---\n---\nXXX\n"),
        ("pipe", "---\n--<\n--[\nXXX\n"),
        ("wall", "-X-\n-X-\n-X-\nXXX\n"),
        ("ragged", "---\n--\n"),
        ("levels/one.txt", "----\n-<>-\n-[]-\nXXSX\n"),
        ("levels/pairs", "flat\tflat\r\nflat\tnowhere\n\nflat\twall\nflat\none.txt\tflat\n"),
    ];
    files.iter().for_each(|(name, text)| {
        bevy_levelforge::level::write_atomically(folder.path().join(name), text.as_bytes()).unwrap()
    });
    let mut command = Command::new(env!("CARGO_BIN_EXE_levelforge"));
    let output =
        command.args(["link", "--rules", "mario"]).args(arguments.split(' ')).current_dir(&folder).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn lines(output: &str) -> Vec<Value> {
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn segments_are_printed_as_one_level() {
    assert_eq!(link("pipe flat"), (0, "-------\n--<>---\n--[]---\nXXXXXXX\n".to_owned(), String::new()));
    let expected = json!({"linked": true, "linkers": [["X---"], ["X---"]], "rows": ["-----------", "-----------", "-----------", "XXXXXXXXXXX"]});
    assert_eq!(lines(&link("flat flat flat --force --json").1), [expected]);
    assert_eq!(lines(&link("pipe flat --examples levels/one.txt --json").1)[0]["linkers"], json!([["S]>-"]]));
}

#[test]
fn failures_have_a_status_and_a_reason() {
    let (status, output, message) = link("flat wall");
    assert!(status == 1 && output.is_empty() && message.contains("segment 2"), "{message}");
    let (status, _, message) = link("flat ragged");
    assert!(status == 2 && message.contains("ragged: line 2"), "{message}");
    assert_eq!(link("--pairs nowhere --json").0, 2);
}

#[test]
fn every_pair_gets_its_own_line() {
    let (status, output, _) = link("--pairs levels/pairs --json");
    let lines = lines(&output);
    assert_eq!(status, 2);
    assert_eq!(lines.iter().map(|line| line["linked"] == true).collect::<Vec<_>>(), [true, false, false, false, true]);
    assert!(lines[1]["error"].as_str().unwrap().contains("nowhere"));
    assert_eq!(lines[2]["code"], "impassable");
    assert!(lines[3]["error"].as_str().unwrap().contains("line 5"));
}
