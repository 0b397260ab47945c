import { RigError } from "../../core/rig-error.ts";

/** A recording is analysed in memory, so these keep a wrong file from exhausting it. */
const MAX_FILE_BYTES = 1e9;
const MAX_VALUES = 100e6;
const MAX_COLUMNS = 2000;
const MAX_VARIABLES = 300_000;

function check(count: number, limit: number, inWords: string): void {
  if (count <= limit) return;
  throw new RigError(
    "too-large",
    `It holds more than ${inWords}, which is the limit. Split it, or save only the part to analyse.`,
  );
}

export const checkSize = (bytes: number) => check(bytes, MAX_FILE_BYTES, `${MAX_FILE_BYTES / 1e6} MB`);
export const checkValueCount = (count: number) =>
  check(count, MAX_VALUES, `${MAX_VALUES / 1e6} million values`);
export const checkColumnCount = (count: number) => check(count, MAX_COLUMNS, `${MAX_COLUMNS} channels`);
export const checkVariableCount = (count: number) =>
  check(count, MAX_VARIABLES, `${MAX_VARIABLES} variables, fields and cells`);
