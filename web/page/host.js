// What the game asks of its page. The game's half is src/bin/levelforge/demo/web.

import { element, raise, showFailure } from "./curtain.js";
import { play, tell } from "./levelforge.js";

const MAX_FILE_BYTES = 32 << 20;
/** Parameters about this browser rather than the level, which stay in the address. */
const OWN_PARAMETERS = ["backend", "device"];

/** @typedef {{title: string, notice: string | null}} Status */

/** Sends a `frame` event after each frame, whose `detail` is the game's status. */
export const frames = new EventTarget();

/** @type {{module: WebAssembly.Module, backend: string} | undefined} */
let game;
/** @type {Status | undefined} */
let last;
/** @type {Worker | undefined} */
let checker;

/**
 * @param {WebAssembly.Module} module
 * @param {string} backend
 */
export function connect(module, backend) {
  game = { module, backend };
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    open(event.dataTransfer?.files[0]);
  });
}

/** @param {string} json */
export function report(json) {
  /** @type {Status} */
  const status = JSON.parse(json);
  if (!last) {
    requestAnimationFrame(() => performance.mark("first frame"));
    raise();
    element("game").focus();
  }
  if (status.title !== last?.title) document.title = status.title;
  if (status.notice !== last?.notice) element("notice").textContent = status.notice;
  last = status;
  frames.dispatchEvent(new CustomEvent("frame", { detail: status }));
}

/** @param {string} query */
export function showLink(query) {
  const own = [...new URLSearchParams(location.search)].filter(([name]) => OWN_PARAMETERS.includes(name));
  const address = new URL(location.href);
  address.search = [query, String(new URLSearchParams(own))].filter(Boolean).join("&");
  try {
    history.replaceState(null, "", address);
  } catch {
    // Safari refuses many changes in a short time, and the game must go on.
  }
}

export async function copyLink() {
  try {
    await navigator.clipboard.writeText(location.href);
    tell("A link to this level is on the clipboard.");
  } catch {
    tell("The browser would not copy the link. It is the address of this page.");
  }
}

export function chooseFile() {
  const input = Object.assign(document.createElement("input"), { type: "file" });
  input.addEventListener("change", () => open(input.files?.[0]));
  input.click();
}

/** @param {File | undefined} file */
function open(file) {
  if (!file) return;
  if (file.size > MAX_FILE_BYTES)
    return tell(`${file.name}: the file is over the limit of ${MAX_FILE_BYTES >> 20} MiB`);
  checker?.terminate();
  const worker = (checker = new Worker(new URL("checker.js", import.meta.url), { type: "module" }));
  worker.addEventListener("message", ({ data }) => {
    worker.terminate();
    if (data.proved) play(data.proved);
    else tell(data.problem);
  });
  worker.addEventListener("error", () => tell(`${file.name} could not be checked in this browser.`));
  worker.postMessage({ module: game?.module, file });
  tell(`Checking that ${file.name} can be played…`);
}

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export function download(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function stopped() {
  const message = "The game has stopped on an error. Your scores and dungeons are kept; reload the page to go on.";
  showFailure(message, game?.backend === "webgpu");
}
