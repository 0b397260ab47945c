/** A part of a waveform, and the time that its writer gave to its first sample. */
export interface SegmentStart {
  row: number;
  startS: number;
}

/**
 * The times of a waveform that was saved in segments, from zero. A segment that starts late has a pause before it, and
 * one that starts before the last did shows a restart. `stepErrorS` is how far the step may have been rounded.
 */
export function segmentTimes(
  count: number,
  stepS: number,
  starts: SegmentStart[],
  stepErrorS = 0,
): Float64Array {
  const joints = starts.slice(1).map(({ row, startS }, i) => {
    const [rows, elapsedS] = [row - starts[i].row, startS - starts[i].startS];
    return { row, lateS: elapsedS - rows * stepS, roundingS: rows * stepErrorS, isRestart: elapsedS < 0 };
  });
  // No segment can start before the last has ended, so one that seems to shows how far the stamps scatter.
  const scatterS = joints.reduce(
    (most, { lateS, isRestart }) => (isRestart || !(-lateS > most) ? most : -lateS),
    0,
  );
  const timeS = new Float64Array(count);
  let [row, shiftS] = [0, 0];
  for (const { row: end, lateS, roundingS, isRestart } of [
    ...joints,
    { row: count, lateS: 0, roundingS: 0, isRestart: false },
  ]) {
    for (; row < Math.min(end, count); row++) timeS[row] = row * stepS + shiftS;
    if (isRestart || lateS > Math.max(stepS / 2 + roundingS, 2 * scatterS)) shiftS += lateS;
  }
  return timeS;
}
