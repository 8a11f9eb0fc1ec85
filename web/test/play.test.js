// Every mode and the editor, on each backend.

import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { launch, PHONE } from "./browser.js";
import * as native from "./native.js";
import { difference, hasColoursOf, isFilled } from "./pictures.js";

const moved = (from) => (status) => status.level && String(status.level.place) !== String(from.level.place);

async function hold(visit, key, what, suits) {
  await visit.page.keyboard.down(key);
  await visit.until(what, suits);
  await visit.page.keyboard.up(key);
}

/** Tries each way in turn, since walls may bar three of them. */
async function walk(visit, from, step) {
  for (const way of [
    [1, 0],
    [0, 1],
    [-1, 0],
    [0, -1],
  ]) {
    await step(way);
    if (moved(from)(await visit.frames())) return;
  }
  assert.fail("the hero stayed where they were");
}

const ARROWS = { "1,0": "ArrowRight", "0,1": "ArrowDown", "-1,0": "ArrowLeft", "0,-1": "ArrowUp" };
const walkByKeys = (visit, from) => walk(visit, from, (way) => visit.press(ARROWS[way]));
const runByKeys = (visit, from) =>
  hold(visit, "ArrowRight", "points for distance", (now) => now.level.score > from.level.score);

/** For each key of the title screen: the mode, and some play whose effect is waited for. */
const MODES = {
  1: [
    "Skirmish",
    async (visit, from) => {
      await visit.page.keyboard.press("Space");
      await visit.until("soldiers to leave", (now) => now.level.garrison < from.level.garrison * 0.8);
    },
  ],
  2: ["Key and Door", walkByKeys],
  3: ["Delve", walkByKeys],
  4: ["Runner", runByKeys],
  5: [
    "Slingshot",
    async (visit, from) => {
      const { mouse } = visit.page;
      for (const step of [
        () => mouse.move(500, 250),
        () => mouse.down(),
        () => mouse.move(380, 330),
        () => mouse.up(),
      ]) {
        await step();
        await visit.frames();
      }
      await visit.until("a shot", (now) => now.level.birds < from.level.birds);
    },
  ],
  6: ["Endless Runner", runByKeys],
};

const editors = {};

for (const [backend, adapter] of [
  ["webgl2", "gl"],
  ["webgpu", "webgpu"],
]) {
  describe(`in a browser that offers ${backend}`, () => {
    let site;
    before(async () => (site = await launch(backend)));
    after(() => site.close());

    test("the page chooses it, and every mode is played", () =>
      site.visit(async (visit) => {
        const first = await visit.open();
        assert.deepEqual([first.backend, first.modelsOnGpu], [adapter, backend === "webgpu"]);
        assert.deepEqual(await visit.page.locator("#game").boundingBox(), { x: 0, y: 0, width: 1024, height: 600 });
        await visit.shows("title", isFilled);

        for (const [key, [mode, play]] of Object.entries(MODES)) {
          await visit.page.keyboard.press(key);
          await visit.plays(mode);
          await play(visit, await visit.frames());
          const name = mode.toLowerCase().replaceAll(" ", "-");
          if (mode === "Endless Runner") {
            await visit.shows(name, isFilled);
          } else {
            const level = native.picture((await visit.download("k")).text);
            await visit.shows(name, (screenshot) => hasColoursOf(level, screenshot));
          }
          await visit.press("Escape");
          await visit.titled(/^Levelforge$/);
        }
        const last = await visit.frames();
        assert.deepEqual([last.modelsOnGpu, last.gpuJobs > 0], [backend === "webgpu", backend === "webgpu"]);
      }));

    test("the editor makes a dungeon, shows each view, and plays it", () =>
      site.visit(async (visit) => {
        const { editorRooms } = await visit.open();
        await visit.press("e");
        await visit.titled(/Editor/);
        await visit.press("g");
        await visit.until("a new dungeon", (status) => status.editorRooms > editorRooms);
        let last = (editors[backend] = await visit.shows("editor-world", isFilled));
        for (const [key, view] of [
          ["r", "room"],
          ["a", "archive"],
          ["l", "lab"],
        ]) {
          await visit.press(key);
          last = await visit.shows(`editor-${view}`, (picture) => isFilled(picture) && difference(picture, last) > 0.1);
        }
        await visit.press("Control+Enter");
        await walkByKeys(visit, await visit.plays("Delve"));
      }));

    if (backend === "webgpu") {
      test("it draws what WebGL2 drew", () => assert(difference(editors.webgpu, editors.webgl2) < 0.002));

      test("each model makes a level on the GPU", () =>
        site.visit(async (visit) => {
          for (const [mode, query] of [
            ["Skirmish", "mode=skirmish&generator=transformer"],
            ["Key and Door", "mode=key-and-door&generator=gan&targets="],
            ["Slingshot", "mode=slingshot&generator=vae&targets="],
          ]) {
            await visit.open(`?${query}&seed=120`);
            const status = await visit.plays(mode);
            assert(status.modelsOnGpu && status.gpuJobs > 0, JSON.stringify(status));
          }
        }));

      test("an address can ask for WebGL2", () =>
        site.visit(async (visit) => {
          assert.equal((await visit.open("?backend=webgl2")).backend, "gl");
        }));
    } else {
      test("a phone plays by touch, and can be turned", () =>
        site.visit(async (visit) => {
          await visit.open();
          await visit.shows("phone-title", isFilled);
          await visit.tap(100, 400);
          const room = await visit.plays("Key and Door");
          await walk(visit, room, async ([x, y]) => (await visit.touch([90, 450], [90 + 40 * x, 450 + 40 * y]))());
          await visit.shows("phone-key-and-door", isFilled);

          await visit.open("?mode=slingshot&seed=120");
          const tower = await visit.plays("Slingshot");
          await visit.page.setViewportSize({ width: 760, height: 390 });
          await visit.shows("phone-slingshot", isFilled);
          assert.equal(await visit.page.locator("#game").getAttribute("width"), "760");
          await (
            await visit.touch([400, 170], [300, 240])
          )();
          await visit.until("a shot", (now) => now.level.birds < tower.level.birds);

          const { editorRooms } = await visit.open();
          await visit.press("e");
          await visit.titled(/Editor/);
          await visit.frames();
          await visit.tap(70, 292);
          await visit.until("a new dungeon", (status) => status.editorRooms > editorRooms);
          await visit.shows("phone-editor", isFilled);
        }, PHONE));
    }
  });
}
