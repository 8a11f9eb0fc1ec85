//! The browser's local storage, behind the few file functions that saves need.

use std::{
    io,
    path::{Path, PathBuf},
};
use wasm_bindgen::prelude::wasm_bindgen;
use web_sys::js_sys::Error as Thrown;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_namespace = localStorage, js_name = getItem)]
    fn get_item(key: &str) -> Result<Option<String>, Thrown>;

    #[wasm_bindgen(catch, js_namespace = localStorage, js_name = setItem)]
    fn set_item(key: &str, text: &str) -> Result<(), Thrown>;

    #[wasm_bindgen(catch, js_namespace = localStorage, js_name = removeItem)]
    fn remove_item(key: &str) -> Result<(), Thrown>;
}

/// The start of the game's keys, unless the browser forbids storage.
pub fn folder() -> Option<PathBuf> {
    let folder = PathBuf::from("levelforge");
    exists(&folder).is_ok().then_some(folder)
}

pub fn exists(key: &Path) -> io::Result<bool> {
    Ok(get_item(&key.to_string_lossy()).map_err(refusal)?.is_some())
}

pub fn read(key: &Path) -> io::Result<Vec<u8>> {
    let text = get_item(&key.to_string_lossy()).map_err(refusal)?;
    text.map(String::into_bytes).ok_or_else(|| io::ErrorKind::NotFound.into())
}

pub fn write_atomically(key: &Path, text: &[u8]) -> io::Result<()> {
    set_item(&key.to_string_lossy(), &String::from_utf8_lossy(text)).map_err(refusal)
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    write_atomically(to, &read(from)?)?;
    remove_item(&from.to_string_lossy()).map_err(refusal)
}

fn refusal(thrown: Thrown) -> io::Error {
    io::Error::other(String::from(thrown.message()))
}
