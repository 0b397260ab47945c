import type { Specimen } from "../models/specimen.ts";
import type { Capture, Finding } from "./capture.ts";
import { analyseChainRun } from "./chain/chain-run.ts";
import { decayFindings } from "./decay-finding.ts";
import { analyseBearingRun } from "./stiffness/bearing-run.ts";

export interface CaptureOptions {
  specimen?: Specimen;
  /** The bearing rig's own give. */
  frame?: { complianceUmPerKn: number; relativeU: number };
}

/** One finding for each decay or load cycle; where there is none, one that says why to repeat the run. */
export function analyseCapture(capture: Capture, { specimen, frame }: CaptureOptions = {}): Finding[] {
  if (specimen?.kind === "chain") return analyseChainRun(capture, specimen);
  if (specimen?.kind === "bearing") return analyseBearingRun(capture, specimen, frame);
  return decayFindings(capture, capture.vibration ?? capture.displacement ?? capture.force);
}
