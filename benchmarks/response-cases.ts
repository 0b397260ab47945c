// Seeded trials for frequency responses: one to three modes, by displacement, velocity or acceleration.
import { Random } from "../simulators/parts/random.ts";
import type { Drive } from "../src/analysis/response/types.ts";
import {
  blows,
  drivenStructure,
  noiseUpTo,
  SENSOR_UNITS,
  sine,
  type Trial,
  type TrueMode,
} from "./driven-structure.ts";

export const DRIVES = ["hammer", "sweep", "stepped sine", "random"] as const satisfies Drive[];

export interface Case extends Trial {
  /** What the peer is told: the band, and the sample before each hit. */
  bandHz: [low: number, high: number];
  hitsAt?: number[];
}

const RATE_HZ = 2000;
const SECONDS = 6;
const BAND_HZ: Case["bandHz"] = [40, 320];
const STEPS = 40;

export function caseOf(drive: (typeof DRIVES)[number], seed: number): Case {
  const random = new Random(7919 * seed + DRIVES.indexOf(drive));
  const between = (low: number, high: number) => low * (high / low) ** random.uniform();
  const modes = [70, 140, 250]
    .filter((_, index) => ((seed % 7) + 1) & (1 << index))
    .map((hertz): TrueMode => {
      const frequencyHz = hertz * between(0.85, 1.15);
      // Modal masses within a factor of four, with either sign.
      const massKg = between(1, 4) * (random.uniform() < 0.3 ? -1 : 1);
      return {
        frequencyHz,
        dampingRatio: between(0.005, 0.05),
        stiffnessNPerM: massKg * (2 * Math.PI * frequencyHz) ** 2,
      };
    });
  const noise = { force: between(0.003, 0.03), response: between(0.003, 0.03) };
  const trial = {
    modes,
    seed,
    noise,
    unit: SENSOR_UNITS[seed % 3],
    rateHz: RATE_HZ,
    seconds: SECONDS,
    bandHz: BAND_HZ,
  };
  const [low, high] = BAND_HZ;
  if (drive === "random") return { ...trial, forcing: noiseUpTo(1.3 * high), leadS: 1 };
  if (drive === "sweep")
    return { ...trial, forcing: sine((timeS) => low + ((high - low) * timeS) / SECONDS) };
  if (drive === "stepped sine") {
    const stepAt = (timeS: number) => Math.min(STEPS - 1, Math.floor((STEPS * timeS) / SECONDS));
    return { ...trial, forcing: sine((timeS) => low * (high / low) ** (stepAt(timeS) / (STEPS - 1))) };
  }
  const hits = [0.1, 2, 4].map((atS) => ({ atS: atS + 0.1 * random.uniform(), peakN: between(200, 600) }));
  const hitsAt = hits.map(({ atS }) => Math.floor(atS * RATE_HZ) - 20);
  return { ...trial, forcing: blows(hits, between(0.002, 0.003)), hitsAt };
}

type Recorded = ReturnType<typeof drivenStructure>;

const withValues = (record: Recorded, values: Float64Array): Recorded => ({
  ...record,
  responses: [{ ...record.responses[0], values }],
});

const rmsOf = (values: Float64Array) =>
  Math.sqrt(values.reduce((total, value) => total + value ** 2, 0) / values.length);

/** Records with no mode to find, each from an ordinary trial. */
export const WITHOUT_MODES: Record<string, (trial: Trial) => Recorded> = {
  noise(trial) {
    const [record, random] = [drivenStructure(trial), new Random(trial.seed + 1)];
    return withValues(
      record,
      record.timeS.map(() => random.normal()),
    );
  },
  "a spring with mains hum"(trial) {
    const [record, random] = [drivenStructure(trial), new Random(trial.seed + 1)];
    const hertz = (trial.seed % 2 ? 50 : 60) + 0.1 * random.normal();
    const level = rmsOf(record.force.values);
    const hum = (timeS: number) =>
      Math.sin(2 * Math.PI * hertz * timeS + trial.seed) + 0.3 * Math.sin(6 * Math.PI * hertz * timeS);
    return withValues(
      record,
      record.force.values.map(
        (force, i) => force + level * (0.3 * hum(record.timeS[i]) + 0.02 * random.normal()),
      ),
    );
  },
  "a resonance that another force drives"(trial) {
    const other = drivenStructure({ ...trial, forcing: noiseUpTo(400), seed: trial.seed + 1, leadS: 1 });
    return withValues(drivenStructure(trial), other.responses[0].values);
  },
  "a spring, read late": (trial) =>
    drivenStructure({
      ...trial,
      modes: [{ frequencyHz: 1500, dampingRatio: 0.3, stiffnessNPerM: 1e7 }],
      delayS: 0.001,
    }),
  "a mass": (trial) =>
    drivenStructure({
      ...trial,
      unit: "m/s2",
      modes: [{ frequencyHz: 0.001, dampingRatio: 0.1, stiffnessNPerM: 1e-4 }],
    }),
};
