import { ChainRig, DISPLACEMENT, TENSION, type ChainRigOptions } from "../chain/chain-rig.ts";
import type { Span } from "../chain/span.ts";
import type { Plant } from "../parts/plant.ts";
import { CONVERTER_BITS, noisier, type Sensor } from "../parts/sensor.ts";
import { slackTensionN } from "./hanging-chain.ts";
import { LinkSpan } from "./link-span.ts";

export interface LinkOptions extends ChainRigOptions {
  /** Where the finger takes the chain, as a share of the span. It takes the nearest free joint. */
  pluckPosition?: number;
  /** Where the motion is sensed, as a share of the span. */
  sensorPosition?: number;
  /** What the first channel measures. */
  sensor?: "displacement" | "acceleration";
  /** The resolution of both converters. A count keeps its size, so fewer bits make the readings move in steps. */
  bits?: number;
  /** The angle by which a joint turns before it slides. A smaller one is nearer to dry friction, and slower. */
  elasticSlipRad?: number;
}

/** Its range is ±3277 m/s². */
const ACCELERATION: Sensor = { name: "acceleration", perCount: 0.1, noise: 0.5 };
/** The tensioner, the finger and the integrator's step are brought up to date at least this often. */
const MAX_CONTROL_STEP_S = 250e-6;

function checkOptions({ pluckPosition, sensorPosition, bits, elasticSlipRad }: LinkOptions): void {
  for (const [name, position] of Object.entries({ pluckPosition, sensorPosition })) {
    if (position === undefined || (position > 0 && position < 1)) continue;
    throw new RangeError(`${name} is ${position}. Give a share of the span, above 0 and below 1.`);
  }
  if (bits !== undefined && !(Number.isInteger(bits) && bits >= 2 && bits <= CONVERTER_BITS)) {
    throw new RangeError(`bits is ${bits}. Give a whole number from 2 to ${CONVERTER_BITS}.`);
  }
  if (elasticSlipRad !== undefined && !(elasticSlipRad > 0)) {
    throw new RangeError(`elasticSlipRad is ${elasticSlipRad}. Give an angle above 0.`);
  }
}

/** The chain rig with every link simulated. */
export class LinkPlant extends ChainRig implements Plant<Span> {
  readonly sensors: [Sensor, Sensor];
  /** At the sensor, averaged over the last `advance`, as a filter ahead of the converter would. Gravity is left out. */
  accelerationMPerS2 = 0;
  readonly #options: LinkOptions;
  readonly #sensorPosition: number;
  #chain: LinkSpan;

  constructor(options: LinkOptions = {}) {
    super(options);
    checkOptions(options);
    const { sensor = "displacement", sensorPosition = 0.5, noise = 1, bits } = options;
    const motionSensor = sensor === "acceleration" ? ACCELERATION : DISPLACEMENT;
    this.sensors = [noisier({ ...motionSensor, bits }, noise), noisier({ ...TENSION, bits }, noise)];
    this.#options = options;
    this.#sensorPosition = sensorPosition;
    this.#chain = this.#mount();
  }

  /** The noise-free state of the whole chain. */
  get chain(): LinkSpan {
    return this.#chain;
  }

  /** At the sensor. */
  get displacementM(): number {
    return this.#chain.displacementAtM(this.#sensorPosition);
  }

  get forceN(): number {
    return this.#chain.gaugeTensionN;
  }

  get atRest(): boolean {
    return !this.finger && this.#chain.still && !this.tension.moving;
  }

  protected get pluckPointM(): number {
    return this.#chain.pluckJointM;
  }

  protected get slackTensionN(): number {
    return slackTensionN(this.span);
  }

  changeSpecimen(change: Partial<Span>): void {
    this.span = { ...this.span, ...change };
    this.#chain = this.#mount();
    // The new chain hangs at rest, and a finger that was already aside would tear at it.
    this.finger = undefined;
  }

  advance(stepS: number): void {
    this.accelerationMPerS2 = 0;
    if (this.atRest || stepS <= 0) return;
    const velocityBeforeMPerS = this.#chain.velocityAtMPerS(this.#sensorPosition);
    const parts = Math.ceil(stepS / MAX_CONTROL_STEP_S);
    for (let part = 0; part < parts && !this.atRest; part++) {
      this.tension.advance(stepS / parts);
      const releasedAtM = this.advanceFinger(stepS / parts);
      this.#chain.advance(stepS / parts, this.tension.value, releasedAtM ?? this.finger?.position.value);
    }
    this.accelerationMPerS2 =
      (this.#chain.velocityAtMPerS(this.#sensorPosition) - velocityBeforeMPerS) / stepS;
  }

  #mount(): LinkSpan {
    const { pluckPosition = 0.5, elasticSlipRad } = this.#options;
    return new LinkSpan(this.span, this.tension.value, pluckPosition, elasticSlipRad);
  }
}
