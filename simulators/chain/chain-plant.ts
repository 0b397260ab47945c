import type { Capability } from "../../firmware-protocol/messages.ts";
import { Glide } from "../parts/glide.ts";
import type { Motion, Plant } from "../parts/plant.ts";
import type { Random } from "../parts/random.ts";
import { noisier, type Sensor } from "../parts/sensor.ts";
import { FrictionSwing } from "./friction-swing.ts";
import { PublishedSwing } from "./published-swing.ts";
import { PUBLISHED_SPAN, spanLengthM, type Span, type Swing, type TurningPoint } from "./span.ts";

export interface ChainOptions {
  /** `physical` follows the forces; `published` decays as the published formula prescribes. */
  mode?: "physical" | "published";
  span?: Partial<Span>;
  /** The static tension to start at. */
  tensionN?: number;
  /** Of a pluck that names none, over the span. Plucks by hand fall up to 15 % short of it. */
  relativeAmplitude?: number;
  /** Multiplies the noise of both sensors. */
  noise?: number;
}

/** The sensors of examples/rigs/chain.yaml. */
const DISPLACEMENT: Sensor = { name: "displacement", perCount: 1e-6, noise: 10e-6 };
const TENSION: Sensor = { name: "tension", perCount: 0.1, noise: 0.5 };

export const MAX_TENSION_N = 3000;
export const MIN_PLUCK_TENSION_N = 10;
const MAX_PLUCK_M = 0.03;
const SETTLE_S = 0.5;
const DRAW_S = 0.3;
const HOLD_S = 0.15;
/** From the command to pluck until the span is let go. */
export const RELEASE_AFTER_S = DRAW_S + HOLD_S;

/** The chain rig: a tensioner, and a finger that draws the span aside, holds it and lets go. */
export class ChainPlant implements Plant<Span> {
  readonly kind = "chain";
  readonly capabilities: Capability[] = ["set", "pluck"];
  readonly sensors: [Sensor, Sensor];
  readonly #Swing: new (span: Span) => Swing;
  readonly #tension: Glide;
  readonly #defaultTensionN: number;
  readonly #defaultRelativeAmplitude: number;
  #span: Span;
  #swing: Swing;
  #finger?: { position: Glide; untilReleaseS: number };

  constructor(options: ChainOptions = {}) {
    const { mode = "physical", tensionN = 1000, relativeAmplitude = 0.03, noise = 1 } = options;
    this.sensors = [noisier(DISPLACEMENT, noise), noisier(TENSION, noise)];
    this.#Swing = mode === "published" ? PublishedSwing : FrictionSwing;
    this.#span = { ...PUBLISHED_SPAN, ...options.span };
    this.#swing = new this.#Swing(this.#span);
    this.#tension = new Glide(tensionN);
    this.#defaultTensionN = tensionN;
    this.#defaultRelativeAmplitude = relativeAmplitude;
  }

  get spanM(): number {
    return spanLengthM(this.#span);
  }

  get #defaultAmplitudeM(): number {
    return this.#defaultRelativeAmplitude * this.spanM;
  }

  get displacementM(): number {
    return this.#finger ? this.#finger.position.value : this.#swing.displacementM;
  }

  get forceN(): number {
    return this.#tension.value + this.#swing.tensionRiseN(this.displacementM, this.#tension.value);
  }

  get atRest(): boolean {
    return !this.#finger && this.#swing.stuck && !this.#tension.moving;
  }

  /** Exact, of the last pluck, timed from its release. */
  get turningPoints(): TurningPoint[] {
    return this.#swing.turningPoints;
  }

  changeSpecimen(change: Partial<Span>): void {
    this.#span = { ...this.#span, ...change };
    this.#swing = new this.#Swing(this.#span);
  }

  advance(stepS: number): void {
    this.#tension.advance(stepS);
    if (this.#finger) {
      this.#finger.position.advance(stepS);
      this.#finger.untilReleaseS -= stepS;
      if (this.#finger.untilReleaseS < stepS / 2) this.#letGoAt(this.#finger.position.value);
    } else if (!this.#swing.stuck) {
      this.#swing.advance(stepS, this.#tension.value);
      // A slack chain hangs; the taut-string equation would have it swing without friction for ever.
      if (this.#tension.value === 0) this.#letGoAt(0);
    }
  }

  obey(motion: Motion): string | undefined {
    switch (motion.kind) {
      case "set":
        if (!(motion.forceN >= 0 && motion.forceN <= MAX_TENSION_N)) return "out of range";
        this.#tension.moveTo(motion.forceN, SETTLE_S);
        return undefined;
      case "pluck":
        return this.#pluck(motion.amplitudeUm ? motion.amplitudeUm / 1e6 : this.#defaultAmplitudeM);
      case "safe":
        if (this.#finger) this.#drawTo(0);
        this.#tension.moveTo(0, SETTLE_S);
        return undefined;
      case "ramp":
        return "unsupported";
    }
  }

  nextByHand(random: Random): Motion {
    if (this.#tension.target === 0) return { kind: "set", forceN: this.#defaultTensionN };
    return { kind: "pluck", amplitudeUm: this.#defaultAmplitudeM * 1e6 * random.between(0.85, 1) };
  }

  #pluck(amplitudeM: number): string | undefined {
    if (!(amplitudeM > 0 && amplitudeM <= MAX_PLUCK_M)) return "out of range";
    if (this.#tension.target < MIN_PLUCK_TENSION_N) return "the chain is slack; set a tension first";
    if (this.#finger) return "busy";
    this.#drawTo(amplitudeM);
    return undefined;
  }

  #drawTo(displacementM: number): void {
    const position = new Glide(this.displacementM);
    position.moveTo(displacementM, DRAW_S);
    this.#finger = { position, untilReleaseS: RELEASE_AFTER_S };
  }

  #letGoAt(displacementM: number): void {
    this.#finger = undefined;
    this.#swing.release(displacementM, this.#tension.value);
  }
}
