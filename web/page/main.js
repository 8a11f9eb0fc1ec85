// Chooses a backend, fetches the game and starts it.

import { element, showFailure, showProgress } from "./curtain.js";
import { connect, stopped } from "./host.js";
import init, { start } from "./levelforge.js";

/**
 * @param {string | null} wish The address's `backend`.
 * @returns {Promise<"webgpu" | "webgl2">}
 */
async function chooseBackend(wish) {
  const request = { powerPreference: /** @type {const} */ ("high-performance") };
  if (wish?.toLowerCase() !== "webgl2" && (await navigator.gpu?.requestAdapter(request).catch(() => null))) {
    return "webgpu";
  }
  if (document.createElement("canvas").getContext("webgl2")) return "webgl2";
  throw new Error(
    "This browser offers neither WebGPU nor WebGL2, and the game needs one of them to draw. " +
      "Turn on graphics acceleration in its settings, or try a recent Chrome, Edge, Firefox or Safari.",
  );
}

/** @returns {Promise<WebAssembly.Module>} */
async function fetchGame() {
  const response = await fetch(new URL("levelforge.wasm.xz", import.meta.url));
  if (!response.ok || !response.body) throw new Error(`the server answered with status ${response.status}`);
  let bytes = 0;
  const counter = new TransformStream({
    transform(chunk, queue) {
      showProgress((bytes += chunk.length));
      queue.enqueue(chunk);
    },
  });
  const unpacked = new window["xz-decompress"].XzReadableStream(response.body.pipeThrough(counter));
  return WebAssembly.compileStreaming(new Response(unpacked, { headers: { "content-type": "application/wasm" } }));
}

/** A browser keeps a page silent until it is touched, and Bevy does not ask again. */
function wakeSoundOnInput() {
  if (!window.AudioContext) return;
  window.AudioContext = class extends AudioContext {
    /** @param {AudioContextOptions} [options] */
    constructor(options) {
      super(options);
      for (const input of ["keydown", "pointerup"]) {
        addEventListener(input, () => this.state === "suspended" && this.resume(), { capture: true });
      }
    }
  };
}

/** The canvas swallows every key, so the browser's own are stopped before they reach it. */
function spareBrowserKeys() {
  /** @param {KeyboardEvent} event */
  const spare = (event) => {
    const isCommand = (event.ctrlKey || event.metaKey) && ["r", "l"].includes(event.key.toLowerCase());
    if (isCommand || ["F5", "F11", "F12"].includes(event.key)) event.stopPropagation();
  };
  addEventListener("keydown", spare, { capture: true });
}

async function main() {
  if (!window.WebAssembly) throw new Error("This game needs WebAssembly, which this browser has turned off.");
  const parameters = new URLSearchParams(location.search);
  const backend = await chooseBackend(parameters.get("backend"));
  const module = await fetchGame().catch((error) => {
    throw new Error(`The game could not be loaded (${error.message}). Reload the page to try again.`);
  });
  await init({ module_or_path: module });
  connect(module, backend);
  wakeSoundOnInput();
  spareBrowserKeys();
  // A panic ends as a trap, after which nothing in the game can be trusted.
  addEventListener("error", (event) => event.error instanceof WebAssembly.RuntimeError && stopped());
  addEventListener("unhandledrejection", (event) => event.reason instanceof WebAssembly.RuntimeError && stopped());
  element("game").addEventListener("webglcontextlost", stopped);
  start(backend === "webgpu", [...parameters].flat(), crypto.getRandomValues(new Uint32Array(1))[0]);
}

main().catch((error) => showFailure(error.message, false));
