import type { Identity } from "../../../firmware-protocol/messages.ts";
import type { Device } from "../../rig/device-schema.ts";
import { openPort } from "../serial/open-port.ts";
import { findBaudRate, whyNoSamples } from "./find-baud-rate.ts";
import { PortListener, type Hearing } from "./port-listener.ts";
import { tally } from "./stream-checks.ts";

/** Long enough to measure the rate of plain lines. */
const PLAIN_LISTEN_MS = 2500;
const PROTOCOL_LISTEN_MS = 500;
/** How near to the host's pace a column must rise to be taken for a clock. The units are a thousand times apart. */
const CLOCK_PACE_RATIO = 3;

export interface SurveyedChannel {
  name: string;
  /** Of its raw readings; absent if none came. */
  range?: [least: number, greatest: number];
}

/** What a short listening shows about the device on a port. */
export interface PortSurvey {
  baudRate: number;
  /** The first and the latest lines. */
  lines: string[];
  /** Why there are no channels, and what to do. */
  problem?: string;
  identity?: Identity;
  channels: SurveyedChannel[];
  /** For plain lines: their rate by the host's clock, and a column that looks like the device's. */
  measuredRateHz?: number;
  measuredRateRelativeU?: number;
  clock?: Device["clock"];
}

export type Surveyed = Pick<Device, "poll" | "start" | "binary"> & {
  port: Device["port"] & { path: string };
};

const readingsOf = (hearing: Hearing, index: number) =>
  hearing.all("samples").flatMap(({ raw }) => [...(raw[index] ?? [])]);

function surveyChannel(name: string, readings: number[]): SurveyedChannel {
  if (readings.length === 0) return { name };
  const least = readings.reduce((one, other) => Math.min(one, other));
  return { name, range: [least, readings.reduce((one, other) => Math.max(one, other))] };
}

/** A clock never falls, and keeps pace with the host in seconds, milliseconds or microseconds. */
function clockUnitOf(readings: number[], rateHz: number): NonNullable<Device["clock"]>["unit"] | undefined {
  if (readings.some((reading, index) => reading < readings[index - 1])) return undefined;
  const risePerS = ((readings[readings.length - 1] - readings[0]) / (readings.length - 1)) * rateHz;
  const paces = (perS: number) => risePerS > perS / CLOCK_PACE_RATIO && risePerS < perS * CLOCK_PACE_RATIO;
  const isWhole = readings.every(Number.isInteger);
  // A column that rises by exactly one may as well count the rows, unless they come a millisecond apart.
  const countsRows = readings.every((reading, index) => reading === readings[0] + index);
  if (countsRows && Math.abs(risePerS / 1e3 - 1) > 0.05) return undefined;
  return isWhole && paces(1e6) ? "us" : isWhole && paces(1e3) ? "ms" : paces(1) ? "s" : undefined;
}

async function hearSamples(listener: PortListener, identity: Identity | undefined): Promise<Hearing> {
  const hearing = listener.listen();
  if (identity) await listener.sender.ask({ kind: "start" });
  await listener.wait(identity ? PROTOCOL_LISTEN_MS : PLAIN_LISTEN_MS);
  if (identity) await listener.sender.ask({ kind: "stop" });
  return hearing;
}

async function survey(listener: PortListener, openedAt: number, signal?: AbortSignal): Promise<PortSurvey> {
  const { speaks, baudRate, hearing: first } = await findBaudRate(listener, openedAt, signal);
  if (speaks !== "plain" && speaks !== "protocol") {
    return { baudRate, lines: first.lines, channels: [], problem: whyNoSamples(speaks, listener) };
  }
  const identity = listener.identityIn(first);
  const hearing = await hearSamples(listener, identity);
  const { names = [], labels = names } = hearing.all("channels").at(-1) ?? first.all("channels").at(-1) ?? {};
  const readings = labels.map((_, index) => readingsOf(hearing.has("samples") ? hearing : first, index));
  const channels = labels.map((name, index) => surveyChannel(name, readings[index]));
  const found = {
    baudRate,
    lines: [...first.lines.slice(0, 4), "…", ...hearing.lines.slice(-6)],
    identity,
    channels,
  };
  const counter = tally(hearing);
  const { measuredRateHz } = counter.health();
  if (identity || measuredRateHz === undefined) return found;
  const clocks = readings.flatMap((column, index) => {
    const unit = readings.length > 1 ? clockUnitOf(column, measuredRateHz) : undefined;
    return unit ? [{ source: index + 1, unit }] : [];
  });
  return { ...found, measuredRateHz, measuredRateRelativeU: counter.rateRelativeU, clock: clocks.at(0) };
}

/** Opens a port for a few seconds, finds its baud rate starting from the one given, and says what it carries. */
export async function surveyPort(
  { port, poll, start, binary }: Surveyed,
  signal?: AbortSignal,
): Promise<PortSurvey> {
  const { path, baudRate } = port;
  const listener = new PortListener(await openPort(path, baudRate, port), path, { poll, start, binary });
  try {
    return await survey(listener, baudRate, signal);
  } finally {
    await listener.close();
  }
}
