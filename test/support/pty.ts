import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { needs, scratchDir } from "./system.ts";

/** Two real serial ports joined by socat, like a cable. It is unplugged when the test ends. */
export async function ptyPair(context, { dir = scratchDir(), name = "port" } = {}) {
  needs(context, "socat");
  const host = join(dir, `${name}-host`);
  const device = join(dir, `${name}-device`);
  const socat = spawn("socat", [`pty,raw,echo=0,link=${host}`, `pty,raw,echo=0,link=${device}`], {
    stdio: "ignore",
  });
  const ended = once(socat, "close");
  const unplug = async () => {
    socat.kill();
    await ended;
  };
  onTestFinished(unplug);
  await expect.poll(() => existsSync(host) && existsSync(device)).toBe(true);
  return { host, device, unplug };
}
