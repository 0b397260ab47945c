import { parseClock } from "../../core/clock-text.ts";
import { parseTypedNumber } from "../../core/number-text.ts";
import { segmentTimes, type SegmentStart } from "../time/segment-times.ts";

/** Half of the last of the six decimals to which LabVIEW writes a step. */
export const STEP_ROUNDING_S = 5e-7;

/** A segment's first row, and the cells of its header's lines by their first. */
export interface Segment {
  row: number;
  settings: Map<string, string[]>;
}

export const isRoundRate = (stepS: number) => Math.abs(1 / stepS - Math.round(1 / stepS)) < 1e-6;

/** Each segment's X0 or, where that stands still or starts again, its date and time. */
function startTimes(segments: Segment[], column: number): number[] {
  const cell = ({ settings }: Segment, key: string) => settings.get(key)?.[column] ?? "";
  const offsets = segments.map((segment) => parseTypedNumber(cell(segment, "X0")) ?? NaN);
  if (offsets.every((offset, i) => i === 0 || offset > offsets[i - 1])) return offsets;
  const clock = segments.map(
    (segment) => parseClock(`${cell(segment, "Date")} ${cell(segment, "Time")}`.trim()) ?? NaN,
  );
  const advances =
    clock.every((time, i) => i === 0 || time >= clock[i - 1]) && clock[clock.length - 1] > clock[0];
  return advances ? clock : offsets;
}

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
  segments: Segment[],
  column: number,
  stepS: number,
  isSlower: boolean,
) {
  let count = 0;
  const times = startTimes(segments, column);
  const starts = segments.flatMap(({ row }, i): SegmentStart[] => {
    const part = cells.subarray(row, segments.at(i + 1)?.row);
    const { length } = isSlower ? withoutMissingEnd(part) : part;
    cells.copyWithin(count, row, row + length);
    count += length;
    return length > 0 ? [{ row: count - length, startS: times[i] }] : [];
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
