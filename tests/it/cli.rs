//! The `levelforge` program, run as a user would.

mod check;
mod editors;
mod faults;
mod generate;
mod train;

use std::{
    fs,
    io::Write,
    path::PathBuf,
    process::{Command, Stdio},
};

/// An empty folder to run commands in.
struct Desk(tempfile::TempDir);

#[derive(Debug)]
struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

const PLAYABLE: &str = "wwwwww\nwA.+gw\nw..2.w\nwwwwww\n";
const WALLED_IN: &str = "wwwwww\nwAw+gw\nw.w..w\nwwwwww\n";

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_levelforge"));
        command.args(line.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn feed(&self, line: &str, input: &str) -> Run {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Run { status: output.status.code().unwrap(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    fn run(&self, line: &str) -> Run {
        self.feed(line, "")
    }

    /// What a command prints when it succeeds.
    #[track_caller]
    fn output(&self, line: &str) -> String {
        let run = self.run(line);
        assert_eq!(run.status, 0, "{line}: {run:?}");
        run.stdout
    }

    #[track_caller]
    fn assert_refused(&self, line: &str, cause: &str) {
        let run = self.run(line);
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(cause), "{line}: {run:?}");
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        bevy_levelforge::level::write_atomically(self.path(name), text.as_bytes()).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn files(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

#[test]
fn every_command_has_examples_and_completions() {
    let desk = Desk::new();
    let completions = desk.output("completions bash");
    for command in ["generate", "check", "link", "convert", "train", "reproduce", "completions"] {
        assert!(desk.output(&format!("{command} --help")).contains(&format!("  levelforge {command} ")), "{command}");
        assert!(completions.contains(command));
    }
    assert!(desk.output("--help").contains("Examples:"));
    desk.assert_refused("generate maze", "zelda");
}

#[test]
fn convert_goes_through_every_grid_format() {
    let desk = Desk::new();
    desk.write("my.room.txt", WALLED_IN);
    let mut file = "my.room.txt".to_owned();
    for format in ["ron", "tmx", "json", "ldtk"] {
        assert_eq!(desk.output(&format!("convert zelda {file} --format {format} --out new")), "");
        file = format!("new/my.room.{format}");
    }
    assert_eq!(
        desk.output(&format!("convert zelda {file} my.room.txt --format TXT")),
        format!("{WALLED_IN}\n{WALLED_IN}")
    );
    assert!(desk.output("convert zelda my.room.txt --format png").contains("PNG"));
}

#[test]
fn convert_loses_no_file() {
    let desk = Desk::new();
    for (name, text) in [("a.txt", PLAYABLE), ("b.txt", PLAYABLE), ("old/A.txt", WALLED_IN), ("new/b.ron", "mine")] {
        desk.write(name, text);
    }
    desk.assert_refused("convert zelda a.txt b.txt --format ron --out new", "--overwrite");
    desk.assert_refused("convert zelda a.txt old/A.txt --format ron --out new --overwrite", "would both become");
    assert_eq!((desk.files("new"), desk.read("new/b.ron")), (vec!["b.ron".into()], "mine".into()));
    desk.output("convert zelda a.txt b.txt --format ron --out new --overwrite");
    assert!(desk.read("new/b.ron").contains("wA.+gw"));
}

#[test]
fn reproduce_names_missing_data() {
    let desk = Desk::new();
    desk.assert_refused("reproduce platformer --quick", "--data");
    desk.assert_refused("reproduce platformer --data nowhere", "nowhere");
}
