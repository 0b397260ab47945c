import { describe, expect, test } from "vitest";
import { BearingPlant } from "../../simulators/bearing/bearing-plant.ts";
import { Random } from "../../simulators/parts/random.ts";
import { Calibrator } from "../../src/acquisition/calibrator.ts";
import { standardDeviation } from "../../src/analysis/numerics/statistics.ts";
import { measureLagOn } from "../../src/bench/lag-cycle.ts";
import { RawReadings } from "../../src/bench/raw-readings.ts";
import { simulatorRig } from "../../src/cli/simulated-bench.ts";
import { correctSession, sessionCalibration } from "../../src/results/archive/correct-session.ts";
import { readRigFile, saveRig } from "../../src/rig/rig-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { resultOf, simulatedLab } from "../support/bench.ts";
import { expectWithin } from "../support/close-to.ts";
import { ask, serveLab } from "../support/dashboard.ts";
import { scratchDir } from "../support/system.ts";

/** A chain rig whose gauge gives 0.1 N a count and reads 150 N with no load. A restart begins from its rig file. */
async function offsetRig(rigFile = undefined) {
  const usual = simulatorRig("chain");
  const channels = usual.channels.with(1, { ...usual.channels[1], calibration: undefined });
  rigFile ??= saveRig(scratchDir(), { ...usual, channels, rateHz: 400, limits: {} });
  const { lab, bench, device } = await simulatedLab("chain", {
    rig: readRigFile(rigFile),
    setup: { rigFile },
    device: { rateHz: 400, hostSilenceMs: 60_000 },
  });
  device.plant.sensors[1].zeroCount = 1500;
  const api = `${await serveLab(lab)}/api/benches/${bench.id}/calibration`;
  const hang = async (forceN) => {
    await bench.setForce(forceN);
    await expect.poll(() => device.plant.atRest).toBe(true);
    const stillS = device.timeS + 1.5;
    await expect.poll(() => device.timeS).toBeGreaterThan(stillS);
  };
  const figures = { type: "linear", unitsPerCount: 0.1 };
  return {
    bench,
    rigFile,
    hang,
    typeDataSheet: () =>
      ask(`${api}/data-sheet`, { body: { channel: "tension", figures, relativeU: 0.002 } }),
    async pluckAt500() {
      await hang(500);
      return resultOf(bench, () => bench.pluck(10));
    },
  };
}

describe("a zero", () => {
  test("is the tare that stood when a data sheet was typed in, and outlasts a restart", async () => {
    const first = await offsetRig();
    await first.hang(0);
    await first.bench.tare("tension");
    await first.typeDataSheet();
    await first.bench.close();
    const result = await (await offsetRig(first.rigFile)).pluckAt500();
    expectWithin(result.chain.staticTensionN.value, 500, 0.2);
    expect(result.repeatBecause).toBeUndefined();
  });

  test("that was never taken spoils the runs until it is set, and their session can be given it", async () => {
    const { bench, rigFile, hang, typeDataSheet, pluckAt500 } = await offsetRig();
    await typeDataSheet();
    const without = bench.sessionDir;
    expect(bench.status().hints.map(({ code }) => code)).toContain("zero-not-taken");
    expect((await pluckAt500()).repeatBecause).toMatch(/"tension" has a sensitivity but no zero/);

    await expect(bench.setZero("tension")).rejects.toThrow("Set it to 0 N first");
    await hang(0);
    await bench.setZero("tension");
    expect(bench.status().hints).toEqual([]);
    await bench.close();
    const { zero } = readRigFile(rigFile).channels[1].calibration;
    expect(zero).toBeCloseTo(1500, -0.7);

    await correctSession(without, [{ name: "tension", unit: "kN", unitsPerCount: 0.0001, zero }], "Zero");
    const [corrected] = await (await openSession(without)).results();
    expectWithin(corrected.chain.staticTensionN.value, 500, 0.2);
    expect(corrected.repeatBecause).toBeUndefined();
  });

  test("can take the place of a tare that a session made under load", async () => {
    const { bench, hang, typeDataSheet, pluckAt500 } = await offsetRig();
    await typeDataSheet();
    await hang(100);
    await bench.tare("tension");
    expectWithin((await pluckAt500()).chain.staticTensionN.value, 400, 0.2);
    await bench.close();
    expect((await sessionCalibration(bench.sessionDir)).channels.map(({ isTared }) => isTared)).toEqual([
      false,
      true,
    ]);
    await correctSession(bench.sessionDir, [{ name: "tension", zero: 1500, overridesTares: true }], "Tare");
    const [corrected] = await (await openSession(bench.sessionDir)).results();
    expectWithin(corrected.chain.staticTensionN.value, 500, 0.2);
  });
});

describe("a calibration point", () => {
  /** Reads a channel whose row at each hundredth of a second is `rawAt` of that row's number. */
  function pointOf(rawAt, settings = {}) {
    const calibrator = new Calibrator([{ name: "load", role: "other", skewUs: 0, ...settings }]);
    calibrator.useDeviceNames({ kind: "channels", names: ["load"] });
    const readings = new RawReadings();
    const point = readings.read("load");
    for (let from = 0; from < 700; from += 10) {
      const rows = Float64Array.from({ length: 10 }, (_, i) => from + i);
      readings.add({ timeS: rows.map((row) => row / 100), raw: [rows.map(rawAt)] }, calibrator);
    }
    return point;
  }

  test.each([
    ["held", (latest) => latest],
    ["sparse", () => NaN],
  ])("of a %s 10 Hz converter waits for it to settle, and counts its true readings", async (_, between) => {
    const random = new Random(1);
    const scores = [];
    for (let trial = 0; trial < 200; trial++) {
      let latest = 0;
      const convert = (row) => (latest = 1000 * Math.min(1, row / 40) + 4 * random.normal());
      const { value, u } = await pointOf((row) => (row % 10 === 0 ? convert(row) : between(latest)));
      scores.push((value - 1000) / u);
    }
    // Student's t for eight readings has a deviation of 1.18. Counting each row would make it 3.
    expect(Math.abs(standardDeviation(scores) - 1.1)).toBeLessThan(0.2);
    expect(Math.max(...scores.map(Math.abs))).toBeLessThan(6);
  });

  test("waits for a filter whose delay is declared, however fast its readings come", async () => {
    const { value } = await pointOf((row) => Math.min(row, 100) + 0.01 * (row % 2), { delayMs: 500 });
    expect(value).toBeCloseTo(100, 1);
  });

  test("ignores a spike, keeps a steady count's rounding error, and is refused at the end of the range", async () => {
    const rawRange = [0, 1023];
    expect(
      (await pointOf((row) => (row === 30 ? 1023 : 500 + (row % 3) - 1), { rawRange })).value,
    ).toBeCloseTo(500, 1);
    expect(await pointOf(() => 512, { rawRange })).toEqual({ value: 512, u: Math.sqrt(1 / 12) });
    await expect(pointOf((row) => 1023 - (row % 2), { rawRange })).rejects.toMatchObject({
      code: "clipping",
    });
  });
});

describe("the lag", () => {
  test("of a 10 Hz load cell is measured on a blank, saved, and taken out of the bearing's next cycle", async () => {
    const rigFile = saveRig(scratchDir(), { ...simulatorRig("bearing"), rateHz: 200 });
    const { bench, device } = await simulatedLab("bearing", {
      rig: readRigFile(rigFile),
      setup: { rigFile },
      device: { loadRateHz: 10, support: { blankNPerUm: 1000 }, hostSilenceMs: 60_000 },
    });
    const { lagMs, delays } = await measureLagOn(bench, { forceN: 10_000, seconds: 4 });
    // The sensors' noise leaves about a tenth of a millisecond.
    expect(Math.abs(lagMs.value - 200)).toBeLessThan(1);
    // A held reading came at any time within a row of 5 ms.
    expect(lagMs.u).toBeCloseTo(2.5, 0);
    expect(bench.status()).toMatchObject({ trigger: "armed", session: { runs: 0 } });

    await bench.setDelays(delays);
    const [displacement, load] = readRigFile(rigFile).channels;
    expect([displacement.delayMs, load.delayMs, load.delayUMs]).toEqual([
      0,
      expect.closeTo(lagMs.value),
      expect.closeTo(lagMs.u),
    ]);
    const again = await measureLagOn(bench, { forceN: 10_000, seconds: 3 });
    expect(Math.abs(again.lagMs.value - 200)).toBeLessThan(1);

    device.changeSpecimen({ blankNPerUm: undefined });
    const { stiffness, repeatBecause } = await resultOf(bench, () => bench.ramp(14_700, 6));
    expect(repeatBecause).toBeUndefined();
    // The shaft crosses 5 µm of clearance first, and the frame gives 14.7 µm.
    const deflectionUm = 1e6 * new BearingPlant({ heldLoadN: 14_700 }).displacementM - 5 - 14.7;
    expectWithin(stiffness.secant.value, 14_700 / deflectionUm, 1.5);
  });

  test("is not measured once Stop is pressed, and the rig does not move", async () => {
    const { bench, device } = await simulatedLab("bearing", { device: { speed: 1 } });
    const measured = expect(measureLagOn(bench, { forceN: 10_000, seconds: 4 })).rejects.toThrow(
      "was stopped",
    );
    await bench.stop();
    await measured;
    device.speed = 20;
    const laterS = device.timeS + 2;
    await expect.poll(() => device.timeS).toBeGreaterThan(laterS);
    expect(device.safe).toBe(true);
  });
});
