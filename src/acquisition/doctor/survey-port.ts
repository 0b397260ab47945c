import type { Identity } from "../../../firmware-protocol/messages.ts";
import type { Device } from "../../rig/device-schema.ts";
import { clockUnitOf } from "../decoding/clock-column.ts";
import { isByPosition, type ChannelList } from "../decoding/decoded.ts";
import type { Diagnosis } from "../decoding/diagnosis.ts";
import { openPort } from "../serial/open-port.ts";
import { findBaudRate, whyNoSamples } from "./find-baud-rate.ts";
import { PortListener, type Hearing } from "./port-listener.ts";
import { tally } from "./stream-checks.ts";

/** Long enough to measure the rate of plain lines. */
const PLAIN_LISTEN_MS = 2500;
const PROTOCOL_LISTEN_MS = 500;

export interface SurveyedChannel {
  name: string;
  /** Of its raw readings; absent if none came. */
  range?: [least: number, greatest: number];
  /** As the device prints it. */
  unit?: string;
  /** What a rig file must call it, where it has no fixed position. */
  source?: string;
}

/** What a short listening shows about the device on a port. */
export interface PortSurvey {
  baudRate: number;
  /** The first and the latest lines. */
  lines: string[];
  /** Why there are no channels, and what to do. */
  problem?: string;
  remedy?: Diagnosis["remedy"];
  identity?: Identity;
  channels: SurveyedChannel[];
  /** For plain lines: their rate by the host's clock, and a column that looks like the device's. */
  measuredRateHz?: number;
  measuredRateRelativeU?: number;
  clock?: Device["clock"];
  /** The lines have their own dates or times, and need no rate. */
  isSelfTimed?: boolean;
}

export type Surveyed = Pick<Device, "poll" | "start" | "binary" | "numbers"> & {
  port: Device["port"] & { path: string };
};

function rangeOf(readings: number[]): SurveyedChannel["range"] {
  const numbers = readings.filter((reading) => !Number.isNaN(reading));
  if (numbers.length === 0) return undefined;
  return [
    numbers.reduce((one, other) => Math.min(one, other)),
    numbers.reduce((one, other) => Math.max(one, other)),
  ];
}

async function hearSamples(listener: PortListener, identity: Identity | undefined): Promise<Hearing> {
  const hearing = listener.listen();
  if (identity) await listener.sender.ask({ kind: "start" });
  await listener.wait(identity ? PROTOCOL_LISTEN_MS : PLAIN_LISTEN_MS);
  if (identity) await listener.sender.ask({ kind: "stop" });
  return hearing;
}

async function survey(listener: PortListener, openedAt: number, signal?: AbortSignal): Promise<PortSurvey> {
  const contact = await findBaudRate(listener, openedAt, signal);
  const { speaks, baudRate, hearing: first } = contact;
  const unread = (hearing: Hearing, problem: string, remedy = contact.diagnosis?.remedy) => ({
    baudRate,
    lines: hearing.shown,
    channels: [],
    problem,
    remedy,
  });
  if (speaks !== "plain" && speaks !== "protocol")
    return unread(first, contact.diagnosis?.cause ?? whyNoSamples(contact, listener));
  const identity = listener.identityIn(first);
  const hearing = await hearSamples(listener, identity);
  const diagnosis = listener.diagnosis();
  if (diagnosis?.remedy) return unread(hearing, diagnosis.cause ?? diagnosis.message, diagnosis.remedy);

  const list: Partial<ChannelList> = hearing.all("channels").at(-1) ?? first.all("channels").at(-1) ?? {};
  const { names = [], labels = names, units, isSelfTimed } = list;
  // Labels in every line may come in another order. Those of a header row may not come again.
  const areInLines =
    new Set(labels).size === labels.length && labels.every((label) => hearing.shown.at(-1)?.includes(label));
  const goesByPosition = identity !== undefined || (isByPosition(names) && !(list.labels && areInLines));
  const sources = labels.map((label, index) => (goesByPosition ? index + 1 : label));
  const readings = labels.map((_, index) => (hearing.has("samples") ? hearing : first).readingsOf(index));
  const channels = labels.map((name, index) => ({
    name,
    range: rangeOf(readings[index]),
    unit: units?.[index],
    source: typeof sources[index] === "string" ? name : undefined,
  }));
  const lines = [...first.shown.slice(0, 4), "…", ...hearing.shown.slice(-6)];
  const found = { baudRate, lines, identity, channels, isSelfTimed };
  const counter = tally(hearing);
  const { measuredRateHz } = counter.health();
  if (identity || measuredRateHz === undefined) return found;
  const clocks = readings.flatMap((column, index) => {
    const unit = readings.length > 1 ? clockUnitOf(column, measuredRateHz) : undefined;
    return unit ? [{ source: sources[index], unit }] : [];
  });
  return { ...found, measuredRateHz, measuredRateRelativeU: counter.rateRelativeU, clock: clocks.at(0) };
}

/** Opens a port for a few seconds, finds its baud rate starting from the one given, and says what it carries. */
export async function surveyPort(
  { port, poll, start, binary, numbers }: Surveyed,
  signal?: AbortSignal,
): Promise<PortSurvey> {
  const { path, baudRate } = port;
  const listener = new PortListener(await openPort(path, baudRate, port), path, {
    poll,
    start,
    binary,
    numbers,
  });
  try {
    return await survey(listener, baudRate, signal);
  } finally {
    await listener.close();
  }
}
