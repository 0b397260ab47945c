import { join } from "node:path";
import { expect, test } from "vitest";
import { openSession } from "../../src/storage/session-reader.ts";
import { runCli, runCliJson, startCli } from "../support/cli.ts";
import { expectWithin } from "../support/close-to.ts";
import { ptyPair } from "../support/pty.ts";
import { scratchDir } from "../support/system.ts";

test("in this process it records simulated plucks at the tension asked for", async () => {
  const flags = ["--runs", 1, "--tension", 500, "--speed", "max", "--data-dir", scratchDir()];
  const { simulated, results } = await runCliJson(["simulate", "chain", ...flags]);
  expect(simulated).toBe(true);
  expect(results).toHaveLength(1);
  expectWithin(results[0].chain.staticTensionN.value, 500, 0.1);
});

test("on a port it cycles by itself, so that record at the other end gets a run", async (context) => {
  const { host, device } = await ptyPair(context);
  const simulator = startCli(["simulate", "bearing", "--port", device, "--load", 5000, "--speed", 4]);
  await simulator.printed(/is on/);
  const flags = ["--rig", "examples/rigs/bearing.yaml", "--out", join(scratchDir(), "session"), "--runs", 1];
  const { simulated, results } = await runCliJson(["record", "--port", host, ...flags]);
  expect(simulated).toBe(true);
  expectWithin(results[0].stiffness.greatestLoad.value, 5000, 0.2);

  simulator.child.kill("SIGINT");
  expect(await simulator.finished).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Sent \d+ simulated/),
  });
});

test("a port that is not there is refused in one line", async () => {
  const { status, stderr } = await runCli(["simulate", "chain", "--port", join(scratchDir(), "absent")]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^[^\n]*absent[^\n]*\n$/);
});

test("when the pipe that it prints to closes, it ends as on Ctrl-C, with a whole session", async () => {
  const out = join(scratchDir(), "session");
  const cli = startCli(["simulate", "chain", "--speed", 10, "--out", out]);
  cli.child.stdout.destroy();
  expect((await cli.finished).status).toBe(0);
  expect(await (await openSession(out)).state()).toBe("finished");
});
