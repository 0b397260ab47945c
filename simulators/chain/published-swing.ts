import { spanLengthM, type Span, type Swing, type TurningPoint } from "./span.ts";

/** The published fit of the dynamic load starts at this relative amplitude. */
const MIN_FITTED_AMPLITUDE = 0.015;
/** The highest published ψ. The formula grows without bound as the swings die, so the tail keeps this value. */
const MAX_ABSORPTION = 2.8;
const NEGLIGIBLE_M = 1e-7;
const MAX_TURNING_POINTS = 10_000;
const FIXED_POINT_ITERATIONS = 500;

/** Fₐ of chain PR-12.7-1820-1. Below the fitted range it falls with the square of the amplitude, as stretch does. */
function dynamicLoadN(relativeAmplitude: number, tensionN: number): number {
  const fitted = Math.max(relativeAmplitude, MIN_FITTED_AMPLITUDE);
  const fromAmplitudeN = -8276 * fitted + 1.374e6 * fitted ** 2 + 10.2 * fitted * tensionN;
  const peakN = 32.55 + 0.904 * tensionN + 5.7e-5 * tensionN ** 2 + fromAmplitudeN;
  return (peakN - tensionN) * (relativeAmplitude / fitted) ** 2;
}

interface HalfCycle {
  startS: number;
  fromM: number;
  radiansPerS: number;
  /** ln(Aₖ/Aₖ₊₁), which is ψ/4. */
  logRatio: number;
}

/**
 * A span that decays as the published formula prescribes; no real force does this. Each half cycle is that of a
 * viscous oscillator, damped so that 4·ln(Aₖ/Aₖ₊₁) is the formula's ψ at √(Aₖ·Aₖ₊₁). The gauge reads the published
 * dynamic load, so that the tension agrees with the decay.
 */
export class PublishedSwing implements Swing {
  displacementM = 0;
  turningPoints: TurningPoint[] = [];
  readonly #span: Span;
  readonly #lengthM: number;
  #halfCycle?: HalfCycle;
  #timeS = 0;

  constructor(span: Span) {
    this.#span = span;
    this.#lengthM = spanLengthM(span);
  }

  get stuck(): boolean {
    return this.#halfCycle === undefined;
  }

  tensionRiseN(displacementM: number, staticTensionN: number): number {
    return dynamicLoadN(Math.abs(displacementM) / this.#lengthM, staticTensionN);
  }

  release(displacementM: number, staticTensionN: number): void {
    this.#timeS = 0;
    this.turningPoints = [];
    this.#turnAt({ timeS: 0, displacementM }, staticTensionN);
  }

  advance(stepS: number, staticTensionN: number): void {
    this.#timeS += stepS;
    while (this.#halfCycle) {
      const { startS, fromM, radiansPerS, logRatio } = this.#halfCycle;
      const phase = (this.#timeS - startS) * radiansPerS;
      if (phase < Math.PI) {
        const decay = logRatio / Math.PI;
        this.displacementM = fromM * Math.exp(-decay * phase) * (Math.cos(phase) + decay * Math.sin(phase));
        return;
      }
      const end = { timeS: startS + Math.PI / radiansPerS, displacementM: -fromM * Math.exp(-logRatio) };
      this.#turnAt(end, staticTensionN);
    }
  }

  #turnAt(point: TurningPoint, tensionN: number): void {
    if (this.turningPoints.length < MAX_TURNING_POINTS) this.turningPoints.push(point);
    this.displacementM = point.displacementM;
    this.#halfCycle = undefined;
    if (Math.abs(point.displacementM) < NEGLIGIBLE_M || tensionN <= 0) return;

    const startAmplitude = Math.abs(point.displacementM) / this.#lengthM;
    const meanAmplitude = (absorption: number) => startAmplitude * Math.exp(-absorption / 8);
    // ψ and the mean amplitude depend on each other. Iterating from no loss climbs to the lowest ψ that fits both.
    let absorption = 0;
    for (let count = 0; count < FIXED_POINT_ITERATIONS; count++) {
      absorption = this.#absorptionAt(meanAmplitude(absorption), tensionN);
    }
    const meanTensionN = tensionN + 0.75 * dynamicLoadN(meanAmplitude(absorption), tensionN);
    this.#halfCycle = {
      startS: point.timeS,
      fromM: point.displacementM,
      radiansPerS: (Math.PI / this.#lengthM) * Math.sqrt(meanTensionN / this.#span.massKgPerM),
      logRatio: absorption / 4,
    };
  }

  #absorptionAt(relativeAmplitude: number, tensionN: number): number {
    const { friction, pinDiameterMm } = this.#span;
    const formula = (amplitude: number) =>
      (18.9 * friction * (pinDiameterMm / 1000) * tensionN) /
      (amplitude * this.#lengthM * dynamicLoadN(amplitude, tensionN));
    return Math.min(formula(relativeAmplitude), Math.max(MAX_ABSORPTION, formula(MIN_FITTED_AMPLITUDE)));
  }
}
