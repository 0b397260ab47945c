import { spanLengthM, type Span } from "../chain/span.ts";
import { GRAVITY_M_PER_S2, type HangingChain } from "./hanging-chain.ts";

/** A joint turns elastically by this angle before it slides, which keeps dry friction integrable. */
export const ELASTIC_SLIP_RAD = 5e-5;
/** Of the highest axial mode. The damping is proportional to stiffness, so the swing itself loses next to nothing. */
const AXIAL_DAMPING_RATIO = 0.1;
/** The share of the stability limit that a step takes. The rest allows the tension to rise by half within a call. */
const STEP_MARGIN = 0.8;
const NO_JOINT = -1;

/** What acts on the chain from outside during one call of `advance`. */
export interface Drive {
  preloadN: number;
  /** Viscous drag on every joint, over its mass. */
  dragPerS: number;
  /** The joint that a finger takes to `heldAtM` above the chord, or undefined. It is free along the chord. */
  heldJoint: number | undefined;
  heldAtM: number;
}

/**
 * Point masses at the joints, joined by axial springs, between fixed ends and under gravity. Each joint, the two end
 * ones too, resists turning with the moment f·T·d₂/2 through a spring in series with a slider (a Jenkins element).
 * It is integrated by semi-implicit Euler. Link i runs from joint i to joint i + 1.
 */
export class Linkage {
  /** Each joint's height above the chord, and its rate. */
  readonly yM: Float64Array;
  readonly velocityYMPerS: Float64Array;
  /** In each link. */
  readonly tensionN: Float64Array;
  /** The angle through which the joints have slid so far, summed over them. */
  slidRad = 0;
  readonly #xM: Float64Array;
  readonly #velocityXMPerS: Float64Array;
  /** Each joint's elastic turn over the elastic slip, from −1 to 1. */
  readonly #grip: Float64Array;
  readonly #momentNm: Float64Array;
  /** Each link's direction, 1/length and angular velocity. */
  readonly #cosine: Float64Array;
  readonly #sine: Float64Array;
  readonly #perLengthM: Float64Array;
  readonly #spinRadPerS: Float64Array;
  readonly #links: number;
  readonly #pitchM: number;
  readonly #jointMassKg: number;
  readonly #springNPerM: number;
  readonly #dashpotNsPerM: number;
  readonly #frictionRadiusM: number;
  readonly #slipRad: number;

  /** It starts at rest, as it hangs. */
  constructor(span: Span, hanging: HangingChain, slipRad = ELASTIC_SLIP_RAD) {
    const links = span.joints - 1;
    this.#links = links;
    this.#pitchM = spanLengthM(span) / links;
    this.#jointMassKg = span.massKgPerM * this.#pitchM;
    this.#springNPerM = span.axialStiffnessN / this.#pitchM;
    this.#dashpotNsPerM = AXIAL_DAMPING_RATIO * Math.sqrt(this.#springNPerM * this.#jointMassKg);
    this.#frictionRadiusM = (span.friction * span.pinDiameterMm) / 2000;
    this.#slipRad = slipRad;

    this.#xM = hanging.xM.slice();
    this.yM = hanging.yM.slice();
    this.#velocityXMPerS = new Float64Array(span.joints);
    this.velocityYMPerS = new Float64Array(span.joints);
    this.#grip = new Float64Array(span.joints);
    this.tensionN = new Float64Array(links);
    this.#momentNm = new Float64Array(span.joints);
    this.#cosine = new Float64Array(links);
    this.#sine = new Float64Array(links);
    this.#perLengthM = new Float64Array(links);
    this.#spinRadPerS = new Float64Array(links);
    this.#measureLinks(hanging.preloadN);
  }

  /** The root mean square of the joints' speeds. */
  get speedMPerS(): number {
    let sum = 0;
    for (let joint = 1; joint < this.#links; joint++) {
      sum += this.#velocityXMPerS[joint] ** 2 + this.velocityYMPerS[joint] ** 2;
    }
    return Math.sqrt(sum / (this.#links - 1));
  }

  /** Kinetic, gravitational and in the links' springs. What the joints' elastic slip holds is left out. */
  get energyJ(): number {
    let energyJ = ((this.#links - 1) * this.#jointMassKg * this.speedMPerS ** 2) / 2;
    for (const heightM of this.yM) energyJ += this.#jointMassKg * GRAVITY_M_PER_S2 * heightM;
    for (const tensionN of this.tensionN) energyJ += tensionN ** 2 / (2 * this.#springNPerM);
    return energyJ;
  }

  /** The step is chosen once a call, so keep `seconds` short beside a swing. */
  advance(seconds: number, { preloadN, dragPerS, heldJoint, heldAtM }: Drive): void {
    const steps = Math.ceil(seconds / this.#stableStepS());
    const stepS = seconds / steps;
    const held = heldJoint ?? NO_JOINT;
    if (held !== NO_JOINT) this.velocityYMPerS[held] = (heldAtM - this.yM[held]) / seconds;
    const velocityKept = 1 / (1 + dragPerS * stepS);
    for (let step = 0; step < steps; step++) {
      this.#turnJoints(stepS);
      this.#moveJoints(stepS, velocityKept, held);
      this.#measureLinks(preloadN);
    }
  }

  /**
   * The fastest motion is a zigzag of the joints: along the chain against the springs, or across it against the
   * tension and the joints' elastic grip. Semi-implicit Euler is stable below 2·(√(1 + ζ²) − ζ)/ω.
   */
  #stableStepS(): number {
    let maxTensionN = 0;
    for (const tensionN of this.tensionN) maxTensionN = Math.max(maxTensionN, Math.abs(tensionN));
    const gripNmPerRad = (this.#frictionRadiusM * maxTensionN) / this.#slipRad;
    const acrossNPerM = (4 * gripNmPerRad) / this.#pitchM ** 2 + maxTensionN / this.#pitchM;
    const dampingFactor = Math.sqrt(1 + AXIAL_DAMPING_RATIO ** 2) - AXIAL_DAMPING_RATIO;
    const alongS = dampingFactor * Math.sqrt(this.#jointMassKg / this.#springNPerM);
    const acrossS = Math.sqrt(this.#jointMassKg / acrossNPerM);
    return STEP_MARGIN * Math.min(alongS, acrossS);
  }

  /** Finds each link's direction, tension and angular velocity. */
  #measureLinks(preloadN: number): void {
    const x = this.#xM;
    const y = this.yM;
    const velocityX = this.#velocityXMPerS;
    const velocityY = this.velocityYMPerS;
    const cosines = this.#cosine;
    const sines = this.#sine;
    const perLengths = this.#perLengthM;
    const spins = this.#spinRadPerS;
    const tensions = this.tensionN;
    const pitchM = this.#pitchM;
    const spring = this.#springNPerM;
    const dashpot = this.#dashpotNsPerM;
    for (let link = 0, links = this.#links; link < links; link++) {
      const runM = x[link + 1] - x[link];
      const riseM = y[link + 1] - y[link];
      const runRate = velocityX[link + 1] - velocityX[link];
      const riseRate = velocityY[link + 1] - velocityY[link];
      const lengthM = Math.sqrt(runM * runM + riseM * riseM);
      const perLength = 1 / lengthM;
      const cosine = runM * perLength;
      const sine = riseM * perLength;
      cosines[link] = cosine;
      sines[link] = sine;
      perLengths[link] = perLength;
      spins[link] = (cosine * riseRate - sine * runRate) * perLength;
      tensions[link] =
        preloadN + spring * (lengthM - pitchM) + dashpot * (cosine * runRate + sine * riseRate);
    }
  }

  /** Finds each joint's friction moment. An end joint turns against the frame, under its one link's tension. */
  #turnJoints(stepS: number): void {
    const spins = this.#spinRadPerS;
    const tensions = this.tensionN;
    const grips = this.#grip;
    const moments = this.#momentNm;
    const links = this.#links;
    const gripPerSpin = stepS / this.#slipRad;
    const halfRadiusM = this.#frictionRadiusM / 2;
    let slid = 0;
    let spinBefore = 0;
    let tensionBeforeN = tensions[0];
    for (let joint = 0; joint <= links; joint++) {
      const spinAfter = joint < links ? spins[joint] : 0;
      const tensionAfterN = joint < links ? tensions[joint] : tensionBeforeN;
      const trialGrip = grips[joint] + (spinAfter - spinBefore) * gripPerSpin;
      // Clamps to ±1 without a branch, which the processor would often mispredict.
      const grip = (Math.abs(trialGrip + 1) - Math.abs(trialGrip - 1)) * 0.5;
      slid += Math.abs(trialGrip - grip);
      grips[joint] = grip;
      moments[joint] = grip * halfRadiusM * Math.abs(tensionBeforeN + tensionAfterN);
      spinBefore = spinAfter;
      tensionBeforeN = tensionAfterN;
    }
    this.slidRad += slid * this.#slipRad;
  }

  /** Each link pulls on its joints with its tension, and with the shear that balances the moments at its ends. */
  #moveJoints(stepS: number, velocityKept: number, heldJoint: number): void {
    const x = this.#xM;
    const y = this.yM;
    const velocityX = this.#velocityXMPerS;
    const velocityY = this.velocityYMPerS;
    const cosines = this.#cosine;
    const sines = this.#sine;
    const perLengths = this.#perLengthM;
    const tensions = this.tensionN;
    const moments = this.#momentNm;
    const velocityPerN = stepS / this.#jointMassKg;
    const fallMPerS = GRAVITY_M_PER_S2 * stepS;
    let pullXBeforeN = 0;
    let pullYBeforeN = 0;
    for (let joint = 0, links = this.#links; joint < links; joint++) {
      const shearN = (moments[joint + 1] - moments[joint]) * perLengths[joint];
      const pullXN = tensions[joint] * cosines[joint] + shearN * sines[joint];
      const pullYN = tensions[joint] * sines[joint] - shearN * cosines[joint];
      if (joint > 0) {
        const alongMPerS = (velocityX[joint] + (pullXN - pullXBeforeN) * velocityPerN) * velocityKept;
        let acrossMPerS = velocityY[joint];
        if (joint !== heldJoint) {
          acrossMPerS = (acrossMPerS + (pullYN - pullYBeforeN) * velocityPerN - fallMPerS) * velocityKept;
        }
        velocityX[joint] = alongMPerS;
        velocityY[joint] = acrossMPerS;
        x[joint] += alongMPerS * stepS;
        y[joint] += acrossMPerS * stepS;
      }
      pullXBeforeN = pullXN;
      pullYBeforeN = pullYN;
    }
  }
}
