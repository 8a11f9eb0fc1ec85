//! What a browser offers in place of files: local storage, downloads and uploads.

use crate::{formats::MAX_FILE_BYTES, level::Error};
use std::{
    cell::RefCell,
    io,
    path::{Path, PathBuf},
};
use wasm_bindgen::{JsCast, JsValue, closure::Closure};
use web_sys::{
    Blob, File, FileReader, HtmlAnchorElement, HtmlInputElement, Storage, Url, Window,
    js_sys::{self, Array, Uint8Array},
};

/// How long a download's bytes are held for the browser to fetch them.
const DOWNLOAD_MILLISECONDS: i32 = 60_000;

/// The name and bytes of a file that the user chose.
type Upload = Result<(PathBuf, Vec<u8>), Error>;

thread_local! {
    static UPLOAD: RefCell<Option<Upload>> = const { RefCell::new(None) };
}

/// The text that is stored under a key.
pub fn get(key: &Path) -> io::Result<String> {
    let text = storage().and_then(|storage| storage.get_item(&key.to_string_lossy())).map_err(refusal)?;
    text.ok_or_else(|| io::Error::new(io::ErrorKind::NotFound, "this browser holds nothing of that name"))
}

pub fn set(key: &Path, text: &str) -> io::Result<()> {
    storage().and_then(|storage| storage.set_item(&key.to_string_lossy(), text)).map_err(refusal)
}

pub fn remove(key: &Path) -> io::Result<()> {
    storage().and_then(|storage| storage.remove_item(&key.to_string_lossy())).map_err(refusal)
}

/// What follows `folder` in the keys that begin with it, in order.
pub fn names(folder: &Path) -> Vec<String> {
    let Ok(storage) = storage() else { return Vec::new() };
    let keys = (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?);
    let name = |key: String| Some(Path::new(&key).strip_prefix(folder).ok()?.display().to_string());
    let mut names: Vec<_> = keys.filter_map(name).collect();
    names.sort();
    names
}

pub fn download(name: &Path, bytes: &[u8]) -> io::Result<()> {
    let start = || {
        let blob = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(bytes)))?;
        let (link, url) = (element::<HtmlAnchorElement>("a")?, Url::create_object_url_with_blob(&blob)?);
        link.set_href(&url);
        link.set_download(&name.to_string_lossy());
        link.click();
        let release = Closure::once_into_js(move || drop(Url::revoke_object_url(&url)));
        window()?.set_timeout_with_callback_and_timeout_and_arguments_0(release.unchecked_ref(), DOWNLOAD_MILLISECONDS)
    };
    start().map(drop).map_err(refusal)
}

/// Opens the browser's file chooser. What the user picks comes from [`take_upload`] on a later frame.
pub fn ask_for_upload() -> io::Result<()> {
    let input = element::<HtmlInputElement>("input").map_err(refusal)?;
    input.set_type("file");
    let chooser = input.clone();
    let chosen = Closure::once_into_js(move || {
        let Some(file) = chooser.files().and_then(|files| files.get(0)) else { return };
        if let Err(cause) = read(&file) {
            UPLOAD.set(Some(Err(Error::io(file.name(), &refusal(cause)))));
        }
    });
    input.set_onchange(Some(chosen.unchecked_ref()));
    input.click();
    Ok(())
}

pub fn take_upload() -> Option<Upload> {
    UPLOAD.take()
}

fn read(file: &File) -> Result<(), JsValue> {
    if file.size() > MAX_FILE_BYTES as f64 {
        return Err(format!("the file is over the limit of {} MiB", MAX_FILE_BYTES >> 20).into());
    }
    let (reader, name) = (FileReader::new()?, PathBuf::from(file.name()));
    let finished = reader.clone();
    let ended = Closure::once_into_js(move || {
        UPLOAD.set(Some(match finished.result().ok().filter(|buffer| !buffer.is_null()) {
            Some(buffer) => Ok((name, Uint8Array::new(&buffer).to_vec())),
            None => Err(Error::io(name, &io::Error::other("the browser could not read it"))),
        }));
    });
    reader.set_onloadend(Some(ended.unchecked_ref()));
    reader.read_as_array_buffer(file)
}

fn window() -> Result<Window, JsValue> {
    web_sys::window().ok_or_else(|| "there is no page".into())
}

fn storage() -> Result<Storage, JsValue> {
    window()?.local_storage()?.ok_or_else(|| "this browser has no local storage".into())
}

fn element<T: JsCast>(tag: &str) -> Result<T, JsValue> {
    Ok(window()?.document().ok_or("there is no page")?.create_element(tag)?.unchecked_into())
}

fn refusal(thrown: JsValue) -> io::Error {
    let message = thrown.dyn_ref::<js_sys::Error>().map(|error| String::from(error.message()));
    io::Error::other(message.or_else(|| thrown.as_string()).unwrap_or_else(|| "the browser refused".to_owned()))
}
