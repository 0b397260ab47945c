// The journal beside plain file streams, and looking back through an hour of two channels at 2 kHz.
import { createReadStream, createWriteStream, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { formatNumber } from "../src/core/number-text.ts";
import { outlineOf, traceOf } from "../src/results/archive/look-back.ts";
import type { SessionAt } from "../src/results/archive/stored-session.ts";
import { rigSchema } from "../src/rig/rig-schema.ts";
import { openSession } from "../src/storage/session-reader.ts";
import { createSession } from "../src/storage/session-writer.ts";
import { printRows } from "./support.ts";

const RATE_HZ = 2000;
const DURATION_S = 3600;
/** A quarter of a second of plain lines: about 4 KB, the most that a serial driver hands over at once. */
const BURST = Buffer.from(
  Array.from({ length: RATE_HZ / 4 }, (_, i) => `${Math.round(9000 * Math.sin(i / 8))},${10_000 + i}\n`).join(
    "",
  ),
);
const BURSTS = 4 * DURATION_S;
const FLUSH_FROM_BYTES = 4e6;

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  await work();
  return (performance.now() - startMs) / 1000;
}

async function record(dir: string): Promise<void> {
  const rig = rigSchema.parse({ name: "Benchmark", kind: "generic", rateHz: RATE_HZ });
  const writer = await createSession(dir, { rig, simulated: true, onError: console.error });
  for (let i = 0; i < BURSTS; i++) {
    writer.append({ kind: "bytes", hostMs: 250 * i, bytes: BURST });
    if (writer.waitingBytes > FLUSH_FROM_BYTES) await writer.flush();
  }
  await writer.close();
}

async function count(items: AsyncIterable<unknown>): Promise<number> {
  const iterator = items[Symbol.asyncIterator]();
  let total = 0;
  while (!(await iterator.next()).done) total++;
  return total;
}

/** The slowest of a zoom from the whole hour down to a few milliseconds, as the server answers it. */
async function slowestZoomS(at: SessionAt): Promise<number> {
  let slowestS = 0;
  for (let halfS = DURATION_S / 2; halfS > 0.002; halfS /= 2) {
    const stretch = { fromS: DURATION_S / 2 - halfS, toS: DURATION_S / 2 + halfS };
    slowestS = Math.max(slowestS, await seconds(async () => JSON.stringify(await traceOf(at, stretch))));
  }
  return slowestS;
}

const dataDir = mkdtempSync(join(tmpdir(), "rigscope-"));
try {
  const [dir, plain] = [join(dataDir, "session"), join(dataDir, "plain")];
  const megabytesPerS = (takenS: number) => (BURST.length * BURSTS) / 1e6 / takenS;
  const rate = (takenS: number) => `${formatNumber(megabytesPerS(takenS), 3)} MB/s`;
  const writeS = await seconds(() => record(dir));
  const plainWriteS = await seconds(() =>
    pipeline(Array(BURSTS).fill(BURST), createWriteStream(plain, { flush: true })),
  );
  const readS = await seconds(async () => count((await openSession(dir)).records()));
  const plainReadS = await seconds(() => count(createReadStream(plain)));
  const openS = await seconds(() => outlineOf({ dataDir, dir }));
  const zoomS = await slowestZoomS({ dataDir, dir });

  const journalRow = (name: string, ownS: number, peerS: number) => ({
    case: name,
    rigscope: rate(ownS),
    peers: `plain file stream ${rate(peerS)}`,
    target: "0.1 of the stream",
    met: peerS / ownS >= 0.1,
  });
  printRows([
    journalRow("journal, write and sync", writeS, plainWriteS),
    journalRow("journal, read and check", readS, plainReadS),
    {
      case: "open an hour, first time",
      rigscope: `${formatNumber(openS, 2)} s`,
      target: "10 s",
      met: openS < 10,
    },
    {
      case: "zoom, slowest step",
      rigscope: `${formatNumber(1000 * zoomS, 2)} ms`,
      target: "100 ms",
      met: zoomS < 0.1,
    },
  ]);
} finally {
  rmSync(dataDir, { recursive: true });
}
