import type { Plant } from "../parts/plant.ts";
import { noisier, type Sensor } from "../parts/sensor.ts";
import { ChainRig, DISPLACEMENT, TENSION, type ChainRigOptions } from "./chain-rig.ts";
import { FrictionSwing } from "./friction-swing.ts";
import { PublishedSwing } from "./published-swing.ts";
import type { Span, Swing, TurningPoint } from "./span.ts";

export { MAX_TENSION_N, MIN_PLUCK_TENSION_N } from "./chain-rig.ts";

export interface ChainOptions extends ChainRigOptions {
  /** `physical` follows the forces; `published` decays as the published formula prescribes. */
  mode?: "physical" | "published";
}

/** The chain rig with a span that swings as one sine. */
export class ChainPlant extends ChainRig implements Plant<Span> {
  readonly sensors: [Sensor, Sensor];
  protected readonly slackTensionN = 0;
  readonly #Swing: new (span: Span) => Swing;
  #swing: Swing;

  constructor(options: ChainOptions = {}) {
    super(options);
    const { mode = "physical", noise = 1 } = options;
    this.sensors = [noisier(DISPLACEMENT, noise), noisier(TENSION, noise)];
    this.#Swing = mode === "published" ? PublishedSwing : FrictionSwing;
    this.#swing = new this.#Swing(this.span);
  }

  get displacementM(): number {
    return this.finger ? this.finger.position.value : this.#swing.displacementM;
  }

  get forceN(): number {
    return this.tension.value + this.#swing.tensionRiseN(this.displacementM, this.tension.value);
  }

  get atRest(): boolean {
    return !this.finger && this.#swing.stuck && !this.tension.moving;
  }

  /** Exact, of the last pluck, timed from its release. */
  get turningPoints(): TurningPoint[] {
    return this.#swing.turningPoints;
  }

  protected get pluckPointM(): number {
    return this.displacementM;
  }

  changeSpecimen(change: Partial<Span>): void {
    this.span = { ...this.span, ...change };
    this.#swing = new this.#Swing(this.span);
  }

  advance(stepS: number): void {
    this.tension.advance(stepS);
    if (this.finger) {
      const releasedAtM = this.advanceFinger(stepS);
      if (releasedAtM !== undefined) this.#swing.release(releasedAtM, this.tension.value);
    } else if (!this.#swing.stuck) {
      this.#swing.advance(stepS, this.tension.value);
      // A slack chain hangs; the taut-string equation would have it swing without friction for ever.
      if (this.tension.value === 0) this.#swing.release(0, 0);
    }
  }
}
