#!/usr/bin/env node
// Serves web/dist to this computer, as the plainest of hosts would. Usage: web/serve.js [PORT]

import { once } from "node:events";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const DIST = fileURLToPath(new URL("dist", import.meta.url));
const TYPES = new Map([
  [".html", "text/html"],
  [".js", "text/javascript"],
  [".css", "text/css"],
]);

/**
 * @param {number} port 0 for any that is free.
 * @param {string} root The path that the site is under, with a slash at each end.
 * @returns {Promise<{url: string, server: import("node:http").Server}>}
 */
export async function serve(port, root) {
  if (!existsSync(join(DIST, "index.html"))) {
    throw new Error(`${DIST} has not been built: run web/build`);
  }
  const server = createServer(async (request, response) => {
    try {
      // Parsing removes every `..`, and the path is not decoded afterwards, so it stays inside the folder.
      const path = new URL(request.url ?? "", "http://localhost").pathname;
      if (!path.startsWith(root)) throw new Error("outside the site");
      const file = join(DIST, path.slice(root.length) || "index.html");
      const bytes = await readFile(file);
      response.writeHead(200, { "content-type": TYPES.get(extname(file)) ?? "application/octet-stream" }).end(bytes);
    } catch {
      response.writeHead(404).end("Not found");
    }
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { url: `http://127.0.0.1:${address.port}${root}`, server };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    console.log(`The demo is at ${(await serve(Number(process.argv[2] ?? 8080), "/")).url}`);
  } catch (error) {
    console.error(`error: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
}
