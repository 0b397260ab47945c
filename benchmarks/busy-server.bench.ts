// Stop and the serial port while browsers ask for heavy things. The rig, the server and the browsers are separate processes.
import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { copyFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { io } from "socket.io-client";
import { quantile } from "../src/analysis/numerics/statistics.ts";
import { openLab } from "../src/bench/lab.ts";
import { simulatedBench } from "../src/cli/simulated-bench.ts";
import { packageFile } from "../src/core/package-files.ts";
import type { LabSummary, Refusal } from "../src/dashboard/shared/messages.ts";
import type { RunResult } from "../src/runs/kinds.ts";
import { openSession } from "../src/storage/session-reader.ts";
import { createSession } from "../src/storage/session-writer.ts";
import { hasSocat, withPty, type Pty } from "./pty.ts";
import { inScratchFolder, MEASURED_CLI, printRows, type Row } from "./support.ts";

const RUNS = 2000;
/** Enough for a 99th percentile that is not simply the slowest. */
const STOPS = 500;
const STOP_EVERY_MS = 40;
const STOP_WITHIN_MS = 50;

/** Each is asked again as soon as it is answered, all at the same time. */
const HEAVY = [
  "/sessions",
  "/sessions/detail?session=long",
  "/sessions/detail?session=long&offset=1000&limit=100",
  `/sessions/results?session=long&${Array.from({ length: 100 }, (_, i) => `run=${20 * i + 1}`).join("&")}`,
  "/sessions/trace?session=long&fromS=0&toS=100",
  "/annotations?session=long",
  "/compare/choices",
  ...["results", "samples", "session", "report"].map(
    (kind) => `/sessions/download?session=long&kind=${kind}`,
  ),
];

/** A simulated pluck's journal, with its result stored again and again. */
async function storeLongSession(folder: string, dataDir: string): Promise<void> {
  const lab = openLab({ dataDir: join(folder, "source") });
  const bench = await lab.addBench(simulatedBench("chain", { speed: 20 }));
  while ((bench.recent(0).timeS.at(-1) ?? 0) < 60) await sleep(50);
  const [[result]] = await Promise.all([once(bench, "result") as Promise<[RunResult]>, bench.pluck(18)]);
  await lab.close();
  const writer = await createSession(join(dataDir, "long"), {
    rig: bench.rig,
    simulated: true,
    onError: console.error,
  });
  for await (const record of (await openSession(bench.sessionDir)).records()) writer.append(record);
  for (let run = 1; run <= RUNS; run++)
    await writer.addResult({ ...result, run, startS: 10 * run, endS: 10 * run + 5 });
  await writer.close();
}

const rigscope = (...args: string[]) =>
  spawn(process.execPath, [...MEASURED_CLI, ...args], { env: { PATH: process.env.PATH } });

function addressOf(server: ChildProcessWithoutNullStreams): Promise<string> {
  return new Promise((resolve, reject) => {
    let printed = "";
    const look = (text: Buffer) => {
      const url = /http:\/\/127\.0\.0\.1:\d+/.exec((printed += String(text)))?.[0];
      if (url) resolve(url);
    };
    server.stdout.on("data", look);
    server.stderr.on("data", look);
    server.once("close", () => reject(new Error(printed)));
  });
}

/** The bytes are thrown away, so that this process is free to time Stop. */
function drain(url: string): Promise<void> {
  return new Promise((resolve, reject) => {
    get(url, (response) => {
      if (response.statusCode !== 200) reject(new Error(`${url} answered ${response.statusCode}`));
      response.on("end", resolve).on("error", reject).resume();
    }).on("error", reject);
  });
}

async function statusAt(url: string) {
  return ((await (await fetch(`${url}/api/lab`)).json()) as LabSummary).benches.at(0)?.status;
}

/** Stop is timed from the browser's socket until the rig has confirmed it. */
async function measure(url: string, name: string, paths: string[]): Promise<Row[]> {
  const socket = io(url, { transports: ["websocket"] });
  socket.on("frame", (_frame, acknowledge: () => void) => acknowledge()).emit("watch", "chain-rig");
  await new Promise<void>((resolve) => socket.once("connect", resolve));
  const before = await statusAt(url);
  let [isOver, answers] = [false, 0];
  const asking = paths.map(async (path) => {
    for (; !isOver; answers++) await drain(`${url}/api${path}`);
  });
  const delaysMs: number[] = [];
  while (delaysMs.length < STOPS) {
    const startMs = performance.now();
    const refusal = (await socket.emitWithAck("stop")) as Refusal | null;
    if (refusal) throw new Error(refusal.message);
    delaysMs.push(performance.now() - startMs);
    await sleep(STOP_EVERY_MS);
  }
  isOver = true;
  await Promise.all(asking);
  socket.close();
  const lost = ((await statusAt(url))?.health.missingSamples ?? NaN) - (before?.health.missingSamples ?? NaN);
  const [median, p99, worst] = [0.5, 0.99, 1].map((share) => Math.round(quantile(delaysMs, share)));
  return [
    {
      case: `${name}: Stop, p99`,
      rigscope: `${p99} ms (median ${median}, worst ${worst})`,
      target: `${STOP_WITHIN_MS} ms`,
      met: p99 < STOP_WITHIN_MS,
    },
    {
      case: `${name}: samples lost`,
      rigscope: `${lost}, over ${answers} answers`,
      target: "0",
      met: lost === 0,
    },
  ];
}

async function measureOn({ host, device }: Pty, dataDir: string): Promise<Row[]> {
  const rigFile = join(dataDir, "chain.yaml");
  copyFileSync(packageFile("examples", "rigs", "chain.yaml"), rigFile);
  const rig = rigscope("simulate", "chain", "--manual", "--port", device);
  const server = rigscope(
    "serve",
    "--rig",
    rigFile,
    "--port",
    host,
    "--data-dir",
    dataDir,
    "--http-port",
    "0",
  );
  const ended = Promise.all([rig, server].map((child) => once(child, "close")));
  try {
    const url = await addressOf(server);
    while ((await statusAt(url))?.link.kind !== "streaming") await sleep(100);
    await sleep(2000);
    return [
      ...(await measure(url, "no requests", [])),
      ...(await measure(url, `${HEAVY.length} heavy requests`, HEAVY)),
    ];
  } finally {
    server.kill();
    rig.kill();
    await ended;
  }
}

if (!hasSocat()) console.log("This benchmark needs socat.");
else {
  await inScratchFolder(async (folder) => {
    const dataDir = join(folder, "data");
    await storeLongSession(folder, dataDir);
    printRows(await withPty(folder, (pty) => measureOn(pty, dataDir)));
  });
}
