import type { Command } from "commander";
import { setTimeout as sleep } from "node:timers/promises";
import type { LinkState } from "../acquisition/link-state.ts";
import type { Alarm } from "../bench/bench-types.ts";
import { openLab, type OpenLab } from "../bench/lab.ts";
import type { RigBench } from "../bench/rig-bench.ts";
import { counted } from "../core/number-text.ts";
import { RigError } from "../core/rig-error.ts";
import { deviceLabel } from "../rig/devices.ts";
import { openSession } from "../storage/session-reader.ts";
import { discardSession } from "../storage/session-writer.ts";
import { alarmText, closeLab, doctorFlags, healthLine, logBench, resultLine } from "./bench-log.ts";
import { openDashboard } from "./dashboard-options.ts";
import { aborted, interruption } from "./interruption.ts";
import { jsonOption, portNumber, positiveInteger, positiveNumber } from "./options.ts";
import { printJson } from "./output.ts";

export interface RecordFlags {
  out?: string;
  dataDir?: string;
  seconds?: number;
  samples?: number;
  runs?: number;
  httpPort?: number;
  json?: boolean;
}

/** The rig stays safe after these, and the recording goes on. Any other alarm means that nothing is being recorded. */
const SURVIVABLE = new Set(["overload", "device-safe", "safe-unconfirmed"]);
/** With --seconds, a device that is silent or slow gets this much longer by the host's clock. */
const GRACE_S = 3;
const LOOK_EVERY_MS = 20;

/** The flags of every command that records one session. */
export function addRecordOptions(command: Command): Command {
  return command
    .option("--seconds <s>", "ends after this long, by the device's clock", positiveNumber)
    .option("--samples <n>", "ends after this many samples", positiveInteger)
    .option("--runs <n>", "ends after this many runs", positiveInteger)
    .option("--http-port <n>", "also serves the dashboard on this port", portNumber)
    .addOption(jsonOption());
}

function isFatal(alarm?: Alarm): alarm is Alarm {
  return alarm !== undefined && !SURVIVABLE.has(alarm.code);
}

async function untilOver(
  bench: RigBench,
  flags: RecordFlags,
  signal: AbortSignal,
  speed: number,
): Promise<void> {
  let fromMs = performance.now();
  bench.once("samples", () => (fromMs = performance.now()));
  const longestMs = speed === 1 ? 1000 * ((flags.seconds ?? Infinity) + GRACE_S) : Infinity;
  let over = false;
  bench.on("status", ({ alarm, link }) => {
    over ||= isFatal(alarm) || link.kind === "closed";
  });
  while (!over && !bench.reachedLimit && !signal.aborted && performance.now() - fromMs < longestMs) {
    await sleep(LOOK_EVERY_MS);
  }
}

/** A false start leaves no session, so that the corrected command can have the same --out. */
async function refuseFailure(bench: RigBench, link: LinkState, signal: AbortSignal): Promise<void> {
  const { alarm, health, hints, devices } = bench.status();
  const { samples, skippedBytes } = health;
  if (isFatal(alarm)) {
    if (samples === 0) await discardSession(bench.sessionDir);
    throw new RigError(alarm.code, alarmText(alarm));
  }
  const mute = devices?.find((device) => device.health.samples === 0);
  if (mute && samples > 0 && !signal.aborted) {
    const kept = `What the others sent is kept in ${bench.sessionDir}.`;
    throw new RigError(
      "no-samples",
      `${deviceLabel(mute)} gave no sample. ${kept} Check it with rigscope doctor --rig.`,
    );
  }
  if (samples > 0 || signal.aborted) return;
  if (skippedBytes === 0) await discardSession(bench.sessionDir);
  if (link.kind === "lost") throw new RigError("no-samples", link.reason);
  const cause =
    skippedBytes === 0
      ? "Nothing arrived"
      : `${counted(skippedBytes, "byte")} arrived and are kept in ${bench.sessionDir}, but held no sample`;
  throw new RigError(
    "no-samples",
    `${cause}. ${hints.find(({ code }) => code === "unreadable")?.message ?? `Check the baud rate and the device with rigscope doctor ${doctorFlags(bench.rig)}.`}`,
  );
}

async function printSummary(bench: RigBench, { json }: RecordFlags): Promise<void> {
  const { health, simulated, session, devices } = bench.status();
  if (json) {
    const results = await (await openSession(bench.sessionDir)).results();
    return printJson({
      session: bench.sessionDir,
      simulated,
      health,
      results,
      devices: devices?.map(({ name, health }) => ({ name, health })),
    });
  }
  const what = simulated ? "simulated data" : "data";
  console.log(
    `Recorded ${what} in ${bench.sessionDir}: ${counted(session.runs, "run")}, ${healthLine(health)}.`,
  );
  for (const device of devices ?? []) console.log(`${deviceLabel(device)}: ${healthLine(device.health)}.`);
}

/** Records one bench, printing each result, until a limit, the end of its feed or Ctrl-C. */
export async function recordBench(
  flags: RecordFlags,
  addBench: (lab: OpenLab, session: { out?: string; limit: RecordFlags }) => Promise<RigBench>,
  speed = 1,
): Promise<void> {
  const signal = interruption();
  const lab = openLab({ dataDir: flags.out ?? flags.dataDir ?? ".", env: process.env });
  let dashboard;
  try {
    dashboard = flags.httpPort === undefined ? undefined : await openDashboard(lab, flags);
    if (dashboard) console.error(`The dashboard is at ${dashboard.url}`);
    const bench = await addBench(lab, { out: flags.out, limit: flags });
    const stopLog = logBench(bench, { tellsOf: (alarm) => !isFatal(alarm) });
    if (!flags.json) bench.on("result", (result) => console.log(resultLine(result)));
    await untilOver(bench, flags, signal, speed);
    stopLog();
    const { link } = bench.status();
    await bench.close();
    await refuseFailure(bench, link, signal);
    await printSummary(bench, flags);
    if (dashboard && !signal.aborted) {
      console.error("The dashboard stays open. Press Ctrl-C to end.");
      await aborted(signal);
    }
  } finally {
    await Promise.all([closeLab(lab), dashboard?.close()]);
  }
}
