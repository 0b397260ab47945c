import type { Measured } from "../core/measured.ts";
import type { Units } from "./run.ts";

/**
 * How widely a quantity is shown. Each level includes the later ones: a list of runs on the dashboard, a line or table
 * in the terminal, one run's readouts, a report, and stored data alone.
 */
export const PROMINENCE = ["list", "line", "readout", "report", "stored"] as const;
export type Prominence = (typeof PROMINENCE)[number];

/** Written as a method, so that a kind's quantities pass for those of any finding. */
type ShownBy<Result> = { by(result: Result): Prominence }["by"];

/** One measured figure of a run. The screen, reports, CSV, plans, repeats and InfluxDB all walk these declarations. */
export interface Quantity<Result> {
  /** In lower case, with its symbol if it has one: "damping ratio ζ". */
  label: string;
  /** In place of the label, where that depends on the run. */
  labelIn?(result: Result): string;
  /** For a plan's limits, where the label is too long. */
  symbol?: string;
  of(result: Result): Measured | undefined;
  unit?: string | ((units: Units) => string | undefined);
  shown: Prominence | ShownBy<Result>;
  /** Its name in the table of means over repeats. Without one it is not averaged. */
  averagedAs?: string;
  /** It is the force at which the run was made, by which repeats are grouped. */
  isForce?: boolean;
  /** Runs at one force are repeats only if they also share this. */
  partsRepeats?: boolean;
  /** Its column, field and name in a plan's limits. Once released they never change. */
  names: { csv?: string; influx?: string; plan?: string };
  /** It also goes on each of the run's points in InfluxDB, so that queries can select by it. */
  isOnEveryPoint?: boolean;
}

/** Something that a run says in words, such as its damping law. */
export interface Trait<Result> {
  label: string;
  /** `code` is stored, `word` fits a table and `text` says it in full. */
  of(result: Result): { code: string; word: string; text: string } | undefined;
  names: { csv: string; influx: string };
}

export function unitOfQuantity({ unit }: Pick<Quantity<unknown>, "unit">, units: Units): string | undefined {
  return typeof unit === "function" ? unit(units) : unit;
}
