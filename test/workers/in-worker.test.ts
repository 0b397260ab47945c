import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { RigError } from "../../src/core/rig-error.ts";
import { exportSamples } from "../../src/results/export/export.ts";
import { inWorker, streamInWorker } from "../../src/workers/in-worker.ts";
import { ROOT, TESTS_THE_BUILD } from "../support/system.ts";

const source = (path) => pathToFileURL(join(ROOT, TESTS_THE_BUILD ? "dist" : "", "src", path));

test("a function runs on another thread and its result comes back", async () => {
  expect(await inWorker(source("core/number-text.ts"))("counted", 3, "run")).toBe("3 runs");
});

test("a refusal on the other thread is still a RigError", async () => {
  const refused = inWorker(source("acquisition/calibration-fit.ts"))("fitCalibration", []);
  await expect(refused).rejects.toBeInstanceOf(RigError);
  await expect(refused).rejects.toMatchObject({ code: "too-few-points" });
});

test("a stream comes from the other thread whole, and a failure in it as a RigError", async () => {
  const session = join(ROOT, "test/fixtures/session-v1");
  const work = streamInWorker(source("results/export/export.ts"));
  expect(await text(work("exportSamples", session, { format: "csv" }))).toBe(
    await text(exportSamples(session, { format: "csv" })),
  );
  await expect(text(work("exportResults", ROOT, { format: "csv" }))).rejects.toMatchObject({
    code: "no-session",
  });
});
