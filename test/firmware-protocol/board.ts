import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { ptyPair } from "../support/pty.ts";
import { needs, ROOT, scratchDir } from "../support/system.ts";

const run = promisify(execFile);

/** As board.c plays its analogue inputs. */
export const SIGNAL_HZ = 20_000;

/** Compiles the shipped sketch, or a copy with one setting changed, as the Arduino IDE would. */
async function compile(workDir, hx711Mode) {
  const firmware = join(workDir, `${hx711Mode}.elf`);
  if (existsSync(firmware)) return firmware;
  const sketch = join(workDir, "rigscope");
  const build = join(workDir, "build");
  cpSync(join(ROOT, "firmware-protocol/arduino/rigscope"), sketch, { recursive: true });
  const settings = readFileSync(join(sketch, "settings.h"), "utf8");
  writeFileSync(
    join(sketch, "settings.h"),
    settings.replace("HX711_MODE HX711_NONE", `HX711_MODE ${hx711Mode}`),
  );
  mkdirSync(build, { recursive: true });
  await run("arduino-builder", [
    ...["-hardware", "/usr/share/arduino/hardware", "-hardware", "/usr/share/arduino-builder"],
    ...["-tools", "/usr/bin", "-fqbn", "arduino:avr:uno", "-build-path", build],
    // Debian's core does not compile without this.
    ...["-prefs", "compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__"],
    join(sketch, "rigscope.ino"),
  ]);
  cpSync(join(build, "rigscope.ino.elf"), firmware);
  return firmware;
}

/** Powers up a simulated Uno on a serial port. `millivolts` holds A0 and A1 in turn; the last pair stays. */
export async function powerUp(
  context,
  workDir,
  { millivolts = [2500, 1000], hx711Mode = "HX711_NONE" } = {},
) {
  needs(context, "arduino-builder", "avr-gcc", "gcc");
  const simulator = join(workDir, "board");
  const source = join(import.meta.dirname, "board.c");
  if (!existsSync(simulator)) await run("gcc", ["-O2", source, "-o", simulator, "-lsimavr", "-lelf"]);
  const firmware = await compile(workDir, hx711Mode);
  const signal = join(scratchDir(), "millivolts.bin");
  writeFileSync(signal, Uint16Array.from(millivolts, Math.round));

  const { host, device } = await ptyPair(context);
  const board = spawn(simulator, [firmware, device, signal], { stdio: ["ignore", "pipe", "ignore"] });
  const ended = once(board, "close");
  const powerOff = async () => {
    board.kill();
    await ended;
  };
  onTestFinished(powerOff);
  const changes = [];
  createInterface({ input: board.stdout }).on(
    "line",
    (line) => line.startsWith("{") && changes.push(JSON.parse(line)),
  );
  return {
    port: host,
    powerOff,
    toggleHx711: () => board.kill("SIGUSR1"),
    changesOf: (name) => changes.filter(({ output }) => output === name),
  };
}
