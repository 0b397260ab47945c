import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { autopilot } from "../../src/bench/autopilot.ts";
import { simulatorRig } from "../../src/cli/simulated-bench.ts";
import { simulatedLab, statusOf } from "../support/bench.ts";
import { expectWithin } from "../support/close-to.ts";
import { ask, serveLab } from "../support/dashboard.ts";
import { ROOT, scratchDir } from "../support/system.ts";

async function servedBench(kind, options?) {
  const { lab, bench, device } = await simulatedLab(kind, options);
  const url = await serveLab(lab);
  const get = (route) => ask(`${url}/api${route}`);
  const command = async (body) => {
    const { text } = await ask(`${url}/api/benches/${bench.id}/commands`, { body: { wait: true, ...body } });
    return text ? JSON.parse(text) : undefined;
  };
  return { url, bench, device, get, command };
}

test("the manual's script takes over from the autopilot, and gets each pluck's own result and samples", async () => {
  const { url, bench, get, command } = await servedBench("chain");
  const piloting = autopilot(bench, [{ name: "demo", test: "decay", forceN: 600, amplitudeMm: 10 }]);
  await statusOf(bench, ({ trigger }) => trigger).toBe("capturing");
  const script = join(scratchDir(), "pluck.mjs");
  const manual = readFileSync(join(ROOT, "docs/dashboard.md"), "utf8");
  writeFileSync(script, /## From a script.*?```js\n(.*?)```/s.exec(manual)[1]);
  const { stdout } = await promisify(execFile)(process.execPath, [script, url]);
  await piloting;

  const lines = [...stdout.matchAll(/(\d+) N: ([\d.]+) Hz, from (\d+) samples/g)];
  const { rateHz } = bench.rig;
  expect(lines).toHaveLength(2);
  for (const [index, [, tensionN, hertz, samples]] of lines.entries()) {
    const { startS, endS, setPointN, decay } = bench.results().at(index - 2);
    expect([tensionN, hertz]).toEqual([String(setPointN), decay.frequencyHz.value.toFixed(1)]);
    expect(Math.abs(Number(samples) - (endS - startS) * rateHz)).toBeLessThanOrEqual(1);
  }

  expect(await command({ kind: "set", forceN: 0 })).toBeUndefined();

  const recent = JSON.parse((await get("/benches/chain-rig/samples?seconds=0.5&format=json")).text);
  expect(recent).toMatchObject({ simulated: true, session: { name: bench.status().session.name } });
  expectWithin(recent.samples.length, 0.5 * rateHz, 0.2);
  const ofSession = `/sessions/download?session=${encodeURIComponent(recent.session.name)}`;
  const [heading, ...rows] = (await get(`${ofSession}&kind=samples&fromS=1&toS=2`)).text.trim().split("\n");
  expect([rows.length, rows[0].split(",")[0]]).toEqual([rateHz, "1"]);
  expect((await get("/benches/chain-rig/samples")).text.split("\n")[0]).toBe(heading);
  expect((await get(`${ofSession}&kind=report&toS=2`)).text).toContain("whole-session");
});

test("a load cycle that is waited for is not the one that was under way", async () => {
  const { bench, command } = await servedBench("bearing");
  await bench.ramp(5000);
  const cycle = await command({ kind: "ramp", forceN: 10_000 });
  expect(cycle).toMatchObject({ run: 2, test: "stiffness" });
  expectWithin(cycle.stiffness.greatestLoad.value, 10_000, 3);

  await command({ kind: "set", forceN: 3000 });
  expect(await command({ kind: "pluck" })).toMatchObject({ test: "tap", setPointN: 3000 });
});

test("a wait that cannot end in a result says why", async () => {
  const trigger = { ...simulatorRig("chain").trigger, level: 100 };
  const { bench, device, command } = await servedBench("chain", { rig: { trigger } });
  expect(await command({ kind: "pluck" })).toMatchObject({ code: "no-run" });

  // A device that has yet to answer keeps the wait going, however slow the machine is.
  const pluck = vi.spyOn(bench, "pluck");
  const during = async (event) => {
    let answer;
    pluck.mockClear().mockReturnValue(new Promise((resolve) => (answer = resolve)));
    const waiting = command({ kind: "pluck" });
    await expect.poll(() => pluck.mock.calls.length).toBe(1);
    expect(await command({ kind: "pluck" })).toMatchObject({ code: "bench-busy" });
    await event();
    answer();
    return (await waiting).code;
  };
  expect(await during(() => bench.stop())).toBe("interrupted");
  expect(await during(() => bench.newSession())).toBe("interrupted");
  bench.arm(false);
  expect(await command({ kind: "pluck" })).toMatchObject({ code: "disarmed" });
  bench.arm(true);
  await statusOf(bench, ({ link }) => link.kind).toBe("streaming");
  const unplug = () => {
    device.close();
    return statusOf(bench, ({ link }) => link.kind).not.toBe("streaming");
  };
  expect(await during(unplug)).toBe("link-lost");
});
