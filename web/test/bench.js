// Times the first frame, and finds the longest that the main thread is held while levels are made.
//
// Usage: npm run bench --prefix web [-- BACKEND [SCENE]]

import { launch } from "./browser.js";

const LEVELS = 6;
const WATCHED_FRAMES = 200;
const LIMIT_MS = 50;

const levels = (key, mode) => async (visit) => {
  await visit.page.keyboard.press(key);
  let { title } = await visit.plays(mode);
  for (let level = 1; level < LEVELS; level++) {
    await visit.page.keyboard.press("n");
    await visit.until("the next level", (status) => status.title !== title && !status.title.endsWith(")"));
    ({ title } = await visit.frames());
  }
};

const view = (key) => async (visit) => {
  if (!(await visit.frames()).title.endsWith("Editor")) await visit.press("e");
  await visit.press(key);
  await visit.frames(WATCHED_FRAMES);
};

const SCENES = {
  title: (visit) => visit.frames(WATCHED_FRAMES),
  skirmish: levels("1", "Skirmish"),
  "key-and-door": levels("2", "Key and Door"),
  delve: levels("3", "Delve"),
  runner: levels("4", "Runner"),
  slingshot: levels("5", "Slingshot"),
  endless: levels("6", "Endless Runner"),
  "editor-world": view("g"),
  "editor-room": view("r"),
  "editor-archive": view("a"),
  "editor-lab": view("l"),
};

/** Milliseconds of the main thread's own CPU time, which other programs on the machine do not lengthen. */
function longest(trace) {
  const events = JSON.parse(trace).traceEvents;
  const steps = events.filter(
    (event) => event.name === "TimeStamp" && event.args.data.message.startsWith("generation"),
  );
  const tasks = events.filter((event) => event.name === "RunTask" && event.tid === steps[0].tid && event.tdur);
  const spans = steps.flatMap((end, index) =>
    index > 0 && end.args.data.message.endsWith("ends") ? [(end.tts - steps[index - 1].tts) / 1e3] : [],
  );
  const held = tasks.map((task) => task.tdur / 1e3);
  return {
    frames: spans.length,
    "longest generation, ms": Math.round(Math.max(...spans)),
    "longest task, ms": Math.round(Math.max(...held)),
    [`tasks over ${LIMIT_MS} ms`]: held.filter((time) => time > LIMIT_MS).length,
  };
}

const [onlyBackend, onlyScene = ""] = process.argv.slice(2);
for (const backend of onlyBackend ? [onlyBackend] : ["webgl2", "webgpu"]) {
  const site = await launch(backend);
  await site.visit(
    async (visit) => {
      await visit.open();
      await visit.frames();
      const first = await visit.page.evaluate(() => performance.getEntriesByName("first frame")[0].startTime);
      console.log(`${backend}: first frame after ${(first / 1e3).toFixed(1)} s`);
      const rows = {};
      for (const [name, scene] of Object.entries(SCENES).filter(([name]) => name.includes(onlyScene))) {
        const categories = ["devtools.timeline", "disabled-by-default-devtools.timeline"];
        await site.browser.startTracing(visit.page, { categories });
        await scene(visit);
        rows[name] = longest(await site.browser.stopTracing());
        if (name !== "title" && !name.startsWith("editor")) await visit.press("Escape");
      }
      console.table(rows);
    },
    { viewport: { width: 800, height: 480 } },
  );
  await site.close();
}
