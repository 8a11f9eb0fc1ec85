// What covers the canvas until the game draws, and again if it fails.

/** @type {(id: string) => HTMLElement} */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

let hasFailed = false;

/** @param {number} bytes How much of the game has come. */
export function showProgress(bytes) {
  const bar = /** @type {HTMLProgressElement} */ (element("progress"));
  const [come, whole] = [bytes, bar.max].map((count) => (count / 1e6).toFixed(1));
  bar.value = bytes;
  element("message").textContent = bytes < bar.max ? `Downloading: ${come} of ${whole} MB` : "Starting…";
}

export function raise() {
  element("curtain").hidden = !hasFailed;
}

/**
 * Shows the first failure, which is the cause of any that follow.
 * @param {string} message
 * @param {boolean} mayBeWebGpu Whether to offer the other backend.
 */
export function showFailure(message, mayBeWebGpu) {
  if (hasFailed) return;
  hasFailed = true;
  const address = new URL(location.href);
  address.searchParams.set("backend", "webgl2");
  Object.assign(element("remedy"), { href: address.href, hidden: !mayBeWebGpu });
  element("message").textContent = message;
  element("progress").hidden = true;
  element("curtain").hidden = false;
}
