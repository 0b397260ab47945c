import { expect, test } from "vitest";
import { analyseDecays, catalogueBearing, catalogueChain, RigError, spanFrequencyHz } from "../src/index.ts";
import { expectWithin } from "./support/close-to.ts";

test("the library analyses samples that are already in memory", () => {
  const timeS = Float64Array.from({ length: 2000 }, (_, i) => i / 1000);
  const values = timeS.map((time) => Math.exp(-2 * time) * Math.cos(2 * Math.PI * 20 * time));
  // δ is the decay rate over the frequency, and there is no noise.
  expectWithin(analyseDecays({ timeS, values }).decays[0].logDecrement.value, 2 / 20, 0.1);
});

test("a catalogue specimen takes changes, and is refused as the wrong kind", () => {
  const chain = catalogueChain("PR-12.7-1820-1", { joints: 101, pitchMm: 10, massKgPerM: 1 });
  expect(spanFrequencyHz(chain, 400)).toBeCloseTo(Math.sqrt(400 / 1) / (2 * 1), 9);
  expect(() => catalogueBearing("PR-12.7-1820-1")).toThrow(RigError);
});
