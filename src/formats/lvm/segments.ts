import { parseClock } from "../../core/clock-text.ts";
import { parseTypedNumber } from "../../core/number-text.ts";
import { segmentTimes, type SegmentStart } from "../time/segment-times.ts";

/** Half of the last of the six decimals to which LabVIEW writes a step. */
export const STEP_ROUNDING_S = 5e-7;

/** A segment's first row, with its X0 and its time of day in seconds. NaN where its header gives none. */
interface Segment {
  row: number;
  offsetS: number;
  clockS: number;
}

/** The segments of a file, noted from the lines of their headers. */
export class Segments {
  readonly #found: Segment[] = [];
  #date = "";

  /** `row` counts the rows before the line. */
  note([key, ...cells]: string[], row: number): void {
    if (this.#found.at(-1)?.row !== row) this.#found.push({ row, offsetS: NaN, clockS: NaN });
    const segment = this.#found[this.#found.length - 1];
    const cell = cells.find(Boolean) ?? "";
    if (key === "Date") this.#date = cell;
    if (key === "Time") segment.clockS = parseClock(`${this.#date} ${cell}`.trim()) ?? NaN;
    if (key === "X0") segment.offsetS = parseTypedNumber(cell) ?? NaN;
  }

  /** By each one's X0 or, where that stands still or starts again, by its date and time. */
  starts(rows: number): SegmentStart[] {
    const found = this.#found.filter(({ row }) => row < rows);
    const offsetsRise = found.every(({ offsetS }, i) => i === 0 || offsetS > found[i - 1].offsetS);
    const clockRuns =
      found.every(({ clockS }, i) => i === 0 || clockS >= found[i - 1].clockS) &&
      found.some(({ clockS }) => clockS > found[0].clockS);
    return found.map(({ row, offsetS, clockS }) => ({
      row,
      startS: clockRuns && !offsetsRise ? clockS : offsetS,
    }));
  }
}

export const isRoundRate = (stepS: number) => Math.abs(1 / stepS - Math.round(1 / stepS)) < 1e-6;

/** Segments that follow without a pause give the step to more digits than the header does. */
function exactStep(starts: SegmentStart[], writtenS: number): number | undefined {
  const steps = starts
    .slice(1)
    .map(({ row, startS }, i) => (startS - starts[i].startS) / (row - starts[i].row));
  const [stepS = NaN] = steps;
  const agree =
    steps.every((other) => Math.abs(other / stepS - 1) < 1e-6) &&
    Math.abs(stepS - writtenS) <= STEP_ROUNDING_S;
  // A short pause after each segment would pass for a step that was rounded down.
  return agree && (stepS <= writtenS || !isRoundRate(writtenS)) ? stepS : undefined;
}

const withoutMissingEnd = (values: Float64Array) =>
  values.subarray(0, values.findLastIndex((value) => !Number.isNaN(value)) + 1);

/**
 * A channel of a file with no X column. One that `isSlower` than the fastest ends early in every segment, and those
 * empty cells take no time.
 */
export function timedChannel(
  cells: Float64Array,
  segments: SegmentStart[],
  stepS: number,
  isSlower: boolean,
) {
  let count = 0;
  const starts = segments.flatMap(({ row, startS }, i): SegmentStart[] => {
    const part = cells.subarray(row, segments.at(i + 1)?.row);
    const { length } = isSlower ? withoutMissingEnd(part) : part;
    cells.copyWithin(count, row, row + length);
    count += length;
    return length > 0 ? [{ row: count - length, startS }] : [];
  });
  const values = withoutMissingEnd(cells.subarray(0, count));
  const exactS = exactStep(starts, stepS);
  const timeS = segmentTimes(
    values.length,
    exactS ?? stepS,
    starts,
    isRoundRate(stepS) ? 0 : STEP_ROUNDING_S,
  );
  return { values, timeS, isStepExact: exactS !== undefined };
}
