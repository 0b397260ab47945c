import type { Capability } from "../../firmware-protocol/messages.ts";
import { Glide } from "../parts/glide.ts";
import type { Motion, Plant } from "../parts/plant.ts";
import { noisier, type Sensor } from "../parts/sensor.ts";
import { BallContacts } from "./ball-contacts.ts";
import { FilmLayer } from "./film-layer.ts";
import { EXAMPLE_SUPPORT, type Support } from "./support.ts";

export interface BearingOptions {
  /** Changes to the example's bearing. `film: undefined` takes its film away. */
  support?: Partial<Support>;
  /** The load to start at. */
  heldLoadN?: number;
  /** The peak load, and the length, of a load cycle made by hand. */
  cycleLoadN?: number;
  cycleS?: number;
  /** Multiplies the noise of both sensors. */
  noise?: number;
}

/** The sensors of examples/rigs/bearing.yaml. */
const DISPLACEMENT: Sensor = { name: "displacement", perCount: 0.01e-6, noise: 0.05e-6 };
const LOAD: Sensor = { name: "load", perCount: 0.5, noise: 2 };

export const MAX_LOAD_N = 16_000;
const MIN_TAP_LOAD_N = 100;
const SETTLE_S = 0.5;
export const RAMP_S = { least: 0.1, greatest: 3600 };
/** The actuator is a screw behind a spring. Its demand is the screw's travel times this stiffness. */
const ACTUATOR_N_PER_M = 200e6;
/** The swing of the force after a tap, over the held load: the default, and the limit for linear ringing. */
const TAP_SHARE = { default: 0.1, max: 0.5 };
/** The ringing is over when its envelope has fallen by this power of e. */
const RING_DOWN_EFOLDS = 12;

interface Ringing {
  amplitudeM: number;
  stiffnessNPerM: number;
  elapsedS: number;
}

/** The bearing rig: an actuator that presses the shaft into the bearing, and a hammer. */
export class BearingPlant implements Plant<Support> {
  readonly kind = "bearing";
  readonly capabilities: Capability[] = ["set", "ramp", "pluck"];
  readonly sensors: [Sensor, Sensor];
  displacementM = 0;
  forceN = 0;
  readonly #defaultCycle: Motion;
  readonly #demand: Glide;
  #support: Support;
  #contacts: BallContacts;
  #film: FilmLayer;
  #heldLoadN: number;
  #unloadingS?: number;
  #ringing?: Ringing;

  constructor({ support, heldLoadN = 0, cycleLoadN = 14_700, cycleS = 2, noise = 1 }: BearingOptions = {}) {
    this.sensors = [noisier(DISPLACEMENT, noise), noisier(LOAD, noise)];
    this.#defaultCycle = { kind: "ramp", forceN: cycleLoadN, seconds: cycleS };

    this.#support = { ...EXAMPLE_SUPPORT, ...support };
    this.#contacts = new BallContacts(this.#support);
    this.#film = new FilmLayer(this.#support);
    this.#heldLoadN = heldLoadN;
    this.#demand = new Glide(this.#demandFor(heldLoadN));
    this.#follow();
  }

  get atRest(): boolean {
    return !this.#demand.moving && !this.#ringing;
  }

  changeSpecimen(change: Partial<Support>): void {
    this.#support = { ...this.#support, ...change };
    this.#contacts = new BallContacts(this.#support);
    this.#film = new FilmLayer(this.#support);
    this.#follow();
  }

  advance(stepS: number): void {
    if (this.atRest) return;
    this.#demand.advance(stepS);
    if (this.#unloadingS && !this.#demand.moving) this.#moveTo(this.#heldLoadN, this.#unloadingS);
    this.#follow();
    if (this.#ringing) this.#ring(this.#ringing, stepS);
  }

  obey(motion: Motion): string | undefined {
    if ("forceN" in motion && !(motion.forceN >= 0 && motion.forceN <= MAX_LOAD_N)) return "out of range";
    switch (motion.kind) {
      case "set":
      case "safe":
        this.#heldLoadN = motion.kind === "set" ? motion.forceN : 0;
        this.#moveTo(this.#heldLoadN, SETTLE_S);
        return undefined;
      case "ramp":
        return this.#ramp(motion.forceN, motion.seconds);
      case "pluck":
        return this.#tap(motion.amplitudeUm);
    }
  }

  nextByHand(): Motion {
    return this.#defaultCycle;
  }

  /** With no load the shaft goes back to the middle of its clearance. */
  #demandFor(loadN: number): number {
    return loadN > 0 ? loadN + ACTUATOR_N_PER_M * this.#contacts.shiftUnder(loadN) : 0;
  }

  #moveTo(loadN: number, seconds: number): void {
    this.#unloadingS = undefined;
    this.#demand.moveTo(this.#demandFor(loadN), seconds);
  }

  #ramp(peakLoadN: number, seconds: number): string | undefined {
    if (!(seconds >= RAMP_S.least && seconds <= RAMP_S.greatest)) return "out of range";
    if (this.#unloadingS) return "busy";
    if (peakLoadN <= this.#heldLoadN) return "the ramp must rise above the held load";
    this.#moveTo(peakLoadN, seconds / 2);
    this.#unloadingS = seconds / 2;
    return undefined;
  }

  #tap(amplitudeUm: number | undefined): string | undefined {
    if (this.#demand.moving) return "busy";
    const loadN = this.#heldLoadN;
    if (loadN < MIN_TAP_LOAD_N) return "the bearing is loose; set a load first";
    const { tangentNPerM } = this.#contacts.reactionAt(this.#contacts.shiftUnder(loadN));
    const stiffnessNPerM = 1 / (1 / tangentNPerM + this.#film.complianceMPerN + this.#frameComplianceMPerN());
    const amplitudeM = amplitudeUm ? amplitudeUm / 1e6 : (TAP_SHARE.default * loadN) / stiffnessNPerM;
    if (!(amplitudeM > 0 && amplitudeM * stiffnessNPerM <= TAP_SHARE.max * loadN)) return "out of range";
    this.#ringing = { amplitudeM, stiffnessNPerM, elapsedS: 0 };
    return undefined;
  }

  #frameComplianceMPerN(): number {
    return this.#support.frameComplianceUmPerKn * 1e-9;
  }

  /** Balls, film and frame are in series, and all carry the same load. */
  #follow(): void {
    const shiftM = this.#contacts.shiftUnder(this.#demand.value, ACTUATOR_N_PER_M);
    const loadN = this.#contacts.reactionAt(shiftM).forceN;
    this.forceN = loadN;
    this.displacementM = shiftM + this.#film.squeezeTo(loadN) + this.#frameComplianceMPerN() * loadN;
  }

  /** Small swings of the mass on the tangent stiffness, after a blow. */
  #ring(ringing: Ringing, stepS: number): void {
    const { tapMassKg, tapDampingRatio } = this.#support;
    ringing.elapsedS += stepS;
    const naturalPhase = Math.sqrt(ringing.stiffnessNPerM / tapMassKg) * ringing.elapsedS;
    if (tapDampingRatio * naturalPhase > RING_DOWN_EFOLDS) {
      this.#ringing = undefined;
      return;
    }
    const envelopeM = ringing.amplitudeM * Math.exp(-tapDampingRatio * naturalPhase);
    const swingM = envelopeM * Math.sin(naturalPhase * Math.sqrt(1 - tapDampingRatio ** 2));
    this.displacementM += swingM;
    this.forceN += ringing.stiffnessNPerM * swingM;
  }
}
