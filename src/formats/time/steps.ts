/** How a column moves from row to row, judged on up to a few thousand steps from all over it. */
export interface Steps {
  /** The share of steps that go up, stay, and go down. A column that runs backward is judged from its end. */
  rising: number;
  level: number;
  falling: number;
  /** The mean step with pauses and restarts left out, so that times which come in batches have one too. */
  usual: number;
  /** The share of steps within half of the usual one. */
  regular: number;
  isWhole: boolean;
  isReversed: boolean;
  first: number;
  /** A value from the middle, to show the size of the numbers. */
  typical: number;
  sampled: number[];
}

const RUNS = 8;
const RUN_LENGTH = 400;

function sampleSteps(values: Float64Array): { steps: number[]; seen: number[] } {
  const steps: number[] = [];
  const seen: number[] = [];
  const stride = Math.max(RUN_LENGTH, Math.floor(values.length / RUNS));
  for (let start = 0; start < values.length; start += stride) {
    const run = values.subarray(start, start + RUN_LENGTH + 1).filter(Number.isFinite);
    for (let i = 1; i < run.length; i++) steps.push(run[i] - run[i - 1]);
    seen.push(...run);
  }
  return { steps, seen };
}

export function stepsOf(values: Float64Array): Steps {
  const { steps: signed, seen } = sampleSteps(values);
  const isReversed = signed.filter((step) => step < 0).length > 10 * signed.filter((step) => step > 0).length;
  const steps = isReversed ? signed.map((step) => -step) : signed;
  const share = (test: (step: number) => boolean) => steps.filter(test).length / (steps.length || 1);
  const rises = Float64Array.from(steps.filter((step) => step > 0)).sort();
  const longestUsual = 3 * rises[Math.floor(0.95 * (rises.length - 1))];
  const kept = steps.filter((step) => step >= 0 && step <= longestUsual);
  const usual = kept.reduce((sum, step) => sum + step, 0) / (kept.length || 1);
  return {
    rising: share((step) => step > 0),
    level: share((step) => step === 0),
    falling: share((step) => step < 0),
    usual,
    regular: share((step) => Math.abs(step - usual) < usual / 2),
    isWhole: seen.every(Number.isInteger),
    isReversed,
    first: seen[0],
    typical: seen[seen.length >> 1],
    sampled: steps,
  };
}

/** It goes one way, but for the odd restart or garbled row. */
export const advances = ({ rising, falling }: Steps) => rising > 0 && falling <= 0.1 * rising;

/** It goes up by one from row to row. */
export const countsRows = ({ sampled, isWhole }: Steps) =>
  isWhole && sampled.length > 0 && sampled.filter((step) => step === 1).length >= 0.95 * sampled.length;

export function sameTimes(a?: Float64Array, b?: Float64Array): boolean {
  return a === b || (a?.length === b?.length && a?.every((time, i) => Object.is(time, b?.[i])) === true);
}
