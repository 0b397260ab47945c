/** The ringing is over when its envelope has fallen by this power of e. */
const RING_DOWN_EFOLDS = 12;
/** While a blow lasts, its force is taken as constant over steps this short. */
const BLOW_STEP_S = 5e-6;

/** A half sine of force. */
export interface Blow {
  atS: number;
  forS: number;
  peakN: number;
}

export interface Oscillator {
  stiffnessNPerM: number;
  massKg: number;
  dampingRatio: number;
}

/** Small swings of a mass on a spring with viscous damping, from a first speed or under blows. */
export class Ringing {
  swingM = 0;
  readonly #oscillator: Oscillator;
  readonly #naturalRadPerS: number;
  readonly #blows: Blow[];
  readonly #lastBlowEndS: number;
  #speedMPerS: number;
  #elapsedS = 0;

  constructor(oscillator: Oscillator, { amplitudeM = 0, blows = [] as Blow[] }) {
    this.#oscillator = oscillator;
    this.#naturalRadPerS = Math.sqrt(oscillator.stiffnessNPerM / oscillator.massKg);
    this.#speedMPerS = amplitudeM * this.#dampedRadPerS;
    this.#blows = blows;
    this.#lastBlowEndS = Math.max(0, ...blows.map(({ atS, forS }) => atS + forS));
  }

  get springForceN(): number {
    return this.#oscillator.stiffnessNPerM * this.swingM;
  }

  get blowN(): number {
    return this.#blowAt(this.#elapsedS);
  }

  get isOver(): boolean {
    const freeS = this.#elapsedS - this.#lastBlowEndS;
    return this.#oscillator.dampingRatio * this.#naturalRadPerS * freeS > RING_DOWN_EFOLDS;
  }

  advance(stepS: number): void {
    const steps = this.#elapsedS < this.#lastBlowEndS ? Math.ceil(stepS / BLOW_STEP_S) : 1;
    const eachS = stepS / steps;
    for (let step = 0; step < steps; step++) this.#swing(eachS, this.#blowAt(this.#elapsedS + eachS / 2));
  }

  get #dampedRadPerS(): number {
    return this.#naturalRadPerS * Math.sqrt(1 - this.#oscillator.dampingRatio ** 2);
  }

  #blowAt(timeS: number): number {
    const blow = this.#blows.find(({ atS, forS }) => timeS > atS && timeS < atS + forS);
    return blow ? blow.peakN * Math.sin((Math.PI * (timeS - blow.atS)) / blow.forS) : 0;
  }

  /** The exact motion under a constant force. */
  #swing(stepS: number, forceN: number): void {
    const decayPerS = this.#oscillator.dampingRatio * this.#naturalRadPerS;
    const dampedRadPerS = this.#dampedRadPerS;
    const restM = forceN / this.#oscillator.stiffnessNPerM;
    const [offsetM, speed] = [this.swingM - restM, this.#speedMPerS];
    const envelope = Math.exp(-decayPerS * stepS);
    const cosine = envelope * Math.cos(dampedRadPerS * stepS);
    const sineS = (envelope * Math.sin(dampedRadPerS * stepS)) / dampedRadPerS;
    this.swingM = restM + offsetM * cosine + (speed + decayPerS * offsetM) * sineS;
    this.#speedMPerS = speed * cosine - (decayPerS * speed + this.#naturalRadPerS ** 2 * offsetM) * sineS;
    this.#elapsedS += stepS;
  }
}
