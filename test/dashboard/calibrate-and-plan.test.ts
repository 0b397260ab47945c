import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { rigWithInstruments } from "../../src/cli/instrument-options.ts";
import { simulatorRig } from "../../src/cli/simulated-bench.ts";
import { readRigFile, saveRig } from "../../src/rig/rig-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { resultOf, simulatedLab } from "../support/bench.ts";
import { card, expectAccessible, expectText, openPage, press, screenshot } from "../support/browser.ts";
import { expectWithin } from "../support/close-to.ts";
import { serveLab } from "../support/dashboard.ts";
import { scratchDir } from "../support/system.ts";

test("a technician checks a bridge, calibrates it with weights, and corrects the session before", async (context) => {
  const dataDir = scratchDir();
  const rig = simulatorRig("chain");
  // The rig file has the link 10 % too stiff, so it reads 10 % high.
  rig.channels[1].calibration.newtonsPerStrain = 5.5e6;
  const rigFile = saveRig(dataDir, rig);
  const { lab, bench, device } = await simulatedLab("chain", {
    rig,
    setup: { rigFile },
    dataDir,
    device: { speed: 4 },
  });
  const before = bench.sessionDir;
  expectWithin((await resultOf(bench, () => bench.pluck(15))).chain.staticTensionN.value, 1100, 0.5);
  const hang = async (forceN) => {
    await bench.setForce(forceN);
    await expect.poll(() => device.plant.atRest).toBe(true);
  };

  const url = await serveLab(lab);
  const page = await openPage(context, `${url}/calibrate/chain-rig?channel=tension`);
  await hang(100);
  await expectText(page.getByLabel("Readings"), /\s1(09|10)(\.\d)? N/);
  await press(page, "Read without the shunt");
  await page.getByText("Now connect the shunt").waitFor();
  // 100 kΩ across 350 Ω gives 0.8735 mV/V, which this bridge turns into 21 837 counts of 0.1 N.
  await hang(100 + 2183.7);
  await press(page, "Read with the shunt");
  await page.getByText("The bridge is sound").waitFor();

  for (const [row, forceN] of [0, 245.25, 490.5, 981].entries()) {
    await hang(forceN);
    await page.getByLabel("Reference", { exact: true }).fill(String(forceN).replace(".", ","));
    await press(page, "Read this point");
    await page.getByRole("button", { name: `Remove point ${row + 1}` }).waitFor();
  }
  await press(page, "displacement");
  await press(page, "From the data sheet");
  expect(await page.getByLabel("Standard uncertainty").inputValue()).toBe(
    String(100 * rig.channels[0].calibration.relativeU),
  );
  await screenshot(page, "calibrate-data-sheet-again");
  await page.keyboard.press("Escape");
  await press(page, "tension");
  await page.getByText("Largest residual").waitFor();
  await expectAccessible(page);
  await screenshot(page, "calibrate");
  await press(page, "Save this calibration");
  await page.getByText("A new session has begun").waitFor();
  const { calibration } = readRigFile(rigFile).channels[1];
  expectWithin(calibration.newtonsPerStrain, 5e6, 0.05);
  expect(calibration.points.map(({ reference }) => reference)).toEqual([0, 245.25, 490.5, 981]);

  // The rig has gone over to another unit since.
  await bench.calibrate("tension", calibration, "kN");
  await page.goto(`${url}/calibrate?session=${encodeURIComponent(basename(before))}`);
  await press(page, "Take the rig's present calibration");
  await expect
    .poll(async () => Number(await page.getByLabel("Sensitivity of tension").inputValue()))
    .toBeLessThan(0.000101);
  await page.getByLabel("Reason").fill("Новая калибровка");
  await screenshot(page, "calibrate-session");
  await press(page, "Analyse again");
  await page.getByText("Revision 2 is stored").waitFor();
  await expectText(card(page, /^Calibration/), /tension\s+0\.(099|100)\d* ± [\d.]+ N\/count/);
  const session = await openSession(before);
  expectWithin((await session.results(1))[0].chain.staticTensionN.value, 1100, 0.5);
  expectWithin((await session.results(2))[0].chain.staticTensionN.value, 1000, 0.5);
});

test("a technician sets a load cell's zero and measures its lag, on a rig whose displacement is a formula", async (context) => {
  const rig = { ...rigWithInstruments({ probes: "2" }), rateHz: 200 };
  const { lab, bench } = await simulatedLab("bearing", {
    rig,
    device: {
      speed: 5,
      probes: 2,
      loadRateHz: 10,
      loadZeroCount: 300,
      support: { blankNPerUm: 1000 },
      hostSilenceMs: 60_000,
    },
  });
  const page = await openPage(context, `${await serveLab(lab)}/calibrate/bearing-rig?channel=load`);
  await expectText(page.getByRole("group", { name: "Channel" }), /^a\s+b\s+load$/);
  await press(page, "Set the zero");
  await expectText(card(page, "In use now"), /Zero\s+(29|30)\d/);
  await press(page, "Measure the lag");
  await page.getByText("load is the later").waitFor();
  await screenshot(page, "calibrate-lag");
  await press(page, "Save this lag");
  await expectText(card(page, "Lag"), /Delay of load\s+[\d.]+ ± /);
  expect(Math.abs(bench.rig.channels[2].delayMs - 200)).toBeLessThan(5);
});

test("a technician adds a plan, stops it at a prompt, resumes it and reads the outcome, then changes the bearing", async (context) => {
  const { lab, device } = await simulatedLab("bearing", {
    setup: { mount: undefined },
    device: { speed: 5 },
  });
  const page = await openPage(context, `${await serveLab(lab)}/plans`, { colorScheme: "dark" });
  const file = join(scratchDir(), "плёнки.yaml");
  const add = (secondLoadN) => {
    const steps = `[{ loadN: 9000 }, { loadN: ${secondLoadN}, film: { thicknessMm: 1, modulusMPa: 200, poisson: 0.4 } }]`;
    writeFileSync(
      file,
      `name: Плёнки\nkind: bearing\nlimits: [{ quantity: secantNPerUm, min: 120 }]\nsteps: ${steps}`,
    );
    return page.getByLabel("Add a plan").setInputFiles(file);
  };
  await add(-1);
  await page.getByText("line 4: steps[2].loadN must be above 0").waitFor();
  await add(2000);
  await page.locator("section", { hasText: "Плёнки" }).getByRole("button", { name: "Start" }).click();
  await page.getByText("Mount 6209 with the 1 mm film.").first().waitFor();
  await expectAccessible(page);
  await screenshot(page, "plans-prompt");
  await expect(lab.benches()[0].refit({ limits: {} })).rejects.toThrow(/A plan is running/);
  await page.keyboard.press("s");
  await press(page, "Resume after step 1");
  device.changeSpecimen({ film: { thicknessMm: 1, modulusMPa: 200, poisson: 0.4 } });
  await press(page, "Done, go on");
  await page.getByText("A step is outside its limits").waitFor();
  expect(
    await page.getByRole("table", { name: "Steps", exact: true }).locator(".badge").allTextContents(),
  ).toEqual(["Pass", "Fail"]);
  await screenshot(page, "plans");

  await page.getByRole("link", { name: "Bench", exact: true }).click();
  await press(page, "Specimen and limits");
  await page.getByLabel("Specimen", { exact: true }).selectOption("6208");
  await page.getByLabel("Film thickness").fill("0,25");
  await page.getByLabel("Force limit").fill("12000");
  await screenshot(page, "bench-refit");
  await press(page, "Save and begin a session");
  await expectText(card(page, /^Session/), /Specimen\s+6208/);
  await expectText(page.locator(".bench-headline"), /^Disarmed/);
  expect(lab.benches()[0].rig).toMatchObject({
    specimen: { outerDiameterMm: 80, film: { thicknessMm: 0.25, modulusMPa: 200 }, tapMassKg: 120 },
    limits: { forceN: 12000 },
  });
});
