// The method as a whole: condition, detect, candidates, estimate, judge. docs/methods.md describes each stage.
import type { Signal } from "../../core/recording.ts";
import type { Candidate, Isolated } from "./candidates/candidates.ts";
import { condition, withFaultsMarked, type Piece } from "./condition/condition.ts";
import { detectEvents, type Event } from "./detect/events.ts";
import { describe } from "./estimate/describe.ts";
import type { Estimate } from "./estimate/estimate.ts";
import { judgeCandidates } from "./judge/candidates.ts";
import { withoutDrive, withoutFades } from "./judge/driven.ts";
import { judgeEvents, judgeTones } from "./judge/record.ts";
import { refusalWarning } from "./judge/refusals.ts";
import { withWarnings } from "./judge/warnings.ts";
import { tonesToTry } from "./signal/tones.ts";
import type { DecayAnalysis, DecayOptions } from "./types.ts";

/** The two stages that depend on what the sensor reads. */
export interface Method {
  candidatesOf: (event: Event) => Candidate[];
  estimate: (isolated: Isolated) => Estimate | undefined;
}

/** Every free decay of a signal, and the estimates behind them. With no decay, the first warning says why. */
export function findDecays(
  signal: Signal,
  options: DecayOptions,
  { candidatesOf, estimate }: Method,
): { analysis: DecayAnalysis; estimates: Estimate[] } {
  const readEvent = withoutDrive((event) => judgeCandidates(event, candidatesOf(event), estimate));
  const readPiece = (piece: Piece) =>
    judgeTones(piece, tonesToTry(piece.series, piece.tonesHz, piece.bandHz), (toneHz) => {
      const verdict = judgeEvents(detectEvents(withFaultsMarked(piece, toneHz), toneHz, piece), readEvent);
      return typeof verdict === "string" ? verdict : withoutFades(verdict, piece);
    });

  const { pieces, clockRelativeU, warnings } = condition(signal, options);
  const verdicts = pieces.map(readPiece);
  const estimates = verdicts.filter((verdict) => typeof verdict !== "string").flat();
  const decays = estimates
    .map((accepted) => withWarnings(describe(accepted, clockRelativeU), accepted))
    .sort((left, right) => left.startS - right.startS);
  const refusal = verdicts.find((verdict) => typeof verdict === "string") ?? "too-short";
  if (decays.length === 0) warnings.unshift(refusalWarning(refusal, pieces.at(0)?.series));
  return { analysis: { decays, warnings }, estimates };
}
