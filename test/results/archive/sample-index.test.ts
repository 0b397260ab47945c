import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { buildIndex } from "../../../src/results/archive/build-index.ts";
import { thinStretch, readStretch } from "../../../src/results/archive/read-index.ts";
import { analyseWindow, spectrogramImage } from "../../../src/results/archive/window-analysis.ts";
import { rigSchema } from "../../../src/rig/rig-schema.ts";
import { storedSession } from "../../storage/sessions.ts";
import { expectWithin } from "../../support/close-to.ts";
import { scratchDir } from "../../support/system.ts";

const RATE_HZ = 1000;
const rig = rigSchema.parse({ name: "Beam", kind: "generic", rateHz: RATE_HZ });

/** The index of a session of plain lines, made from stretches with a disconnection after each. */
async function indexOf(...stretches) {
  const records = stretches.flatMap((lines) => [
    { kind: "bytes", hostMs: 0, bytes: Buffer.from(`\n${lines.join("\n")}\n`) },
    { kind: "disconnected", hostMs: 0, reason: "unplugged" },
  ]);
  const session = await storedSession(scratchDir(), { rig, records });
  const dir = scratchDir();
  await buildIndex(session.dir, { rig, revision: 1 }, dir);
  return { dir, outline: JSON.parse(readFileSync(join(dir, "outline.json"), "utf8")) };
}

test("a spike of one sample shows at every zoom, and the closest shows every sample", async () => {
  const spikeAt = 123_457;
  const index = await indexOf(
    Array.from({ length: 300_000 }, (_, i) => `${i === spikeAt ? -99 : i % 7},${i}`),
  );
  expect(index.outline).toMatchObject({ samples: 300_000, channels: [{ name: "ch1" }, { name: "ch2" }] });
  const spikeS = spikeAt / RATE_HZ;
  for (const halfS of [500, 100, 30, 1]) {
    const { timeS, values } = await thinStretch(index, { fromS: spikeS - halfS, toS: spikeS + halfS });
    expect(timeS.length).toBeLessThanOrEqual(8002);
    expect(timeS).toEqual(timeS.toSorted((a, b) => a - b));
    // Within a pixel of a plot 1000 wide.
    expect(Math.abs(timeS[values[0].indexOf(-99)] - spikeS)).toBeLessThan((2 * halfS) / 1000);
  }
  const { channels } = await readStretch(index, { fromS: 249.9995, toS: 250.0025 });
  expect([...channels[1].values]).toEqual([250_000, 250_001, 250_002]);
  await expect(readStretch(index, { fromS: 400, toS: 500 })).rejects.toMatchObject({ code: "window-empty" });
});

test("the line breaks where the link did", async () => {
  const index = await indexOf(Array(100).fill("1"), Array(100).fill("2"));
  const [values] = (await thinStretch(index, { fromS: 0, toS: 1e9 })).values;
  expect(values.filter((value, i) => value !== values[i - 1])).toEqual([1, null, 2]);
});

test("a window is analysed on its own, and its spectrogram peaks at its frequency", async () => {
  const ringing = (frequencyHz, decrement) =>
    Array.from({ length: 3 * RATE_HZ }, (_, i) => {
      const cycles = (frequencyHz * i) / RATE_HZ;
      return Math.round(10_000 * Math.exp(-decrement * cycles) * Math.sin(2 * Math.PI * cycles));
    });
  const index = await indexOf([...ringing(20, 0.1), ...ringing(45, 0.04)]);
  const window = { fromS: 3, toS: 6 };
  const [{ decay }] = await analyseWindow(rig, index, window);
  // Rounding to whole counts is the only noise.
  expectWithin(decay.frequencyHz.value, 45, 0.1);
  expectWithin(decay.logDecrement.value, 0.04, 1);

  const { levelsDb, topHz } = await spectrogramImage(index, window);
  const [first] = levelsDb;
  const peakHz = (topHz * (first.indexOf(0) + first.lastIndexOf(0) + 1)) / 2 / first.length;
  // Frames of an eighth of the window resolve 2.7 Hz.
  expect(Math.abs(peakHz - 45)).toBeLessThan(2.7);
  expect(Math.max(...levelsDb.at(-1))).toBeLessThan(-30);
});
