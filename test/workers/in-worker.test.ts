import { expect, test } from "vitest";
import { RigError } from "../../src/core/rig-error.ts";
import { inWorker } from "../../src/workers/in-worker.ts";

const source = (path) => new URL(`../../src/${path}`, import.meta.url);

test("a function runs on another thread and its result comes back", async () => {
  expect(await inWorker(source("core/number-text.ts"))("counted", 3, "run")).toBe("3 runs");
});

test("a refusal on the other thread is still a RigError", async () => {
  const refused = inWorker(source("acquisition/calibration-fit.ts"))("fitCalibration", []);
  await expect(refused).rejects.toBeInstanceOf(RigError);
  await expect(refused).rejects.toMatchObject({ code: "too-few-points" });
});
