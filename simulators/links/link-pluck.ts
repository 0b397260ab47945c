import { RELEASE_AFTER_S } from "../chain/chain-rig.ts";
import { Random } from "../parts/random.ts";
import { LinkPlant, type LinkOptions } from "./link-plant.ts";
import { cyclesOf, turningPointsOf, type TrueCycle, type TrueTurningPoint } from "./true-cycles.ts";

export interface LinkPluckOptions extends Omit<LinkOptions, "sensor"> {
  rateHz?: number;
  seed?: number;
  /** Stillness before the finger moves, and after the chain has stopped. */
  restS?: number;
  /** A chain that is still swinging this long after its release is cut off there. */
  maxSwingS?: number;
  /** Each converter reads from −fullScale to +fullScale, and that of the tension from zero. */
  fullScale?: Partial<Record<keyof Channels, number>>;
}

export interface Channels {
  displacementM: Float64Array;
  forceN: Float64Array;
  accelerationMPerS2: Float64Array;
}

/** The truth about one measure of the swing. */
export interface TrueMotion {
  /** The first is the release. */
  turningPoints: TrueTurningPoint[];
  cycles: TrueCycle[];
}

/** The channels are as the sensors read them, with noise and quantisation. */
export interface LinkPluck extends Channels {
  simulated: true;
  timeS: Float64Array;
  noiseFree: Channels;
  spanM: number;
  releaseS: number;
  staticTensionN: number;
  sagM: number;
  /** The first mode's amplitude at the release. */
  firstModeAmplitudeM: number;
  /** Of the middle of the span, wherever the sensor is. Its first cycles carry the kink that the finger left. */
  midSpan: TrueMotion;
  /** Of the first mode's coordinate. */
  firstMode: TrueMotion;
}

const FULL_SCALE = { displacementM: 0.02, forceN: 3000, accelerationMPerS2: 2000 };
const NOISE_COUNTS = 0.5;
/** At this rate a 50 Hz peak is missed by about a part in 10⁴ at most. */
const MIN_TRUTH_RATE_HZ = 10_000;

/** Plucks the plant, and keeps its channels at `rateHz` and its free swing at a finer step. */
function record(plant: LinkPlant, { rateHz = 2000, restS = 0.25, maxSwingS = 10 }: LinkPluckOptions) {
  const { chain } = plant;
  const parts = Math.ceil(MIN_TRUTH_RATE_HZ / rateHz);
  const stepS = 1 / (rateHz * parts);
  const restSamples = Math.round(restS * rateHz);
  const releaseStep = restSamples * parts + Math.round(RELEASE_AFTER_S / stepS);
  const sensed: Record<keyof Channels, number[]> = { displacementM: [], forceN: [], accelerationMPerS2: [] };
  const swing: Record<"timeS" | "midSpanM" | "firstModeM" | "tensionRiseN", number[]> = {
    timeS: [],
    midSpanM: [],
    firstModeM: [],
    tensionRiseN: [],
  };
  let step = 0;
  let accelerationMPerS2 = 0;

  const takeSample = () => {
    sensed.displacementM.push(plant.displacementM);
    sensed.forceN.push(plant.forceN);
    sensed.accelerationMPerS2.push(accelerationMPerS2);
    accelerationMPerS2 = 0;
    for (let part = 0; part < parts; part++, step++) {
      if (step >= releaseStep && !chain.stuck) {
        swing.timeS.push(step * stepS);
        swing.midSpanM.push(chain.displacementAtM(0.5));
        swing.firstModeM.push(chain.firstModeM);
        swing.tensionRiseN.push(chain.meanTensionN - chain.staticTensionN);
      }
      plant.advance(stepS);
      accelerationMPerS2 += plant.accelerationMPerS2 / parts;
    }
  };

  for (let count = 0; count < restSamples; count++) takeSample();
  const refusal = plant.obey({ kind: "pluck" });
  if (refusal) throw new RangeError(`The simulated chain refused "pluck": ${refusal}`);
  while (!plant.atRest && (step - releaseStep) * stepS < maxSwingS) takeSample();
  for (let count = 0; count < restSamples && plant.atRest; count++) takeSample();
  return { sensed, swing, releaseS: releaseStep * stepS };
}

/** What converters of so many bits read: with noise, rounded, and saturating at the ends of their ranges. */
function digitise(channels: Channels, options: LinkPluckOptions): Channels {
  const { bits = 10, noise = 1, seed = 1 } = options;
  const fullScale = { ...FULL_SCALE, ...options.fullScale };
  const levels = 2 ** bits;
  const read = (name: keyof Channels, minCount: number, stream: number) => {
    const random = new Random(seed, stream);
    const perCount = fullScale[name] / (levels + minCount);
    return channels[name].map((quantity) => {
      const count = Math.round(quantity / perCount + noise * NOISE_COUNTS * random.normal());
      return Math.max(minCount, Math.min(minCount + levels - 1, count)) * perCount;
    });
  };
  return {
    displacementM: read("displacementM", -levels / 2, 0),
    forceN: read("forceN", 0, 1),
    accelerationMPerS2: read("accelerationMPerS2", -levels / 2, 2),
  };
}

/** One pluck of the link-by-link chain (rest, draw, hold, decay, rest), with the truth that an analysis should find. */
export function linkPluck(options: LinkPluckOptions = {}): LinkPluck {
  const { rateHz = 2000 } = options;
  const plant = new LinkPlant(options);
  const { sensed, swing, releaseS } = record(plant, { ...options, rateHz });
  const noiseFree = {
    displacementM: Float64Array.from(sensed.displacementM),
    forceN: Float64Array.from(sensed.forceN),
    accelerationMPerS2: Float64Array.from(sensed.accelerationMPerS2),
  };
  const truthOf = (displacementM: number[]): TrueMotion => {
    const turningPoints = turningPointsOf(
      { ...swing, displacementM },
      swing.firstModeM,
      plant.chain.deadBandM,
    );
    return { turningPoints, cycles: cyclesOf(turningPoints, plant.spanM) };
  };
  return {
    simulated: true,
    timeS: noiseFree.forceN.map((_, index) => index / rateHz),
    ...digitise(noiseFree, options),
    noiseFree,
    spanM: plant.spanM,
    releaseS,
    staticTensionN: plant.chain.staticTensionN,
    sagM: plant.chain.sagM,
    firstModeAmplitudeM: swing.firstModeM[0],
    midSpan: truthOf(swing.midSpanM),
    firstMode: truthOf(swing.firstModeM),
  };
}
