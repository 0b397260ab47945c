import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { onTestFinished } from "vitest";

export const ROOT = join(import.meta.dirname, "../..");

/** `npm test` has just built, and tests what users run. A bare `vitest` tests the source as it stands. */
export const TESTS_THE_BUILD = process.env.npm_lifecycle_event === "test";

export function findProgram(name) {
  return (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}

/** Skips the test where a system program is missing, and fails it under CI. */
export function needs(context, ...programs) {
  const missing = programs.filter((name) => !findProgram(name)).join(", ");
  if (!missing) return;
  if (process.env.CI === "true") throw new Error(`${missing} must be installed in CI`);
  context.skip(`${missing} is not installed`);
}

/** Recordings from other people's rigs, which may not be redistributed. */
export const RECORDINGS = process.env.RIGSCOPE_RECORDINGS ?? join(ROOT, "recordings");

/** Skips the test where the recording is absent. */
export function realRecording(context, name) {
  const path = join(RECORDINGS, name);
  if (!existsSync(path))
    context.skip("the real recordings are absent; set RIGSCOPE_RECORDINGS to their folder");
  return path;
}

/** A folder that is removed when the test ends. */
export function scratchDir() {
  const dir = mkdtempSync(join(tmpdir(), "rigscope-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  return dir;
}
