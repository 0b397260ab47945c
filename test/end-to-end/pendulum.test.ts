import { createWriteStream, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openPage, screenshot } from "../support/browser.ts";
import { startCli } from "../support/cli.ts";
import { expectWithin } from "../support/close-to.ts";
import { startInflux } from "../support/influx.ts";
import { ptyPair } from "../support/pty.ts";
import { realRecording, scratchDir } from "../support/system.ts";

const RIG = `version: 1
name: Pendulum
kind: generic
rateHz: 1000
channels: [{ name: angle, role: vibration }]
`;

test("a real pendulum goes through a serial port to InfluxDB and the browser", async (context) => {
  const lines = readFileSync(realRecording(context, "pendulum-dry-friction.txt"), "utf8")
    .trim()
    .split("\n")
    .slice(2);
  const [influx, { host, device }] = await Promise.all([startInflux(context), ptyPair(context)]);
  const dir = scratchDir();
  writeFileSync(join(dir, "rig.yaml"), RIG);
  const flags = [
    "--rig",
    join(dir, "rig.yaml"),
    "--port",
    host,
    "--http-port",
    0,
    "--data-dir",
    join(dir, "data"),
  ];
  const server = startCli(["serve", ...flags], { env: influx.env });
  const [url] = await server.printed(/http:\/\/127\.0\.0\.1:\d+/);
  const page = await openPage(context, url);

  // At the rig's own pace, and with its last reading held once the recording has run out.
  const port = createWriteStream(device).on("error", () => {});
  const startMs = performance.now();
  let sent = 0;
  const timer = setInterval(() => {
    for (; sent < performance.now() - startMs; sent++) port.write(`${lines[sent] ?? lines.at(-1)}\n`);
  }, 10);
  context.onTestFinished(() => void (clearInterval(timer), port.destroy()));

  await page.getByText("Result of run 1").waitFor({ timeout: 40_000 });
  await screenshot(page, "pendulum");
  await expect.poll(() => influx.query("SELECT * FROM rigscope_run")).toHaveLength(1);
  const [run] = await influx.query("SELECT * FROM rigscope_run");
  expectWithin(run.frequency_hz, 1.7, 2);
  expectWithin(run.damping_ratio, 0.031, 20);
});
