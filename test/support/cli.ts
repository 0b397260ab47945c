import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { ROOT, TESTS_THE_BUILD } from "./system.ts";

const ENTRY = TESTS_THE_BUILD
  ? [join(ROOT, "dist/src/cli/main.js")]
  : ["--import", import.meta.resolve("tsx"), join(ROOT, "src/cli/main.ts")];

/** Starts `rigscope` as a process of its own, which ends with the test. */
export function startCli(args, { env = {}, cwd = ROOT } = {}) {
  // A developer's own database must never receive test data.
  const inherited = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith("INFLUX_")),
  );
  const child = spawn(process.execPath, [...ENTRY, ...args.map(String)], {
    cwd,
    env: { ...inherited, ...env },
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  const finished = once(child, "close").then(([status]) => ({ status, ...output }));
  onTestFinished(async () => {
    child.kill("SIGKILL");
    await finished;
  });
  return {
    child,
    output,
    finished,
    /** Waits until either stream shows the pattern, and gives the match. */
    async printed(pattern) {
      await expect.poll(() => output.stdout + output.stderr, { timeout: 60_000 }).toMatch(pattern);
      return (output.stdout + output.stderr).match(pattern);
    },
  };
}

export function runCli(args, options?) {
  return startCli(args, options).finished;
}

export async function runCliJson(args, options?) {
  const { status, stdout, stderr } = await runCli([...args, "--json"], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
