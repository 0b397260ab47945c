import type { Signal } from "../../core/recording.ts";
import { fitLine } from "./least-squares.ts";
import { median, quantile, spreadSample } from "./statistics.ts";
import type { Stretch } from "./series.ts";

const SAMPLED_STEPS = 2001;
/** Enough steps to hold several batches. */
const BATCH_LAG = 512;

/** A clock this much coarser than the samples is read by its ticks. */
const MIN_PER_TICK = 32;
/** Runs of neighbouring steps are looked at, since a stride would fall in step with the batches. */
const NEIGHBOURING_STEPS = 20_000;
/** Stamps are batched if nearly half of the steps, as with pairs, are under 0.4 of the mean, or one in twenty is zero. */
const BATCHED = { crowdedStep: 0.4, crowdedShare: 0.45, repeatedShare: 0.05 };
/** Stamps are even if eight in ten steps lie within this share of a step. */
const EVEN_SPREAD = 0.02;
/** A loss leaves the stamps late by over 0.6 of the wait, in the median over 24 waits to either side. */
const LOSS = { minSlip: 0.6, waits: 24 };
/** A stretch of fewer waits than this takes the rate of the whole. */
const MIN_FITTED_WAITS = 8;

/** Where the stamps move on, if they mostly stand still, as whole seconds do. */
function ticksOf(timeS: Float64Array): number[] {
  const ticks: number[] = [];
  for (let i = 1; i < timeS.length; i++) {
    if (timeS[i] > timeS[i - 1] && ticks.push(i) > timeS.length / MIN_PER_TICK) return [];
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
  for (let lag = BATCH_LAG; ; lag *= 8) {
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

  const count = Math.min(timeS.length - 1, NEIGHBOURING_STEPS);
  let crowded = 0;
  let repeated = 0;
  for (let i = 0; i < count; i++) {
    if (timeS[i + 1] - timeS[i] < BATCHED.crowdedStep * stepS) crowded++;
    if (timeS[i + 1] === timeS[i]) repeated++;
  }
  return crowded > BATCHED.crowdedShare * count || repeated > BATCHED.repeatedShare * count;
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
  const reach = Math.ceil((LOSS.waits * waitS) / stepS);
  const lateness = (start: number) =>
    median(spreadSample(reach, 501, (i) => timeS[start + i] - (start + i) * stepS));
  const stretches = [{ start: 0, end: timeS.length }];
  for (let i = 1; i < timeS.length; i++) {
    if (timeS[i] - timeS[i - 1] < waitS + LOSS.minSlip * stepS) continue;
    const slipS = lateness(i) - lateness(i - reach);
    if (slipS < LOSS.minSlip * Math.max(waitS, timeS[i] - timeS[i - 1] - waitS)) continue;
    stretches[stretches.length - 1].end = i;
    stretches.push({ start: i, end: timeS.length });
  }
  return stretches;
}

/** The signal with even times in place of stamps that are batched, rounded or jittered; otherwise as it is. */
export function respaced(signal: Signal, batched: boolean): Signal {
  const { timeS, values } = signal;
  const stepS = longRunStepS(timeS);
  const steps = timeS.subarray(1, NEIGHBOURING_STEPS).map((time, i) => time - timeS[i]);
  const even = quantile(steps, 0.9) - quantile(steps, 0.1) < EVEN_SPREAD * stepS;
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
      end - start > (MIN_FITTED_WAITS * waitS) / stepS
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
