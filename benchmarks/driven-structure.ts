// A structure of known modes under a hammer or a shaker, as an instrument would record it. It shares no code with the
// analysis: each mode is stepped in time, several times as fast as it is sampled, and then filtered as by a converter.
import { Random } from "../simulators/parts/random.ts";

export interface TrueMode {
  frequencyHz: number;
  dampingRatio: number;
  /** Negative where the sensor moves against the driven point. */
  stiffnessNPerM: number;
}

/** The force in newtons at each of `count` times, `stepS` apart. */
export type Forcing = (count: number, stepS: number, random: Random) => Float64Array;

export const SENSOR_UNITS = ["m", "m/s", "m/s2"] as const;

export interface Trial {
  modes: TrueMode[];
  forcing: Forcing;
  rateHz: number;
  seconds: number;
  seed: number;
  unit?: (typeof SENSOR_UNITS)[number];
  /** Each as a share of its signal's root mean square. */
  noise?: { force: number; response: number };
  /** How late the response is read. */
  delayS?: number;
  /** How long the drive ran before the recording began. */
  leadS?: number;
}

const OVERSAMPLING = 4;

/** A windowed sinc whose gain is a half at `cutOff`, in cycles a sample. Every `stride`th value is kept. */
function lowPass(values: Float64Array, cutOff: number, stride = 1): Float64Array {
  const reach = Math.ceil(4 / cutOff);
  const taps = Float64Array.from({ length: 2 * reach + 1 }, (_, i) => {
    const at = i - reach;
    const window =
      0.42 + 0.5 * Math.cos((Math.PI * at) / reach) + 0.08 * Math.cos((2 * Math.PI * at) / reach);
    return window * (at === 0 ? 2 * cutOff : Math.sin(2 * Math.PI * cutOff * at) / (Math.PI * at));
  });
  return new Float64Array(Math.floor(values.length / stride)).map((_, i) => {
    let total = 0;
    const first = i * stride - reach;
    const end = Math.min(taps.length, values.length - first);
    for (let tap = Math.max(0, -first); tap < end; tap++) total += taps[tap] * values[first + tap];
    return total;
  });
}

/** Half sines. */
export const blows =
  (list: { atS: number; peakN: number }[], lastsS: number): Forcing =>
  (count, stepS) => {
    const force = new Float64Array(count);
    for (const { atS, peakN } of list)
      for (let i = Math.ceil(atS / stepS); i * stepS < atS + lastsS; i++)
        force[i] += peakN * Math.sin((Math.PI * (i * stepS - atS)) / lastsS);
    return force;
  };

/** A sine of 10 N whose frequency is a function of the time. */
export const sine =
  (hertzAt: (timeS: number) => number): Forcing =>
  (count, stepS) => {
    let phase = 0;
    return new Float64Array(count).map(
      (_, i) => 10 * Math.sin((phase += 2 * Math.PI * hertzAt(i * stepS) * stepS)),
    );
  };

export const noiseUpTo =
  (hertz: number): Forcing =>
  (count, stepS, random) =>
    lowPass(
      new Float64Array(count).map(() => 30 * random.normal()),
      hertz * stepS,
    );

/** Each sample of the force is an impulse, and between them the mode swings freely. */
function addMotion(
  motion: Float64Array,
  force: Float64Array,
  mode: TrueMode,
  stepS: number,
  derivative: number,
) {
  const natural = 2 * Math.PI * mode.frequencyHz;
  const massKg = mode.stiffnessNPerM / natural ** 2;
  const decay = mode.dampingRatio * natural;
  const damped = Math.sqrt(natural ** 2 - decay ** 2);
  const [cos, sin] = [Math.cos, Math.sin].map((of) => Math.exp(-decay * stepS) * of(damped * stepS));
  for (let i = 0, position = 0, speed = 0; i < force.length; i++) {
    const halfKick = (force[i] * stepS) / massKg / 2;
    speed += halfKick;
    if (derivative === 2) motion[i] += force[i] / massKg - 2 * decay * speed - natural ** 2 * position;
    else motion[i] += derivative === 1 ? speed : position;
    speed += halfKick;
    const next = position * cos + ((speed + decay * position) / damped) * sin;
    speed = speed * cos - ((decay * speed + natural ** 2 * position) / damped) * sin;
    position = next;
  }
}

export function drivenStructure(trial: Trial) {
  const { modes, forcing, rateHz, seconds, unit = "m", delayS = 0, leadS = 0 } = trial;
  const { noise = { force: 0.01, response: 0.01 } } = trial;
  const random = new Random(trial.seed);
  const stepS = 1 / (OVERSAMPLING * rateHz);
  const [first, count] = [Math.round(leadS * rateHz), Math.round(seconds * rateHz)];
  // The filter needs some samples beyond the end.
  const force = forcing(OVERSAMPLING * (first + count + 16), stepS, random);
  const motion = new Float64Array(force.length);
  const late = motion.subarray(Math.round(delayS / stepS));
  for (const mode of modes)
    addMotion(late, force.subarray(0, late.length), mode, stepS, SENSOR_UNITS.indexOf(unit));
  const recorded = (values: Float64Array, share: number): Float64Array => {
    const samples = lowPass(values, 0.4 / OVERSAMPLING, OVERSAMPLING).subarray(first, first + count);
    const rms = Math.sqrt(samples.reduce((total, value) => total + value ** 2, 0) / count);
    return samples.map((value) => value + share * rms * random.normal());
  };
  return {
    timeS: new Float64Array(count).map((_, i) => i / rateHz),
    force: { name: "force", unit: "N", values: recorded(force, noise.force) },
    responses: [{ name: "response", unit, values: recorded(motion, noise.response) }],
  };
}
