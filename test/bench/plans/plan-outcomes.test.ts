import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readPlanFile, savePlan } from "../../../src/bench/plans/plan-files.ts";
import { listPlans } from "../../../src/bench/plans/plan-listing.ts";
import { progressFile, saveProgress } from "../../../src/bench/plans/plan-progress.ts";
import { planSchema } from "../../../src/bench/plans/plan-schema.ts";
import { readRigFile } from "../../../src/rig/rig-file.ts";
import { annotate } from "../../../src/storage/annotations.ts";
import { simulatedLab, statusOf } from "../../support/bench.ts";
import { ask, serveLab } from "../../support/dashboard.ts";
import { ROOT, scratchDir } from "../../support/system.ts";

const outcomesOf = ({ outcome, steps }) => [outcome, ...steps.map((step) => step.outcome)];
const FILMS = `name: Films
kind: bearing
steps:
  - { loadN: 9000, rampS: 1 }
  - { loadN: 9000, rampS: 1, film: { thicknessMm: 0.5, modulusMPa: 200, poisson: 0.4 } }
  - { loadN: 9000, rampS: 1, film: { thicknessMm: 1, modulusMPa: 200, poisson: 0.4 } }`;

async function savedFilms(dataDir) {
  await savePlan(dataDir, "films.yaml", FILMS);
  return readPlanFile(join(dataDir, "plans/films.yaml"));
}

const listed = async (dataDir, bench, simulated = true) =>
  (await listPlans(dataDir, bench.firstRig, simulated))[0];
const promptOf = (bench) => statusOf(bench, ({ plan }) => plan.prompt?.text);

test("a step is judged by the runs that are not excluded, also after a restart and in what is downloaded", async () => {
  const { lab, bench, dataDir } = await simulatedLab("chain");
  const limits = [{ quantity: "staticTensionN", min: 400 }];
  const steps = [{ tensionN: 500 }, { name: "=taut", tensionN: 1000, repeats: 2 }];
  const { record } = await bench.startPlan(planSchema.parse({ name: "Цепь", kind: "chain", limits, steps }));
  const url = await serveLab(lab);
  const session = bench.status().session.name;
  const mark = (kind, run) =>
    ask(`${url}/api/annotations`, { body: { session, annotation: { kind, run, reason: "Knocked" } } });

  await mark("exclude", 1);
  expect(outcomesOf(bench.status().plan)).toEqual(["error", "error", "pass"]);
  await mark("include", 1);
  await mark("exclude", 3);
  expect(outcomesOf(bench.status().plan)).toEqual(["pass", "pass", "pass"]);
  expect(bench.status().plan.steps[1].detail).toMatch(/1 of 2 runs excluded/);
  await lab.close();

  await annotate(bench.sessionDir, { kind: "exclude", run: 1, reason: "Slipped" });
  const outcomes = `${await serveLab((await simulatedLab("chain", { dataDir })).lab)}/api/benches/chain-rig/plans/outcomes`;
  expect(JSON.parse((await ask(outcomes)).text).map(outcomesOf)).toEqual([["error", "error", "pass"]]);
  const rows = (await ask(`${outcomes}/${record}?format=csv`)).text.trim().split("\n");
  expect(rows[1]).toMatch(/^Цепь,Chain rig,.*,true,1,500 N,error,Its only run is excluded: Slipped,,.* #1$/);
  expect(rows[2]).toMatch(/,2,'=taut,pass,.* #2,.* #3$/);
  expect((await ask(`${outcomes}/${record}?format=junit`)).text).toContain(
    '(simulated)" tests="2" failures="0" errors="1"',
  );
  expect((await ask(`${outcomes}/${record}x`)).status).toBe(404);
});

test("a stopped film series keeps its place and the rig file its film when a limit changes, and redoes an excluded step", async () => {
  const rigFile = join(scratchDir(), "rig.yaml");
  copyFileSync(join(ROOT, "examples/rigs/bearing.yaml"), rigFile);
  const { bench, dataDir } = await simulatedLab("bearing", { setup: { rigFile, mount: undefined } });
  const plan = await savedFilms(dataDir);
  const firstSession = bench.sessionDir;
  const ended = bench.startPlan(plan);
  await promptOf(bench).toMatch(/0.5 mm film/);
  // A tare is refused until the last unloading is half a second past.
  await expect.poll(() => bench.tare().then(() => "tared", String)).toBe("tared");
  bench.confirm();
  await promptOf(bench).toMatch(/1 mm film/);
  await bench.stop();
  const { record } = await ended;

  // The form sends the specimen as it is mounted beside the limits.
  await bench.refit({ specimen: { film: bench.rig.specimen.film }, limits: { forceN: 12_000 } });
  expect(readRigFile(rigFile)).toMatchObject({
    specimen: { film: { thicknessMm: 0.1 } },
    limits: { forceN: 12_000 },
  });
  expect(bench.rig.specimen.film.thicknessMm).toBe(0.5);
  expect(await listed(dataDir, bench)).toMatchObject({ stepsDone: 2, stepsLeft: [3] });

  await annotate(firstSession, { kind: "exclude", run: 1, reason: "Knocked" });
  expect(await listed(dataDir, bench)).toMatchObject({ stepsDone: 1, stepsLeft: [1, 3] });
  bench.on("status", ({ plan: status }) => status.prompt && bench.confirm());
  const resumed = await bench.startPlan(plan);
  expect([outcomesOf(resumed), resumed.record]).toEqual([["pass", "pass", "pass", "pass"], record]);
  expect(join(dataDir, resumed.steps[0].runs[0].session)).not.toBe(firstSession);
});

test("the list says which steps a plan would resume with, and none starts with the link lost", async () => {
  const { bench, device, dataDir } = await simulatedLab("bearing");
  const plan = await savedFilms(dataDir);
  const steps = ["pass", "error", "fail"].map((outcome) => ({ name: "step", outcome, runs: [] }));
  await saveProgress(progressFile(dataDir, plan, bench.rig), { name: plan.name, steps }, true);
  expect(await listed(dataDir, bench)).toMatchObject({ stepsDone: 2, stepsLeft: [2] });
  expect(await listed(dataDir, bench, false)).toMatchObject({ stepsDone: 0, stepsLeft: [1, 2, 3] });

  device.inject({ kind: "unplug", forS: 1e6 });
  await statusOf(bench, ({ link }) => link.kind).toBe("lost");
  expect(() => bench.startPlan(plan)).toThrow(/No plan can start/);
});

test("a run that is excluded while its step lasts is made up for", async () => {
  const { bench, device } = await simulatedLab("chain", { device: { lines: "plain", speed: 5 } });
  const ended = bench.startPlan(
    planSchema.parse({ name: "By hand", kind: "chain", repeats: 2, steps: [{ tensionN: 1000 }] }),
  );
  const pluck = async (runs) => {
    await statusOf(bench, ({ plan, session }) => session.runs === runs && plan.prompt?.text).toMatch(
      /let go/,
    );
    device.plant.obey({ kind: "pluck", amplitudeUm: 15_000 });
    await statusOf(bench, ({ plan }) => plan.steps[0].runs.at(-1)?.run).toBe(runs + 1);
  };
  await pluck(0);
  await annotate(bench.sessionDir, { kind: "exclude", run: 1, reason: "Knocked" });
  await pluck(1);
  await pluck(2);
  expect((await ended).steps[0]).toMatchObject({ outcome: "pass", runs: [{ run: 2 }, { run: 3 }] });
});
