// Links, files and storage, none of which depends on the backend.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { launch } from "./browser.js";
import * as native from "./native.js";

const SAVE = "levelforge/save.ron";
/** Small, so that software rendering leaves more time to the generators. */
const SMALL = { viewport: { width: 480, height: 320 } };
const fixture = (name) => readFileSync(new URL(`../../tests/fixtures/${name}`, import.meta.url), "utf8");

let site;
before(async () => (site = await launch("webgl2")));
after(() => site.close());

for (const [mode, query] of [
  ["Skirmish", "mode=skirmish&seed=4711"],
  ["Skirmish", "mode=skirmish&seed=12&generator=transformer"],
  ["Key and Door", "mode=key-and-door&seed=4713"],
  ["Key and Door", "mode=key-and-door&seed=18446744073709551615&generator=search&targets=enemies:5"],
  ["Delve", "mode=delve&seed=4715"],
  ["Runner", "mode=runner&seed=4717"],
]) {
  test(`${query} gives the level and proof of the native build`, () =>
    site.visit(async (visit) => {
      await visit.open(`?${query}`);
      await visit.plays(mode);
      const { text } = await visit.download("k");
      assert.match(text, new RegExp(`seed: ${new URLSearchParams(query).get("seed")},`));
      assert.equal(text.trim(), native.remake(text).trim());
    }, SMALL));
}

test("a shared link brings back a level with its targets", () =>
  site.visit(
    async (visit) => {
      await visit.open("?mode=key-and-door&seed=30&variant=8&targets=enemies:7,walls:70:25&utm_source=post");
      await visit.plays("Key and Door");
      const level = await visit.download("k");
      assert.equal(level.name, "zelda-8.ron");
      assert.match(
        level.text,
        /targets: \[\(measure: "enemies", value: 7.0, [^)]*\), \(measure: "walls", value: 70.0, tolerance: 25.0\)\]/,
      );
      await visit.press("c");
      await visit.told(/on the clipboard/);
      const link = new URL(await visit.page.evaluate(() => navigator.clipboard.readText()));
      assert(link.href.startsWith(visit.url) && !link.search.includes("utm_source"), link.href);
      await visit.open(link.search);
      await visit.plays("Key and Door");
      assert.deepEqual(await visit.download("k"), level);
    },
    { ...SMALL, permissions: ["clipboard-read", "clipboard-write"] },
  ));

test("a bad link gives a message, as text, and the title screen", () =>
  site.visit(async (visit) => {
    for (const [query, message] of [
      ["mode=<b id=marked>golf</b>", /mode `<b id=marked>golf<\/b>` is not one of: skirmish/],
      ["mode=delve&seed=-1", /seed `-1` is not a whole number/],
      ["mode=delve&targets=rooms:NaN", /target `rooms:NaN` is not MEASURE:VALUE/],
      ["mode=delve&targets=dragons:3", /`dragons` is not one of/],
      ["mode=key-and-door&targets=enemies:500", /cannot meet `enemies`/],
    ]) {
      await visit.open(`?${query}`);
      await visit.told(message);
      await visit.titled(/^Levelforge$/);
      assert.match(await visit.page.locator("#notice").textContent(), message);
      assert.equal(await visit.page.locator("#marked").count(), 0);
    }
    await visit.screenshot("bad-link");
  }, SMALL));

test("a tower's proof wins in the browser, and a best score is kept", () =>
  site.visit(async (visit) => {
    await visit.open("?mode=slingshot&seed=120");
    await visit.plays("Slingshot");
    await visit.page.keyboard.press("g");
    await visit.until("the ghost to win", (status) => status.towersWon === 1);
    await visit.plays("Slingshot");
    for (let frames = 0; !/\((won|lost)\)/.test((await visit.frames()).title); frames++) {
      assert(frames < 2000, "the game does not end");
      await visit.press("Space");
    }
    const [best] = (await visit.stored())[SAVE].match(/Slingshot: \d+/);

    await visit.open("?mode=endless&seed=1");
    await visit.plays("Endless Runner");
    await visit.press("l");
    const save = (await visit.stored())[SAVE];
    assert(save.includes("lab: true") && save.includes(best), save);
  }, SMALL));

test("a damaged save is set aside, and files are checked before they are played", () =>
  site.visit(async (visit) => {
    await visit.page.addInitScript((key) => localStorage.setItem(key, "(version: 1, be"), SAVE);
    await visit.open();
    await visit.told(/save.ron could not be read/);
    assert.equal((await visit.stored())["levelforge/save.damaged-1.ron"], "(version: 1, be");

    await visit.upload("o", "shut.txt", "wwwwww\nwAw+gw\nwwwwww\n");
    await visit.told(/shut.txt: not playable/);
    await visit.upload("o", "hall.txt", "wwwwwww\nwA.+.gw\nwwwwwww\n");
    await visit.plays("Key and Door");
    await visit.page.keyboard.down("ArrowRight");
    await visit.titled(/\(won\)/);

    const dataTransfer = await visit.page.evaluateHandle((xml) => {
      const dragged = new DataTransfer();
      dragged.items.add(new File([xml], "tower.xml"));
      return dragged;
    }, fixture("formats/v1/physics.xml"));
    await visit.page.dispatchEvent("#game", "drop", { dataTransfer });
    await visit.plays("Slingshot");
  }, SMALL));

test("dungeons are recovered, saved, opened, downloaded and uploaded", () =>
  site.visit(async (visit) => {
    const enter = async () => {
      await visit.open();
      await visit.press("e");
      return visit.titled(/Editor/);
    };
    const holds = (rooms) => visit.until(`${rooms} rooms`, (status) => status.editorRooms === rooms);
    const drafts = async () => Object.keys(await visit.stored()).filter((key) => key.endsWith(".draft"));
    const chooseName = async (chord) => {
      await visit.press(chord);
      await visit.page.keyboard.type("crypt");
      await visit.frames();
      await visit.screenshot(`editor-${chord.at(-1) === "s" ? "save" : "open"}`);
      await visit.press("Enter");
    };

    const { editorRooms: starter } = await enter();
    await visit.press("g");
    const { editorRooms: rooms } = await visit.until("a new dungeon", (status) => status.editorRooms !== starter);
    const dungeon = await visit.download("Control+d");
    assert.equal((await drafts()).length, 1);

    await enter();
    await visit.frames();
    await visit.screenshot("editor-recover");
    await visit.click(330, 335);
    await holds(rooms);
    await chooseName("Control+s");
    assert.equal((await visit.stored())["levelforge/dungeons/crypt.ron"], dungeon.text);
    assert.deepEqual(await drafts(), []);

    await enter();
    await chooseName("Control+o");
    await holds(rooms);

    await enter();
    await visit.upload("Control+u", "broken.ron", "(version: 1, kind: ");
    await visit.frames(10);
    await holds(starter);
    await visit.upload("Control+u", dungeon.name, dungeon.text);
    await holds(rooms);
  }));
