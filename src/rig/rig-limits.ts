import { formatNumber } from "../core/number-text.ts";
import { RigError } from "../core/rig-error.ts";
import { specimenKind } from "../runs/kinds.ts";
import type { Rig } from "./rig-schema.ts";

function check(what: string, value: number, unit: string, limit: number | undefined, setting: string): void {
  const asked = `${what} of ${formatNumber(value, 6)} ${unit}`;
  if (!(Number.isFinite(value) && value >= 0)) {
    throw new RigError("bad-set-point", `${asked} is not possible. Give a number that is not negative.`);
  }
  if (limit !== undefined && value > limit) {
    const message = `${asked} is beyond the rig's limit of ${limit} ${unit}. Lower it, or raise ${setting} in the rig file.`;
    throw new RigError("beyond-limit", message);
  }
}

export function checkForce({ kind, limits }: Rig, forceN: number): void {
  check(`A ${specimenKind(kind).words.force}`, forceN, "N", limits.forceN, "limits.forceN");
}

export function checkAmplitude({ limits }: Rig, amplitudeMm: number): void {
  check("An amplitude", amplitudeMm, "mm", limits.amplitudeMm, "limits.amplitudeMm");
}
