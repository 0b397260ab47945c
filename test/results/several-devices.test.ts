import { createWriteStream, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { describe, expect, test } from "vitest";
import { Random } from "../../simulators/parts/random.ts";
import { indexAtTime } from "../../src/core/recording.ts";
import { SampleStream } from "../../src/pipeline/sample-stream.ts";
import { readSessionRecording } from "../../src/pipeline/session-samples.ts";
import { exportSamples } from "../../src/results/export/export.ts";
import { analyseFile } from "../../src/results/sources/analyse-file.ts";
import { analyseSession } from "../../src/results/sources/analyse-session.ts";
import { replayResults } from "../../src/results/sources/reanalyse.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { encodeFrames } from "../../src/storage/journal-frames.ts";
import { JournalScanner } from "../../src/storage/journal-reader.ts";
import { packSession } from "../../src/storage/session-file.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { collect } from "../storage/sessions.ts";
import { expectWithin } from "../support/close-to.ts";
import { ROOT, scratchDir } from "../support/system.ts";
import { journalOf, polled, streaming, unplugged, usb } from "../support/wire.ts";
import { played } from "./paths.ts";

const clock = { source: 1, unit: "us" };
const poll = { send: "Q\r\n", everyMs: 50 };
const port = (path) => ({ path, baudRate: 1e6 });
const withClock = (line) => (trueS, ownS) => `${Math.round(1e6 * ownS)},${line(trueS)}`;
const asStored = (results) => JSON.parse(JSON.stringify(results));
const resultsOf = ({ rig, records }) =>
  replayResults({ manifest: {}, revisions: async () => [{}], records }, rig);
const messagesOf = ({ warnings }) => warnings.map(({ message }) => message).join(" ");

/** Each device prints the true time, so each channel's readings are pairs of rigscope's time and that. */
const trueTime = (atS) => atS.toFixed(6);

function folded(settings, records) {
  const stream = new SampleStream(rigSchema.parse({ name: "Rig", kind: "generic", ...settings }));
  const batches = [...records.flatMap((record) => stream.take(record)), ...stream.end()].flatMap(
    (item) => item.calibrated ?? [],
  );
  const readings = stream.calibrator.channels.map((_, channel) =>
    batches.flatMap(({ timeS, channels }) =>
      [...channels[channel].values].flatMap((trueS, row) =>
        Number.isNaN(trueS) ? [] : { atS: timeS[row], trueS },
      ),
    ),
  );
  return { stream, readings, timesS: batches.flatMap(({ timeS }) => [...timeS]) };
}

describe("two devices on one time base", () => {
  const END_S = 30;
  const plain = (device, options) => streaming(device, { toS: END_S, line: trueTime, ...options });
  const clocked = (device, options) => plain(device, { rateHz: 100, line: withClock(trueTime), ...options });

  /** Folds a journal, checks that nothing is lost or out of order, and gives how far the gauge's times are off. */
  function merged(first, gauge, ...records) {
    const devices = [{ name: "gauge", port: port("b"), ...gauge }];
    const channels = [{ name: "a" }, { name: "b", device: "gauge" }];
    const journal = journalOf(...records);
    const { stream, readings, timesS } = folded({ ...first, port: port("a"), devices, channels }, journal);
    const linesFrom = (device) =>
      journal.flatMap((record) => (record.device === device && String(record.bytes).match(/\n/g)) || [])
        .length;
    expect(readings.map(({ length }) => length)).toEqual([linesFrom(0), linesFrom(1)]);
    expect(timesS.filter((atS, row) => atS <= timesS[row - 1])).toEqual([]);
    const [a, b] = readings;
    const firstS = Float64Array.from(a, ({ atS }) => atS);
    const errorsS = (fromS, toS) =>
      b.flatMap(({ atS, trueS }) => {
        const next = indexAtTime(firstS, atS);
        if (atS < fromS || atS > toS || next < 1 || next === a.length) return [];
        const share = (atS - a[next - 1].atS) / (a[next].atS - a[next - 1].atS);
        return Math.abs(a[next - 1].trueS + share * (a[next].trueS - a[next - 1].trueS) - trueS);
      });
    return {
      worstS: (fromS, toS) => Math.max(...errorsS(fromS, toS)),
      uS: (fromS, toS) => stream.circumstances(fromS, toS).timingUS.gauge,
      outages: stream.log.all.filter(({ outage, afterS }) => outage && afterS >= 0),
    };
  }

  // The bytes are up to 16 ms late, and 300 ms in a stall.
  test.for([
    [
      "two resonators 0.8 % apart",
      { clock },
      { clock },
      (arrives) => [
        clocked(0, { pace: 1.003 }),
        clocked(1, { rateHz: 97, pace: 0.995, fromS: 0.37, arrives }),
      ],
    ],
    [
      "a converter sold as 80 Hz that gives 92",
      { rateHz: 10 },
      { rateHz: 80 },
      (arrives) => [plain(0, { rateHz: 10, pace: 1.013 }), plain(1, { rateHz: 80, pace: 1.15, arrives })],
    ],
    [
      "a rate in step with the USB bursts",
      { clock },
      { rateHz: 50 },
      (arrives) => [clocked(0, { pace: 1.001 }), plain(1, { rateHz: 50, arrives })],
    ],
    [
      "a reading a second",
      { clock },
      { rateHz: 1 },
      (arrives) => [clocked(0), plain(1, { rateHz: 1, pace: 1.001, arrives })],
    ],
    [
      "a first device that comes late",
      { clock },
      { rateHz: 47 },
      (arrives) => [clocked(0, { fromS: 6 }), plain(1, { rateHz: 47, arrives })],
    ],
    [
      "a polled gauge",
      { clock },
      { poll },
      (arrives) => [
        clocked(0, { pace: 1.004, arrives }),
        polled(1, { everyS: 0.05, toS: END_S, line: trueTime }),
      ],
    ],
  ])("%s: the times agree within their uncertainty", ([, first, gauge, records]) => {
    const { worstS, uS, outages } = merged(first, gauge, ...records(usb(11)));
    expect(worstS(20, END_S)).toBeLessThan(3 * uS(20, END_S));
    expect(uS(20, END_S)).toBeLessThan(0.005);
    expect(outages).toEqual([]);
  });

  const steady = plain(1, { rateHz: 47, pace: 1.01 });
  const later = (records) => records.slice(1);
  test.for([
    [
      "The first device restarted",
      clocked(0, { toS: 10 }),
      unplugged(0, 10.4),
      clocked(0, { fromS: 15 }),
      steady,
    ],
    ["The first device restarted", clocked(0, { toS: 10 }), later(clocked(0, { fromS: 15 })), steady],
    [
      'The device "gauge" was disconnected',
      clocked(0),
      plain(1, { rateHz: 47, toS: 10 }),
      unplugged(1, 10.4),
      plain(1, { rateHz: 47, fromS: 15 }),
    ],
    [
      'The device "gauge" paused or lost readings',
      clocked(0),
      plain(1, { rateHz: 47, toS: 10 }),
      later(plain(1, { rateHz: 47, fromS: 15 })),
    ],
  ])("%s (%#): the other goes on, and the two agree again", ([what, ...records]) => {
    const { worstS, outages } = merged({ clock }, { rateHz: 47 }, ...records);
    const [afterS, nextS] = [10, 15].map((atS) => expect.closeTo(atS, 1));
    expect(outages).toMatchObject([{ afterS, nextS, outage: { what } }]);
    expect(worstS(16, END_S)).toBeLessThan(0.01);
  });

  test("a jump of the first device's clock takes the other's readings nowhere", () => {
    const jumping = (trueS, ownS) => withClock(trueTime)(trueS, ownS + (ownS < 10 ? 0 : 1000));
    const { worstS, outages } = merged({ clock }, { rateHz: 47 }, clocked(0, { line: jumping }), steady);
    expect(outages).toMatchObject([{ nextS: expect.closeTo(10, 1) }]);
    expect(worstS(12, END_S)).toBeLessThan(0.01);
  });

  test("damage to the journal breaks the half lines of both", () => {
    const frames = [0, 1, 1, 0].flatMap((device) =>
      encodeFrames({ kind: "bytes", hostMs: 1, device, bytes: Buffer.from("12") }),
    );
    frames[2][19] ^= 1;
    const scanner = new JournalScanner();
    const records = [...scanner.push(Buffer.concat(frames)), ...scanner.end()];
    expect(records.map(({ kind, device = 0 }) => `${kind} ${device}`)).toEqual([
      "bytes 0",
      "bytes 1",
      "disconnected 0",
      "disconnected 1",
      "bytes 0",
    ]);
  });
});

describe("a polled gauge alone", () => {
  /** Some polls get no answer, and some answers come after the next poll, or the one after it. */
  const delayS = (index) =>
    index % 41 === 20 ? NaN : index % 29 === 13 ? 0.07 : index % 97 === 50 ? 0.12 : 0.004;

  test("unanswered polls and late answers move no reading", () => {
    const { readings, stream } = folded(
      { poll },
      journalOf(polled(0, { everyS: 0.05, toS: 4, line: trueTime, delayS })),
    );
    const [all] = readings;
    expect(all).toHaveLength(78);
    for (const { atS, trueS } of all) expect(atS).toBeCloseTo(trueS - all[0].trueS, 5);
    expect(stream.health()).toMatchObject({ missingSamples: 2, gaps: 2 });
  });

  test("its decay has the true frequency and damping, and says who timed it", async () => {
    const [hertz, zeta] = [1.5, 0.02];
    const noise = new Random(3);
    const swing = (atS) => {
      const angle = 2 * Math.PI * hertz * Math.max(0, atS - 3.1);
      return (
        5 * Math.exp(-zeta * angle) * Math.sin(angle * Math.sqrt(1 - zeta ** 2)) +
        0.005 * noise.normal()
      ).toFixed(3);
    };
    const records = journalOf(polled(0, { everyS: 0.05, toS: 45, line: swing, delayS }));
    const rig = rigSchema.parse({ name: "Gauge", kind: "generic", poll, rateHz: 100 });
    const [result] = await resultsOf({ rig, records: () => records });
    // The noise is a thousandth of the first swing.
    expectWithin(result.decay.naturalFrequencyHz.value, hertz, 0.05);
    expectWithin(result.decay.dampingRatio.value, zeta, 1);
    // A poll went unanswered just before it began.
    expect(result.repeatBecause).toBeUndefined();
    expect(messagesOf(result)).toContain("the computer timed its readings");
  });
});

describe("a bearing rig of a load cell, a polled gauge and a thermometer", () => {
  const SECANT = 100;
  const STARTS_S = [14, 36];
  /** A linear spring with no loss, loaded to 5 kN and back in 6 s. */
  const loadN = (atS) =>
    Math.max(
      0,
      ...STARTS_S.map((fromS) =>
        Math.abs(atS - fromS - 3) < 3 ? 2500 * (1 - Math.cos((Math.PI * (atS - fromS)) / 3)) : 0,
      ),
    );
  const RIG = {
    name: "Bearing",
    kind: "bearing",
    port: port("a"),
    clock,
    devices: [
      { name: "gauge", port: port("b"), poll },
      { name: "thermometer", port: port("c"), rateHz: 5 },
    ],
    channels: [
      { name: "load", role: "force", unit: "N", delayMs: 0 },
      { name: "y", device: "gauge", role: "displacement", unit: "µm", delayMs: 0 },
      { name: "temperature", device: "thermometer" },
    ],
    specimen: { catalogue: "6209" },
  };

  function tape({ rig = {}, lost = 0, answerS = 0.004 } = {}) {
    const noise = new Random(5);
    const load = withClock((atS) => (loadN(atS) + noise.normal()).toFixed(1));
    const y = (atS) => (loadN(atS) / SECANT + 0.02 * noise.normal()).toFixed(2);
    const spans = (device) =>
      device === lost
        ? [
            [0, 16],
            [18, 54],
          ]
        : [[0, 54]];
    const records = journalOf(
      streaming(0, { rateHz: 40, pace: 1.004, toS: 54, line: load }),
      ...spans(1).map(([fromS, toS]) =>
        polled(1, { everyS: 0.05, fromS, toS, line: y, delayS: () => answerS }),
      ),
      ...spans(2).map(([fromS, toS]) =>
        streaming(2, { rateHz: 5, pace: 0.99, fromS, toS, line: () => "21.5" }),
      ),
      lost ? unplugged(lost, 16.4) : [],
    );
    return { rig: rigSchema.parse({ ...RIG, ...rig }), records: () => records };
  }

  function expectTrue({ stiffness: { secant, absorption }, repeatBecause }) {
    expect(repeatBecause).toBeUndefined();
    expectWithin(secant.value, SECANT, 0.3);
    expect(Math.abs(absorption.value)).toBeLessThan(3 * absorption.u);
  }

  test("it gives the same on the bench as packed and analysed again, and its export agrees", async () => {
    const { dir, results } = await played(tape());
    expect(results).toHaveLength(2);
    results.forEach(expectTrue);
    const file = join(scratchDir(), "bearing.rigscope");
    await pipeline(packSession(dir), createWriteStream(file));
    expect(asStored((await analyseSession(file)).results)).toMatchObject(results);
    await expect(analyseSession(dir, { rateHz: 20 })).rejects.toThrow("not evenly spaced");

    const csv = join(scratchDir(), "bearing.csv");
    writeFileSync(csv, (await collect(exportSamples(dir, { format: "csv" }))).join(""));
    const { results: exported } = await analyseFile(csv, { rig: tape().rig });
    expect(exported.map(({ stiffness }) => stiffness.secant.value)).toEqual(
      results.map(({ stiffness }) => expect.closeTo(stiffness.secant.value, 1)),
    );
  });

  test("a gauge that answers slowly is timed less surely, which widens ψ", async () => {
    const [[quick], [slow]] = [await resultsOf(tape()), await resultsOf(tape({ answerS: 0.04 }))];
    expect(slow.stiffness.absorption.u).toBeGreaterThan(3 * quick.stiffness.absorption.u);
    expect(Math.abs(slow.stiffness.absorption.value)).toBeLessThan(3 * slow.stiffness.absorption.u);
  });

  test("losing the gauge spoils the run that it happens in, and losing the thermometer is only noted", async () => {
    const withoutGauge = await resultsOf(tape({ lost: 1 }));
    expectTrue(withoutGauge.pop());
    expect(withoutGauge).not.toEqual([]);
    for (const result of withoutGauge) {
      expect(result.repeatBecause).toBeDefined();
      expect(messagesOf(result)).toContain('The device "gauge" was disconnected');
    }
    const withoutThermometer = await resultsOf(tape({ lost: 2 }));
    withoutThermometer.forEach(expectTrue);
    expect(
      withoutThermometer.map((result) => messagesOf(result).includes('"thermometer" was disconnected')),
    ).toEqual([true, false]);
  });

  test("a run is to be repeated if the gauge was still sending a backlog, which looks like a fast clock", async () => {
    const { rig, records } = tape();
    const line = withClock((atS) => (loadN(atS) / SECANT).toFixed(2));
    // It is 8 s behind at first, and has caught up after 30 s.
    const arrives = (atS) => Math.max(atS, 8 + (atS * 22) / 30);
    const journal = journalOf(
      records().filter(({ device }) => device !== 1),
      streaming(1, { rateHz: 20, toS: 54, line, arrives }),
    );
    const devices = rig.devices.with(0, { ...rig.devices[0], poll: undefined, clock });
    const results = await resultsOf({ rig: { ...rig, devices }, records: () => journal });
    const [first] = results;
    expectTrue(results.at(-1));
    expect(first.repeatBecause).toBeDefined();
    expect(messagesOf(first)).toContain("did not deliver at the pace of its own clock");
  });

  test("keeping only the runs leaves out every device's idle bytes, and shifts nothing", async () => {
    const whole = tape();
    const { dir, results } = await played(tape({ rig: { keep: "runs" } }));
    const session = await openSession(dir);
    expect(results.map(({ startS }) => startS)).toEqual(
      (await resultsOf(whole)).map(({ startS }) => expect.closeTo(startS, 1)),
    );
    results.forEach(expectTrue);
    expect(asStored(await replayResults(session))).toEqual(results);
    const omitted = (await collect(session.records())).filter(({ kind }) => kind === "omitted");
    expect(new Set(omitted.map(({ device }) => device))).toEqual(new Set([undefined, 1, 2]));
    const wholeBytes = Buffer.concat(whole.records().flatMap(encodeFrames)).length;
    expect(statSync(join(dir, "journal.bin")).size).toBeLessThan(0.8 * wholeBytes);
  });
});

// The fixture must never be made again. It is a spring of 100 N/µm, read by a load cell with a clock and a polled gauge.
test("a session of format 2 still opens with all that it holds", async () => {
  const session = await openSession(join(ROOT, "test/fixtures/session-v2.rigscope"));
  expect(session.manifest).toMatchObject({ version: 2, simulated: true });
  const { channels } = await readSessionRecording(session);
  expect(channels.map(({ values }) => values.filter(Number.isFinite).length)).toEqual([280, 280]);
  for (const [result] of [await session.results(), await replayResults(session)])
    expectWithin(result.stiffness.secant.value, 100, 0.5);
});
