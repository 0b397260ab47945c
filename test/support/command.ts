import { Command } from "commander";
import { vi } from "vitest";

/** Runs a command without the cost of a new process. It rejects where the real one would exit with a message. */
export async function runInThisProcess(name, args) {
  const printed = { stdout: "", stderr: "" };
  const spies = [
    vi.spyOn(console, "log").mockImplementation((text) => (printed.stdout += `${text}\n`)),
    vi.spyOn(console, "error").mockImplementation((text) => (printed.stderr += `${text}\n`)),
  ];
  try {
    const command = new Command(name).exitOverride().configureOutput({ outputError: () => undefined });
    (await import(`../../src/cli/${name}.ts`)).define(command);
    await command.parseAsync(args.map(String), { from: "user" });
    return { status: process.exitCode ?? 0, ...printed };
  } finally {
    process.exitCode = undefined;
    for (const spy of spies) spy.mockRestore();
  }
}
