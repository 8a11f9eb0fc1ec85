//! `wasm-bindgen --target web`, without the test runner and servers that make that program slow to install.

use std::{env, error::Error};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] = &env::args_os().collect::<Vec<_>>()[..] else {
        return Err("usage: bindgen MODULE FOLDER".into());
    };
    Bindgen::new()
        .input_path(module)
        .out_name("levelforge")
        .web(true)?
        // Function names make a panic's stack readable, and the download much larger.
        .remove_name_section(env::var_os("LEVELFORGE_WASM_NAMES").is_none())
        .remove_producers_section(true)
        .generate(folder)?;
    Ok(())
}
