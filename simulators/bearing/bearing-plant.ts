import type { Capability } from "../../firmware-protocol/messages.ts";
import { Glide } from "../parts/glide.ts";
import type { Motion, Plant } from "../parts/plant.ts";
import { noisier, type Sensor } from "../parts/sensor.ts";
import { contactsOf, type Contacts } from "./ball-contacts.ts";
import { FilmLayer } from "./film-layer.ts";
import { Hammer, HAMMER, type HammerOptions } from "./hammer.ts";
import { Instruments, type InstrumentOptions } from "./instruments.ts";
import { Ringing, type Oscillator } from "./ringing.ts";
import { EXAMPLE_SUPPORT, type Support } from "./support.ts";

export interface BearingOptions extends InstrumentOptions {
  /** Changes to the example's bearing. `film: undefined` takes its film away. */
  support?: Partial<Support>;
  /** The load to start at. */
  heldLoadN?: number;
  /** The peak load, and the length, of a load cycle made by hand. */
  cycleLoadN?: number;
  cycleS?: number;
  /** Taps are those of an instrumented hammer, whose force is the last channel. By hand they are made at `cycleLoadN`. */
  hammer?: true | HammerOptions;
  seed?: number;
}

export const MAX_LOAD_N = 16_000;
const MIN_TAP_LOAD_N = 100;
const SETTLE_S = 0.5;
export const RAMP_S = { least: 0.1, greatest: 3600 };
/** The actuator is a screw behind a spring. Its demand is the screw's travel times this stiffness. */
const ACTUATOR_N_PER_M = 200e6;
/** The swing of the force after a tap, over the held load: the default, and the limit for linear ringing. */
const TAP_SHARE = { default: 0.1, max: 0.5 };

/** The bearing rig: an actuator that presses the shaft into the bearing, and a hammer. */
export class BearingPlant implements Plant<Support> {
  readonly kind = "bearing";
  readonly capabilities: Capability[] = ["set", "ramp", "pluck"];
  readonly sensors: Sensor[];
  readonly instruments: Instruments;
  readonly hammer?: Hammer;
  displacementM = 0;
  forceN = 0;
  readonly #defaultCycle: Extract<Motion, { kind: "ramp" }>;
  readonly #demand: Glide;
  #support: Support;
  #contacts: Contacts;
  #film: FilmLayer;
  #heldLoadN: number;
  #unloadingS?: number;
  #ringing?: Ringing;

  constructor(options: BearingOptions = {}) {
    const { support, heldLoadN = 0, cycleLoadN = 14_700, cycleS = 2, noise = 1, hammer, seed = 1 } = options;
    this.#defaultCycle = { kind: "ramp", forceN: cycleLoadN, seconds: cycleS };

    this.#support = { ...EXAMPLE_SUPPORT, ...support };
    this.#contacts = contactsOf(this.#support);
    this.#film = new FilmLayer(this.#support);
    this.#heldLoadN = heldLoadN;
    this.#demand = new Glide(this.#demandFor(heldLoadN));
    this.#follow();

    this.instruments = new Instruments(this, options);
    this.sensors = [...(options.gauge ? [] : this.instruments.probes), this.instruments.loadCell];
    if (!hammer) return;
    this.hammer = new Hammer(hammer === true ? {} : hammer, seed);
    this.sensors.push({ ...noisier(HAMMER, noise), read: () => this.#ringing?.blowN ?? 0 });
  }

  /** What rings after a tap: the mass on the tangent stiffness at the held load, with film and frame in series. */
  get oscillator(): Oscillator {
    const { tangentNPerM } = this.#contacts.reactionAt(this.#contacts.shiftUnder(this.#heldLoadN));
    return {
      stiffnessNPerM: 1 / (1 / tangentNPerM + this.#film.complianceMPerN + this.#frameComplianceMPerN()),
      massKg: this.#support.tapMassKg,
      dampingRatio: this.#support.tapDampingRatio,
    };
  }

  get atRest(): boolean {
    return !this.#demand.moving && !this.#ringing;
  }

  changeSpecimen(change: Partial<Support>): void {
    this.#support = { ...this.#support, ...change };
    this.#contacts = contactsOf(this.#support);
    this.#film = new FilmLayer(this.#support);
    this.#follow();
  }

  advance(stepS: number): void {
    const steps = Math.max(1, Math.ceil(stepS / this.instruments.maxStepS));
    for (let step = 0; step < steps; step++) {
      if (!this.atRest) this.#move(stepS / steps);
      this.instruments.follow(stepS / steps);
    }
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
    if (!this.hammer) return this.#defaultCycle;
    return this.#heldLoadN < MIN_TAP_LOAD_N
      ? { kind: "set", forceN: this.#defaultCycle.forceN }
      : { kind: "pluck" };
  }

  #move(stepS: number): void {
    this.#demand.advance(stepS);
    if (this.#unloadingS && !this.#demand.moving) this.#moveTo(this.#heldLoadN, this.#unloadingS);
    this.#follow();
    this.#ringing?.advance(stepS);
    if (this.#ringing?.isOver) this.#ringing = undefined;
    this.displacementM += this.#ringing?.swingM ?? 0;
    this.forceN += this.#ringing?.springForceN ?? 0;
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
    const { oscillator } = this;
    const { stiffnessNPerM, massKg } = oscillator;
    const amplitudeM = amplitudeUm ? amplitudeUm / 1e6 : (TAP_SHARE.default * loadN) / stiffnessNPerM;
    if (!(amplitudeM > 0 && amplitudeM * stiffnessNPerM <= TAP_SHARE.max * loadN)) return "out of range";
    const blows = this.hammer?.strike(amplitudeM * Math.sqrt(stiffnessNPerM * massKg));
    this.#ringing = new Ringing(oscillator, blows ? { blows } : { amplitudeM });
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
}
