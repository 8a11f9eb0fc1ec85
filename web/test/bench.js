// Times the first frame, and finds the longest that the main thread is held while levels are made.
//
// Usage: npm run bench --prefix web [-- BACKEND [SCENE]]

import { launch } from "./browser.js";

/** One of each difficulty. */
const LEVELS = 10;
const WATCHED_FRAMES = 60;
const LIMIT_MS = 50;

/** Makes one level after another, from a fixed seed. */
const levels = (mode, title) => async (visit) => {
  await visit.open(`?mode=${mode}&seed=120`);
  for (let level = 1; level < LEVELS; level++) {
    const last = await visit.plays(title);
    await visit.page.keyboard.press("n");
    await visit.until("the next level", (status) => status.title !== last.title && !status.title.endsWith(")"));
  }
};

const SCENES = {
  async title(visit) {
    await visit.open();
    await visit.frames(WATCHED_FRAMES);
  },
  skirmish: levels("skirmish", "Skirmish"),
  "key-and-door": levels("key-and-door", "Key and Door"),
  delve: levels("delve", "Delve"),
  runner: levels("runner", "Runner"),
  endless: levels("endless", "Endless Runner"),
  slingshot: levels("slingshot", "Slingshot"),
  async vae(visit) {
    await visit.open("?mode=slingshot&seed=120&generator=vae&targets=");
    await visit.plays("Slingshot");
  },
  async editor(visit) {
    await visit.open();
    await visit.press("e");
    for (const key of ["g", "r", "a", "l"]) {
      await visit.press(key);
      await visit.frames(WATCHED_FRAMES / 2);
    }
  },
};

/** Milliseconds of the main thread's own processor time, which a software GPU beside it does not lengthen. */
function longest(trace) {
  const events = JSON.parse(trace).traceEvents;
  const marks = events.filter((event) => event.name === "TimeStamp" && /^generation/.test(event.args.data.message));
  const [{ pid, tid, ts: started }] = marks;
  const tasks = events.filter((event) => event.name === "RunTask" && event.pid === pid && event.tid === tid);
  // The task of the first frame also starts the engine, behind the loading screen.
  const frames = tasks
    .filter((task) => task.ts > started)
    .map((task) => {
      const inside = marks.filter((mark) => mark.ts >= task.ts && mark.ts <= task.ts + task.dur);
      const sign = (mark) => (mark.args.data.message.endsWith("ends") ? 1 : -1);
      return { whole: task.tdur / 1e3, generation: inside.reduce((sum, mark) => sum + sign(mark) * mark.tts, 0) / 1e3 };
    })
    .filter((frame) => frame.generation > 0);
  return {
    frames: frames.length,
    "longest generation, ms": Math.round(Math.max(...frames.map((frame) => frame.generation))),
    "longest frame, ms": Math.round(Math.max(...frames.map((frame) => frame.whole))),
    [`frames over ${LIMIT_MS} ms`]: frames.filter((frame) => frame.whole > LIMIT_MS).length,
  };
}

const [onlyBackend, onlyScene = ""] = process.argv.slice(2);
for (const backend of onlyBackend ? [onlyBackend] : ["webgl2", "webgpu"]) {
  const rows = {};
  for (const [name, scene] of Object.entries(SCENES).filter(([name]) => name.includes(onlyScene))) {
    // A new browser each time, so that nothing is compiled yet.
    const site = await launch(backend);
    await site.visit(
      async (visit) => {
        const categories = ["devtools.timeline", "disabled-by-default-devtools.timeline"];
        await site.browser.startTracing(visit.page, { categories });
        await scene(visit);
        const first = await visit.page.evaluate(() => performance.getEntriesByName("first frame")[0].startTime);
        rows[name] = { "first frame, s": Math.round(first / 100) / 10, ...longest(await site.browser.stopTracing()) };
      },
      { viewport: { width: 640, height: 400 } },
    );
    await site.close();
  }
  console.log(backend);
  console.table(rows);
}
