import {
  summariseCalibration,
  withSensitivity,
  zeroOf,
  type CalibrationSummary,
  type Delay,
} from "../../acquisition/calibrating.ts";
import { conversionOf } from "../../acquisition/calibration.ts";
import { RigError } from "../../core/rig-error.ts";
import { unitRatio } from "../../core/units.ts";
import { parseValue } from "../../core/yaml-text.ts";
import { latestRig } from "../../pipeline/session-samples.ts";
import { unitOf } from "../../rig/derived-channels.ts";
import { rigSchema, type RigChannel } from "../../rig/rig-schema.ts";
import { openSession } from "../../storage/session-reader.ts";
import type { Revision } from "../../storage/session-types.ts";
import { reanalyse } from "../sources/reanalyse.ts";

export interface SessionCalibration {
  rigName: string;
  startedAt: string;
  revisions: number;
  /** `isTared`: the session has a tare, which stands in for the zero unless `overridesTares` is set. */
  channels: (CalibrationSummary & { isTared: boolean; overridesTares?: boolean })[];
}

export async function sessionCalibration(dir: string): Promise<SessionCalibration> {
  const session = await openSession(dir);
  const rig = await latestRig(session);
  const tared = new Set<string>();
  for await (const record of session.records()) {
    if (record.kind === "tare") for (const name of Object.keys(record.zeros)) tared.add(name);
  }
  return {
    rigName: rig.name,
    startedAt: session.manifest.startedAt,
    revisions: (await session.revisions()).length,
    channels: rig.channels.map((channel) => ({
      ...summariseCalibration(channel),
      isTared: tared.has(channel.name),
      overridesTares: channel.calibration?.overridesTares,
    })),
  };
}

/** What is left out stays as it is. */
export interface Correction extends Delay {
  /** That of `unitsPerCount`. */
  unit?: string;
  unitsPerCount?: number;
  relativeU?: number;
  zero?: number;
  overridesTares?: boolean;
}

function corrected(channel: RigChannel, correction: Correction): RigChannel {
  const { delayMs = channel.delayMs, delayUMs = channel.delayUMs, unit = unitOf(channel) } = correction;
  const { unitsPerCount, relativeU, zero, overridesTares = channel.calibration?.overridesTares } = correction;
  if ((unitsPerCount ?? relativeU ?? zero ?? correction.overridesTares) === undefined)
    return { ...channel, delayMs, delayUMs };
  // A channel keeps its unit where it can, as the trigger's level is in it.
  const ratio = unitRatio(unit, unitOf(channel));
  const kept = { ...channel, unit: ratio ? unitOf(channel) : unit };
  const sensitivity =
    unitsPerCount === undefined ? conversionOf(channel).slope : unitsPerCount * (ratio ?? 1);
  const scaled = withSensitivity(kept, sensitivity);
  const calibration = {
    ...scaled,
    ...zeroOf(kept.unit, scaled, zero),
    relativeU: relativeU ?? scaled.relativeU,
    overridesTares: overridesTares || undefined,
  };
  return { ...kept, calibration, delayMs, delayUMs };
}

/** Analyses a session again with corrected sensitivities, zeros or delays, as a new revision. */
export async function correctSession(
  dir: string,
  corrections: Correction[],
  reason: string,
): Promise<Revision> {
  const session = await openSession(dir);
  const rig = await latestRig(session);
  const unknown = corrections.find(({ name }) => !rig.channels.some((channel) => channel.name === name));
  if (unknown)
    throw new RigError("no-channel", `This session has no channel "${unknown.name}". Reload the page.`);
  const channels = rig.channels.map((channel) => {
    const correction = corrections.find(({ name }) => name === channel.name);
    return correction ? corrected(channel, correction) : channel;
  });
  return reanalyse(session, parseValue({ ...rig, channels }, rigSchema, "The calibration"), reason);
}
