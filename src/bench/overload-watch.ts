import type { Channel } from "../core/recording.ts";
import { newtonsPer } from "../core/units.ts";
import type { Warning } from "../core/warning.ts";
import { channelWithRole } from "../pipeline/captures.ts";
import type { Rig } from "../rig/rig-schema.ts";

/** A load-cell amplifier's lone spike is no overload. */
const OVERLOAD_SAMPLES = 3;
/** Lets a set-point right at the limit carry its noise. */
const OVERLOAD_MARGIN = 1.01;

/** Watches the force channel against the rig's limit. */
export class OverloadWatch {
  #samplesOver = 0;
  #latest?: Warning;

  /** For as long as the force reads beyond the limit. */
  get overload(): Warning | undefined {
    return this.#samplesOver >= OVERLOAD_SAMPLES ? this.#latest : undefined;
  }

  /** Gives a warning as an overload begins. */
  check(rig: Rig, channels: Channel[]): Warning | undefined {
    const limitN = rig.limits.forceN;
    const force = channels.find(({ name }) => name === channelWithRole(rig, "force"));
    if (limitN === undefined || !force) {
      this.#samplesOver = 0;
      return undefined;
    }
    const limit = (OVERLOAD_MARGIN * limitN) / (newtonsPer(force.unit) ?? 1);
    let began = false;
    for (const value of force.values) {
      // A slow converter's readings are in a row although other channels' rows lie between them.
      if (Number.isNaN(value)) continue;
      this.#samplesOver = Math.abs(value) > limit ? this.#samplesOver + 1 : 0;
      began ||= this.#samplesOver === OVERLOAD_SAMPLES;
    }
    if (!began) return undefined;
    const message = `Overload: "${force.name}" went beyond the rig's limit of ${limitN} N. Take the load off and check the rig before going on.`;
    return (this.#latest = { code: "overload", message });
  }
}
