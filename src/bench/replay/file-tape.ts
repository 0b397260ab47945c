import { basename } from "node:path";
import { phrase, setting } from "../../core/phrase.ts";
import type { Channel } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { parseValue } from "../../core/yaml-text.ts";
import { ROLES } from "../../kinds/capture.ts";
import { formulasOver, named } from "../../pipeline/channels/source.ts";
import { fileCapture, type FileCapture, type FileOptions } from "../../results/sources/file-capture.ts";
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

interface Played {
  role: string;
  channel: Channel;
  /** It is worked out again from the others, and not sent. */
  formula?: string;
}

/** A file holds calibrated values, so of the rig's calibration only the uncertainty is kept. */
function channelOf({ channel: { name, unit = "" }, role, formula }: Played, rig?: Rig) {
  const settings = named(rig?.channels ?? [], name);
  const { skewUs, delayMs, delayUMs, filters } = settings ?? {};
  const calibration = { type: "linear", unitsPerCount: 1, relativeU: settings?.calibration?.relativeU };
  return {
    name: settings?.name ?? (asLabel(name) || role),
    role,
    unit: asLabel(unit) || undefined,
    ...(formula ? { formula } : { calibration }),
    skewUs,
    delayMs,
    delayUMs,
    filters,
  };
}

/** The channels that have a role, and after them those that their formulas read, all as the file has them. */
function playedChannels({ capture, columns }: FileCapture["asRead"], rig?: Rig) {
  const formulas = formulasOver(columns, rig?.channels ?? []);
  const played: Played[] = ROLES.flatMap((role) => (capture[role] ? { role, channel: capture[role] } : []));
  for (const entry of played) {
    const { name = "", formula } = named(rig?.channels ?? [], entry.channel.name) ?? {};
    if (formulas.has(name)) entry.formula = formula;
    for (const input of formulas.get(name)?.inputs ?? []) {
      const channel = named(columns, input);
      const unit = channel?.unit ?? named(rig?.channels ?? [], input)?.unit;
      if (channel && !played.some((other) => other.channel.name === channel.name))
        played.push({ role: "other", channel: { ...channel, unit } });
    }
  }
  return played;
}

/** Another instrument's file as a device that prints plain lines: its signal, and its force if it has one. */
export async function fileTape(path: string, options: FileOptions): Promise<Tape> {
  const { capture, asRead, simulated, assumptions, warnings } = await fileCapture(path, options);
  const played = playedChannels(asRead, options.rig);
  const found = played.filter(({ formula }) => formula === undefined);
  const { fromS = -Infinity, toS = Infinity } = options;
  const rowsS = asRead.capture.timeS;
  // A slow channel's empty cells are played as such. Any other hole loses its row.
  const isSparse =
    played.length > found.length || ROLES.some((role) => capture[role]?.timing?.between === "empty");
  const isWhole = (_: number, row: number) =>
    rowsS[row] >= fromS &&
    rowsS[row] < toS &&
    (isSparse || found.every(({ channel }) => !Number.isNaN(channel.values[row])));
  const timeS = rowsS.filter(isWhole);
  if (!(timeS[timeS.length - 1] > timeS[0])) {
    throw new RigError(
      "too-short",
      phrase`${{ path }} has too few timed samples to replay. Check the columns, or give ${setting("rateHz")}.`,
    );
  }
  const { doubts = [], incidents = [], bandHz } = asRead.capture;
  const { rateHz, isUneven } = timingOf(timeS);
  const needsClock = isUneven || incidents.length > 0;
  // Where the file's time started again the clock does too, as a device's would at a reboot.
  const clockS = () =>
    timeS.map((atS) => atS - (incidents.findLast(({ afterS }) => afterS < atS)?.afterS ?? 0));
  const settings: Partial<Rig> = options.rig ?? { name: asLabel(basename(path)), kind: BARE_RIG };
  const clock = needsClock ? { source: found.length + 1, unit: "s" } : undefined;
  const channels = played.map((entry) => channelOf(entry, options.rig));
  const trigger = { ...settings.trigger, channel: undefined };
  const columns = [
    ...found.map(({ channel }) => channel.values.filter(isWhole)),
    ...(needsClock ? [clockS()] : []),
  ];
  return {
    rig: parseValue(
      { ...settings, port: {}, devices: undefined, rateHz, clock, channels, trigger },
      rigSchema,
      path,
    ),
    *records() {
      yield { kind: "file", doubts, bandHz, hostMs: 0 };
      yield* plainLines(columns, timeS);
    },
    replay: { of: basename(path) },
    simulated,
    remarks: [...assumptions, ...warnings.map(({ message }) => message)],
  };
}
