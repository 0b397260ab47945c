import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageFile } from "../src/core/package-files.ts";
import { textTable } from "../src/documents/terminal-text.ts";

/** Debian's interpreter, which sees Debian's python3-* packages. */
export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

export function hasPythonModule(name: string): boolean {
  return spawnSync(PYTHON, ["-c", `import ${name}`]).status === 0;
}

export interface Row {
  case: string;
  rigscope: string;
  peers?: string;
  target: string;
  /** Absent when the peer that the target refers to is not installed. */
  met?: boolean;
}

export function printRows(rows: Row[]): void {
  const verdict = (met?: boolean) => (met === undefined ? "not judged" : met ? "met" : "MISSED");
  const cells = rows.map((row) => [row.case, row.rigscope, row.peers ?? "", row.target, verdict(row.met)]);
  console.log(textTable([["case", "rigscope", "peers", "target", ""], ...cells]));
}

/** Node's arguments for the built command line. Its last line on standard error is its peak memory in KiB. */
export const MEASURED_CLI = [
  "--import",
  `data:text/javascript,import{isMainThread}from"node:worker_threads";
   if(isMainThread)process.on("exit",()=>console.error(process.resourceUsage().maxRSS))`,
  process.env.RIGSCOPE_CLI ?? packageFile("dist", "src", "cli", "main.js"),
];

export function peakMegabytes(stderr: string): number {
  return Number(stderr.trim().split("\n").at(-1)) / 1024;
}

export async function inScratchFolder(work: (folder: string) => Promise<void> | void): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "rigscope-bench-"));
  try {
    await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
