import {
  summariseCalibration,
  withSensitivity,
  type CalibrationSummary,
} from "../../acquisition/calibrating.ts";
import { unitOf } from "../../acquisition/calibration.ts";
import { RigError } from "../../core/rig-error.ts";
import { parseValue } from "../../core/yaml-text.ts";
import { latestRig } from "../../pipeline/session-samples.ts";
import { rigSchema } from "../../rig/rig-schema.ts";
import { openSession } from "../../storage/session-reader.ts";
import type { Revision } from "../../storage/session-types.ts";
import { reanalyse } from "../sources/reanalyse.ts";

export interface SessionCalibration {
  rigName: string;
  startedAt: string;
  revisions: number;
  channels: CalibrationSummary[];
}

export async function sessionCalibration(dir: string): Promise<SessionCalibration> {
  const session = await openSession(dir);
  const rig = await latestRig(session);
  return {
    rigName: rig.name,
    startedAt: session.manifest.startedAt,
    revisions: (await session.revisions()).length,
    channels: rig.channels.map(summariseCalibration),
  };
}

export type Correction = Pick<CalibrationSummary, "name" | "unitsPerCount" | "relativeU">;

/** Analyses a session again with corrected sensitivities, as a new revision. */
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
    if (!correction) return channel;
    const calibration = {
      ...withSensitivity(channel, correction.unitsPerCount),
      relativeU: correction.relativeU,
    };
    return { ...channel, unit: unitOf(channel), calibration };
  });
  return reanalyse(session, parseValue({ ...rig, channels }, rigSchema, "The calibration"), reason);
}
