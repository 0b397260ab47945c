import { formatNumber } from "../core/number-text.ts";
import type { Recording } from "../core/recording.ts";
import { RigError } from "../core/rig-error.ts";
import { newtonsPer } from "../core/units.ts";
import type { Warning } from "../core/warning.ts";
import type { Rig } from "../rig/rig-schema.ts";
import { channelWithRole } from "./captures.ts";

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
  check(kind === "chain" ? "A tension" : "A load", forceN, "N", limits.forceN, "limits.forceN");
}

export function checkAmplitude({ limits }: Rig, amplitudeMm: number): void {
  check("An amplitude", amplitudeMm, "mm", limits.amplitudeMm, "limits.amplitudeMm");
}

export function checkFilm(specimen: Rig["specimen"]): void {
  if (specimen?.kind !== "bearing" || !specimen.film) return;
  if (specimen.film.thicknessMm < specimen.outerDiameterMm / 2) return;
  throw new RigError("impossible-specimen", "The film is thicker than the bearing's radius. Give it in mm.");
}

/** A load-cell amplifier's lone spike is no overload. */
const OVERLOAD_SAMPLES = 3;
/** Lets a set-point right at the limit carry its noise. */
const OVERLOAD_MARGIN = 1.01;

/** Watches the force channel against the rig's limit. */
export class OverloadWatch {
  #samplesOver = 0;

  get overloaded(): boolean {
    return this.#samplesOver >= OVERLOAD_SAMPLES;
  }

  /** Gives a warning as an overload begins. */
  check(rig: Rig, { channels }: Recording): Warning | undefined {
    const limitN = rig.limits.forceN;
    if (limitN === undefined) return undefined;
    const force = channels.find(({ name }) => name === channelWithRole(rig, "force"));
    if (!force) return undefined;
    const limit = (OVERLOAD_MARGIN * limitN) / (newtonsPer(force.unit) ?? 1);
    let began = false;
    for (const value of force.values) {
      this.#samplesOver = Math.abs(value) > limit ? this.#samplesOver + 1 : 0;
      began ||= this.#samplesOver === OVERLOAD_SAMPLES;
    }
    if (!began) return undefined;
    const message = `Overload: "${force.name}" went beyond the rig's limit of ${limitN} N. Take the load off and check the rig before going on.`;
    return { code: "overload", message };
  }
}
