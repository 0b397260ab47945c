// A working day at 2 kHz with a pluck every minute, recorded over a pty, then analysed again and exported.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { packageFile } from "../src/core/package-files.ts";
import { hasSocat, withPty } from "./pty.ts";
import { inScratchFolder, MEASURED_CLI, peakMegabytes, printRows, type Row } from "./support.ts";

const SECONDS = 8 * 3600;
const SAMPLES = SECONDS * 2000;
const LIMIT_MB = 200;

/** Runs a command, counting the lines of its output rather than keeping them. */
async function measure(name: string, ...args: string[]): Promise<Row & { lines: number; last: string }> {
  const startMs = performance.now();
  const child = spawn(process.execPath, [...MEASURED_CLI, ...args]);
  let lines = 0;
  let last = "";
  child.stdout.on("data", (bytes: Buffer) => {
    for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) lines++;
    last = bytes.subarray(-300).toString();
  });
  const [stderr] = await Promise.all([text(child.stderr), once(child, "close")]);
  if (child.exitCode !== 0) throw new Error(`${name} failed: ${stderr}`);
  const megabytes = peakMegabytes(stderr);
  const rigscope = `${megabytes.toFixed(0)} MB, ${((performance.now() - startMs) / 1000).toFixed(0)} s`;
  return { case: name, rigscope, target: `under ${LIMIT_MB} MB`, met: megabytes < LIMIT_MB, lines, last };
}

await inScratchFolder(async (folder) => {
  if (!hasSocat()) return console.log("Skipped: socat is not installed.");
  const session = join(folder, "session");
  const recorded = await withPty(folder, async ({ host, device }) => {
    const flags = ["--port", device, "--speed", "max", "--rest", "60"];
    const simulator = spawn(process.execPath, [...MEASURED_CLI, "simulate", "chain", ...flags], {
      stdio: "ignore",
    });
    const rig = packageFile("examples", "rigs", "chain.yaml");
    try {
      return await measure(
        "record",
        "record",
        "--rig",
        rig,
        "--port",
        host,
        "--samples",
        `${SAMPLES}`,
        "--out",
        session,
      );
    } finally {
      simulator.kill();
    }
  });
  if (!recorded.last.includes(`${SAMPLES} samples, no gap`))
    throw new Error(`Samples were lost: ${recorded.last}`);
  const analysed = await measure("reopen and analyze", "analyze", session);
  const exported = await measure("export", "export", session, "--format", "csv");
  if (exported.lines !== SAMPLES + 1) throw new Error(`The export has ${exported.lines} lines.`);
  printRows([recorded, analysed, exported]);
});
