//! A bar on a terminal, and a plain line now and then anywhere else.

use crate::output;
use bevy_levelforge::level::Status;
use indicatif::{ProgressBar, ProgressStyle};
use std::{
    io::{self, IsTerminal},
    time::{Duration, Instant},
};

/// Work that ends sooner than this never shows a bar.
const BAR_DELAY: Duration = Duration::from_millis(300);
const LINE_INTERVAL: Duration = Duration::from_secs(15);

pub struct Progress {
    terminal: bool,
    bar: Option<ProgressBar>,
    quiet_since: Instant,
}

impl Progress {
    pub fn new() -> Self {
        let terminal = io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        Self { terminal, bar: None, quiet_since: Instant::now() }
    }

    pub fn report(&mut self, Status { message, done, total, .. }: Status) {
        let quiet = self.quiet_since.elapsed();
        if !self.terminal && quiet >= LINE_INTERVAL {
            output::note(format_args!("{done}/{total} {message}"));
            self.quiet_since = Instant::now();
        } else if self.terminal && quiet >= BAR_DELAY {
            let bar = self.bar.get_or_insert_with(new_bar);
            // A new stage, or a resumed one, says nothing about the pace so far.
            let restarted = bar.length() != Some(total) || done < bar.position();
            bar.set_length(total);
            bar.set_position(done);
            if restarted {
                bar.reset_eta();
            }
            bar.set_message(message);
        }
    }

    /// Takes the bar off the screen while something is printed there.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) if io::stdout().is_terminal() => bar.suspend(print),
            _ => print(),
        }
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:28} {human_pos}/{human_len}, {eta} left  {wide_msg}");
    ProgressBar::no_length().with_style(style.expect("the template is valid"))
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
