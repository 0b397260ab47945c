import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { simulateChain } from "../../simulators/simulate.ts";
import { planSchema } from "../../src/bench/plans/plan-schema.ts";
import { benchOn, simulatorRig } from "../../src/cli/simulated-bench.ts";
import { readSessionNotes } from "../../src/results/archive/session-notes.ts";
import { simulatedLab, statusOf, streamingBench } from "../support/bench.ts";
import { downloadBy, expectAccessible, expectText, openPage, press, screenshot } from "../support/browser.ts";
import { serveLab } from "../support/dashboard.ts";

test("what is typed as a plan moves to the next film stays with its own run, and the outcomes outlive a restart", async (context) => {
  const { lab, bench, dataDir } = await simulatedLab("bearing", {
    setup: { mount: undefined },
    device: { speed: 5 },
  });
  const film = (thicknessMm) => ({
    loadN: 9000,
    rampS: 1,
    film: { thicknessMm, modulusMPa: 200, poisson: 0.4 },
  });
  const steps = [{ loadN: 9000, rampS: 1 }, film(0.5), film(1)];
  const ended = bench.startPlan(planSchema.parse({ name: "Films", kind: "bearing", steps }));
  const page = await openPage(context, `${await serveLab(lab)}/bench`);
  const acrossFilms = async (prompt, open, field, submit) => {
    await expectText(page.locator(".bench-headline"), prompt);
    await page.getByText("Result of run 1").waitFor();
    expect(await page.getByRole("button", { name: "Tare" }).isEnabled()).toBe(true);
    const dir = bench.sessionDir;
    await press(page, open);
    await page.getByRole("dialog").getByLabel(field).fill("Knocked");
    bench.confirm();
    await page.getByText("This goes to the earlier one").waitFor();
    await statusOf(bench, ({ session }) => session.runs).toBe(1);
    await screenshot(page, `bench-late-${field}`);
    await press(page, submit);
    await page.getByRole("dialog").waitFor({ state: "detached" });
    expect(await readSessionNotes(bench.sessionDir)).toEqual({ notes: [], excluded: [] });
    return readSessionNotes(dir);
  };
  expect((await acrossFilms(/0.5 mm film/, "Note", "Note", "Save the note")).notes).toMatchObject([
    { run: 1 },
  ]);
  await expectText(page.locator("main .badge").first(), /^6209, 0.5 mm film$/);
  expect((await acrossFilms(/ 1 mm film/, "Exclude", "Reason", "Exclude the run")).excluded).toEqual([
    [1, "Knocked"],
  ]);
  await ended;
  await lab.close();

  const restarted = await simulatedLab("bearing", { dataDir, device: { speed: 1 } });
  const plans = await openPage(context, `${await serveLab(restarted.lab)}/plans`);
  await plans.getByText("Its only run is excluded: Knocked").waitFor();
  const { path } = await downloadBy(plans, plans.getByRole("link", { name: "CSV" }));
  expect(readFileSync(path, "utf8").match(/,(pass|error),/g)).toEqual([",pass,", ",error,", ",pass,"]);
  restarted.device.inject({ kind: "unplug", forS: 1e6 });
  await plans.getByText("No plan can start").waitFor();
  expect(await plans.getByRole("button", { name: "Start" }).isDisabled()).toBe(true);
  await expectAccessible(plans);
  await screenshot(plans, "plans-restarted");
});

test("an onlooker switches to the control token, hears which rigs Stop did not stop, and signs out", async (context) => {
  const { lab } = await simulatedLab("bearing", { device: { lines: "plain", speed: 1 } });
  const silent = simulateChain({ hostSilenceMs: Infinity });
  await streamingBench(lab, benchOn(silent, simulatorRig("chain")));
  const [token, viewToken] = ["for-full-control", "only-for-looking"];
  const page = await openPage(context, `${await serveLab(lab, { token, viewToken })}/plans`, {
    viewport: { width: 420, height: 800 },
  });
  const signIn = async (given) => {
    await page.getByLabel("Token", { exact: true }).fill(given);
    await press(page, "Sign in");
  };
  await signIn(viewToken);
  await press(page, "Switch token");
  await signIn("a-wrong-guess");
  await page.getByText("not this dashboard's token").waitFor();
  await screenshot(page, "switch-token");
  await signIn(token);

  silent.inject({ kind: "silence", forS: 1e6 });
  await press(page, "Stop all");
  await expectText(page.locator(".toasts"), /"Chain rig" has not confirmed that it stopped/);
  await expectText(page.locator(".toasts"), /"Bearing rig" takes no commands.*Stop it at the machine/);
  expect(await page.locator(".toast.good").count()).toBe(0);
  await screenshot(page, "stop-unconfirmed");

  await press(page, "Switch token");
  await page.getByRole("button", { name: "Sign out", exact: true }).click();
  await page.getByText("so it asks for its token").waitFor();
});
