//! Takes the project types from the source of bevy_ecs_ldtk, less the derives that would need all of Bevy.
//! Depending on that crate would change Bevy's features, and so cost a second build of it.

use std::{env, fs, io, path::PathBuf, process::Command};

const VERSION: &str = "0.15.0";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let source = source()?;
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets it"));
    let read = |name: &str| fs::read_to_string(source.join("src/ldtk").join(name)).map(|text| without_engine(&text));
    let (color, fields, types) = (read("color.rs")?, read("field_instance.rs")?, read("mod.rs")?);
    let types = &types[types.find("pub use field_instance").expect("the types follow the list of modules")..];
    let imports = "use crate::engine::*; use serde::{Deserialize, Serialize}; use std::collections::HashMap;";
    fs::write(
        out.join("ldtk.rs"),
        format!("mod color {{{color}}}\nmod field_instance {{{fields}}}\n{imports}\n{types}"),
    )
}

/// Has cargo fetch and unpack the crate, and finds it.
fn source() -> io::Result<PathBuf> {
    let cargo = env::var_os("CARGO").expect("cargo sets it");
    let fetched = Command::new(cargo).args(["info", &format!("bevy_ecs_ldtk@{VERSION}")]).output()?;
    let home = env::var_os("CARGO_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cargo")));
    let registries = fs::read_dir(home.unwrap_or_default().join("registry/src"))?.flatten();
    let mut copies = registries.map(|registry| registry.path().join(format!("bevy_ecs_ldtk-{VERSION}")));
    copies.find(|copy| copy.is_dir()).ok_or_else(|| io::Error::other(String::from_utf8_lossy(&fetched.stderr)))
}

fn without_engine(source: &str) -> String {
    let lines = source.lines().filter(|line| !line.trim_start().starts_with("///") && !line.contains("#[reflect("));
    let code: String = lines.flat_map(|line| [line, "\n"]).collect();
    code.replace(", Reflect", "").replace(", Component", "").replace("bevy::prelude", "crate::engine")
}
