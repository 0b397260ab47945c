/** The quantity of a study, from each run that has it. */
import { groupedBy, type Observation } from "../../analysis/study/observations.ts";
import type { Warning } from "../../core/warning.ts";
import type { Units } from "../../kinds/run.ts";
import type { CampaignOptions } from "../../kinds/theory.ts";
import type { ResultSet, RunResult } from "../../runs/kinds.ts";

/** Its results all count. */
export type StudiedSet = ResultSet & { units: Units };

export interface QuantityQuestion {
  /** A declared quantity by its plan, CSV or plain name, or a parameter of the specimen's models. */
  quantity: string;
  /** The amplitude at which a quantity that depends on it is taken. For a chain it is ȳ. */
  referenceAmplitude?: number;
  /** The id or name of the model to fit with. By default one's own, or else a chain's link-by-link model. */
  using?: string;
}

export type QuantityOptions = QuantityQuestion & CampaignOptions;

export interface Reading extends Pick<Observation, "value" | "u" | "shared" | "leastScatter"> {
  set: StudiedSet;
  result: RunResult;
}

export interface Readings {
  /** `model` names the one that it was fitted with. */
  quantity: { id: string; label: string; unit?: string; model?: string };
  readings: Reading[];
  /** The power of the force that it may go as, where that is less than usual. */
  forcePower?: number;
  warnings: Warning[];
}

const calibrationOf = ({ calibration, label }: ResultSet) => `calibration ${calibration ?? label}`;

/** The runs of one calibration share an error of scale, which is no more than the least of their shares. */
export function sharingCalibrations<Run extends Omit<Reading, "shared"> & Partial<Reading>>(
  runs: Run[],
  shareOf: (run: Run) => number,
): Reading[] {
  return groupedBy(runs, ({ set }) => calibrationOf(set)).flatMap((sharing) => {
    const share = Math.min(1, ...sharing.map(shareOf));
    return sharing.map((run) => ({ ...run, shared: { ...run.shared, [calibrationOf(run.set)]: share } }));
  });
}

export const warningsAmong = (messages: Record<string, string | false | undefined>): Warning[] =>
  Object.entries(messages).flatMap(([code, message]) => (message ? { code, message } : []));
