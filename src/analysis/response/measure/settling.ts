import { demodulate } from "../../decay/signal/noise.ts";
import { fitLinear } from "../../numerics/least-squares.ts";
import { extent, median } from "../../numerics/statistics.ts";
import type { DrivenRecord } from "./record.ts";

/** A dwell is judged in blocks of so many cycles. One must depart by so many times the noise, and by this share. */
const SETTLING = { cycles: 4, noises: 16, share: 0.01 };

/** The complex amplitude of a tone in each block. */
function amplitudesOf(values: Float64Array, tone: number): [re: number, im: number][] {
  const size = Math.ceil((2 * Math.PI * SETTLING.cycles) / tone);
  return Array.from({ length: Math.floor(values.length / size) }, (_, block) =>
    demodulate(values, block * size, size, tone),
  );
}

/** Whether the motion under a dwell ever departs from its steady ratio to the force. Only then can it show a mode. */
export function settles({ force, responses }: DrivenRecord, tone: number): boolean {
  const [forces, motions] = [force, responses[0]].map(({ values }) => amplitudesOf(values, tone));
  const columns = [forces.flat(), forces.flatMap(([re, im]) => [-im, re])];
  const [inPhase, ahead] = fitLinear(columns, motions.flat())?.parameters ?? [0, 0];
  const departures = motions.map(([re, im], block) => {
    const [forceRe, forceIm] = forces[block];
    return Math.hypot(re - inPhase * forceRe + ahead * forceIm, im - inPhase * forceIm - ahead * forceRe);
  });
  const usualMotion = median(motions.map((parts) => Math.hypot(...parts)));
  // A light mode may settle throughout, so the noise is read from how the departures change.
  const noise = median(departures.slice(1).map((size, block) => Math.abs(size - departures[block])));
  return extent(departures)[1] > Math.max(SETTLING.noises * noise, SETTLING.share * usualMotion);
}
