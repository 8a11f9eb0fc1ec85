// The page around the game.

import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DIST } from "../serve.js";
import { launch } from "./browser.js";

test("the whole site is 8 MB or less", () => {
  const files = readdirSync(DIST, { recursive: true }).map((name) => statSync(join(DIST, name)));
  const bytes = files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0);
  assert(bytes <= 8e6, `it has ${bytes} bytes`);
});

test("a browser with neither backend is told why there is no game", async (context) => {
  const site = await launch("neither");
  context.after(site.close);
  await site.visit(async (visit) => {
    await visit.page.goto(visit.url);
    await visit.page.getByText("neither WebGPU nor WebGL2").waitFor();
    await visit.screenshot("page");
  });
});

test("the download shows its progress, and says so if it is cut short", async (context) => {
  const site = await launch("webgl2");
  context.after(site.close);
  await site.visit(async (visit) => {
    const devTools = await visit.page.context().newCDPSession(visit.page);
    const slow = { offline: false, latency: 0, downloadThroughput: 500_000, uploadThroughput: -1 };
    await devTools.send("Network.enable");
    await devTools.send("Network.emulateNetworkConditions", slow);
    await visit.page.goto(visit.url);
    await visit.page.getByText(/Downloading: [1-9]\.\d of \d\.\d MB/).waitFor();
    await visit.screenshot("download");
  });
  await site.visit(async (visit) => {
    await visit.page.route("**/*.xz", async (route) => {
      await route.fulfill({ body: (await (await route.fetch()).body()).subarray(0, 100_000) });
    });
    await visit.page.goto(visit.url);
    await visit.page.getByText("could not be loaded").waitFor();
  });
});
