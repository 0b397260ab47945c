import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Random } from "../../simulators/parts/random.ts";
import { analyseFile } from "../../src/results/sources/analyse-file.ts";
import { fileCapture } from "../../src/results/sources/file-capture.ts";
import { scratchDir } from "../support/system.ts";

const [RATE_HZ, SECONDS, STIFFNESS] = [400, 10, 100];
const sine = (hertz) => (timeS) => Math.sin(2 * Math.PI * hertz * timeS);

/** A file of rows of force and displacement, each with a little noise. */
function fileOf(rowAt) {
  const random = new Random(1);
  const rows = Array.from({ length: RATE_HZ * SECONDS }, (_, row) => {
    const [force, travel] = rowAt(row / RATE_HZ);
    return [row / RATE_HZ, force + 0.02 * random.normal(), travel + 2e-4 * random.normal()].join();
  });
  const path = join(scratchDir(), "test.csv");
  writeFileSync(path, ["time (s),force (N),displacement (mm)", ...rows].join("\n"));
  return path;
}

/** A mode of 17 Hz and ζ = 0.02 under a force. The gauge reads that force, unless it is said what else. */
function oscillator(forceAt, gaugeAt = forceAt) {
  const [radiansPerS, substeps] = [2 * Math.PI * 17, 50];
  const stepS = 1 / RATE_HZ / substeps;
  let [position, speed] = [0, 0];
  return fileOf((timeS) => {
    const row = [gaugeAt(timeS, position), position];
    for (let step = 0; step < substeps; step++) {
      const pull = forceAt(timeS + step * stepS) / STIFFNESS - position;
      speed += stepS * radiansPerS * (radiansPerS * pull - 0.04 * speed);
      position += stepS * speed;
    }
    return row;
  });
}

const sweep = (timeS) => 5 * sine(10 + 0.75 * timeS)(timeS);
const blows = (timeS) => 80 * Math.exp(-((((timeS % 5) - 0.5) / 0.005) ** 2));
const draw = (timeS) => (timeS > 1 && timeS < 2 ? 50 * (timeS - 1) : 0);
const friction = (hertz) => (timeS) => {
  const travel = Math.min(1, timeS / 2, (SECONDS - timeS) / 2) * sine(hertz)(timeS);
  return [10 * Math.tanh(8 * Math.cos(2 * Math.PI * hertz * timeS)) + 2 * travel, travel];
};

test.for([
  ["a sweep", () => oscillator(sweep), "response"],
  ["a hammer", () => oscillator(blows), "response"],
  ["a steady drive that sets in", () => oscillator((timeS) => 5 * sine(16)(timeS)), "response"],
  ["a drive that stops", () => oscillator((timeS) => (timeS < 7 ? 2 * sine(17)(timeS) : 0)), "decay"],
  ["a draw and release", () => oscillator(draw), "decay"],
  ["a gauge in the spring", () => oscillator(blows, (_, position) => STIFFNESS * position), "decay"],
  ["a span's tension", () => oscillator(blows, (_, position) => 500 + 100 * position ** 2), "decay"],
  ["an idle gauge", () => oscillator(blows, () => 0), "decay"],
  ["a friction damper's few cycles", () => fileOf(friction(1)), "stiffness"],
  ["its many cycles", () => fileOf(friction(8)), "stiffness"],
])("a file with the force of %s is taken unasked for the test that fits", async ([, file, expected]) => {
  expect((await fileCapture(file())).test).toBe(expected);
});

test("a sweep that is asked for as a decay is refused with the test that fits", async () => {
  await expect(analyseFile(oscillator(sweep), { test: "decay" })).rejects.toThrow(/sweep.*response/);
});
