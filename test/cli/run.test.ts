import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runCli, runCliJson, startCli } from "../support/cli.ts";
import { runInThisProcess } from "../support/command.ts";
import { scratchDir } from "../support/system.ts";

test("the published campaign survives Ctrl-C, resumes, passes and writes JUnit XML", async () => {
  const dir = scratchDir();
  const args = [
    "run",
    "chain-campaign",
    "--simulate",
    "--speed",
    50,
    "--data-dir",
    dir,
    "--junit",
    join(dir, "reports/plan.xml"),
  ];
  const first = startCli(args);
  await first.printed(/PASS {6}250 N, ȳ = 0.02:/);
  first.child.kill("SIGINT");
  expect(await first.finished).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("aborted. Run it again to resume."),
  });

  const { outcome, steps, sessions, simulated } = await runCliJson(args);
  expect([outcome, steps.length, sessions.length, simulated]).toEqual(["pass", 16, 2, true]);
  expect(readFileSync(join(dir, "reports/plan.xml"), "utf8")).toContain(
    '(simulated)" tests="16" failures="0" errors="0"',
  );
});

test("the film series passes, with a session for each film", async () => {
  const { outcome, sessions } = await runCliJson([
    "run",
    "film-series",
    "--simulate",
    "--speed",
    50,
    "--data-dir",
    scratchDir(),
  ]);
  expect([outcome, sessions.length]).toEqual(["pass", 4]);
});

test("a failed limit gives status 1, and a plan beyond the rig 2 before the port is opened", async () => {
  const dir = scratchDir();
  const run = (step, ...flags) => {
    writeFileSync(join(dir, "plan.yaml"), `name: Trial\nkind: bearing\nsteps: [${step}]`);
    return runCli(["run", join(dir, "plan.yaml"), "--data-dir", dir, ...flags]);
  };
  const beyond = await run(
    "{ loadN: 20000 }",
    "--rig",
    "examples/rigs/bearing.yaml",
    "--port",
    join(dir, "absent"),
  );
  expect(beyond).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("beyond the rig's limit of 16000 N"),
  });
  expect(readdirSync(dir)).toEqual(["plan.yaml"]);
  const failed = await run("{ loadN: 1000, limits: [{ quantity: secantNPerUm, min: 150 }] }", "--simulate");
  expect(failed).toMatchObject({ status: 1, stdout: expect.stringMatching(/^FAIL +1000 N: secant/) });
});

test("a mistyped plan, or a report that cannot be written, is refused before anything is recorded", async () => {
  const dir = scratchDir();
  const run = (...args) => runInThisProcess("run", [...args, "--simulate", "--data-dir", dir]);
  await expect(run("chain-campain")).rejects.toThrow(/no plan "chain-campain".*chain-campaign/);
  await expect(run("film-series", "--junit", dir)).rejects.toThrow(/it is a folder/);
  expect(readdirSync(dir)).toEqual([]);
});
