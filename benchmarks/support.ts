import { spawnSync } from "node:child_process";
import { textTable } from "../src/cli/output.ts";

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
