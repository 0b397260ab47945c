import { median } from "../numerics/statistics.ts";
import { outlineOf, sliceRecord, type LoadRecord } from "./load-record.ts";
import { forceTurns } from "./split-cycles.ts";

/**
 * A pause is a step in time far longer than those beside it, unlike the steps of a hold that is logged slowly.
 * It also takes a good share of a stroke, unlike a few lost samples.
 */
const PAUSE = { steps: 5, shareOfStroke: 0.25 };

/**
 * Cuts a record where the machine stored nothing for a while, as one does that keeps every hundredth cycle.
 * A pause before the load has turned is within a cycle, and cuts nothing.
 */
export function storedBlocks(record: LoadRecord): LoadRecord[] {
  const { timeS } = record;
  const turns = forceTurns(outlineOf(record.force, record.noise.force), record.noise.force);
  const strokeRows = median(turns.slice(1).map((turn, index) => turn - turns[index]));
  const minSteps = Math.max(PAUSE.steps, PAUSE.shareOfStroke * strokeRows);
  const stepTo = (row: number) => timeS[row] - timeS[row - 1];
  const starts = [0];
  for (let row = 2; row + 1 < timeS.length; row++) {
    const usualStep = Math.max(stepTo(row - 1), stepTo(row + 1));
    if (!(usualStep > 0 && stepTo(row) > minSteps * usualStep)) continue;
    const before = record.force.subarray(starts[starts.length - 1], row);
    if (forceTurns(before, record.noise.force).length > 2) starts.push(row);
  }
  return starts.map((start, index) => sliceRecord(record, start, starts[index + 1] ?? timeS.length));
}
