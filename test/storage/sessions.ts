import { join } from "node:path";
import { readRigFile } from "../../src/rig/rig-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { createSession, newSessionDir } from "../../src/storage/session-writer.ts";
import { ROOT } from "../support/system.ts";

export const chainRig = readRigFile(join(ROOT, "examples/rigs/chain.yaml"));

export const HEALTH = {
  samples: 2000,
  missingSamples: 3,
  gaps: 1,
  skippedLines: 2,
  skippedBytes: 40,
  badCrcLines: 1,
  reconnects: 0,
};

/** A made-up pluck from 10·run to 10·run + 4 s, with three half cycles and two points of curve. */
export function pluckResult(run, changes = {}) {
  const point = (relativeAmplitude) => ({
    relativeAmplitude,
    absorption: { value: run + relativeAmplitude, u: 0.01 },
    published: 0.5,
    energyBalance: 0.25,
  });
  return {
    run,
    test: "decay",
    startS: 10 * run,
    endS: 10 * run + 4,
    simulated: false,
    setPointN: 500,
    chain: {
      source: "displacement",
      staticTensionN: { value: 501, u: 1.5 },
      points: [0.03, 0.02, 0.01].map(point),
      curve: [0.025, 0.015].map(point),
    },
    trace: { x: [0, 1], y: [1, -1], unit: "mm" },
    warnings: [],
    ...changes,
  };
}

export function startSession(dir, changes = {}) {
  const onError = (error) => {
    throw error;
  };
  return createSession(dir, { rig: chainRig, simulated: false, onError, ...changes });
}

/** A finished session in a data folder. */
export async function storedSession(dataDir, { results = [], records = [], ...changes } = {}) {
  const writer = await startSession(newSessionDir(dataDir, "rig"), changes);
  for (const record of records) writer.append(record);
  for (const result of results) writer.addResult(result);
  writer.addHealth(1000, HEALTH);
  await writer.close();
  return openSession(writer.dir);
}

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
