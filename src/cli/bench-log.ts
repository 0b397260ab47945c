import type { LinkHealth, LinkState } from "../acquisition/link-state.ts";
import { isInstrument } from "../acquisition/link/instrument.ts";
import type { Alarm, Bench, BenchStatus, Lab } from "../bench/bench-types.ts";
import { counted, formatMeasured } from "../core/number-text.ts";
import { worded } from "../core/phrase.ts";
import { backlogText } from "../core/shortfall.ts";
import type { Warning } from "../core/warning.ts";
import { RIG_UNITS } from "../kinds/run.ts";
import { deviceLabel } from "../rig/devices.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { figuresOf } from "../runs/figures.ts";
import type { RunResult } from "../runs/kinds.ts";
import { AS_FLAGS } from "./wording.ts";

const HINTS_EVERY_MS = 1000;
/** A board may spend two seconds in its boot loader. */
const FIRST_SAMPLE_WITHIN_MS = 5000;

export function resultLine(result: RunResult): string {
  const heading = `Run ${result.run}${result.simulated ? " (simulated)" : ""} at ${result.startS.toFixed(1)} s`;
  if (result.repeatBecause) return `${heading}: repeat. ${result.repeatBecause}`;
  const figures = figuresOf(result, RIG_UNITS, "line").map(
    ({ label, measured, unit }) => `${label} ${formatMeasured(measured, unit)}`,
  );
  return `${heading}: ${figures.join(", ")}`;
}

export function healthLine({ samples, missingSamples, gaps, skippedLines }: LinkHealth): string {
  const lost = missingSamples > 0 ? `, ${missingSamples} known to be missing` : "";
  const skipped = skippedLines > 0 ? `, ${counted(skippedLines, "line")} skipped` : "";
  return `${counted(samples, "sample")}, ${gaps === 0 ? "no gap" : counted(gaps, "gap")}${lost}${skipped}`;
}

/** Without its rig file, the doctor would ask an instrument who it is. */
export const doctorFlags = (rig: Rig, port = "") =>
  rig.devices?.length || isInstrument(rig) ? "--rig" : `--port ${port}`.trim();

function linkLine(link: LinkState, waitedMs: number, rig: Rig, device?: string): string | undefined {
  const named = (text: string) => (device ? `${device}: ${text}` : text);
  if (link.kind === "waiting" && waitedMs > FIRST_SAMPLE_WITHIN_MS) {
    return named(
      `No sample has come from ${link.port} yet. Check the baud rate and the device with rigscope doctor ${doctorFlags(rig, link.port)}.`,
    );
  }
  if (link.kind === "streaming") return named(`Receiving from ${link.port}.`);
  if (link.kind === "stalled") return named(`${link.port} has fallen silent.`);
  return link.kind === "lost" ? named(`${link.reason} rigscope keeps trying.`) : undefined;
}

export const alarmText = ({ phrase: said, message }: Alarm) => worded(said ?? message, AS_FLAGS);

interface LogOptions {
  /** Each line begins with the rig's name. */
  isNamed?: boolean;
  /** False for an alarm that the command reports itself. */
  tellsOf?: (alarm: Warning) => boolean;
}

/** Tells of the link, alarms and signal hints on standard error, each when it changes. It gives a way to stop. */
export function logBench(bench: Bench, { isNamed, tellsOf = () => true }: LogOptions = {}): () => void {
  const prefix = () => (isNamed ? `${bench.rig.name}: ` : "");
  const hinted = new Set<string>();
  const last: Record<string, string | undefined> = {};
  const say = (topic: string, text: string | undefined) => {
    if (text && text !== last[topic]) console.error(prefix() + text);
    last[topic] = text;
  };
  const waitingFromMs: (number | undefined)[] = [];
  const tellHints = ({ hints }: BenchStatus) => {
    for (const { code, message } of hints) {
      // A hint with a measured figure in it is still the same hint.
      const key = code + message.replace(/[\d.]+/g, "");
      if (!hinted.has(key)) console.error(`${prefix()}Warning: ${message}`);
      hinted.add(key);
    }
  };
  const report = (status: BenchStatus) => {
    const { alarm, devices } = status;
    const nowMs = performance.now();
    const hasCause = status.hints.some(({ code }) => code === "unreadable");
    for (const [place, { link, name }] of (devices ?? [{ link: status.link, name: undefined }]).entries()) {
      waitingFromMs[place] = link.kind === "waiting" ? (waitingFromMs[place] ?? nowMs) : undefined;
      const waitedMs = hasCause ? 0 : nowMs - (waitingFromMs[place] ?? nowMs);
      const line = linkLine(link, waitedMs, bench.rig, devices && deviceLabel({ name }));
      if (line) say(`link ${place}`, line);
    }
    if (!alarm || tellsOf(alarm)) say("alarm", alarm && alarmText(alarm));
    tellHints(status);
  };
  const timer = setInterval(() => report(bench.status()), HINTS_EVERY_MS).unref();
  bench.on("status", report);
  return () => {
    clearInterval(timer);
    bench.off("status", report);
    tellHints(bench.status());
  };
}

/** Closes a lab, and says so if a rig may be left under load, or the database behind. */
export async function closeLab(lab: Lab): Promise<void> {
  await lab.close();
  for (const bench of lab.benches()) {
    if (bench.leftUnsafe) console.error(bench.leftUnsafe);
  }
  const database = lab.database();
  if (database.kind === "off" || database.backlog === 0) return;
  const waiting = `${backlogText(database)} did not reach InfluxDB.`;
  const next = `All is on the disk: send it with rigscope sync --data-dir ${lab.dataDir}`;
  console.error([waiting, database.reason, next].filter(Boolean).join(" "));
}
