// The native command line, which the browser's levels are held against.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";

const PROJECT = fileURLToPath(new URL("../..", import.meta.url));

/** Runs the program that `LEVELFORGE` names, or else the project's own through cargo. */
export function levelforge(args, input = "") {
  const [program, ...first] = process.env.LEVELFORGE
    ? [process.env.LEVELFORGE]
    : ["cargo", "run", "-q", "--locked", "--"];
  return execFileSync(program, [...first, ...args], { cwd: PROJECT, input, maxBuffer: 1 << 26 });
}

const kindOf = (ron) => ron.match(/^ {4}kind: "(\w+)"/m)[1];

export function picture(ron) {
  return PNG.sync.read(levelforge(["convert", kindOf(ron), "-", "--format", "png"], ron));
}

/** The file that the native build makes from the seed and settings which a level's file records. */
export function remake(ron) {
  const origin = ron.match(/^ {4}origin: (.*)$/m)[1];
  const [, seed, generator] = origin.match(/seed: (\d+), generator: "([^"]+)"/);
  const size = origin.match(/size: Some\(\(\D*(\d+)\D+(\d+)\)\), targets/);
  const targets = [...origin.matchAll(/measure: "(\w+)", value: ([^,]+), tolerance: ([^)]+)\)/g)];
  const options = origin.match(/options: \((.*)\), model: /)[1].split(/, (?=\w+: )/);
  const args = [
    ["generate", kindOf(ron), "--seed", seed, "--generator", generator, "--format", "ron"],
    size ? ["--size", `${size[1]}x${size[2]}`] : [],
    targets.flatMap(([, measure, value, tolerance]) => ["--target", `${measure}=${value}+-${tolerance}`]),
    options.filter(Boolean).flatMap((option) => ["--option", option.replace(": ", "=")]),
  ];
  return levelforge(args.flat()).toString();
}
