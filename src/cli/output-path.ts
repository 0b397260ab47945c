import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { RigError } from "../core/rig-error.ts";

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}/${ino}`;
  } catch {
    return undefined;
  }
}

/** Refuses to write over a file that is being read, or over one of a session's own. */
export function checkOutputPath(path: string, sources: string[]): void {
  const target = identityOf(path);
  if (target === undefined) return;
  const mayBeEarlierOutput = /\.(csv|uff|svg|png|html|rigscope)$/i.test(path);
  const guarded = mayBeEarlierOutput ? [target] : [target, identityOf(dirname(resolve(path)))];
  if (sources.map(identityOf).some((source) => source !== undefined && guarded.includes(source))) {
    throw new RigError(
      "would-overwrite",
      `Writing ${path} would destroy the data that is being read. Choose another name.`,
    );
  }
}
