import { expect } from "vitest";
import { tableRecording } from "../../src/formats/read-recording.ts";
import { parseTable } from "../../src/formats/read-table.ts";

export const ROWS = 200;
export const STEP_S = 0.01;

/** A swing of about 2 Hz with three decimals, so that it is written and read exactly. */
const swing = (row) => Math.round(8000 * Math.exp(-row / 150) * Math.cos(row / 8)) / 1000 + 0;

export const SWINGS = Array.from({ length: ROWS }, (_, row) => swing(row));

/** One line a row, from the row's time in seconds, its value and its index. */
export function lines(line, count = ROWS) {
  return (
    Array.from({ length: count }, (_, row) =>
      line((row * STEP_S).toFixed(2), swing(row).toFixed(3), row),
    ).join("\n") + "\n"
  );
}

export async function read(content, options = {}) {
  const { recording, assumptions, warnings } = tableRecording(
    await parseTable(Buffer.from(content), options),
    options,
  );
  return { ...recording, assumptions, warnings, codes: warnings.map(({ code }) => code) };
}

/** Every sample is there, at its time. A Unix time in a double resolves a quarter of a microsecond. */
export function expectSwings({ timeS, channels }, toleranceS = 2e-6) {
  expect([...channels[0].values].map((value) => value + 0)).toEqual(SWINGS);
  expect(Math.max(...timeS.map((time, row) => Math.abs(time - row * STEP_S)))).toBeLessThan(toleranceS);
}

/** "16:04:31.270" for so many seconds after `start`, with the date if asked. */
export function clock(seconds, start = "2024-03-01T16:04:31Z") {
  return new Date(Date.parse(start) + Math.round(1000 * Number(seconds))).toISOString();
}
