import { formatNumber } from "../core/number-text.ts";
import { keyAt, phrase } from "../core/phrase.ts";
import { RigError } from "../core/rig-error.ts";
import { metresPer } from "../core/units.ts";
import type { Warning } from "../core/warning.ts";
import { cyclesLoad, kindOf, specimenKind, type RunResult } from "../runs/kinds.ts";
import type { Rig } from "./rig-schema.ts";

/** Of a span, as in the published tests. */
const USUAL_RELATIVE_AMPLITUDE = 0.03;
/** A loaded support rings linearly at this, and well clear of a sensor's noise. */
const USUAL_TAP_MM = 0.005;
/** Leaves a release room to overshoot. */
const AUTOMATIC_SHARE_OF_LIMIT = 0.9;
/** Lets a pluck right at the limit carry its noise and the error of the calibration. */
const AMPLITUDE_MARGIN = 1.02;

function check(
  what: string,
  value: number,
  unit: string,
  limit: number | undefined,
  key: keyof Rig["limits"],
): void {
  const asked = `${what} of ${formatNumber(value, 6)} ${unit}`;
  if (!(Number.isFinite(value) && value >= 0)) {
    throw new RigError("bad-set-point", `${asked} is not possible. Give a number that is not negative.`);
  }
  if (limit !== undefined && value > limit) {
    const message = phrase`${asked} is beyond the rig's limit of ${limit} ${unit}. Lower it, or raise the rig's ${keyAt("limits", key)}.`;
    throw new RigError("beyond-limit", message);
  }
}

export function checkForce({ kind, limits }: Rig, forceN: number): void {
  check(`A ${specimenKind(kind).words.force}`, forceN, "N", limits.forceN, "forceN");
}

export function checkAmplitude({ limits }: Rig, amplitudeMm: number): void {
  check("An amplitude", amplitudeMm, "mm", limits.amplitudeMm, "amplitudeMm");
}

/** Undefined for a specimen that has no span. */
function amplitudeMmAt({ specimen }: Pick<Rig, "specimen">, relativeAmplitude: number): number | undefined {
  return specimen && kindOf(specimen).steps.ready?.({ relativeAmplitude }, specimen).amplitudeMm;
}

/** For a pluck that names none. A device knows no limit, so the choice is left to it only on a rig that has none. */
export function automaticAmplitudeMm(rig: Rig): number | undefined {
  const limitMm = rig.limits.amplitudeMm;
  if (limitMm === undefined) return undefined;
  const usualMm = cyclesLoad(specimenKind(rig.kind))
    ? USUAL_TAP_MM
    : amplitudeMmAt(rig, USUAL_RELATIVE_AMPLITUDE);
  return Math.min(usualMm ?? Infinity, AUTOMATIC_SHARE_OF_LIMIT * limitMm);
}

/** The greatest swing, as a displacement sensor saw it or as it follows for the middle of a span. */
function measuredAmplitudeMm(rig: Pick<Rig, "specimen">, { decay, trace, chain }: RunResult): number {
  const mmPerUnit = 1000 * (metresPer(trace.unit) ?? 0);
  const seenMm = decay?.turningPoints.map(({ value }) => Math.abs(value - decay.centre) * mmPerUnit) ?? [];
  const midSpanMm = amplitudeMmAt(rig, chain?.points.at(0)?.relativeAmplitude ?? 0) ?? 0;
  return seenMm.reduce((greatest, mm) => Math.max(greatest, mm), midSpanMm);
}

/** A pluck by hand, or by a release that cannot choose, is held to the limit only by what was measured. */
export function amplitudeWarning(
  rig: Pick<Rig, "specimen" | "limits">,
  result: RunResult,
): Warning | undefined {
  const limitMm = rig.limits.amplitudeMm;
  if (limitMm === undefined || result.warnings.some(({ code }) => code === "uncalibrated")) return undefined;
  const swungMm = measuredAmplitudeMm(rig, result);
  if (!(swungMm > AMPLITUDE_MARGIN * limitMm)) return undefined;
  const message = `Run ${result.run} swung by ${formatNumber(swungMm, 3)} mm, beyond the rig's amplitude limit of ${limitMm} mm. Check the rig, and excite it more gently.`;
  return { code: "beyond-amplitude-limit", message };
}
