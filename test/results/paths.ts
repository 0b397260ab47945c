import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { openLab } from "../../src/bench/lab.ts";
import { TapeFeed } from "../../src/bench/replay/tape-feed.ts";
import { openTape } from "../../src/bench/replay/tape.ts";
import { windowResults } from "../../src/results/archive/look-back.ts";
import { analyseFile } from "../../src/results/sources/analyse-file.ts";
import { analyseSession } from "../../src/results/sources/analyse-session.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { scratchDir } from "../support/system.ts";

/** Plays a tape into a bench until it ends, and gives the session's folder and stored results. */
export async function played(tape) {
  const lab = openLab({ dataDir: scratchDir() });
  const bench = await lab.addBench({ ...tape, feed: (sink) => new TapeFeed(tape, Infinity, sink) });
  await expect.poll(() => bench.status().link.kind, { interval: 10 }).toBe("closed");
  const { alarm } = bench.status();
  await lab.close();
  return { dir: bench.sessionDir, alarm, results: await (await openSession(bench.sessionDir)).results() };
}

/** A device that prints `lines`, one every `stepMs` by the host's clock. An object among them is an event. */
export function deviceTape(rig, lines, stepMs) {
  const records = lines.map((line, index) => ({
    hostMs: index * stepMs,
    ...(typeof line === "string" ? { kind: "bytes", bytes: Buffer.from(`${line}\n`) } : line),
  }));
  return { rig, records: () => records };
}

/** The results of one recording: live, replayed, analysed again, and as a window from the page and the command line. */
export async function sessionPaths(tape) {
  const { dir, results: live } = await played(tape);
  return {
    live,
    replay: (await played(await openTape(dir))).results,
    session: (await analyseSession(dir)).results,
    window: await windowResults({ dataDir: scratchDir(), dir }, { fromS: 0, toS: 1e6 }),
    "window by flag": (await analyseSession(dir, { fromS: 0 })).results,
  };
}

/** The results of the same lines saved as a file, and of that file replayed. */
export async function filePaths(rig, heading, lines) {
  const path = join(scratchDir(), "saved.csv");
  writeFileSync(path, [heading, ...lines].join("\n"));
  return {
    file: (await analyseFile(path, { rig })).results,
    "replayed file": (await played(await openTape(path, { rig }))).results,
  };
}
