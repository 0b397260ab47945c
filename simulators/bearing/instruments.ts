import { Past } from "../parts/past.ts";
import { noisier, type Sensor } from "../parts/sensor.ts";

export interface InstrumentOptions {
  /** The load cell's converter gives so many readings a second, each through its filter. */
  loadRateHz?: number;
  /** What the load cell reads with no load. */
  loadZeroCount?: number;
  /** Two probes, a and b, sit either side of the bearing, on a shaft that tilts under the load. */
  probes?: 1 | 2;
  /** The probes are those of a gauge on another port, and the rig's own device sends none of them. */
  gauge?: unknown;
  /** Multiplies the noise of every sensor. */
  noise?: number;
}

/** The sensors of examples/rigs/bearing.yaml. */
const DISPLACEMENT: Sensor = { name: "displacement", perCount: 0.01e-6, noise: 0.05e-6 };
const LOAD: Sensor = { name: "load", perCount: 0.5, noise: 2, readsForce: true };
/** What each probe reads beyond the bearing's own displacement, for each newton. */
const TILT_M_PER_N = { 1: { displacement: 0 }, 2: { a: 1e-9, b: -1e-9 } };
/** The past of a slow instrument is known at least this finely. */
const PAST_STEP_S = 0.001;

export interface Probe extends Sensor {
  /** What it saw this long ago. */
  read(agoS?: number): number;
}

interface Shaft {
  readonly displacementM: number;
  readonly forceN: number;
}

/** The probes and the load cell of the bearing rig. */
export class Instruments {
  readonly probes: Probe[];
  readonly loadCell: Sensor;
  /** The longest step of the physics that they can follow. */
  readonly maxStepS: number;
  readonly #shaft: Shaft;
  readonly #past = { displacementM: new Past(), forceN: new Past() };
  #timeS = 0;

  constructor(shaft: Shaft, { loadRateHz, loadZeroCount, probes = 1, gauge, noise = 1 }: InstrumentOptions) {
    this.#shaft = shaft;
    this.maxStepS = loadRateHz || gauge ? PAST_STEP_S : Infinity;
    this.probes = Object.entries(TILT_M_PER_N[probes]).map(([name, tiltMPerN]) => ({
      ...noisier(DISPLACEMENT, noise),
      name,
      read: (agoS = 0) => this.#was("displacementM", agoS) + tiltMPerN * this.#was("forceN", agoS),
    }));
    this.loadCell = { ...noisier(LOAD, noise), zeroCount: loadZeroCount, rateHz: loadRateHz };
    if (loadRateHz) this.loadCell.read = () => this.#past.forceN.converted(this.#timeS, loadRateHz);
    this.follow(0);
  }

  /** The shaft has moved on by this step. */
  follow(stepS: number): void {
    if (this.maxStepS === Infinity) return;
    this.#timeS += stepS;
    this.#past.displacementM.add(this.#timeS, this.#shaft.displacementM);
    this.#past.forceN.add(this.#timeS, this.#shaft.forceN);
  }

  #was(quantity: keyof Shaft, agoS: number): number {
    return agoS > 0 ? this.#past[quantity].at(this.#timeS - agoS) : this.#shaft[quantity];
  }
}
