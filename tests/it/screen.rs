//! A program on a virtual display of its own, with real input and screenshots.

use std::{
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    time::{Duration, Instant},
};

pub const WIDTH: usize = 1280;
pub const HEIGHT: usize = 720;

/// An example's program, which `cargo test` builds beside the tests.
pub fn example(name: &str) -> PathBuf {
    let program = std::env::current_exe().unwrap().parent().unwrap().with_file_name("examples").join(name);
    assert!(program.exists(), "build it first: cargo build --example {name}");
    program
}

struct Stopped(Child);

impl Drop for Stopped {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Screen {
    program: Stopped,
    _server: Stopped,
    display: String,
}

impl Screen {
    /// Starts a program and waits for its window.
    pub fn open(program: &mut Command) -> Self {
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-screen",
            "0",
            &format!("{WIDTH}x{HEIGHT}x24"),
        ]);
        let mut server = Stopped(server.stdout(Stdio::piped()).spawn().expect("Xvfb is installed"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().unwrap()).read_line(&mut number).unwrap();
        let display = format!(":{}", number.trim());
        let program = program.env("DISPLAY", &display).env("WINIT_X11_SCALE_FACTOR", "1").spawn().unwrap();
        let mut screen = Self { program: Stopped(program), _server: server, display };
        let window = screen.until("a window opens", |screen| {
            let found = screen.tool("xdotool", &["search", "--onlyvisible", "--name", "."]);
            String::from_utf8(found).unwrap().lines().next().map(str::to_owned)
        });
        // With no window manager, nothing else gives it the keyboard.
        screen.xdotool(&format!("windowmove {window} 0 0 windowfocus {window}"));
        screen
    }

    /// Sends input, such as `key space` or `mousemove 10 20 click 1`.
    pub fn xdotool(&self, input: &str) {
        self.tool("xdotool", &input.split(' ').collect::<Vec<_>>());
    }

    /// The title of the window that has the keyboard.
    pub fn title(&self) -> String {
        String::from_utf8(self.tool("xdotool", &["getwindowfocus", "-f", "getwindowname"])).unwrap().trim().to_owned()
    }

    /// The screen's pixels in reading order.
    pub fn pixels(&self) -> Vec<[u8; 3]> {
        let bytes = self.tool("import", &["-window", "root", "-depth", "8", "rgb:-"]);
        assert_eq!(bytes.len(), WIDTH * HEIGHT * 3);
        bytes.as_chunks().0.to_vec()
    }

    /// Saves a screenshot among the tests' scratch files, for a person to look at.
    pub fn keep(&self, name: &str) {
        let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension("png");
        self.tool("import", &["-window", "root", file.to_str().unwrap()]);
    }

    /// Waits until `found` gives something. The limit only turns a hang into a failure.
    pub fn until<T>(&mut self, what: &str, mut found: impl FnMut(&Self) -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = found(self) {
                return found;
            }
            assert_eq!(self.program.0.try_wait().unwrap(), None, "the program ended before {what}");
            if start.elapsed() > Duration::from_secs(150) {
                self.keep("failure");
                panic!("gave up waiting until {what}");
            }
            std::thread::sleep(Duration::from_millis(300));
        }
    }

    fn tool(&self, name: &str, args: &[&str]) -> Vec<u8> {
        let output = Command::new(name).args(args).env("DISPLAY", &self.display).output();
        output.unwrap_or_else(|cause| panic!("{name} is not installed: {cause}")).stdout
    }
}
