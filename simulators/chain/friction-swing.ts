import { spanLengthM, type Span, type Swing, type TurningPoint } from "./span.ts";

/** Runge–Kutta steps to a radian of the fastest motion. It keeps the energy to about a part in 10⁸ a cycle. */
const STEPS_PER_RADIAN = 25;
const TURN_BISECTIONS = 40;
/** With no dry friction a span never sticks; this is far below what a sensor can see. */
const NEGLIGIBLE_M = 1e-7;
/** A span with no loss at all swings for ever, and must not fill the memory. */
const MAX_TURNING_POINTS = 10_000;

interface State {
  displacementM: number;
  velocityMPerS: number;
}

/**
 * The first mode of a taut span with dry friction in its joints, from the forces alone:
 * (μa/2)·y″ + c·y′ + (2π·f·F₀·d₂/a)·sign y′ + (π²/2a)·T·y = 0, with T = F₀ + EA·(π·y/a)²/4.
 *
 * Friction keeps its sign within a half cycle, so each is smooth. The moment of turning is found by bisection,
 * and there the span sticks if the spring force cannot overcome the friction.
 */
export class FrictionSwing implements Swing {
  turningPoints: TurningPoint[] = [];
  readonly #span: Span;
  readonly #lengthM: number;
  readonly #modalMassKg: number;
  #state: State = { displacementM: 0, velocityMPerS: 0 };
  /** The sign of the velocity in this half cycle; 0 when stuck. */
  #direction = 0;
  #timeS = 0;
  #staticTensionN = 0;
  #lastTurnM = 0;

  constructor(span: Span) {
    this.#span = span;
    this.#lengthM = spanLengthM(span);
    this.#modalMassKg = (span.massKgPerM * this.#lengthM) / 2;
  }

  get displacementM(): number {
    return this.#state.displacementM;
  }

  get stuck(): boolean {
    return this.#direction === 0;
  }

  tensionRiseN(displacementM: number): number {
    const endSlope = (Math.PI * displacementM) / this.#lengthM;
    return (this.#span.axialStiffnessN * endSlope * endSlope) / 4;
  }

  release(displacementM: number, staticTensionN: number): void {
    this.#staticTensionN = staticTensionN;
    this.#timeS = 0;
    this.turningPoints = [];
    this.#turnAt(displacementM);
  }

  advance(stepS: number, staticTensionN: number): void {
    this.#staticTensionN = staticTensionN;
    let remainingS = stepS;
    while (remainingS > 0 && !this.stuck) {
      const trialS = Math.min(remainingS, this.#maxStepS());
      const next = this.#stateAfter(trialS);
      const turns = next.velocityMPerS * this.#direction <= 0;
      const takenS = turns ? this.#timeToTurnS(trialS) : trialS;
      this.#timeS += takenS;
      remainingS -= takenS;
      if (turns) this.#turnAt(this.#stateAfter(takenS).displacementM);
      else this.#state = next;
    }
  }

  #turnAt(displacementM: number): void {
    this.#state = { displacementM, velocityMPerS: 0 };
    this.#lastTurnM = displacementM;
    if (this.turningPoints.length < MAX_TURNING_POINTS) {
      this.turningPoints.push({ timeS: this.#timeS, displacementM });
    }
    const slips = Math.abs(this.#springForceN(displacementM)) > this.#frictionForceN();
    this.#direction = slips && Math.abs(displacementM) > NEGLIGIBLE_M ? -Math.sign(displacementM) : 0;
  }

  #springForceN(displacementM: number): number {
    const tensionN = this.#staticTensionN + this.tensionRiseN(displacementM);
    return ((Math.PI * Math.PI) / (2 * this.#lengthM)) * tensionN * displacementM;
  }

  #frictionForceN(): number {
    const { friction, pinDiameterMm } = this.#span;
    return (2 * Math.PI * friction * this.#staticTensionN * (pinDiameterMm / 1000)) / this.#lengthM;
  }

  #acceleration(displacementM: number, velocityMPerS: number): number {
    const lossN = this.#span.rigLossNsPerM * velocityMPerS + this.#frictionForceN() * this.#direction;
    return -(this.#springForceN(displacementM) + lossN) / this.#modalMassKg;
  }

  /** The span is stiffest at the turning point that it last left. */
  #maxStepS(): number {
    const tangentTensionN = this.#staticTensionN + 3 * this.tensionRiseN(this.#lastTurnM);
    const swingRate = (Math.PI / this.#lengthM) * Math.sqrt(tangentTensionN / this.#span.massKgPerM);
    return 1 / (STEPS_PER_RADIAN * (swingRate + this.#span.rigLossNsPerM / this.#modalMassKg));
  }

  /** One classical Runge–Kutta step. */
  #stateAfter(stepS: number): State {
    const { displacementM, velocityMPerS: velocity1 } = this.#state;
    const acceleration1 = this.#acceleration(displacementM, velocity1);
    const velocity2 = velocity1 + (acceleration1 * stepS) / 2;
    const acceleration2 = this.#acceleration(displacementM + (velocity1 * stepS) / 2, velocity2);
    const velocity3 = velocity1 + (acceleration2 * stepS) / 2;
    const acceleration3 = this.#acceleration(displacementM + (velocity2 * stepS) / 2, velocity3);
    const velocity4 = velocity1 + acceleration3 * stepS;
    const acceleration4 = this.#acceleration(displacementM + velocity3 * stepS, velocity4);
    const meanVelocity = (velocity1 + 2 * velocity2 + 2 * velocity3 + velocity4) / 6;
    const meanAcceleration = (acceleration1 + 2 * acceleration2 + 2 * acceleration3 + acceleration4) / 6;
    return {
      displacementM: displacementM + meanVelocity * stepS,
      velocityMPerS: velocity1 + meanAcceleration * stepS,
    };
  }

  #timeToTurnS(withinS: number): number {
    let beforeS = 0;
    let afterS = withinS;
    for (let count = 0; count < TURN_BISECTIONS; count++) {
      const middleS = (beforeS + afterS) / 2;
      if (this.#stateAfter(middleS).velocityMPerS * this.#direction > 0) beforeS = middleS;
      else afterS = middleS;
    }
    return afterS;
  }
}
