import { expect, test } from "vitest";
import { planSchema } from "../../src/bench/plans/plan-schema.ts";
import { exportResults } from "../../src/results/export/export.ts";
import { provenanceBlocks } from "../../src/results/report/provenance-blocks.ts";
import { readSource } from "../../src/results/sources/read-sources.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { annotate } from "../../src/storage/annotations.ts";
import { simulatedLab } from "../support/bench.ts";

test("the rig file, a flag, a plan's step and a correction each identify the sessions from there on", async () => {
  const { bench } = await simulatedLab("bearing", {
    rig: { serial: "A1", factors: { lubricant: "dry", hours: "0" } },
    setup: { factors: { hours: "-5" }, operator: "Shift B" },
  });
  const dirs = [];
  bench.on("result", () => dirs.push(bench.sessionDir));
  const steps = [{}, { factors: { lubricant: "=oil" } }].map((step) => ({ loadN: 9000, rampS: 1, ...step }));
  await bench.startPlan(planSchema.parse({ name: "Oils", kind: "bearing", steps }));
  await annotate(dirs[1], {
    kind: "identify",
    serial: "B2",
    factors: { lubricant: "=oil", hours: "-5" },
    reason: "Swapped",
  });
  await bench.newSession({ factors: { hours: "" } });
  const { serial, factors } = bench.status().session;
  expect([serial, factors]).toEqual(["B2", { lubricant: "=oil" }]);
  await bench.close();

  const [first, second] = await Promise.all(dirs.map((path) => readSource({ path })));
  expect(first).toMatchObject({
    serial: "A1",
    factors: { lubricant: "dry", hours: "-5" },
    operator: "Shift B",
  });
  expect(JSON.stringify(await provenanceBlocks(second))).toMatch(/From no. A1, .* to no. B2, .*: Swapped/);
  const { value: csv } = await exportResults(dirs[1], { format: "csv" })[Symbol.asyncIterator]().next();
  expect(csv).toMatch(
    /,standing,date,specimen,serial,operator,.*lubricant,hours\n.*,B2,Shift B,.*'=oil,-5\n/,
  );
});

test.for(["date", "a=b", "two\nlines"])("%j is no name for a factor", (name) => {
  const { error } = rigSchema.safeParse({ name: "Rig", kind: "generic", factors: { [name]: 1 } });
  expect(error.issues).toMatchObject([{ path: ["factors", name] }]);
});
