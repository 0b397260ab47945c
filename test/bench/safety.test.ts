import { expect, onTestFinished, test, vi } from "vitest";
import { autopilot } from "../../src/bench/autopilot.ts";
import { interruption } from "../../src/cli/interruption.ts";
import { resultOf, simulatedLab, statusOf } from "../support/bench.ts";
import { ask, openSocket, serveLab } from "../support/dashboard.ts";

const hintCodes = ({ hints }) => hints.map(({ code }) => code);
const deviceS = (bench) => bench.recent(0).timeS.at(-1);

test.for([
  ["chain", 10, undefined, 9000],
  // A generous limit is no reason to pluck harder than usual: 3 % of 48 pitches of 12.7 mm.
  ["chain", 100, undefined, 18_288],
  ["chain", 10, 0.0001, 1],
  ["bearing", 0.002, undefined, 2],
])(
  "a %s rig limited to %s mm and asked for %s is told an amplitude within it",
  async ([kind, amplitudeMm, asked, amplitudeUm]) => {
    const { bench, device } = await simulatedLab(kind, { rig: { limits: { amplitudeMm } } });
    await bench.setForce(1000);
    await expect.poll(() => device.plant.atRest).toBe(true);
    const obey = vi.spyOn(device.plant, "obey");
    await bench.pluck(asked);
    expect(obey.mock.calls).toEqual([[{ kind: "pluck", amplitudeUm }]]);
  },
);

test("a pluck by hand beyond the amplitude limit warns, and one at the limit does not", async () => {
  const { bench, device } = await simulatedLab("chain", { rig: { limits: { amplitudeMm: 10 } } });
  await resultOf(bench, () => device.plant.obey({ kind: "pluck", amplitudeUm: 12_000 }));
  expect(bench.status().hints[0].message).toMatch(/Run 1 swung by 1[012].* limit of 10 mm/);
  await resultOf(bench, () => bench.pluck(10));
  expect(hintCodes(bench.status())).toEqual([]);
});

test("the overload alarm stands for as long as the gauge reads beyond the limit", async () => {
  const { bench, device } = await simulatedLab("chain");
  device.inject({ kind: "overload", forS: 1e6 });
  await expect.poll(() => device.safe).toBe(true);
  for (const carryOn of [() => bench.setForce(0), () => bench.newSession(), () => bench.stop()]) {
    await carryOn();
    expect(bench.status().alarm.code).toBe("overload");
  }
  await bench.refit({ limits: {} });
  await statusOf(bench, ({ alarm }) => alarm).toBeUndefined();
  await bench.setForce(500);
});

test("Stop says to stop a rig that takes no commands at the machine, by the socket and by HTTP", async () => {
  const { lab } = await simulatedLab("chain", { device: { lines: "plain", speed: 1 } });
  const url = await serveLab(lab);
  const message = '"Chain rig" takes no commands, so it may run on. Stop it at the machine.';
  expect(await (await openSocket(url)).emitWithAck("stop")).toMatchObject({ message });
  const { status, text } = await ask(`${url}/api/benches/chain-rig/commands`, { body: { kind: "stop" } });
  expect([status, JSON.parse(text)]).toMatchObject([200, { stopped: false, message }]);
});

test("a rig that does not answer Stop is named before the retries end, and keeps its specimen and its alarm", async () => {
  const { bench, device } = await simulatedLab("chain", { device: { speed: 1, hostSilenceMs: Infinity } });
  device.inject({ kind: "silence", forS: 1e6 });
  await expect(bench.stop()).rejects.toThrow(
    '"Chain rig" has not confirmed that it stopped. It does not answer. Stop it at the machine.',
  );
  await expect(bench.refit({ specimen: { joints: 41 } })).rejects.toThrow(/has not confirmed/);
  await bench.newSession();
  expect([bench.rig.specimen.joints, bench.status().alarm.code]).toEqual([49, "safe-unconfirmed"]);
  await bench.close();
  expect(bench.leftUnsafe).toMatch(/"Chain rig" did not confirm its safe state/);
});

test("a rig that is unplugged is not called stopped", async () => {
  const { bench, device } = await simulatedLab("chain");
  device.inject({ kind: "unplug", forS: 1e6 });
  await statusOf(bench, ({ link }) => link.kind).toBe("lost");
  await expect(bench.stop()).rejects.toThrow(/"Chain rig" .* not connected. Stop it at the machine/);
});

test("Ctrl-Break ends a command as Ctrl-C does", () => {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  const on = vi.spyOn(process, "on");
  const signal = interruption();
  onTestFinished(() => {
    for (const [name, listener] of on.mock.calls) process.off(name, listener);
    on.mockRestore();
    vi.useRealTimers();
  });
  // Only Windows can send it.
  process.emit("SIGBREAK");
  expect(signal.aborted).toBe(true);
});

test("another specimen gets none of the old one's force, though new limits alone keep it", async () => {
  const { bench, device } = await simulatedLab("chain");
  await bench.setForce(2000);
  await bench.refit({ limits: { forceN: 2500 } });
  expect([device.safe, bench.status().setPointN]).toEqual([false, 2000]);
  await bench.refit({ specimen: { catalogue: "08B-1" }, limits: { forceN: 2400 } });
  expect([device.safe, bench.status().setPointN]).toEqual([true, undefined]);
  await expect.poll(() => device.plant.forceN).toBe(0);
  await statusOf(bench, hintCodes).not.toContain("still-loaded");
});

test("a tension that was set by hand is warned of until it is off, and is not the next specimen's set-point", async () => {
  const { bench, device } = await simulatedLab("chain", { device: { lines: "plain", speed: 5 } });
  await bench.setForce(1000);
  await bench.refit({ specimen: { joints: 41 } });
  expect(bench.status().setPointN).toBeUndefined();
  await statusOf(bench, ({ hints }) => hints[0]?.message).toMatch(
    /still reads 1000 N.* until the tension is off/,
  );
  device.plant.obey({ kind: "set", forceN: 0 });
  await statusOf(bench, hintCodes).not.toContain("still-loaded");
});

test("the autopilot goes on after a new session, whose time starts again, and after a refused command", async () => {
  const { bench, device } = await simulatedLab("chain", { device: { speed: 50 } });
  await expect.poll(() => deviceS(bench)).toBeGreaterThan(40);
  vi.spyOn(device.plant, "obey").mockReturnValueOnce("busy");
  void autopilot(bench, [{ name: "Pluck", test: "decay", forceN: 1000, repeats: 1, limits: [] }]);
  await statusOf(bench, ({ session }) => session.runs).toBeGreaterThan(0);
  await bench.newSession();
  await statusOf(bench, ({ session }) => session.runs).toBeGreaterThan(1);
  // Stuck, it would wait for the new session to grow as long as the last.
  expect(bench.results()[1].startS).toBeLessThan(40);
});
