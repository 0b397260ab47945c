import type { Signal } from "../../core/recording.ts";
import { fitLine } from "../numerics/least-squares.ts";
import { median, quantile, spreadSample } from "../numerics/statistics.ts";
import type { Stretch } from "./series.ts";

const SAMPLED_STEPS = 2001;
/** Enough steps to hold several batches. */
const LONGEST_LAG = 512;

/** A clock this much coarser than the samples is read by its ticks. */
const LEAST_PER_TICK = 32;

/** Where the stamps move on, if they mostly stand still, as whole seconds do. */
function ticksOf(timeS: Float64Array): number[] {
  const ticks: number[] = [];
  for (let i = 1; i < timeS.length; i++) {
    if (timeS[i] > timeS[i - 1] && ticks.push(i) > timeS.length / LEAST_PER_TICK) return [];
  }
  return ticks;
}

/** The mean step over many samples, which neither batches nor a few gaps disturb. */
function longRunStepS(timeS: Float64Array): number {
  const ticks = ticksOf(timeS);
  if (ticks.length > 1) {
    const reach = Math.ceil(ticks.length / 8);
    return median(ticks.slice(reach).map((tick, k) => (timeS[tick] - timeS[ticks[k]]) / (tick - ticks[k])));
  }
  for (let lag = LONGEST_LAG; ; lag *= 8) {
    const steps = Math.min(lag, Math.ceil(timeS.length / 8));
    const stepS = median(
      spreadSample(timeS.length - steps, SAMPLED_STEPS, (i) => timeS[i + steps] - timeS[i]),
    );
    if (stepS > 0 || steps < lag) return stepS / steps;
  }
}

/** Whether many samples share a time, or nearly, as when a computer stamps lines as they arrive. */
export function stampsAreBatched(timeS: Float64Array): boolean {
  const stepS = longRunStepS(timeS);
  // A stride would fall in step with the batches, so neighbouring steps are counted.
  const count = Math.min(timeS.length - 1, 20_000);
  let crowded = 0;
  let repeated = 0;
  for (let i = 0; i < count; i++) {
    if (timeS[i + 1] - timeS[i] < 0.4 * stepS) crowded++;
    if (timeS[i + 1] === timeS[i]) repeated++;
  }
  return crowded > 0.45 * count || repeated > 0.05 * count;
}

/**
 * Whether the signal is smoother against the sample number than against its timestamps. If it is, the samples were
 * taken evenly and only the stamps jitter.
 */
function stampsJitter({ timeS, values }: Signal, stepS: number): boolean {
  let evenRoughness = 0;
  let stampedRoughness = 0;
  for (let i = 1; i < timeS.length - 1; i++) {
    const spanS = timeS[i + 1] - timeS[i - 1];
    const share = (timeS[i] - timeS[i - 1]) / spanS;
    const change = values[i + 1] - values[i - 1];
    const rise = values[i] - values[i - 1];
    if (!(spanS < 4 * stepS && Number.isFinite(change + rise + share))) continue;
    // Each is divided by what white noise alone would give. The root keeps one sharp strike from deciding.
    evenRoughness += Math.sqrt(Math.abs(rise - change / 2) / Math.sqrt(1.5));
    stampedRoughness += Math.sqrt(
      Math.abs(rise - change * share) / Math.sqrt(1 + share ** 2 + (1 - share) ** 2),
    );
  }
  return evenRoughness < stampedRoughness;
}

/**
 * Cuts where samples were lost. After a loss the stamps stay late for good; after a mere delay they catch up.
 * `waitS` is the longest usual wait between stamps.
 */
function stretchesBetweenLosses(timeS: Float64Array, stepS: number, waitS: number): Stretch[] {
  const reach = Math.ceil((24 * waitS) / stepS);
  const lateness = (start: number) =>
    median(spreadSample(reach, 501, (i) => timeS[start + i] - (start + i) * stepS));
  const stretches = [{ start: 0, end: timeS.length }];
  for (let i = 1; i < timeS.length; i++) {
    if (timeS[i] - timeS[i - 1] < waitS + 0.6 * stepS) continue;
    const slipS = lateness(i) - lateness(i - reach);
    if (slipS < 0.6 * Math.max(waitS, timeS[i] - timeS[i - 1] - waitS)) continue;
    stretches[stretches.length - 1].end = i;
    stretches.push({ start: i, end: timeS.length });
  }
  return stretches;
}

/** The signal with even times in place of stamps that are batched, rounded or jittered; otherwise as it is. */
export function respaced(signal: Signal, batched: boolean): Signal {
  const { timeS, values } = signal;
  const stepS = longRunStepS(timeS);
  const steps = timeS.subarray(1, 20_000).map((time, i) => time - timeS[i]);
  const even = quantile(steps, 0.9) - quantile(steps, 0.1) < 0.02 * stepS;
  if (!(stepS > 0) || (!batched && (even || !stampsJitter(signal, stepS)))) return signal;

  const waitS = Math.max(
    stepS,
    quantile(
      steps.filter((step) => step > 0.9 * stepS),
      0.9,
    ) || 0,
  );
  const evenS = new Float64Array(timeS.length);
  for (const { start, end } of stretchesBetweenLosses(timeS, stepS, waitS)) {
    const indices = spreadSample(end - start, 20_011, (i) => i);
    const line =
      end - start > (8 * waitS) / stepS
        ? fitLine(
            indices,
            indices.map((i) => timeS[start + i]),
          )
        : undefined;
    const firstS = Math.max(
      line?.intercept.value ?? timeS[start],
      start > 0 ? evenS[start - 1] + stepS : timeS[0],
    );
    for (let i = start; i < end; i++) evenS[i] = firstS + (i - start) * (line?.slope.value ?? stepS);
  }
  return { timeS: evenS, values };
}
