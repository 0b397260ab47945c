import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { encodeDeviceLine } from "../../firmware-protocol/codec.ts";
import { BearingPlant } from "../../simulators/bearing/bearing-plant.ts";
import { chainPluck } from "../../simulators/chain/chain-pluck.ts";
import { samplePlant } from "../../simulators/parts/plant.ts";
import { Random } from "../../simulators/parts/random.ts";
import { openTape, paced } from "../../src/bench/replay/tape.ts";
import { readSessionRecording } from "../../src/pipeline/session-samples.ts";
import { outlineOf, traceOf, windowResults } from "../../src/results/archive/look-back.ts";
import { analyseSession } from "../../src/results/sources/analyse-session.ts";
import { replayResults } from "../../src/results/sources/reanalyse.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { figuresOf, warningsOf } from "../../src/runs/figures.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { summariseSession } from "../../src/storage/session-summary.ts";
import { collect } from "../storage/sessions.ts";
import { resultOf, simulatedLab } from "../support/bench.ts";
import { scratchDir } from "../support/system.ts";
import { played } from "./paths.ts";

const RATE_HZ = 500;
const REST_S = 40;
const channel = (name, role, unit, unitsPerCount) => ({
  name,
  role,
  unit,
  calibration: { type: "linear", unitsPerCount },
});
const CHAIN = {
  name: "Chain",
  kind: "chain",
  channels: [channel("y", "displacement", "mm", 0.001), channel("tension", "force", "N", 0.1)],
  specimen: { catalogue: "PR-12.7-1820-1" },
};
const BEARING = {
  name: "Bearing",
  kind: "bearing",
  channels: [channel("y", "displacement", "µm", 0.01), channel("load", "force", "N", 0.1)],
  specimen: { catalogue: "6209" },
};

/** Counts of two runs, each with a long rest on both sides. */
function twice(sample, countsPerMetre) {
  return [1, 2].flatMap((seed) => {
    const { displacementM, forceN } = sample({ seed, restS: REST_S / 2, rateHz: RATE_HZ });
    return Array.from(displacementM, (metres, i) => [
      Math.round(countsPerMetre * metres),
      Math.round(10 * forceN[i]),
    ]);
  });
}
const PLUCKS = twice((options) => chainPluck({ tensionN: 500, ...options }), 1e6);
const CYCLES = twice(
  (options) => samplePlant(new BearingPlant(), [{ kind: "ramp", forceN: 14_700, seconds: 2 }], options),
  1e8,
);

/** The counters wrap in the first long rest. */
const clockAt = (index) => (2 ** 32 - 8e6 + (1e6 * index) / RATE_HZ) % 2 ** 32;
const sequenceAt = (index) => (2 ** 32 - 9 * RATE_HZ + index) % 2 ** 32;
const protocolLine = (counts, index) =>
  encodeDeviceLine({
    kind: "samples",
    sequence: sequenceAt(index),
    clockUs: clockAt(index),
    lastClockUs: clockAt(index),
    channelCount: 2,
    counts: Int32Array.from(counts),
  });
const DEVICES = {
  "the protocol": { timing: {}, line: protocolLine },
  "plain lines at a rate": { timing: { rateHz: RATE_HZ }, line: (counts) => `${counts}\r\n` },
  "plain lines with a clock": {
    timing: { clock: { source: 1, unit: "us" } },
    line: (counts, index) => `${clockAt(index)},${counts}\n`,
  },
};

/** The lines in pieces that end anywhere. `hostS` gives the host's time of a line. */
function tapeOf(settings, lines, hostS = (index) => index / RATE_HZ) {
  const random = new Random(7);
  const records = [];
  let carried = "";
  for (let start = 0; start < lines.length; start += 50) {
    const text = carried + lines.slice(start, start + 50).join("");
    const cut = start + 50 < lines.length ? text.length - random.below(10) : text.length;
    records.push({ kind: "bytes", hostMs: 1000 * hostS(start + 50), bytes: Buffer.from(text.slice(0, cut)) });
    carried = text.slice(cut);
  }
  return { rig: rigSchema.parse({ keep: "runs", ...settings }), records: () => records };
}

const codesOf = (result) => warningsOf(result).map(({ code }) => code);
const asStored = (results) => JSON.parse(JSON.stringify(results));

/** Records a tape, and checks that a new analysis gives exactly what is stored. */
async function recorded(tape) {
  const { dir, alarm } = await played(tape);
  const session = await openSession(dir);
  const results = await session.results();
  expect(alarm).toBeUndefined();
  expect(asStored(await replayResults(session))).toEqual(results);
  return { dir, session, results };
}

async function expectAsIfWhole(kept, tape) {
  const whole = { ...kept.session, records: tape.records };
  const all = await replayResults(whole, tape.rig);
  const sentBytes = tape.records().reduce((sum, { bytes }) => sum + bytes.length, 0);
  expect(statSync(join(kept.dir, "journal.bin")).size).toBeLessThan(0.4 * sentBytes);
  expect(kept.results.map(codesOf)).toEqual(all.map(codesOf));
  kept.results.forEach((result, run) => {
    const [figures, expected] = [result, all[run]].map((each) => figuresOf(each, {}, "stored"));
    expect(result.startS).toBeCloseTo(all[run].startS, 1);
    // The trigger may start or end a few samples apart, which moves a figure by part of its u.
    figures.forEach(({ label, measured }, i) =>
      expect(Math.abs(measured.value - expected[i].measured.value), label).toBeLessThanOrEqual(
        expected[i].measured.u,
      ),
    );
  });

  const [some, every] = [
    await readSessionRecording(kept.session),
    await readSessionRecording(whole, { rig: tape.rig }),
  ];
  const valueAt = new Map(Array.from(every.timeS, (atS, i) => [atS, every.channels[0].values[i]]));
  expect(
    some.timeS.filter((atS, i) => valueAt.get(atS) !== some.channels[0].values[i]),
    "samples at other times",
  ).toHaveLength(0);
  expect(some.timeS.at(-1)).toBe(every.timeS.at(-1));
}

describe("a rig that keeps only its runs", () => {
  test.for(Object.keys(DEVICES))(
    "has the same runs and times as one that keeps everything, from %s",
    async (name) => {
      const tape = tapeOf({ ...CHAIN, ...DEVICES[name].timing }, PLUCKS.map(DEVICES[name].line));
      const kept = await recorded(tape);
      expect(kept.results.map(({ repeatBecause }) => repeatBecause)).toEqual([undefined, undefined]);
      await expectAsIfWhole(kept, tape);
      expect((await summariseSession(kept.session)).health).toMatchObject({
        samples: PLUCKS.length,
        gaps: 0,
      });
    },
  );

  test("has the same load cycles, in a replay too", async () => {
    const tape = tapeOf(BEARING, CYCLES.map(protocolLine));
    const kept = await recorded(tape);
    expect(kept.results.map(({ test }) => test)).toEqual(["stiffness", "stiffness"]);
    expect((await played(await openTape(kept.dir))).results).toEqual(kept.results);
    await expectAsIfWhole(kept, tape);
  });

  test("gives the same runs, with no gap, in a window over all of them and on a rig with no specimen", async () => {
    const generic = { name: "Beam", kind: "generic", rateHz: RATE_HZ };
    const { dir, results } = await played(
      tapeOf(
        generic,
        PLUCKS.map(([counts]) => `${counts}\n`),
      ),
    );
    expect(results).toHaveLength(2);
    const window = await windowResults({ dataDir: scratchDir(), dir }, { fromS: 0, toS: 1e6 });
    for (const again of [window, (await analyseSession(dir)).results]) {
      expect(again.map(codesOf)).toEqual(results.map(codesOf));
      again.forEach(({ decay }, run) => {
        const { value, u } = results[run].decay.naturalFrequencyHz;
        expect(Math.abs(decay.naturalFrequencyHz.value - value)).toBeLessThanOrEqual(u);
      });
    }
  });

  test("is replayed without waiting through what was not kept", async () => {
    const rows = { kind: "bytes", hostMs: 0, bytes: Buffer.from("1,2\n".repeat(20)) };
    const aDay = { kind: "omitted", hostMs: 0, samples: 86_400 * RATE_HZ, seconds: 86_400 };
    const tape = { rig: rigSchema.parse({ ...CHAIN, rateHz: RATE_HZ }), records: () => [rows, aDay, rows] };
    expect(await collect(paced(tape, 1, new AbortController().signal))).toHaveLength(3);
  });

  test("keeps a real loss at rest, and draws the rests as breaks that are no gaps", async () => {
    const lines = PLUCKS.map(protocolLine).fill("", 10 * RATE_HZ, 10 * RATE_HZ + 7);
    const { dir } = await played(tapeOf(CHAIN, lines));
    const at = { dataDir: scratchDir(), dir };
    const { gapsS, omissionsS, durationS } = await outlineOf(at);
    expect(gapsS).toEqual([expect.closeTo(10, 1)]);
    expect(omissionsS.length).toBeGreaterThan(2);
    const { values } = await traceOf(at, { fromS: 0, toS: durationS });
    expect(values[0].filter((value) => value === null)).toHaveLength(omissionsS.length + 1);
  });

  test.for([
    ["a pause at rest is no wrong rate", (index) => index / RATE_HZ + (index > 10 * RATE_HZ ? 30 : 0), false],
    ["a wrong rate is still found", (index) => (1.1 * index) / RATE_HZ, true],
  ])("%s", async ([, hostS, isWrong]) => {
    const lines = PLUCKS.map(DEVICES["plain lines at a rate"].line);
    const { results } = await recorded(tapeOf({ ...CHAIN, rateHz: RATE_HZ }, lines, hostS));
    expect(results.map((result) => codesOf(result).includes("wrong-rate"))).toEqual([isWrong, isWrong]);
  });

  test("keeps the set-points, tares and commands of a live bench", async () => {
    const { lab, bench, device } = await simulatedLab("chain", { rig: { keep: "runs" } });
    const rest = (untilS) => expect.poll(() => device.timeS, { interval: 10 }).toBeGreaterThan(untilS);
    await bench.setForce(800);
    await rest(device.timeS + 20);
    await bench.tare();
    await rest(device.timeS + 10);
    const live = await resultOf(bench, () => bench.pluck(15));
    await lab.close();
    expect(live).toMatchObject({ run: 1, setPointN: 800, repeatBecause: undefined });
    const session = await openSession(bench.sessionDir);
    expect(asStored(await replayResults(session))).toEqual(asStored([live]));
    expect((await outlineOf({ dataDir: scratchDir(), dir: session.dir })).omissionsS.length).toBeGreaterThan(
      0,
    );
  });
});
