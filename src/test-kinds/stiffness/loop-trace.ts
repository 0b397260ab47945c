import type { LoadTest } from "../../analysis/stiffness/load-record.ts";
import { minMaxIndices } from "../../core/decimate.ts";
import { indexAtTime } from "../../core/recording.ts";
import type { Trace } from "../../kinds/run.ts";

const TRACE_POINTS = 800;

/** Force against displacement between two times, thinned for drawing. */
export function loopTrace(test: LoadTest, fromS: number, toS: number, forceUnit?: string): Trace {
  const start = indexAtTime(test.timeS, fromS);
  const shown = minMaxIndices(test.force.subarray(start, indexAtTime(test.timeS, toS) + 1), TRACE_POINTS)
    .map((index) => start + index)
    .filter((index) => Number.isFinite(test.displacement[index]));
  const [x, y] = [test.displacement, test.force].map((values) =>
    shown.map((index) => Number(values[index].toPrecision(7))),
  );
  return { x, y, ...(forceUnit !== undefined && { unit: forceUnit }) };
}
