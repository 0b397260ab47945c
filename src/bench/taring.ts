import type { Measured } from "../core/measured.ts";
import { RigError } from "../core/rig-error.ts";
import { newtonsPer } from "../core/units.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { derivedChannels, sensorsOf } from "../rig/derived-channels.ts";
import type { RigChannel } from "../rig/rig-schema.ts";
import { READING_S } from "./raw-readings.ts";

interface Tared {
  /** That of the present session, which may change during the reading. */
  pipeline(): Pipeline;
  readRaw(channel: string): Promise<Measured>;
}

/** The sensors behind the named channel; or else every one but those of the force, which may be held meanwhile. */
export function sensorsToTare(channels: RigChannel[], named?: string): string[] {
  const { formulas } = derivedChannels(channels);
  if (named) return sensorsOf(named, formulas);
  const ofForce = channels.flatMap(({ name, role }) => (role === "force" ? sensorsOf(name, formulas) : []));
  return channels.map(({ name }) => name).filter((name) => !formulas.has(name) && !ofForce.includes(name));
}

/** A lasting zero belongs to a calibration, and that of a force is taken with none on. */
export function refuseZero({ name, unit, calibration }: RigChannel, setPointN = 0): void {
  if (!calibration) {
    throw new RigError(
      "no-calibration",
      `"${name}" has no calibration to keep a zero in. Calibrate it first.`,
    );
  }
  if (setPointN > 0 && newtonsPer(unit)) {
    throw new RigError(
      "loaded",
      `The rig is set to ${setPointN} N, so its present force is no zero. Set it to 0 N first.`,
    );
  }
}

/** The raw readings of these channels at rest. */
export async function readZeros(bench: Tared, names: string[]): Promise<Record<string, number>> {
  const refuseMotion = () => {
    if (!bench.pipeline().hasMovedWithin(READING_S)) return;
    throw new RigError(
      "moving",
      "The rig is moving, so its present reading is no zero. Let it come to rest, then try again.",
    );
  };
  refuseMotion();
  const zeros = await Promise.all(
    names.map(async (name) => [name, (await bench.readRaw(name)).value] as const),
  );
  refuseMotion();
  return Object.fromEntries(zeros);
}
