import type { Tare } from "../acquisition/calibrator.ts";
import type { ClockError } from "../acquisition/health-counter.ts";
import { expiredCalibrations, uncalibrated, zeroNotTaken } from "../acquisition/signal-hints.ts";
import { formatNumber } from "../core/number-text.ts";
import type { Channel, Recording } from "../core/recording.ts";
import { metresPer, rateOfMotion } from "../core/units.ts";
import {
  ROLES,
  signalOf,
  type Capture,
  type CapturedChannel,
  type Doubt,
  type Incident,
} from "../kinds/capture.ts";
import { derivedChannels, sensorsOf } from "../rig/derived-channels.ts";
import { channelsFrom, deviceLabel } from "../rig/devices.ts";
import type { Rig, RigChannel } from "../rig/rig-schema.ts";
import { cyclesLoad, specimenKind } from "../runs/kinds.ts";
import { aligned, type Recorded } from "./channels/align.ts";
import { named } from "./channels/source.ts";

/** The name of the channel that has a role. */
export function channelWithRole(rig: Rig, role: RigChannel["role"]): string | undefined {
  return rig.channels.find((channel) => channel.role === role)?.name;
}

/** The channel that the trigger watches. It is the first unless the rig file says more. */
export function watchedChannel<Named extends { name: string }>(rig: Rig, channels: Named[]): Named {
  const wanted =
    rig.trigger.channel ??
    channelWithRole(rig, "displacement") ??
    channelWithRole(rig, "vibration") ??
    channelWithRole(rig, "force");
  return channels.find(({ name }) => name === wanted) ?? channels[0];
}

/** What a journal tells beside its samples. It is plain data. */
export interface Circumstances extends Recorded {
  /** When the samples were taken, in ISO 8601. It decides whether a calibration was still valid. */
  testedAt: string;
  simulated: boolean;
  incidents: Incident[];
  tares?: Tare[];
  /** How the device's time stood to the host's, once they were told apart. */
  clockError?: ClockError;
  /** The devices that have no clock, each with the uncertainty of the times that the host gave it. */
  hostTimed?: { name?: string; uS: number }[];
  /** The stretches in which a further device's clock ran at a pace that no oscillator has. */
  offPace?: { name?: string; startS: number; endS: number }[];
  /** What goes with the samples of a file that is being replayed. */
  file?: Pick<Capture, "doubts" | "bandHz">;
}

/** A channel with what its rig says of it. */
export function capturedChannel({ name, unit, values }: Channel, settings?: RigChannel): CapturedChannel {
  return {
    name,
    unit,
    values,
    relativeU: settings?.calibration?.relativeU ?? 0,
    position: settings?.position,
  };
}

/** Whether a captured channel is read from this sensor, as it is or by a formula. */
function restsOn(channel: CapturedChannel | undefined, sensor: string, { channels }: Rig): boolean {
  const name = channel && named(channels, channel.name)?.name;
  return name !== undefined && sensorsOf(name, derivedChannels(channels).formulas).includes(sensor);
}

/** A load cycle shows the force's zero by itself. Any other test of a specimen rests on the force as it is read. */
function zeroDoubts({ force, timeS }: Capture, rig: Rig, channels: RigChannel[], tares: Tare[]): Doubt[] {
  const spoils = rig.specimen !== undefined && !cyclesLoad(specimenKind(rig.kind));
  const earlier = tares.filter(({ afterS }) => afterS < timeS[0]);
  return channels.flatMap((channel) => {
    const warning = restsOn(force, channel.name, rig) && zeroNotTaken(channel, earlier);
    return warning ? { ...warning, spoils } : [];
  });
}

/** Without a specimen, only figures that need no scale are worked out, so counts in place of a unit spoil none. */
export function calibrationDoubts(
  capture: Capture,
  rig: Rig,
  channels: RigChannel[],
  tares: Tare[] = [],
): Doubt[] {
  const ofScale = ROLES.flatMap((role) => {
    const channel = capture[role];
    const settings = channels.find(({ name }) => name.toLowerCase() === channel?.name.toLowerCase());
    const warning = channel && settings && !settings.formula && uncalibrated(settings, channel.values);
    return warning ? { ...warning, spoils: rig.specimen !== undefined && role !== "vibration" } : [];
  });
  return [...ofScale, ...zeroDoubts(capture, rig, channels, tares)];
}

function timingDoubts(capture: Capture, rig: Rig, { hostTimed = [], offPace = [] }: Circumstances): Doubt[] {
  const isAlone = !rig.devices?.length;
  const isUsed = (device: { name?: string }) =>
    isAlone ||
    channelsFrom(rig, device).some((name) => ROLES.some((role) => restsOn(capture[role], name, rig)));
  return [
    ...hostTimed.filter(isUsed).map((device) => ({
      code: "host-timed",
      message: `${isAlone ? "The device" : deviceLabel(device)} has no clock, so the computer timed its readings, with an uncertainty of ${formatNumber(1000 * device.uS, 2)} ms.`,
    })),
    ...offPace.filter(isUsed).map((device): Doubt => ({
      code: "off-pace",
      message: `${deviceLabel(device)} did not deliver at the pace of its own clock, so its readings cannot be set against the others'. Check the clock's unit, and that the baud rate carries them.`,
      spoils: true,
      betweenS: [device.startS, device.endS],
    })),
  ];
}

/** Adds all that a session knows against some of its samples. */
export function withCircumstances(capture: Capture, rig: Rig, known: Circumstances): Capture {
  const { testedAt, simulated, incidents, clipAt, clockError, file, printedUnits } = known;
  const doubted = {
    ...capture,
    simulated,
    incidents,
    bandHz: capture.bandHz ?? file?.bandHz,
    // The true rate is as likely anywhere between the two clocks as at either.
    clockRelativeU: Math.hypot(rig.clockRelativeU, (clockError?.share ?? 0) / Math.sqrt(3)),
    doubts: [
      ...(clockError?.warning ? [{ ...clockError.warning, spoils: true }] : []),
      ...calibrationDoubts(
        capture,
        rig,
        rig.channels.filter(({ name, calibration }) => calibration ?? !printedUnits?.channels.includes(name)),
        known.tares,
      ),
      ...(printedUnits?.conflicts ?? []).map((conflict) => ({ ...conflict, spoils: true })),
      ...expiredCalibrations(rig.channels, new Date(testedAt)),
      ...timingDoubts(capture, rig, known),
      ...(file?.doubts ?? []),
    ],
  };
  for (const role of ROLES) {
    const channel = capture[role];
    if (channel && Object.hasOwn(clipAt, channel.name))
      doubted[role] = { ...channel, clipAt: clipAt[channel.name] };
  }
  return doubted;
}

/** A stretch of a session, its channels aligned and sorted by their roles in the rig. With no specimen, the watched one is the vibration. */
export function captureOf(
  { timeS, channels }: Pick<Recording, "timeS" | "channels">,
  rig: Rig,
  known: Circumstances,
): Capture {
  const capture: Capture = { timeS };
  const captured = (channel: Channel) =>
    capturedChannel(
      channel,
      rig.channels.find(({ name }) => name === channel.name),
    );
  for (const role of ROLES) {
    const isWatched = role === "vibration" && !specimenKind(rig.kind).settings;
    const name = isWatched ? watchedChannel(rig, channels)?.name : channelWithRole(rig, role);
    const channel = channels.find((candidate) => candidate.name === name);
    if (channel) capture[role] = captured(channel);
  }
  const isFurtherMotion = ({ name, unit }: Channel) =>
    (metresPer(unit) ?? rateOfMotion(unit)) !== undefined && name !== signalOf(capture)?.name;
  if (capture.excitation) capture.moreSignals = channels.filter(isFurtherMotion).map(captured);
  return aligned(withCircumstances(capture, rig, known), channels, rig, known);
}
