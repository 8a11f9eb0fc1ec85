//! The demo in a browser. `web/build` compiles it, and its page calls what `demo::web` exports.

#[cfg(target_family = "wasm")]
mod demo;

fn main() {
    #[cfg(not(target_family = "wasm"))]
    eprintln!("This program is for browsers: `web/build` compiles it for one.");
}
