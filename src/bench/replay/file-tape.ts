import { basename } from "node:path";
import { phrase, setting } from "../../core/phrase.ts";
import { RigError } from "../../core/rig-error.ts";
import { parseValue } from "../../core/yaml-text.ts";
import { ROLES, type CapturedChannel } from "../../kinds/capture.ts";
import { fileCapture, type FileOptions } from "../../results/sources/file-capture.ts";
import { rigSchema, type Rig } from "../../rig/rig-schema.ts";
import { BARE_RIG } from "../../runs/kinds.ts";
import type { JournalRecord } from "../../storage/session-types.ts";
import type { Tape } from "./tape.ts";

const CHUNK_S = 0.02;

/** A rate describes even samples. So it does batched time stamps, which say nothing about single samples. */
function timingOf(timeS: Float64Array): { rateHz: number; isUneven: boolean } {
  const stepS = (timeS[timeS.length - 1] - timeS[0]) / (timeS.length - 1);
  const rises = timeS.every((atS, i) => i === 0 || atS > timeS[i - 1]);
  const even = timeS.every((atS, i) => Math.abs(atS - timeS[0] - i * stepS) < 0.25 * stepS);
  return { rateHz: Number((1 / stepS).toPrecision(12)), isUneven: rises && !even };
}

function* plainLines(columns: Float64Array[], timeS: Float64Array): Iterable<JournalRecord> {
  let text = "";
  let dueS = timeS[0] + CHUNK_S;
  for (let row = 0; row < timeS.length; row++) {
    text += `${columns.map((values) => values[row]).join(",")}\n`;
    if (timeS[row] < dueS && row < timeS.length - 1) continue;
    yield { kind: "bytes", bytes: Buffer.from(text), hostMs: 1000 * (timeS[row] - timeS[0]) };
    text = "";
    dueS = timeS[row] + CHUNK_S;
  }
}

const asLabel = (text: string) =>
  text
    .replace(/[\p{Cc}\p{Cs}\\]/gu, " ")
    .trim()
    .slice(0, 100);

/** A file holds calibrated values, so of the rig's calibration only the uncertainty is kept. */
function channelOf({ name, unit = "", relativeU }: CapturedChannel, role: string) {
  const calibration = { type: "linear", unitsPerCount: 1, relativeU };
  return { name: asLabel(name) || role, role, unit: asLabel(unit) || undefined, calibration };
}

/** Another instrument's file as a device that prints plain lines: its signal, and its force if it has one. */
export async function fileTape(path: string, options: FileOptions): Promise<Tape> {
  const { capture, simulated, assumptions, warnings } = await fileCapture(path, options);
  const found = ROLES.flatMap((role) => (capture[role] ? [{ role, channel: capture[role] }] : []));
  const isWhole = (_: number, row: number) =>
    found.every(({ channel }) => !Number.isNaN(channel.values[row]));
  const timeS = capture.timeS.filter(isWhole);
  if (!(timeS[timeS.length - 1] > timeS[0])) {
    throw new RigError(
      "too-short",
      phrase`${{ path }} has too few timed samples to replay. Check the columns, or give ${setting("rateHz")}.`,
    );
  }
  const { doubts = [], incidents = [], bandHz } = capture;
  const { rateHz, isUneven } = timingOf(timeS);
  const needsClock = isUneven || incidents.length > 0;
  // Where the file's time started again the clock does too, as a device's would at a reboot.
  const clockS = () =>
    timeS.map((atS) => atS - (incidents.findLast(({ afterS }) => afterS < atS)?.afterS ?? 0));
  const settings: Partial<Rig> = options.rig ?? { name: asLabel(basename(path)), kind: BARE_RIG };
  const clock = needsClock ? { source: found.length + 1, unit: "s" } : undefined;
  const channels = found.map(({ channel, role }) => channelOf(channel, role));
  const trigger = { ...settings.trigger, channel: undefined };
  const columns = [
    ...found.map(({ channel }) => channel.values.filter(isWhole)),
    ...(needsClock ? [clockS()] : []),
  ];
  return {
    rig: parseValue({ ...settings, port: {}, rateHz, clock, channels, trigger }, rigSchema, path),
    *records() {
      yield { kind: "file", doubts, bandHz, hostMs: 0 };
      yield* plainLines(columns, timeS);
    },
    replay: { of: basename(path) },
    simulated,
    remarks: [...assumptions, ...warnings.map(({ message }) => message)],
  };
}
