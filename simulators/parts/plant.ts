import type { Capability, Command } from "../../firmware-protocol/messages.ts";
import { Random } from "./random.ts";
import { readCount, type Sensor } from "./sensor.ts";

/** The commands that move something. */
export type Motion = Extract<Command, { kind: "set" | "ramp" | "pluck" | "safe" }>;

/** The physics of a rig. It knows nothing of bytes or of the wall clock. */
export interface Plant<Specimen = unknown> {
  readonly kind: "chain" | "bearing";
  readonly capabilities: Capability[];
  readonly sensors: Sensor[];
  readonly displacementM: number;
  /** Of a plant that can carry an accelerometer. */
  readonly accelerationMPerS2?: number;
  readonly forceN: number;
  /** False while anything moves. */
  readonly atRest: boolean;
  changeSpecimen(change: Partial<Specimen>): void;
  advance(stepS: number): void;
  /** Starts a motion, or gives the reason for refusing it. */
  obey(motion: Motion): string | undefined;
  /** What a technician would do next at this rig. */
  nextByHand(random: Random): Motion;
}

const isAccelerometer = ({ name }: Sensor) => name === "acceleration";

/** The quantity at one of the plant's sensors. */
export function sensedBy(sensor: Sensor, plant: Plant): number {
  if (sensor.read) return sensor.read();
  if (sensor.readsForce) return plant.forceN;
  return isAccelerometer(sensor) ? (plant.accelerationMPerS2 ?? 0) : plant.displacementM;
}

export interface SamplingOptions {
  rateHz?: number;
  seed?: number;
  /** Stillness before the first motion, and after each. */
  restS?: number;
}

export interface PlantSamples {
  timeS: Float64Array;
  /** As the sensors read them, with noise and quantisation. */
  displacementM: Float64Array;
  forceN: Float64Array;
  noiseFree: { displacementM: Float64Array; forceN: Float64Array };
  /** When each motion was commanded. */
  motionStartsS: number[];
}

const MAX_MOTION_S = 600;

/** Puts a plant through some motions, each to its end, with no device or stream in between. */
export function samplePlant(plant: Plant, motions: Motion[], options: SamplingOptions = {}): PlantSamples {
  if (plant.sensors.some(isAccelerometer))
    throw new RangeError("samplePlant needs a displacement sensor. Use linkPluck.");
  const { rateHz = 2000, seed = 1, restS = 0.3 } = options;
  const displacementM: number[] = [];
  const forceN: number[] = [];
  const sampleFor = (seconds: number, isDone = () => false) => {
    for (let count = 0; count < Math.round(seconds * rateHz) && !isDone(); count++) {
      displacementM.push(plant.displacementM);
      forceN.push(plant.forceN);
      plant.advance(1 / rateHz);
    }
  };

  sampleFor(restS);
  const motionStartsS = motions.map((motion) => {
    const startS = forceN.length / rateHz;
    const refusal = plant.obey(motion);
    if (refusal) throw new RangeError(`The simulated ${plant.kind} refused "${motion.kind}": ${refusal}`);
    sampleFor(MAX_MOTION_S, () => plant.atRest);
    sampleFor(restS);
    return startS;
  });

  const random = new Random(seed);
  const sensed = (sensor: Sensor, quantities: number[]) =>
    Float64Array.from(quantities, (quantity) => readCount(sensor, quantity, random) * sensor.perCount);
  return {
    timeS: Float64Array.from(forceN, (_, index) => index / rateHz),
    displacementM: sensed(plant.sensors[0], displacementM),
    forceN: sensed(plant.sensors[1], forceN),
    noiseFree: { displacementM: Float64Array.from(displacementM), forceN: Float64Array.from(forceN) },
    motionStartsS,
  };
}
