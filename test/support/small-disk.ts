import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync, statfsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { findProgram, scratchDir } from "./system.ts";

/**
 * A real file system of a few megabytes, which ends with the test. It is mounted in a child's own namespace, so it needs
 * no privilege and shows nowhere else. The test is skipped where the system does not offer that.
 */
export async function smallDisk(context, megabytes) {
  if (!findProgram("unshare")) context.skip("this system has no unshare");
  const mountPoint = scratchDir();
  const script = `mount -t tmpfs -o size=${megabytes}m tmpfs "$0" && echo mounted && cat`;
  const holder = spawn("unshare", ["--user", "--map-root-user", "--mount", "sh", "-c", script, mountPoint]);
  const ended = once(holder, "close");
  onTestFinished(async () => {
    holder.stdin.end();
    await ended;
  });
  const isMounted = await Promise.race([
    once(holder.stdout, "data").then(() => true),
    ended.then(() => false),
  ]);
  if (!isMounted) context.skip("this system lets no user mount a file system of their own");

  const dir = join(`/proc/${holder.pid}/root`, mountPoint);
  const ballast = join(dir, "ballast");
  return {
    dir,
    /** Takes all the room that is left. */
    fill() {
      const { bavail, bsize } = statfsSync(dir);
      try {
        writeFileSync(ballast, Buffer.alloc((bavail + 1) * bsize));
      } catch (error) {
        if (error.code !== "ENOSPC") throw error;
      }
    },
    free: () => rmSync(ballast),
  };
}
