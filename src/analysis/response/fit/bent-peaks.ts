/** Damping or stiffness that changes with amplitude bends a peak, and a second pole on top of it fits that too. */
import { isBackgroundLike, numeratorAt, overlap, type Model } from "./model.ts";

/**
 * Two true modes lie at least `apart`, in half-power widths. Up to `clear`, they are also in phase or opposed, within
 * `radians`, and the weaker has a share of the stronger's height.
 */
const TWO_MODES = { apart: 0.2, clear: 1.5, radians: 0.5, weakerShare: 0.05 };
/** A pole this much narrower than a peak is a steady tone that lies on it. */
const TONE_WIDTH = 0.05;

function isSatellite(model: Model, weak: number, strong: number): boolean {
  const poles = [model.poles[weak], model.poles[strong]];
  const [distance, decays] = [overlap(poles[0], poles[1]), poles.map(({ decay }) => decay)];
  if (distance > TWO_MODES.clear || Math.min(...decays) < TONE_WIDTH * Math.max(...decays)) return false;
  if (poles.some((pole) => isBackgroundLike(pole, model))) return false;
  return model.coefficients.every((_, channel) => {
    const [own, other] = [weak, strong].map((index) => numeratorAt(model, channel, index));
    const share = own.size / decays[0] / (other.size / decays[1]);
    const isSkew = Math.abs(Math.sin(own.phase - other.phase)) > Math.sin(TWO_MODES.radians);
    return share <= 1 && (distance < TWO_MODES.apart || isSkew || share < TWO_MODES.weakerShare);
  });
}

/** The places of two poles that are one peak. */
export function bentPeak(model: Model): [satellite: number, peak: number] | undefined {
  for (const weak of model.poles.keys()) {
    const strong = model.poles.findIndex((_, index) => index !== weak && isSatellite(model, weak, index));
    if (strong >= 0) return [weak, strong];
  }
  return undefined;
}
