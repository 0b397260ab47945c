import { mean } from "../../analysis/numerics/statistics.ts";
import { formatNumber } from "../../core/number-text.ts";
import type { Recording } from "../../core/recording.ts";
import { newtonsPer } from "../../core/units.ts";
import type { Warning } from "../../core/warning.ts";
import { channelWithRole } from "../../pipeline/captures.ts";
import type { Rig } from "../../rig/rig-schema.ts";
import { specimenKind } from "../../runs/kinds.ts";

const READING_S = 0.1;
/** Of the rig's limit, or of the force that was on. A gauge's zero is rarely better. */
const UNLOADED_SHARE = 0.02;
const MIN_LOAD_N = 1;

export interface Gauged {
  readonly rig: Rig;
  recent(seconds: number): Recording;
}

/** The force at this moment. It is NaN with no gauge, or no samples. */
export function gaugeN(bench: Gauged): number {
  const name = channelWithRole(bench.rig, "force");
  const gauge = bench.recent(READING_S).channels.find((channel) => channel.name === name);
  return gauge ? mean(gauge.values) * (newtonsPer(gauge.unit) ?? 1) : NaN;
}

/** For someone who is about to change the specimen. `wasN` is what the gauge read before the force was taken off. */
export function stillLoaded(bench: Gauged, wasN: number): Warning | undefined {
  const { kind, limits } = bench.rig;
  const nowN = gaugeN(bench);
  const scaleN = Math.max(limits.forceN ?? 0, Math.abs(wasN) || 0);
  if (!(Math.abs(nowN) > Math.max(MIN_LOAD_N, UNLOADED_SHARE * scaleN))) return undefined;
  const message = `The gauge still reads ${formatNumber(nowN, 3)} N. Do not change the specimen until the ${specimenKind(kind).words.force} is off.`;
  return { code: "still-loaded", message };
}
