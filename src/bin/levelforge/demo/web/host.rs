//! What the game asks of its page.

use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    /// Takes the game's state after a frame, as JSON.
    pub fn report(status: &str);

    /// Puts a level's parameters in the page's address.
    #[wasm_bindgen(js_name = showLink)]
    pub fn show_link(query: &str);

    #[wasm_bindgen(js_name = copyLink)]
    pub fn copy_link();

    /// Asks the player for a file, checks it in a worker, and hands it back.
    #[wasm_bindgen(js_name = chooseFile)]
    pub fn choose_file();

    pub fn download(name: &str, bytes: Vec<u8>);

    /// Tells the player that the game has ended by an error.
    pub fn stopped();
}

#[wasm_bindgen]
extern "C" {
    /// Marks this moment in the browser's profiler.
    #[wasm_bindgen(js_namespace = console, js_name = timeStamp)]
    pub fn mark(label: &str);
}
