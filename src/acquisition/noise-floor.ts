const WINDOW_S = 0.25;
const WINDOW_SAMPLES = 16;
const WINDOWS_KEPT = 120;
/** For Gaussian noise, the mean size of a third difference is √20·√(2/π) standard deviations. */
const THIRD_DIFFERENCE_PER_SIGMA = 3.57;

/**
 * How far a signal wanders at rest, peak to peak, learnt from the signal itself. It is the range of the stillest
 * recent window, so hum counts. It is held between 6 and 30 times the white noise, so a swing under way does not.
 */
export class NoiseFloor {
  /** NaN until a few samples have come. */
  spread = NaN;

  #windows: { range: number; sigma: number }[] = [];
  #smallestStep = Infinity;
  #last = NaN;
  #lastStep = NaN;
  #lastBend = NaN;

  #startS = NaN;
  #count = 0;
  #least = Infinity;
  #greatest = -Infinity;
  #roughness = 0;

  add(timeS: number, value: number): void {
    const step = value - this.#last;
    const bend = step - this.#lastStep;
    const third = Math.abs(bend - this.#lastBend);
    this.#last = value;
    this.#lastStep = step;
    this.#lastBend = bend;
    if (!(third >= 0)) return;

    if (step !== 0 && Math.abs(step) < this.#smallestStep) this.#smallestStep = Math.abs(step);
    if (this.#count++ === 0) this.#startS = timeS;
    if (value < this.#least) this.#least = value;
    if (value > this.#greatest) this.#greatest = value;
    this.#roughness += third;
    if (this.#count < WINDOW_SAMPLES) return;
    if (timeS - this.#startS >= WINDOW_S) this.#closeWindow();
    else if (this.#windows.length === 0) this.spread = this.#spreadOf(Infinity, this.#sigma());
  }

  #sigma(): number {
    return this.#roughness / this.#count / THIRD_DIFFERENCE_PER_SIGMA;
  }

  #closeWindow(): void {
    this.#windows.push({ range: this.#greatest - this.#least, sigma: this.#sigma() });
    if (this.#windows.length > WINDOWS_KEPT) this.#windows.shift();
    let range = Infinity;
    let sigma = Infinity;
    for (const window of this.#windows) {
      range = Math.min(range, window.range);
      sigma = Math.min(sigma, window.sigma);
    }
    this.spread = this.#spreadOf(range, sigma);
    this.#count = this.#roughness = 0;
    this.#least = Infinity;
    this.#greatest = -Infinity;
  }

  /** A signal too quiet to leave one count still flickers by a count or two. */
  #spreadOf(range: number, sigma: number): number {
    const flicker = Number.isFinite(this.#smallestStep) ? 2 * this.#smallestStep : 0;
    return Math.max(flicker, 6 * sigma, Math.min(range, 30 * sigma));
  }
}
