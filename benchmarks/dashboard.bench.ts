// The dashboard in real Chromium, on a simulated chain rig at 2 kHz in real time. Server and browser share a clock.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { chromium, type Page } from "playwright-core";
import { io } from "socket.io-client";
import { quantile } from "../src/analysis/numerics/statistics.ts";
import type { Bench } from "../src/bench/bench-types.ts";
import { openLab } from "../src/bench/lab.ts";
import { simulatedBench, type SimulatedKind } from "../src/cli/simulated-bench.ts";
import { startDashboard } from "../src/dashboard/server.ts";
import { inScratchFolder, MEASURED_CLI, printRows, type Row } from "./support.ts";

/** Enough for a 95th percentile that is not simply the slowest. */
const PLUCKS = 100;
const FRAME_RATE_S = 10;
/** The server's buffer is full after a minute, and the page's after half of one. */
const FULL_AFTER_S = 65;
const MEMORY_S = 60;
const FLAT_MB = 5;

/** Runs in the page before its own code, and notes when samples arrive, traces are drawn and results are shown. */
const PROBE = `
  const probe = (window.probe = { samples: [], draws: 0, results: {} });
  const now = () => performance.timeOrigin + performance.now();
  window.WebSocket = class extends WebSocket {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", ({ data }) => {
        if (data instanceof ArrayBuffer && probe.samples) probe.samples.push([new Float64Array(data)[0], now()]);
      });
    }
  };
  const { clearRect } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.clearRect = function (...args) {
    if (this.canvas === document.querySelector(".bench-traces canvas")) probe.draws++;
    clearRect.apply(this, args);
  };
  new MutationObserver(() => {
    const run = document.querySelector(".bench-result h2")?.textContent.match(/\\d+/)?.[0];
    if (run) probe.results[run] ??= now();
  }).observe(document, { subtree: true, characterData: true, childList: true });
`;

const nowMs = () => performance.timeOrigin + performance.now();
const p95 = (values: number[]) => Math.round(quantile(values, 0.95));

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc") as () => void;

/** Buffers are freed some time after the collection that finds them dead. */
async function serverMb(): Promise<number> {
  collectGarbage();
  await sleep(500);
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}

async function pageMb(page: Page): Promise<number> {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send("HeapProfiler.collectGarbage");
  const { usedSize, backingStorageSize } = await devTools.send("Runtime.getHeapUsage");
  return (usedSize + backingStorageSize) / 1e6;
}

/** Times each sample from its arrival at the bench, and each result from the sample that ended its decay. */
async function latencyRows(bench: Bench, page: Page): Promise<Row[]> {
  const arrivals: { lastS: number; atMs: number }[] = [];
  const note = ({ timeS }: { timeS: Float64Array }) =>
    arrivals.push({ lastS: timeS[timeS.length - 1], atMs: nowMs() });
  bench.on("samples", note);
  await sleep(200);
  await page.evaluate("probe.samples = []");
  for (let run = 1; run <= PLUCKS; run++) {
    await bench.pluck(18);
    while (bench.results().length < run) await sleep(100);
    await sleep(500);
  }
  const probe = await page.evaluate<{ samples: [number, number][]; results: Record<number, number> }>(
    "probe",
  );
  await page.evaluate("probe.samples = undefined");
  bench.off("samples", note);

  const arrivalMs = (timeS: number) => arrivals.find(({ lastS }) => lastS >= timeS)?.atMs ?? NaN;
  const sampleMs = p95(probe.samples.map(([oldestS, atMs]) => atMs - arrivalMs(oldestS)));
  const delaysMs = bench
    .results()
    .map(({ run, decay, endS }) => probe.results[run] - arrivalMs(decay?.endS ?? endS));
  const resultMs = p95(delaysMs);
  return [
    {
      case: "oldest sample of a frame to the page, p95",
      rigscope: `${sampleMs} ms`,
      target: "100 ms",
      met: sampleMs <= 100,
    },
    {
      case: "end of a decay to its result on the page, p95",
      rigscope: `${resultMs} ms`,
      target: "250 ms",
      met: resultMs <= 250,
    },
    {
      case: "the same for the first run, on cold code",
      rigscope: `${delaysMs[0].toFixed(0)} ms`,
      target: "none",
    },
  ];
}

async function frameRateRow(page: Page, name: string): Promise<Row> {
  await page.evaluate("probe.draws = 0");
  await sleep(FRAME_RATE_S * 1000);
  const rate = (await page.evaluate<number>("probe.draws")) / FRAME_RATE_S;
  return {
    case: `${name}, without a GPU`,
    rigscope: `${rate.toFixed(1)} frames/s`,
    target: "30 frames/s",
    met: rate >= 30,
  };
}

async function memoryRows(bench: Bench, page: Page, url: string): Promise<Row[]> {
  const sockets = Array.from({ length: 21 }, (_, index) => {
    const socket = io(url, { transports: ["websocket"], forceNew: true });
    const isStalled = index === 0;
    return socket
      .on("frame", (_, acknowledge: () => void) => isStalled || acknowledge())
      .emit("watch", bench.id);
  });
  await sleep(Math.max(5, FULL_AFTER_S - (bench.recent(1).timeS.at(-1) ?? 0)) * 1000);
  const before = [await serverMb(), await pageMb(page)];
  await sleep(MEMORY_S * 1000);
  const after = [await serverMb(), await pageMb(page)];
  for (const socket of sockets) socket.close();
  return ["server heap, 21 browsers and a stalled one", "page heap"].map((name, index) => ({
    case: `${name}, over ${MEMORY_S} s`,
    rigscope: `${before[index].toFixed(1)} to ${after[index].toFixed(1)} MB`,
    target: `within ${FLAT_MB} MB`,
    met: after[index] - before[index] <= FLAT_MB,
  }));
}

/** From starting the built `rigscope demo` to a result on the page, with no click. */
async function firstResultRow(page: Page, dataDir: string): Promise<Row> {
  const startMs = nowMs();
  const demo = spawn(process.execPath, [...MEASURED_CLI, "demo", "--http-port", "0", "--data-dir", dataDir], {
    env: { PATH: process.env.PATH },
  });
  const ended = once(demo, "close");
  try {
    for await (const line of createInterface(demo.stdout)) {
      const url = /http:\S+/.exec(line)?.[0];
      if (url === undefined) continue;
      await page.goto(url);
      await page.getByText("Result of run").waitFor();
      const seconds = ((await page.evaluate<number>("Object.values(probe.results)[0]")) - startMs) / 1000;
      return {
        case: "start of the demo to its first result",
        rigscope: `${seconds.toFixed(1)} s`,
        target: "5 s",
        met: seconds <= 5,
      };
    }
    throw new Error("The demo did not start. Run `npm run build` first.");
  } finally {
    await page.goto("about:blank");
    demo.kill();
    await ended;
  }
}

async function liveRows(page: Page, dataDir: string): Promise<Row[]> {
  const lab = openLab({ dataDir });
  const dashboard = await startDashboard(lab, { port: 0 });
  const show = async (kind: SimulatedKind) => {
    const bench = await lab.addBench(simulatedBench(kind));
    await page.goto(`${dashboard.url}/bench/${bench.id}`);
    await page.getByText("Armed", { exact: true }).waitFor();
    return bench;
  };
  try {
    const chain = await show("chain");
    const rows = [
      ...(await latencyRows(chain, page)),
      await frameRateRow(page, "live traces of a chain"),
      ...(await memoryRows(chain, page, dashboard.url)),
    ];
    await (await show("bearing")).ramp(14_700, FRAME_RATE_S);
    rows.push(await frameRateRow(page, "live traces and loop of a bearing"));
    const missing = chain.status().health.missingSamples;
    return [
      ...rows,
      { case: "samples missing meanwhile", rigscope: String(missing), target: "0", met: missing === 0 },
    ];
  } finally {
    await Promise.all([dashboard.close(), lab.close()]);
  }
}

const executablePath = process.env.CHROMIUM ?? "/usr/bin/chromium";
if (existsSync(executablePath)) {
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  await page.addInitScript(PROBE);
  await inScratchFolder(async (dataDir) => {
    printRows([await firstResultRow(page, dataDir), ...(await liveRows(page, dataDir))]);
  }).finally(() => browser.close());
} else {
  console.log("Not run: install Chromium, or set CHROMIUM to its path.");
}
