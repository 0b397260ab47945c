/** The peaks that stand out in a plain H1. Starting from all of them at once keeps one pole from straddling two modes. */
import type { ComplexArray } from "../../numerics/dft.ts";
import { indexOfGreatest, median } from "../../numerics/statistics.ts";
import { overlap, type Pole } from "./model.ts";
import type { Spectra } from "./residual.ts";

/** A line spans this share of its frequency, and at least so many bins. */
const LINE = { share: 0.008, bins: 3 };
/** The noise of so many lines is taken together. */
const NOISE_LINES = 9;
/** A peak is this much higher than a valley on either side, with so many standard errors against it. */
const PEAK = { rise: 1.5, sigmas: 3 };

interface Line {
  w: number;
  width: number;
  size: number;
  forcePower: number;
  variance: number;
}

function linesOf({ w, binWidth, force, forcePower }: Spectra, response: ComplexArray): Line[] {
  const lines: Line[] = [];
  for (let start = 0, bins = LINE.bins; start + bins <= w.length;) {
    let re = 0;
    let im = 0;
    let power = Number.MIN_VALUE;
    let total = 0;
    for (let bin = start; bin < start + bins; bin++) {
      re += force.re[bin] * response.re[bin] + force.im[bin] * response.im[bin];
      im += force.re[bin] * response.im[bin] - force.im[bin] * response.re[bin];
      power += forcePower[bin];
      total += response.re[bin] ** 2 + response.im[bin] ** 2;
    }
    const coherent = (re * re + im * im) / power;
    lines.push({
      w: (w[start] + w[start + bins - 1]) / 2,
      width: bins * binWidth,
      size: Math.sqrt(coherent / power),
      forcePower: power,
      variance: Math.max(0, total - coherent) / (bins - 1),
    });
    start += bins;
    bins = Math.max(LINE.bins, Math.floor((LINE.share * w[start - 1]) / binWidth));
  }
  return lines;
}

function peaksOf(lines: Line[]): Pole[] {
  const noises = Array.from({ length: Math.ceil(lines.length / NOISE_LINES) }, (_, block) => {
    const end = Math.min(lines.length, (block + 1) * NOISE_LINES);
    return median(lines.slice(Math.max(0, end - NOISE_LINES), end).map(({ variance }) => variance));
  });
  const doubts = lines.map(
    ({ forcePower }, i) => PEAK.sigmas * Math.sqrt(noises[Math.floor(i / NOISE_LINES)] / forcePower),
  );
  const least = lines.map(({ size }, i) => size - doubts[i]);
  /** How far it is to the valley, if one comes before any higher line. */
  const reach = (top: number, step: number) => {
    let halfPower: number | undefined;
    for (let at = top + step; at >= 0 && at < lines.length && least[at] <= least[top]; at += step) {
      const most = lines[at].size + doubts[at];
      if (most < Math.SQRT1_2 * lines[top].size) halfPower ??= Math.abs(lines[at].w - lines[top].w);
      if (PEAK.rise * most < least[top]) return halfPower;
    }
    return undefined;
  };
  return lines.flatMap(({ w, width }, top) => {
    const below = least[top] > 0 ? reach(top, -1) : undefined;
    const above = below && reach(top, 1);
    return below && above ? { frequency: w, decay: Math.min(below, above) - width / 2 } : [];
  });
}

/** Under a single tone a plain H1 is only leakage. What rings is the response less its steady ratio to the force. */
function ringingPole({ w, binWidth, force, forcePower, responses: [response] }: Spectra): Pole {
  const tone = indexOfGreatest(forcePower);
  const re = (force.re[tone] * response.re[tone] + force.im[tone] * response.im[tone]) / forcePower[tone];
  const im = (force.re[tone] * response.im[tone] - force.im[tone] * response.re[tone]) / forcePower[tone];
  const power = w.map(
    (_, bin) =>
      (response.re[bin] - re * force.re[bin] + im * force.im[bin]) ** 2 +
      (response.im[bin] - re * force.im[bin] - im * force.re[bin]) ** 2,
  );
  const top = indexOfGreatest(power);
  const width = power.filter((value) => value > power[top] / 2).length;
  return { frequency: w[top], decay: (Math.max(1, width) * binWidth) / 2 };
}

export function seedPoles(spectra: Spectra): Pole[] {
  if (spectra.tone) return [ringingPole(spectra)];
  const poles: Pole[] = [];
  for (const response of spectra.responses)
    poles.push(
      ...peaksOf(linesOf(spectra, response)).filter((peak) => poles.every((pole) => overlap(pole, peak) > 1)),
    );
  return poles;
}
