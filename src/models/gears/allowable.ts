import { isSurfaceHardened, type Steel } from "./steels.ts";

/** A stretch of a gear's life under one load. */
export interface LoadStep {
  /** As a share of the rated torque. */
  torque: number;
  /** Of one tooth. */
  cycles: number;
}

export interface BendingRules {
  /** S_F, from 1.7 to 2.2. By default 1.75, or 2.2 for a casting. */
  bendingSafety?: number;
  /** K_FC: 1 by default, or 0.7 to 0.8 where the load reverses. */
  reversalFactor?: number;
}

/** One allowable stress, and the steps to it. It applies to the stress under the heaviest step. */
export interface Allowable {
  /** N_HE or N_FE. */
  equivalentCycles: number;
  /** K_HL or K_FL. */
  lifeFactor: number;
  /** S_H or S_F. */
  safety: number;
  stressMPa: number;
}

/** Restored. */
const BRIEF_OVERLOAD_CYCLES = 5e4;
/** N_F0, restored. */
const BENDING_BASE_CYCLES = 4e6;

export function loadCycles(speedRpm: number, hours: number, meshesPerTurn = 1): number {
  return 60 * speedRpm * hours * meshesPerTurn;
}

/** The steps above the rated torque that are too brief, all together, to count toward fatigue. */
export function briefOverloads(steps: LoadStep[]): LoadStep[] {
  const cyclesFrom = (least: number) =>
    steps.reduce((sum, { torque, cycles }) => sum + (torque >= least ? cycles : 0), 0);
  const brief = steps.filter(({ torque }) => torque > 1 && cyclesFrom(torque) < BRIEF_OVERLOAD_CYCLES);
  return brief.length < steps.length ? brief : [];
}

export const heaviestTorque = (steps: LoadStep[]) => Math.max(...steps.map(({ torque }) => torque));

/** The cycles under the heaviest step that do the same damage as all the steps. */
function equivalentCyclesOf(steps: LoadStep[], exponent: number): number {
  const heaviest = heaviestTorque(steps);
  return steps.reduce((sum, { torque, cycles }) => sum + (torque / heaviest) ** exponent * cycles, 0);
}

function lifeFactorOf(baseCycles: number, cycles: number, exponent: number, greatest: number): number {
  return Math.min(greatest, Math.max(1, (baseCycles / cycles) ** (1 / exponent)));
}

/** [σ_H] = σ_Hlim·K_HL/S_H. */
export function allowableContact(steel: Steel, steps: LoadStep[]): Allowable {
  // Contact stress goes as the root of the torque, so the curve's exponent of 6 is 3 for torque.
  const equivalentCycles = equivalentCyclesOf(steps, 3);
  const lifeFactor = lifeFactorOf(steel.contactBaseCycles, equivalentCycles, 6, 2.4);
  const safety = isSurfaceHardened(steel) ? 1.2 : 1.1;
  return { equivalentCycles, lifeFactor, safety, stressMPa: (steel.contactLimitMPa * lifeFactor) / safety };
}

/** [σ_F] = σ_Flim·K_FC·K_FL/S_F. */
export function allowableBending(steel: Steel, steps: LoadStep[], rules: BendingRules = {}): Allowable {
  const { bendingSafety: safety = steel.cast ? 2.2 : 1.75, reversalFactor = 1 } = rules;
  const [exponent, greatestFactor] = isSurfaceHardened(steel) ? [9, 1.6] : [6, 2];
  const equivalentCycles = equivalentCyclesOf(steps, exponent);
  const lifeFactor = lifeFactorOf(BENDING_BASE_CYCLES, equivalentCycles, exponent, greatestFactor);
  const stressMPa = (steel.bendingLimitMPa * reversalFactor * lifeFactor) / safety;
  return { equivalentCycles, lifeFactor, safety, stressMPa };
}
