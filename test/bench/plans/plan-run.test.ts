import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readPlanFile } from "../../../src/bench/plans/plan-files.ts";
import { interruptedProgress, progressFile, saveProgress } from "../../../src/bench/plans/plan-progress.ts";
import { planSchema } from "../../../src/bench/plans/plan-schema.ts";
import { simulatorRig } from "../../../src/cli/simulated-bench.ts";
import { openSession } from "../../../src/storage/session-reader.ts";
import { simulatedLab, statusOf } from "../../support/bench.ts";
import { ROOT, scratchDir } from "../../support/system.ts";

const FIXTURE = join(ROOT, "test/fixtures/plan-v1");
const chainPlan = (steps, more = {}) => planSchema.parse({ name: "Trial", kind: "chain", steps, ...more });
const outcomesOf = ({ steps }) => steps.map(({ outcome }) => outcome);

test("a plan sets each tension, judges each step, and leaves the rig safe", async () => {
  const { bench, device } = await simulatedLab("chain");
  const step = (tensionN, limit) => ({ tensionN, relativeAmplitude: 0.03, limits: [limit] });
  const status = await bench.startPlan(
    chainPlan([
      // The energy balance gives 0.235 here.
      step(1000, { quantity: "absorption", at: 0.02, min: 0.2, max: 0.27 }),
      step(500, { quantity: "staticTensionN", min: 500 }),
      step(750, { quantity: "staticTensionN", max: 700 }),
      step(750, { quantity: "absorption", at: 0.1, min: 0 }),
    ]),
  );
  expect(outcomesOf(status)).toEqual(["pass", "marginal", "fail", "error"]);
  expect([status.outcome, device.safe]).toEqual(["error", true]);
});

test("a bad capture is repeated, and too many end the step in error", async () => {
  const { bench, device } = await simulatedLab("chain", { device: { lines: "samples", speed: 5 } });
  const spoilNextCapture = () => {
    const obey = device.plant.obey.bind(device.plant);
    const spy = vi.spyOn(device.plant, "obey").mockImplementation((motion) => {
      if (motion.kind !== "pluck") return obey(motion);
      spy.mockRestore();
      // The span is let go after 0.45 s, so the loss falls among the swings whenever the host hears of them.
      device.inject({ kind: "drop-lines", amount: 0.3, atS: device.timeS + 0.6, forS: 1 });
      return obey(motion);
    });
  };
  spoilNextCapture();
  const mended = await bench.startPlan(chainPlan([{ tensionN: 1000 }]));
  expect(mended.steps[0]).toMatchObject({ outcome: "pass", runs: { length: 1 } });
  expect(bench.results()[0].repeatBecause).toMatch(/lost \d+ samples/);
  spoilNextCapture();
  const spoilt = await bench.startPlan(chainPlan([{ tensionN: 1000 }], { retries: 0 }));
  expect(spoilt.steps[0]).toMatchObject({
    outcome: "error",
    detail: expect.stringMatching(/Too many bad captures/),
  });
});

test.each([
  ["Stop", ({ bench }) => bench.stop(), /stopped/],
  ["an overload", ({ device }) => device.inject({ kind: "overload" }), /Overload/],
  ["a lost link", ({ device }) => device.inject({ kind: "unplug" }), /link was lost/],
  ["a reboot", ({ device }) => device.inject({ kind: "reboot" }), /restarted/],
])(
  "%s aborts a plan and makes the rig safe, and the plan resumes at that step",
  async (_, interrupt, reason) => {
    const rig = await simulatedLab("chain");
    const { bench, device } = rig;
    const plan = readPlanFile(join(FIXTURE, "plan.yaml"));
    let interrupted = false;
    bench.on("status", ({ setPointN }) => {
      if (setPointN !== 1000 || interrupted) return;
      interrupted = true;
      void interrupt(rig);
    });
    const first = await bench.startPlan(plan);
    expect([first.outcome, ...outcomesOf(first)]).toEqual(["aborted", "pass", "aborted"]);
    expect(first.steps[1].detail).toMatch(reason);
    await expect.poll(() => device.safe).toBe(true);
    await statusOf(bench, ({ link, setPointN }) => [link.kind, setPointN]).toEqual(["streaming", undefined]);
    await expect.poll(() => bench.recent(0).channels[1].values[0]).toBeLessThan(100);

    const second = await bench.startPlan(plan);
    expect([second.outcome, second.steps[1].runs.length]).toEqual(["pass", 2]);
    expect(second.steps[0]).toEqual(first.steps[0]);
  },
);

test("while a plan runs, every command by hand but Stop is refused", async () => {
  const { bench } = await simulatedLab("chain");
  const earlyTare = bench.tare();
  const ended = bench.startPlan(chainPlan([{ tensionN: 500 }]));
  const byHand = [earlyTare, bench.setForce(900), bench.pluck(5), bench.ramp(900), bench.newSession()];
  await Promise.all(byHand.map((command) => expect(command).rejects.toThrow(/A plan is running/)));
  expect(() => bench.arm(false)).toThrow(/A plan is running/);
  expect((await ended).outcome).toBe("pass");
  expect(bench.results().map(({ setPointN }) => setPointN)).toEqual([500]);
});

test("a Stop that comes as a run is announced keeps the pluck from going out", async () => {
  const { bench, device } = await simulatedLab("chain");
  bench.on("status", function stopAtRun({ plan }) {
    if (!plan?.activity?.startsWith("Run 1")) return;
    bench.off("status", stopAtRun);
    void bench.stop();
  });
  const obey = vi.spyOn(device.plant, "obey");
  expect((await bench.startPlan(chainPlan([{ tensionN: 500 }]))).outcome).toBe("aborted");
  expect(obey.mock.calls.map(([{ kind }]) => kind)).toEqual(["set", "safe", "safe"]);
});

test("a plan moves nothing on a rig that does not send one of its channels", async () => {
  const [displacement, tension] = simulatorRig("chain").channels;
  const channels = [displacement, { ...tension, source: "load" }];
  const { bench, device } = await simulatedLab("chain", { rig: { channels } });
  const obey = vi.spyOn(device.plant, "obey");
  const { steps } = await bench.startPlan(chainPlan([{ tensionN: 500 }]));
  expect(steps).toMatchObject([
    { outcome: "error", detail: expect.stringContaining('nothing for "tension"') },
  ]);
  expect(obey.mock.calls).toEqual([[{ kind: "safe" }]]);
});

test("progress of version 1 still resumes", async () => {
  const dataDir = scratchDir();
  cpSync(join(FIXTURE, "progress"), join(dataDir, "plans/progress"), { recursive: true });
  const { bench } = await simulatedLab("chain", { dataDir });
  const { steps } = await bench.startPlan(readPlanFile(join(FIXTURE, "plan.yaml")));
  expect(steps.map(({ runs }) => runs[0].session)).toEqual(["earlier", bench.status().session.name]);
});

test("a real rig's progress is neither taken up nor overwritten by the simulator", async () => {
  const { bench, dataDir } = await simulatedLab("chain");
  const plan = chainPlan([{ tensionN: 500 }]);
  const path = progressFile(dataDir, plan, bench.rig);
  const real = { name: "500 N", outcome: "fail" as const, runs: [{ session: "real", run: 1 }] };
  await saveProgress(path, { name: plan.name, steps: [real] }, false);
  expect((await bench.startPlan(plan)).outcome).toBe("pass");
  expect(await interruptedProgress(path)).toMatchObject({ simulated: false, steps: [real] });
});

test("a series asks for its first film too, since the last pass left another in the rig", async () => {
  const { bench } = await simulatedLab("bearing", { setup: { mount: undefined } });
  void bench.startPlan(readPlanFile(join(ROOT, "examples/plans/film-series.yaml")));
  await statusOf(bench, ({ plan }) => plan.prompt?.text).toBe("Mount 6209 with the 0.1 mm film.");
});

test("on a rig without actuators the plan prompts, and waits for the technician", async () => {
  const { bench, device } = await simulatedLab("chain", { device: { lines: "plain", speed: 5 } });
  const prompt = ({ plan }) => plan.prompt?.text;
  const ended = bench.startPlan(chainPlan([{ tensionN: 600, relativeAmplitude: 0.025 }]));
  await statusOf(bench, prompt).toMatch(/Set the tension to 600 N/);
  device.plant.obey({ kind: "set", forceN: 600 });
  await statusOf(bench, prompt).toMatch(/draw it aside by 20 mm and let go/);
  device.plant.obey({ kind: "pluck", amplitudeUm: 15_000 });
  expect((await ended).outcome).toBe("pass");
  expect(bench.results()[0].setPointN).toBe(600);
});

test("a film series asks for each film, gives it a session, and finds the thicker one softer", async () => {
  const { bench, device, dataDir } = await simulatedLab("bearing", { setup: { mount: undefined } });
  const film = { thicknessMm: 1, modulusMPa: 200, poisson: 0.4 };
  const steps = [{ loadN: 14_700 }, { loadN: 5000, test: "tap" }, { loadN: 14_700, film }];
  const limits = [
    { quantity: "secantNPerUm", min: 70 },
    { quantity: "dynamicStiffnessNPerUm", min: 70 },
  ];
  let loadAtPromptN;
  bench.on("status", ({ plan }) => {
    if (plan?.prompt) loadAtPromptN ??= device.plant.forceN;
  });
  const ended = bench.startPlan(planSchema.parse({ name: "Films", kind: "bearing", steps, limits }));
  await statusOf(bench, ({ plan }) => plan.prompt).toEqual({
    text: "Mount 6209 with the 1 mm film.",
    confirm: true,
  });
  expect([device.safe, loadAtPromptN]).toEqual([true, 0]);
  device.changeSpecimen({ film });
  bench.confirm();
  const status = await ended;
  expect(outcomesOf(status)).toEqual(["pass", "pass", "pass"]);
  await bench.close();
  const [thin, thick] = await Promise.all(
    [0, 2].map((i) => openSession(join(dataDir, status.steps[i].runs[0].session))),
  );
  expect([thin, thick].map(({ manifest }) => manifest.rig.specimen.film.thicknessMm)).toEqual([0.1, 1]);
  const secant = async (session) => (await session.results())[0].stiffness.secant.value;
  // The formula gives 177.8 over 192.0.
  expect((await secant(thick)) / (await secant(thin))).toBeCloseTo(0.926, 1);
});
