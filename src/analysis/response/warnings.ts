/** What is known against a frequency response. */
import { formatNumber } from "../../core/number-text.ts";
import { indexAtTime } from "../../core/recording.ts";
import type { Warning } from "../../core/warning.ts";
import { median } from "../numerics/statistics.ts";
import type { Measurement } from "./measurement.ts";
import type { Mode, Response } from "./types.ts";

/** Modal testing usually asks for a coherence of 0.9 at a resonance. */
const MIN_COHERENCE = 0.9;
/** Under a shaker, unrelated signals have a coherence below 0.1. */
const UNRELATED_COHERENCE = 0.2;

/** No mode was found, and at most lines the force explains less than it leaves. */
export function isUnrelated({ drive, resonances, lines }: Measurement): boolean {
  const [{ measured, fitted, coherence }] = lines.channels;
  if (resonances.length > 0) return false;
  if (drive !== "hammer" && coherence) return median(coherence) < UNRELATED_COHERENCE;
  const explained = fitted.re.map(
    (re, i) => Math.hypot(re, fitted.im[i]) / Math.hypot(measured.re[i] - re, measured.im[i] - fitted.im[i]),
  );
  return median(explained) < 1;
}

/** The line at or just above a mode. */
export const lineOf = ({ frequencyHz }: Pick<Response, "frequencyHz">, mode: Mode) =>
  Math.min(frequencyHz.length - 1, indexAtTime(frequencyHz, mode.frequencyHz.value));

const listed = (modes: Mode[]) =>
  `${modes.map(({ frequencyHz }) => formatNumber(frequencyHz.value)).join(", ")} Hz`;

export const SINGLE_HIT: Warning = {
  code: "single-hit",
  message: "One hit gives no coherence. Average three or more to see how well they agree.",
};

export function responseWarnings(response: Response, { resonances, warnings }: Measurement): Warning[] {
  const { drive, modes, coherence, toReceptance, bandHz } = response;
  const incoherent = modes.filter((mode) => coherence && coherence[lineOf(response, mode)] < MIN_COHERENCE);
  const distorted = modes.filter((_, index) => resonances[index].isDistorted);
  const [low, high] = bandHz.map((edge) => formatNumber(edge, 3));
  const found: (Warning | false)[] = [
    modes.length === 0 && {
      code: "no-modes",
      message:
        drive === "dwell"
          ? `The force has one frequency, ${low} Hz, which shows no mode. Sweep it across the resonance.`
          : `No mode was found. The force excited ${low} to ${high} Hz.`,
    },
    drive === "dwell" &&
      modes.length > 0 && {
        code: "one-frequency",
        message: `The force has one frequency, ${low} Hz. The mode is known from how the motion settles, and its stiffness holds only if no other mode moves with it.`,
      },
    !coherence && SINGLE_HIT,
    incoherent.length > 0 && {
      code: "low-coherence",
      message: `The coherence is below ${MIN_COHERENCE} at ${listed(incoherent)}: there is noise, a rattle or another force.`,
    },
    distorted.length > 0 && {
      code: "distorted-peak",
      message: `The peak at ${listed(distorted)} is not quite that of one linear mode. Its figures may depend on the amplitude, or be of two modes too close to part, or the force may be noisy.`,
    },
    !toReceptance && {
      code: "no-units",
      message:
        "There is no stiffness without the units. Give the force's, such as N, and the response's, such as mm, mm/s or g.",
    },
  ];
  return [...warnings, ...found.filter((warning) => warning !== false)];
}
