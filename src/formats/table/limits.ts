import { RigError } from "../../core/rig-error.ts";

/** A recording is analysed in memory, so these keep a wrong file from exhausting it. */
const MAX_FILE_BYTES = 1e9;
const MAX_VALUES = 100e6;

const NEXT_STEP = "Split it, or save only the part to analyse.";

export function checkSize(bytes: number): void {
  if (bytes <= MAX_FILE_BYTES) return;
  throw new RigError(
    "too-large",
    `It holds more than ${MAX_FILE_BYTES / 1e6} MB, which is the limit. ${NEXT_STEP}`,
  );
}

export function checkValueCount(count: number): void {
  if (count <= MAX_VALUES) return;
  throw new RigError(
    "too-large",
    `It holds more than ${MAX_VALUES / 1e6} million values, which is the limit. ${NEXT_STEP}`,
  );
}
