// Drives the built site in Chromium, as a visitor would.

import assert from "node:assert/strict";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";
import { serve } from "../serve.js";

/** Software rendering on a busy machine is slow, and no test here is about speed. */
const PATIENCE = 180_000;
const SCREENSHOTS = fileURLToPath(new URL("../screenshots/", import.meta.url));

/** Chromium's flags for offering each backend in software. The page is not told which. */
const FLAGS = {
  webgpu: [
    "--enable-unsafe-webgpu",
    "--use-webgpu-adapter=swiftshader",
    "--enable-features=Vulkan",
    "--use-vulkan=swiftshader",
    "--use-angle=swiftshader",
  ],
  webgl2: ["--disable-features=WebGPUService", "--use-angle=swiftshader"],
  neither: ["--disable-features=WebGPUService", "--disable-3d-apis"],
};

export const PHONE = { viewport: { width: 390, height: 760 }, hasTouch: true, isMobile: true };

function findChromium() {
  const places = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  return process.env.CHROMIUM ?? places.find(existsSync) ?? assert.fail("install Chromium, or name it in CHROMIUM");
}

/** Serves the site from a sub-path, and starts a browser that offers one backend. */
export async function launch(backend) {
  const { url, server } = await serve(0, "/games/levelforge/");
  server.unref();
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS[backend] });
  return {
    browser,
    close: () => browser.close(),
    /** Runs `use` as a new visitor, and fails on any error in the console. */
    async visit(use, options = {}) {
      const context = await browser.newContext({ viewport: { width: 1024, height: 600 }, ...options });
      context.setDefaultTimeout(PATIENCE);
      const visit = new Visit(await context.newPage(), url, backend);
      try {
        await use(visit);
        assert.deepEqual(visit.errors, []);
      } catch (error) {
        await visit.screenshot("failure").catch(() => {});
        throw error;
      } finally {
        await context.close();
      }
    },
  };
}

class Visit {
  errors = [];

  constructor(page, url, backend) {
    Object.assign(this, { page, url, backend });
    page.on("console", (message) => message.type() === "error" && this.errors.push(message.text()));
    page.on("pageerror", (error) => this.errors.push(error.stack));
  }

  /** Loads the page, and waits for the game's first frame. */
  async open(query = "") {
    await this.page.goto(this.url + query);
    await this.page.evaluate(async () => {
      const { frames } = await import(new URL("host.js", document.querySelector("script[type=module]").src));
      window.seen = [];
      frames.addEventListener("frame", (frame) => window.seen.push(frame.detail));
    });
    return this.until("the first frame", () => true);
  }

  /** The status of each frame since the last call. */
  newFrames() {
    return this.page.evaluate(() => window.seen.splice(0));
  }

  /** Waits for a frame whose status suits, among those not yet looked at, and gives that status. */
  async until(what, suits) {
    for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await this.page.waitForTimeout(50)) {
      assert.deepEqual(this.errors, [], `errors while waiting for ${what}`);
      const frames = await this.newFrames();
      this.last = frames.at(-1) ?? this.last;
      const found = frames.findLast(suits);
      if (found) return found;
    }
    assert.fail(`gave up waiting for ${what}; the game's status is ${JSON.stringify(this.last)}`);
  }

  /** Lets some frames pass, and gives the status of the last. */
  async frames(count = 3) {
    await this.newFrames();
    await this.page.waitForFunction((count) => window.seen.length >= count, count, { polling: 50 });
    return this.page.evaluate(() => window.seen.at(-1));
  }

  titled(pattern) {
    return this.until(`the title ${pattern}`, (status) => pattern.test(status.title));
  }

  /** Waits until a level of a mode takes input. */
  plays(mode) {
    const playing = new RegExp(`^Levelforge: ${mode}(, seed \\d+)?$`);
    return this.until(
      `a level of ${mode}`,
      (status) => playing.test(status.title) && status.level && status.level.aiming !== false,
    );
  }

  told(pattern) {
    return this.until(`the notice ${pattern}`, (status) => pattern.test(status.notice ?? ""));
  }

  /** Presses keys together, such as "Control+s", for long enough that the game sees each. */
  async press(chord) {
    const keys = chord.split("+");
    for (const [move, order] of [
      ["down", keys],
      ["up", keys.toReversed()],
    ]) {
      for (const key of order) {
        await this.page.keyboard[move](key);
        await this.frames(2);
      }
    }
  }

  /** egui learns where the pointer is a frame before it takes a press there. */
  async click(x, y) {
    await this.page.mouse.move(x, y);
    await this.frames(2);
    await this.page.mouse.click(x, y);
    await this.frames(2);
  }

  /** Puts a finger down, moves it through the other points, and gives a function that lifts it. */
  async touch(...points) {
    this.devTools ??= await this.page.context().newCDPSession(this.page);
    const send = async (type, touchPoints) => {
      await this.devTools.send("Input.dispatchTouchEvent", { type, touchPoints });
      if (type !== "touchStart" || points.length > 1) await this.frames(2);
    };
    for (const [index, [x, y]] of points.entries()) await send(index ? "touchMove" : "touchStart", [{ x, y }]);
    return () => send("touchEnd", []);
  }

  async tap(x, y) {
    const lift = await this.touch([x, y]);
    await lift();
  }

  async download(chord) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(chord)]);
    return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
  }

  async upload(chord, name, text) {
    // The browser takes a moment to begin handing its dialogs over.
    const pressing = () => this.frames().then(() => this.press(chord));
    const [chooser] = await Promise.all([this.page.waitForEvent("filechooser"), pressing()]);
    await chooser.setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  }

  stored() {
    return this.page.evaluate(() => ({ ...localStorage }));
  }

  async screenshot(name) {
    mkdirSync(SCREENSHOTS, { recursive: true });
    return PNG.sync.read(await this.page.screenshot({ path: `${SCREENSHOTS}${this.backend}-${name}.png` }));
  }

  /** Waits until the page's picture suits. It is kept under `name`. */
  async shows(name, suits) {
    for (let tries = 0; tries < 40; tries++) {
      await this.frames();
      const picture = await this.screenshot(name);
      if (suits(picture)) return picture;
    }
    assert.fail(`the screenshot ${this.backend}-${name}.png is not as it should be`);
  }
}
