import { createWriteStream, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { simulateChain } from "../../simulators/simulate.ts";
import { serialConnector } from "../../src/acquisition/serial-port.ts";
import { readSessionRecording } from "../../src/pipeline/session-samples.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { runCli, runCliJson, startCli } from "../support/cli.ts";
import { expectWithin } from "../support/close-to.ts";
import { ptyPair } from "../support/pty.ts";
import { realRecording, scratchDir } from "../support/system.ts";

const BOOT_NOISE = Buffer.concat([
  Buffer.from([0xff, 0x00, 0x9c, 0x0a]),
  Buffer.from("ets Jun  8 2016 00:22:57\r\nReady.\r\n"),
]);

/** Starts `record` on a pty, and prints `text` into it once the port is open. */
async function recordText(context, text, ...flags) {
  const { host, device } = await ptyPair(context);
  const out = join(scratchDir(), "session");
  const cli = startCli(["record", "--port", host, "--out", out, ...flags]);
  await expect.poll(() => existsSync(join(out, "manifest.json"))).toBe(true);
  const port = createWriteStream(device).on("error", () => {});
  port.write(Buffer.concat([BOOT_NOISE, Buffer.from(text)]));
  context.onTestFinished(() => void port.destroy());
  return { cli, out };
}

const countingLines = (count) => Array.from({ length: count }, (_, i) => `${i},${-i}\r\n`).join("");

test("a real pendulum, sent over a serial port after boot noise, comes out at 1.70 Hz and ζ ≈ 0.031", async (context) => {
  const text = readFileSync(realRecording(context, "pendulum-dry-friction.txt"), "utf8");
  const { cli, out } = await recordText(context, text, "--rate", 1000, "--samples", 5000);
  expect(await cli.finished).toMatchObject({ status: 0 });
  const { channels } = await readSessionRecording(await openSession(out));
  expect([...channels[0].values]).toEqual(text.trim().split("\n").slice(2).map(Number));
  const [decay] = (await runCliJson(["analyze", out])).decays;
  expectWithin(decay.frequencyHz.value, 1.7, 2);
  expectWithin(decay.dampingRatio.value, 0.031, 20);
});

test("--samples ends the session at exactly that sample, and export gives them back", async (context) => {
  const { cli, out } = await recordText(context, countingLines(900), "--rate", 100, "--samples", 250);
  expect((await cli.finished).stdout).toMatch(/250 samples, no gap/);
  const rows = (await runCli(["export", out, "--format", "csv"])).stdout.trim().split(/\r?\n/);
  expect([rows.length, rows[0].split(",").slice(1), rows.at(-1)]).toEqual([
    251,
    ["ch1", "ch2"],
    "2.49,249,-249",
  ]);
});

test("--seconds counts the device's time", async (context) => {
  const { cli } = await recordText(context, countingLines(900), "--rate", 100, "--seconds", 3, "--json");
  expect(JSON.parse((await cli.finished).stdout).health.samples).toBe(300);
});

test("plain lines with no rate end in a message that names the flag, and leave --out free for the next try", async (context) => {
  const { cli, out } = await recordText(context, countingLines(900));
  expect(await cli.finished).toMatchObject({ status: 2, stderr: expect.stringContaining("--rate") });
  expect(existsSync(out)).toBe(false);
});

test("Ctrl-C commands the safe state and leaves a whole session", async (context) => {
  const { host, device: path } = await ptyPair(context);
  const device = simulateChain({ automatic: true, speed: 2, hostSilenceMs: Infinity });
  context.onTestFinished(() => device.close());
  device.attach((await serialConnector({ path, baudRate: 1_000_000 })()).stream);
  const out = join(scratchDir(), "session");
  const cli = startCli(["record", "--port", host, "--rig", "examples/rigs/chain.yaml", "--out", out]);
  await cli.printed(/Run 1 \(simulated\)/);
  expect(device.safe).toBe(false);
  cli.child.kill("SIGINT");
  expect(await cli.finished).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`${device.samplesSent} samples, no gap`),
  });
  expect([device.safe, await (await openSession(out)).state()]).toEqual([true, "finished"]);
});

test("a wrong port leaves no session behind, and --out never overwrites", async (context) => {
  const dir = scratchDir();
  const missing = await runCli(["record", "--port", join(dir, "absent"), "--out", join(dir, "session")]);
  expect([
    missing.status,
    missing.stderr.trim().split("\n").length,
    existsSync(join(dir, "session")),
  ]).toEqual([2, 1, false]);
  writeFileSync(join(dir, "notes.txt"), "kept");
  const taken = await runCli(["record", "--port", (await ptyPair(context)).host, "--out", dir]);
  expect(taken).toMatchObject({ status: 2, stderr: expect.stringContaining("never overwrites") });
});
