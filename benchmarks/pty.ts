import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export interface Pty {
  host: string;
  device: string;
}

export const hasSocat = () => spawnSync("socat", ["-V"]).status === 0;

/** Does some work with two serial ports that socat joins like a cable. */
export async function withPty<Result>(folder: string, work: (pty: Pty) => Promise<Result>): Promise<Result> {
  const pty = { host: join(folder, "host"), device: join(folder, "device") };
  const socat = spawn("socat", [`pty,raw,echo=0,link=${pty.host}`, `pty,raw,echo=0,link=${pty.device}`]);
  const ended = once(socat, "close");
  try {
    while (!existsSync(pty.host) || !existsSync(pty.device)) await sleep(10);
    return await work(pty);
  } finally {
    socat.kill();
    await ended;
  }
}
