import type { Capability } from "../../firmware-protocol/messages.ts";
import { Glide } from "../parts/glide.ts";
import type { Motion } from "../parts/plant.ts";
import type { Random } from "../parts/random.ts";
import type { Sensor } from "../parts/sensor.ts";
import { PUBLISHED_SPAN, spanLengthM, type Span } from "./span.ts";

export interface ChainRigOptions {
  span?: Partial<Span>;
  /** The static tension to start at. */
  tensionN?: number;
  /** Of a pluck that names none, over the span. Plucks by hand fall up to 15 % short of it. */
  relativeAmplitude?: number;
  /** Multiplies the noise of both sensors. */
  noise?: number;
}

/** The sensors of examples/rigs/chain.yaml. */
export const DISPLACEMENT: Sensor = { name: "displacement", perCount: 1e-6, noise: 10e-6 };
export const TENSION: Sensor = { name: "tension", perCount: 0.1, noise: 0.5, readsForce: true };

export const MAX_TENSION_N = 3000;
export const MIN_PLUCK_TENSION_N = 10;
const MAX_PLUCK_M = 0.03;
const SETTLE_S = 0.5;
const DRAW_S = 0.3;
const HOLD_S = 0.15;
/** From the command to pluck until the span is let go. */
export const RELEASE_AFTER_S = DRAW_S + HOLD_S;

/** The controls of the chain rig: a tensioner, and a finger that draws the span aside, holds it and lets go. */
export abstract class ChainRig {
  readonly kind = "chain";
  readonly capabilities: Capability[] = ["set", "pluck"];
  protected readonly tension: Glide;
  protected span: Span;
  protected finger?: { position: Glide; untilReleaseS: number };
  #setPointN: number;
  readonly #defaultTensionN: number;
  readonly #defaultRelativeAmplitude: number;

  constructor({ span, tensionN = 1000, relativeAmplitude = 0.03 }: ChainRigOptions) {
    this.span = { ...PUBLISHED_SPAN, ...span };
    this.tension = new Glide(tensionN);
    this.#setPointN = tensionN;
    this.#defaultTensionN = tensionN;
    this.#defaultRelativeAmplitude = relativeAmplitude;
  }

  /** How far the point that the finger takes is from its place of rest. */
  protected abstract get pluckPointM(): number;

  /** The tension that is left when the tensioner has let go. */
  protected abstract get slackTensionN(): number;

  get spanM(): number {
    return spanLengthM(this.span);
  }

  get #defaultAmplitudeM(): number {
    return this.#defaultRelativeAmplitude * this.spanM;
  }

  obey(motion: Motion): string | undefined {
    switch (motion.kind) {
      case "set":
        if (!(motion.forceN >= 0 && motion.forceN <= MAX_TENSION_N)) return "out of range";
        this.#tensionTo(motion.forceN);
        return undefined;
      case "pluck":
        return this.#pluck(motion.amplitudeUm ? motion.amplitudeUm / 1e6 : this.#defaultAmplitudeM);
      case "safe":
        if (this.finger) this.#drawTo(0);
        this.#tensionTo(0);
        return undefined;
      case "ramp":
        return "unsupported";
    }
  }

  nextByHand(random: Random): Motion {
    if (this.#setPointN === 0) return { kind: "set", forceN: this.#defaultTensionN };
    return { kind: "pluck", amplitudeUm: this.#defaultAmplitudeM * 1e6 * random.between(0.85, 1) };
  }

  /** Moves the finger on. When its hold is over it goes, and this gives the displacement at which it let go. */
  protected advanceFinger(stepS: number): number | undefined {
    const finger = this.finger;
    if (!finger) return undefined;
    finger.position.advance(stepS);
    finger.untilReleaseS -= stepS;
    if (finger.untilReleaseS >= stepS / 2) return undefined;
    this.finger = undefined;
    return finger.position.value;
  }

  #tensionTo(setPointN: number): void {
    this.#setPointN = setPointN;
    this.tension.moveTo(Math.max(setPointN, this.slackTensionN), SETTLE_S);
  }

  #pluck(amplitudeM: number): string | undefined {
    if (!(amplitudeM > 0 && amplitudeM <= MAX_PLUCK_M)) return "out of range";
    if (this.#setPointN < MIN_PLUCK_TENSION_N) return "the chain is slack; set a tension first";
    if (this.finger) return "busy";
    this.#drawTo(amplitudeM);
    return undefined;
  }

  #drawTo(displacementM: number): void {
    const position = new Glide(this.pluckPointM);
    position.moveTo(displacementM, DRAW_S);
    this.finger = { position, untilReleaseS: RELEASE_AFTER_S };
  }
}
