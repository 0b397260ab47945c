import type { Support } from "./support.ts";

/**
 * The polymer as a thin layer that cannot spread sideways, under the mean pressure on the seat. It has internal
 * friction in proportion to the load: it loads along its modulus, holds its set as the load turns, and returns along
 * a softer line. A full cycle loses `filmLoss` of the work done, at any speed.
 */
export class FilmLayer {
  /** While loading; 0 with no film. */
  readonly complianceMPerN: number = 0;
  readonly #loss: number;
  #squeezeM = 0;

  constructor({ film, filmLoss, blankNPerUm, outerDiameterMm, widthMm }: Support) {
    this.#loss = filmLoss;
    if (!film || blankNPerUm) return;
    const { thicknessMm, modulusMPa, poisson } = film;
    const confinedModulusMPa = (modulusMPa * (1 - poisson)) / ((1 + poisson) * (1 - 2 * poisson));
    const seatAreaMm2 = Math.PI * outerDiameterMm * widthMm;
    this.complianceMPerN = thicknessMm / (confinedModulusMPa * seatAreaMm2) / 1000;
  }

  /** Takes the film to a new load, and gives its squeeze there. */
  squeezeTo(loadN: number): number {
    const loadingM = this.complianceMPerN * loadN;
    const unloadingM = loadingM / (1 - this.#loss);
    this.#squeezeM = Math.min(unloadingM, Math.max(loadingM, this.#squeezeM));
    return this.#squeezeM;
  }
}
