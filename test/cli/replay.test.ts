import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCliJson, startCli } from "../support/cli.ts";
import { expectWithin } from "../support/close-to.ts";
import { runInThisProcess } from "../support/command.ts";
import { ptyPair } from "../support/pty.ts";
import { ROOT, scratchDir } from "../support/system.ts";

test("a session replays to the same results, in this process and across a serial port", async (context) => {
  const dir = scratchDir();
  const live = await runCliJson([
    "simulate",
    "chain",
    "--speed",
    "max",
    "--seconds",
    8,
    "--out",
    join(dir, "live"),
  ]);
  expect(live.results.length).toBeGreaterThan(1);
  const replayed = await runCliJson(["replay", live.session, "--speed", "max", "--data-dir", dir]);
  expect(replayed.results).toEqual(live.results);

  const { host, device } = await ptyPair(context);
  await startCli(["replay", live.session, "--speed", 20, "--port", device]).printed(/Waiting/);
  const flags = ["--rig", "examples/rigs/chain.yaml", "--seconds", 8, "--out", join(dir, "across")];
  const across = await runCliJson(["record", "--port", host, ...flags]);
  expect(across).toMatchObject({ simulated: true, results: live.results });
  expect(existsSync(across.session)).toBe(true);
});

test("a CSV file with uneven times replays through the trigger to its frequency and damping", async () => {
  const dir = scratchDir();
  const [omega, zeta] = [2 * Math.PI * 12, 0.03];
  const rows = Array.from({ length: 3000 }, (_, i) => {
    const timeS = (i + 0.4 * Math.sin(i)) / 500;
    const afterS = Math.max(0, timeS - 1);
    const swing = Math.exp(-zeta * omega * afterS) * Math.sin(omega * Math.sqrt(1 - zeta ** 2) * afterS);
    return `${timeS.toFixed(6)},${swing.toFixed(4)}`;
  });
  writeFileSync(join(dir, "beam.csv"), ["time (s),tip (mm)", ...rows].join("\n"));
  const { results, health } = await runCliJson([
    "replay",
    join(dir, "beam.csv"),
    "--speed",
    "max",
    "--data-dir",
    dir,
  ]);
  expect([results.length, health.samples]).toEqual([1, 3000]);
  expectWithin(results[0].decay.frequencyHz.value, 12, 0.2);
  expectWithin(results[0].decay.dampingRatio.value, zeta, 2);
});

test("at any speed a replay ends at --runs, and a session refuses the flags of a file", async () => {
  const session = join(ROOT, "test/fixtures/session-v1");
  const replay = (...flags) => runInThisProcess("replay", [session, "--data-dir", scratchDir(), ...flags]);
  expect((await replay("--speed", "max", "--runs", 1)).stdout).toMatch(/^Run 1 .*\nRecorded .*: 1 run,/);
  await expect(replay("--from", 2)).rejects.toThrow(/is a session, which is replayed from its start/);
});
