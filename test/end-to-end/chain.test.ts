import { join } from "node:path";
import { expect, test } from "vitest";
import { chainPluck, trueAbsorptionAt } from "../../simulators/chain/chain-pluck.ts";
import { openPage, screenshot } from "../support/browser.ts";
import { startCli } from "../support/cli.ts";
import { expectWithin } from "../support/close-to.ts";
import { startInflux } from "../support/influx.ts";
import { ptyPair } from "../support/pty.ts";
import { scratchDir } from "../support/system.ts";

test("a pluck goes from the simulator through a serial port to InfluxDB and the browser, with the plant's ψ", async (context) => {
  const [influx, { host, device }] = await Promise.all([startInflux(context), ptyPair(context)]);
  startCli(["simulate", "chain", "--manual", "--port", device]);
  const flags = [
    "--rig",
    "examples/rigs/chain.yaml",
    "--port",
    host,
    "--http-port",
    0,
    "--data-dir",
    join(scratchDir(), "data"),
  ];
  const server = startCli(["serve", ...flags], { env: influx.env });
  const [url] = await server.printed(/http:\/\/127\.0\.0\.1:\d+/);
  await server.printed(/Receiving from/);
  const page = await openPage(context, url);
  const bench = async () => (await (await fetch(`${url}/api/lab`)).json()).benches[0];

  for (const [index, tensionN] of [250, 1000].entries()) {
    await page.getByLabel("Tension, N").fill(String(tensionN));
    await page.getByRole("button", { name: "Set", exact: true }).click();
    await expect.poll(async () => (await bench()).status.setPointN).toBe(tensionN);
    const setAt = (await bench()).status.health.samples;
    await expect.poll(async () => (await bench()).status.health.samples).toBeGreaterThan(setAt + 2000);
    await page.getByRole("button", { name: "Pluck" }).click();
    await page.getByText(`Result of run ${index + 1}`).waitFor();
    await page.locator(".bench-main svg").getByText(`${tensionN} N`).waitFor();

    const query = `SELECT * FROM rigscope_absorption WHERE kind = 'curve' AND set_point_n = ${tensionN}`;
    await expect.poll(() => influx.query(query)).not.toEqual([]);
    const truth = chainPluck({ tensionN });
    const compared = (await influx.query(query)).filter(
      (row) => row.relative_amplitude > 0.0075 && trueAbsorptionAt(truth, row.relative_amplitude),
    );
    expect(compared.length).toBeGreaterThan(5);
    for (const row of compared)
      expectWithin(row.absorption, trueAbsorptionAt(truth, row.relative_amplitude), 10, "ψ");
  }
  await screenshot(page, "end-to-end");
  const { status } = await bench();
  expect(status).toMatchObject({ simulated: true, health: { missingSamples: 0 } });
  server.child.kill("SIGINT");
  expect((await server.finished).status).toBe(0);
  expect(await influx.query("SELECT * FROM rigscope_run")).toHaveLength(2);
});
