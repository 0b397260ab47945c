import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { refitted } from "../../src/bench/refitting.ts";
import { simulatorRig } from "../../src/cli/simulated-bench.ts";
import { readRigFile, saveRefit, saveRig } from "../../src/rig/rig-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { resultOf, simulatedLab, statusOf } from "../support/bench.ts";
import { expectWithin } from "../support/close-to.ts";
import { ROOT, scratchDir } from "../support/system.ts";

function exampleFile(kind) {
  const path = join(scratchDir(), "rig.yaml");
  copyFileSync(join(ROOT, `examples/rigs/${kind}.yaml`), path);
  return path;
}

const commentsIn = (path) => readFileSync(path, "utf8").match(/#.*/g);

test("a chain that is changed in mid-swing leaves nothing in the next one's session", async () => {
  const rigFile = exampleFile("chain");
  const comments = commentsIn(rigFile);
  const { bench, device } = await simulatedLab("chain", { setup: { rigFile }, device: { speed: 4 } });
  const before = bench.sessionDir;
  await bench.pluck(15);
  // Changed any sooner, the new chain would be the one that the finger lets go.
  await expect.poll(() => device.plant.turningPoints.length, { interval: 5 }).toBeGreaterThan(1);
  await bench.refit({ specimen: { catalogue: "10B-1", joints: 41 }, limits: { forceN: 2000 } });

  await statusOf(bench, ({ trigger }) => trigger).toBe("disarmed");
  expect(bench.results()).toEqual([]);
  expect((await openSession(before)).manifest.rig.specimen.name).toBe("PR-12.7-1820-1");
  expect(bench.rig.specimen).toMatchObject({ name: "10B-1", joints: 41, spanRelativeU: 0.001 });
  expect(bench.rig.specimen).not.toHaveProperty("dynamicLoadFit");
  expect([readRigFile(rigFile), bench.firstRig]).toEqual([bench.rig, bench.rig]);
  expect(commentsIn(rigFile)).toEqual(comments);
  await expect(bench.setForce(2500)).rejects.toThrow(/limit of 2000 N/);

  await expect.poll(() => device.plant.forceN).toBe(0);
  await bench.setForce(1000);
  await expect.poll(() => device.plant.atRest).toBe(true);
  bench.arm(true);
  await statusOf(bench, ({ health }) => health.samples).toBeGreaterThan(2000);
  const { run, decay } = await resultOf(bench, () => bench.pluck(5));
  expect(run).toBe(1);
  // A taut string of 40 pitches of 15.875 mm. The swing adds a little tension; the old chain is 27 % higher.
  expectWithin(decay.frequencyHz.value, Math.sqrt(1000 / 0.96) / (2 * 0.635), 3);
});

test.for([
  { specimen: { catalogue: "6205" } },
  { specimen: { film: null }, limits: {} },
  { specimen: { film: { thicknessMm: 0.5, modulusMPa: 900, poisson: 0.3 } } },
])("a rig file, short or in full, reads back as the refitted rig: %j", (change) => {
  const rig = refitted(simulatorRig("bearing"), change);
  for (const path of [exampleFile("bearing"), saveRig(scratchDir(), simulatorRig("bearing"))]) {
    const comments = commentsIn(path);
    saveRefit(path, rig, change.specimen.catalogue);
    expect([readRigFile(path), commentsIn(path)]).toEqual([rig, comments]);
  }
});

test("a change that does not fit the rig is refused", () => {
  const [chain, bearing] = [simulatorRig("chain"), simulatorRig("bearing")];
  const film = { thicknessMm: 100, modulusMPa: 200, poisson: 0.4 };
  expect(() => refitted(chain, { specimen: { catalogue: "6209" } })).toThrow(/no chain "6209"/);
  expect(() => refitted(chain, { specimen: { film } })).toThrow(/film/);
  expect(() => refitted(bearing, { specimen: { film } })).toThrow(/thicker than the bearing/);
  expect(() => refitted(chain, { limits: { forceN: 400 } }, 500)).toThrow(/Set a lower force first/);
});
