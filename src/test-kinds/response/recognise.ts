import { detrended } from "../../analysis/numerics/fourier.ts";
import { dot, median, standardised } from "../../analysis/numerics/statistics.ts";
import { sineDrive } from "../../analysis/response/measure/drive.ts";
import { findBlows, type Pulse } from "../../analysis/response/measure/pulses.ts";
import { rangeOf, reversals } from "../../analysis/stiffness/smoothing.ts";
import type { Capture } from "../../kinds/capture.ts";
import { ringsOn } from "../decay/rings-on.ts";
import { exciterOf, motionOf, responseFindings } from "./findings.ts";

/** A force that follows the motion this closely is a spring's or a mass's own, and shows no resonance. */
const MAX_CORRELATION = 0.98;
/** A blow lasts less than two cycles of what it sets ringing. A draw or a load lasts longer. */
const MAX_BLOW_HALF_CYCLES = 4;
/** A shaker makes many swings, of a tenth of the motion's range or more. */
const SHAKEN = { minTurns: 24, share: 0.1 };

/** A hit and its rebounds are few, and then it rings for longer than a blow lasts. A span's tension peaks at every swing. */
const MAX_PULSES_A_HIT = 3;

function areHits(pulses: Pulse[], halfCycle: number): boolean {
  const longest = MAX_BLOW_HALF_CYCLES * halfCycle;
  const hits = pulses.filter(({ peakAt }, k) => k === 0 || peakAt - pulses[k - 1].peakAt > longest);
  return (
    median(pulses.map(({ width }) => width)) < longest && pulses.length <= MAX_PULSES_A_HIT * hits.length
  );
}

/** Whether a hammer struck the specimen, or a shaker drove it so as to show a mode. */
export function isDrivenTest(capture: Capture): boolean {
  const [exciter, motion] = [exciterOf(capture), motionOf(capture)];
  if (!exciter || !motion || exciter.name === motion.name) return false;
  const isRead = (_: number, row: number) => Number.isFinite(exciter.values[row] + motion.values[row]);
  const [force, moved] = [exciter, motion].map(({ values }) => values.filter(isRead));
  const correlation = dot(standardised(force), standardised(moved)) / force.length;
  if (!(Math.abs(correlation) < MAX_CORRELATION)) return false;

  const blows = findBlows(force);
  if (blows && capture.excitation) return true;
  const halfCycle = ringsOn(force, moved);
  if (blows) return halfCycle !== undefined && areHits(blows.pulses, halfCycle);
  if (reversals(moved, SHAKEN.share * rangeOf(moved)).length < SHAKEN.minTurns) return false;
  // One frequency says little, and the ring-down after it says more.
  if (halfCycle && sineDrive(detrended(force))?.drive === "dwell") return false;
  return responseFindings(capture).some(
    ({ response, repeatBecause }) => response?.modes.length && !repeatBecause,
  );
}
