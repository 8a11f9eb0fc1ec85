use super::{Desk, PLAYABLE, WALLED_IN};
use std::io::{self, BufRead, BufReader};

#[test]
fn levels_stream_until_the_pipe_closes() {
    let desk = Desk::new();
    let mut child = desk.command("generate zelda --generator search --count 1000000000000").spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.starts_with("www"));
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn closed_pipes_do_not_change_the_status() {
    let desk = Desk::new();
    desk.write("good.txt", PLAYABLE);
    desk.write("bad.txt", WALLED_IN);
    let closed = || io::pipe().unwrap().1;
    for (line, status) in [("check zelda good.txt bad.txt", 1), ("check zelda gone.txt", 2), ("completions zsh", 0)] {
        assert_eq!(desk.command(line).stdout(closed()).stderr(closed()).status().unwrap().code(), Some(status));
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_half_way_leaves_the_old_file_whole() {
    let desk = Desk::new();
    desk.write("zelda-0.ldtk", "mine");
    // A limit on the size of files stands in for a full disk.
    let script =
        "trap '' XFSZ; ulimit -f 1; exec \"$0\" generate zelda --generator search --format ldtk --out . --overwrite";
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", script, env!("CARGO_BIN_EXE_levelforge")]).current_dir(&desk.0).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("zelda-0.ldtk"));
    assert_eq!((desk.files("."), desk.read("zelda-0.ldtk")), (vec!["zelda-0.ldtk".into()], "mine".into()));
}
