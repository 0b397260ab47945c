import { phrase, setting } from "../../core/phrase.ts";
import type { Channel } from "../../core/recording.ts";
import { RigError } from "../../core/rig-error.ts";
import { metresPer, newtonsPer } from "../../core/units.ts";
import { parseValue } from "../../core/yaml-text.ts";
import { ROLES } from "../../kinds/capture.ts";
import { formulasOver, named } from "../../pipeline/channels/source.ts";
import { rigSchema, type Rig } from "../../rig/rig-schema.ts";
import { BARE_RIG, kindOf } from "../../runs/kinds.ts";
import type { JournalRecord } from "../../storage/session-types.ts";
import type { FileCapture, FileOptions } from "./file-capture.ts";

const CHUNK_S = 0.02;
/** A rig file states no higher rate. */
const MAX_RATE_HZ = 1e6;

/** Files that come with no rig file share this one, and with it a calibration. */
export const RIG_OF_FILES = "Imported file";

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
  /** The number of its column. */
  column: number;
  /** It is worked out again from the others, and not sent. */
  formula?: string;
}

/** A rig's displacement is a length and its force a force, where a file may have volts or no unit. */
function roleIn(role: string, unit?: string): string {
  if (role === "displacement" && !metresPer(unit)) return "vibration";
  return role === "force" && !newtonsPer(unit) ? "other" : role;
}

/** A file holds calibrated values, so of the rig's calibration only the uncertainty is kept. */
function channelOf({ channel: { name, unit = "" }, role, formula }: Played, rig?: Rig) {
  const settings = named(rig?.channels ?? [], name);
  const { skewUs, delayMs, delayUMs, filters } = settings ?? {};
  const calibration = { type: "linear", unitsPerCount: 1, relativeU: settings?.calibration?.relativeU };
  return {
    name: settings?.name ?? (asLabel(name) || role),
    role: roleIn(role, unit),
    unit: asLabel(unit) || undefined,
    ...(formula ? { formula } : { calibration }),
    skewUs,
    delayMs,
    delayUMs,
    filters,
  };
}

/** The signal, the force, further signals and what their formulas read, in that order and all as the file has them. */
function playedChannels({ asRead: { capture, columns }, columns: used }: FileCapture, rig?: Rig) {
  const formulas = formulasOver(columns, rig?.channels ?? []);
  const played: Played[] = (["displacement", "vibration", "force"] as const).flatMap((role) => {
    const { number } = (role === "force" && used.force) || used.signal;
    return capture[role] ? { role, channel: capture[role], column: number } : [];
  });
  for (const channel of capture.moreSignals ?? [])
    played.push({ role: "other", channel, column: named(columns, channel.name)?.number ?? 0 });
  for (const entry of played) {
    const { name = "", formula } = named(rig?.channels ?? [], entry.channel.name) ?? {};
    if (formulas.has(name)) entry.formula = formula;
    for (const input of formulas.get(name)?.inputs ?? []) {
      const channel = named(columns, input);
      const unit = channel?.unit ?? named(rig?.channels ?? [], input)?.unit;
      if (channel && !played.some((other) => other.channel.name === channel.name))
        played.push({ role: "other", channel: { ...channel, unit }, column: channel.number });
    }
  }
  return played;
}

/**
 * Another instrument's file as a device that prints plain lines, with the rig that reads them and the column behind each
 * of its channels. `name` is that rig's, where there is no rig file.
 */
export function fileJournal(captured: FileCapture, options: FileOptions, name = RIG_OF_FILES) {
  const { capture, asRead } = captured;
  const played = playedChannels(captured, options.rig);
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
      phrase`It has too few timed samples. Check the columns, or give ${setting("rateHz")}.`,
    );
  }
  const { doubts = [], incidents = [], bandHz } = asRead.capture;
  const { rateHz, isUneven } = timingOf(timeS);
  const needsClock = isUneven || incidents.length > 0 || rateHz > MAX_RATE_HZ;
  // Where the file's time started again the clock does too, as a device's would at a reboot.
  const clockS = () =>
    timeS.map((atS) => atS - (incidents.findLast(({ afterS }) => afterS < atS)?.afterS ?? 0));
  const settings: Partial<Rig> = options.rig ?? { name: asLabel(name) };
  const clock = needsClock ? { source: found.length + 1, unit: "s" } : undefined;
  const channels = played.map((entry) => channelOf(entry, options.rig));
  for (const [index, channel] of channels.entries())
    if (named(channels, channel.name) !== channel) channel.name += ` (${played[index].column})`;
  // A file may lack a channel that the specimen's own rig must have.
  const { id, roles } = kindOf(settings.specimen);
  const kind = roles.every((oneOf) => oneOf.some((role) => channels.some((channel) => channel.role === role)))
    ? id
    : BARE_RIG;
  const trigger = { ...settings.trigger, channel: undefined };
  const columns = [
    ...found.map(({ channel }) => channel.values.filter(isWhole)),
    ...(needsClock ? [clockS()] : []),
  ];
  const device = {
    port: {},
    poll: undefined,
    start: undefined,
    binary: undefined,
    devices: undefined,
    clock,
  };
  const rate = rateHz > MAX_RATE_HZ ? undefined : rateHz;
  function* records(): Iterable<JournalRecord> {
    yield { kind: "file", doubts, bandHz, hostMs: 0 };
    yield* plainLines(columns, timeS);
  }
  return {
    rig: parseValue({ ...settings, ...device, kind, rateHz: rate, channels, trigger }, rigSchema, name),
    columns: played.map(({ column }) => column),
    records,
  };
}
