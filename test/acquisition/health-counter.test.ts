import { expect, test } from "vitest";
import { HealthCounter } from "../../src/acquisition/health-counter.ts";
import { expectWithin } from "../support/close-to.ts";
import { IDENTITY, range } from "./decoding.ts";

/** Twenty seconds from a device that takes `trueHz` samples a second and times them as `timedHz`, in USB's 16 ms bursts. */
function counterAfter({ trueHz, timedHz = trueHz, identity, rateHz }) {
  const counter = new HealthCounter({ rateHz });
  counter.connected();
  if (identity) counter.add({ kind: "identity", identity: { ...IDENTITY, ...identity } }, 0);
  let delivered = 0;
  for (let hostMs = 16; hostMs < 20_000; hostMs += 16) {
    const taken = Math.floor((hostMs / 1000) * trueHz);
    const timeS = Float64Array.from(range(delivered, taken), (index) => index / timedHz);
    if (timeS.length > 0) counter.add({ kind: "samples", timeS, raw: [] }, hostMs);
    delivered = taken;
  }
  return counter;
}

test("a rate within a resonator's tolerance is measured through the bursts, and gives no warning", () => {
  const counter = counterAfter({ trueHz: 1005, timedHz: 1000, identity: {} });
  // One burst in twenty seconds.
  expectWithin(counter.health().measuredRateHz, 1005, 0.08);
  expect(counter.clockError()).toBeUndefined();
  expect(counter.warnings()).toEqual([]);
});

test("a rate that is off by less than an oscillator may be gives no warning, but its error", () => {
  const { share, warning } = counterAfter({ trueHz: 1018, timedHz: 1000 }).clockError();
  expectWithin(share, 0.018, 5);
  expect(warning).toBeUndefined();
});

test("a host that stalls and then takes the backlog in pieces does not blame the clock", () => {
  const counter = new HealthCounter();
  for (let batch = 0; batch < 600; batch++) {
    const hostMs = batch > 300 && batch < 450 ? 4500 + batch / 100 : 10 * batch;
    counter.add({ kind: "samples", timeS: Float64Array.of(batch / 100), raw: [] }, hostMs);
    expect(counter.clockError()).toBeUndefined();
  }
});

test.each([92, 10])("plain lines taken for 80 Hz that come at %i are warned of", (trueHz) => {
  const { code, message } = counterAfter({ trueHz, timedHz: 80 }).clockError().warning;
  expect(code).toBe("wrong-rate");
  expect(message).toMatch(new RegExp(`^${trueHz} samples a second arrive.*80 Hz, so frequencies are off`));
});

test("a device that declares 80 Hz and honestly times 92 is warned of, and its times are trusted", () => {
  const [{ message }] = counterAfter({ trueHz: 92, identity: { rateHz: 80 } }).warnings();
  expect(message).toMatch(/declares 80 Hz.*are right/);
});

test("a device that did not take the rig file's rate is warned of", () => {
  const warnings = counterAfter({ trueHz: 1000, identity: {}, rateHz: 2000 }).warnings();
  expect(warnings.map(({ code }) => code)).toEqual(["rate-not-taken"]);
});

test("a simulator may run at another speed, but one that is nearly in real time is held to it", () => {
  const errorAt = (trueHz) => counterAfter({ trueHz, timedHz: 1000 }).clockError({ simulated: true });
  expect(errorAt(5000)).toBeUndefined();
  expect(errorAt(850).warning.code).toBe("wrong-rate");
});

test("losses and reconnections are totalled, and a rate not yet known is absent", () => {
  const counter = new HealthCounter();
  counter.connected();
  counter.add({ kind: "skipped", bytes: 30, cause: "bad-crc" }, 1);
  counter.add({ kind: "skipped", bytes: 12, cause: "not-data" }, 2);
  counter.add({ kind: "gap", cause: "lost", missingSamples: 4 }, 3);
  counter.connected();
  counter.add({ kind: "gap", cause: "reboot" }, 4);
  expect(counter.health()).toStrictEqual({
    samples: 0,
    missingSamples: 4,
    gaps: 2,
    skippedLines: 2,
    skippedBytes: 42,
    badCrcLines: 1,
    reconnects: 1,
  });
});
