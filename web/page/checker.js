// A worker that checks one level file with its own copy of the game, so that no frame waits for the solver.

import init, { prove } from "./levelforge.js";

addEventListener("message", async (/** @type {MessageEvent<{module: WebAssembly.Module, file: File}>} */ event) => {
  const { module, file } = event.data;
  try {
    await init({ module_or_path: module });
    postMessage({ proved: prove(file.name, new Uint8Array(await file.arrayBuffer())) });
  } catch (problem) {
    postMessage({ problem: typeof problem === "string" ? problem : `${file.name} could not be checked: ${problem}` });
  }
});
