/** A retreat counts as a turn once it is this share of the whole range, so that a hand's tremor does not. */
const TURN_SHARE = 0.1;

/** The shape of one stretch of motion as it unfolds: how far it has gone, where it turned, and whether it is still. */
export class Motion {
  readonly startS: number;
  readonly from: number;
  /** +1 if it set off upwards, −1 if downwards. */
  readonly outwards: number;
  turns = 0;
  lastTurn = { timeS: NaN, value: NaN };
  /** Between the last two turns. */
  halfPeriodS = NaN;
  stillSinceS: number;
  /** The longest time for which it was still before it moved on. */
  longestPauseS = 0;

  #least: number;
  #greatest: number;
  #direction: number;
  #farthest: number;
  #farthestS: number;
  #stillLeast: number;
  #stillGreatest: number;

  constructor(startS: number, from: number, direction: number) {
    this.startS = this.stillSinceS = this.#farthestS = startS;
    this.from = this.#least = this.#greatest = this.#farthest = from;
    this.#stillLeast = this.#stillGreatest = from;
    this.#direction = this.outwards = direction;
  }

  get range(): number {
    return this.#greatest - this.#least;
  }

  /** Whether a value is back near where the motion began. */
  isHome(value: number): boolean {
    return Math.abs(value - this.from) < 0.2 * this.range;
  }

  /** Takes the next sample. Moves within `stillBand` are noise. */
  add(timeS: number, value: number, stillBand: number): void {
    this.#least = Math.min(this.#least, value);
    this.#greatest = Math.max(this.#greatest, value);
    this.#stillLeast = Math.min(this.#stillLeast, value);
    this.#stillGreatest = Math.max(this.#stillGreatest, value);
    if (this.#stillGreatest - this.#stillLeast > stillBand) {
      this.#stillLeast = this.#stillGreatest = value;
      this.longestPauseS = Math.max(this.longestPauseS, timeS - this.stillSinceS);
      this.stillSinceS = timeS;
    }

    const retreat = (this.#farthest - value) * this.#direction;
    const turned = retreat > Math.max(stillBand, TURN_SHARE * this.range);
    if (turned) {
      this.turns++;
      this.halfPeriodS = this.#farthestS - this.lastTurn.timeS;
      this.lastTurn = { timeS: this.#farthestS, value: this.#farthest };
      this.#direction = -this.#direction;
    }
    if (turned || retreat < 0) {
      this.#farthest = value;
      this.#farthestS = timeS;
    }
  }
}
