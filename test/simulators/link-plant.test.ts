import { expect, onTestFinished, test } from "vitest";
import { decodeDeviceLine, encodeCommand } from "../../firmware-protocol/codec.ts";
import { LinkPlant } from "../../simulators/links/link-plant.ts";
import { linkPluck } from "../../simulators/links/link-pluck.ts";
import { samplePlant } from "../../simulators/parts/plant.ts";
import { simulateChain } from "../../simulators/simulate.ts";
import { catalogueEntry, catalogueNames } from "../../src/rig/catalogue.ts";
import { expectWithin } from "../support/close-to.ts";

const SPAN_M = 0.6096;
const STEP_S = 0.0005;
const sagM = (tensionN) => (0.65 * 9.81 * SPAN_M ** 2) / (8 * tensionN);

function run(plant, seconds, onStep = () => {}) {
  for (let step = 0; step < Math.round(seconds / STEP_S) && !plant.atRest; step++) {
    plant.advance(STEP_S);
    onStep();
  }
}

/** A plant whose finger has just let go. */
function released(options) {
  const plant = new LinkPlant(options);
  plant.obey({ kind: "pluck" });
  run(plant, 0.45);
  return plant;
}

test.each([250, 1000])("at %i N it hangs in a parabola, with that tension on its gauge", (tensionN) => {
  const plant = new LinkPlant({ tensionN });
  expect(plant.atRest).toBe(true);
  // The end link also carries half the weight, at right angles: 3 parts in 10⁵ at 250 N.
  expectWithin(plant.forceN, tensionN, 0.01);
  expectWithin(plant.chain.sagM, sagM(tensionN), 0.01);
});

test("with no friction to hold it, it sinks to the sag of a new set-point", () => {
  const plant = new LinkPlant({ span: { friction: 0, rigLossNsPerM: 20 } });
  plant.obey({ kind: "set", forceN: 250 });
  run(plant, 2);
  expect(plant.atRest).toBe(true);
  // It rests when within about 0.1 µm, of 870.
  expectWithin(-plant.displacementM, sagM(250) - sagM(1000), 0.05);
  expectWithin(plant.forceN, 250, 0.05);
});

test("with no friction a swing keeps its energy", () => {
  const restJ = new LinkPlant().chain.energyJ;
  // A small draw, since the links' own damping takes more from the axial waves of a large one.
  const plant = released({ span: { friction: 0 }, relativeAmplitude: 0.002 });
  const startJ = plant.chain.energyJ - restJ;
  // A triangle of height h stores 2·F₀·h²/a, and its stretch adds 0.2 %.
  expectWithin(startJ, (2 * 1000 * (0.002 * SPAN_M) ** 2) / SPAN_M, 0.5);
  run(plant, 0.3);
  expectWithin(plant.chain.energyJ - restJ, startJ, 0.5);
});

test("the energy that a swing loses is the work of friction in the joints", () => {
  const plant = released({ tensionN: 500 });
  run(plant, 0.07);
  const { chain } = plant;
  const startJ = chain.energyJ;
  let workJ = 0;
  for (let step = 0; step < 3000; step++) {
    const [slidRad, tensionN] = [chain.slidRad, chain.meanTensionN];
    plant.advance(1e-4);
    workJ += ((0.1 * 0.00445) / 2) * ((tensionN + chain.meanTensionN) / 2) * (chain.slidRad - slidRad);
  }
  // The joints' elastic slip holds under 0.1 % of it, and the links' damping takes a similar share.
  expectWithin(startJ - chain.energyJ, workJ, 0.5);
});

test("the safe state slackens the chain to a sag of 2 % of the span, and a set-point tightens it again", () => {
  const plant = released({});
  plant.obey({ kind: "safe" });
  run(plant, 5);
  expect(plant.atRest).toBe(true);
  // Friction holds it within 0.6 mm of the sag of 12.2 mm.
  expectWithin(plant.forceN, (0.65 * 9.81 * SPAN_M) / (8 * 0.02), 5);
  expect(plant.obey({ kind: "pluck" })).toMatch(/slack/);
  plant.obey({ kind: "set", forceN: 750 });
  run(plant, 5);
  // Friction can hold each end link askew by f·d₂, and that stretches the chain until a pluck shakes it out.
  expect(plant.forceN).toBeGreaterThan(750);
  expect(plant.forceN).toBeLessThan(750 + (5.6e5 * (0.1 * 0.00445) ** 2) / (0.0127 * SPAN_M));
  plant.obey({ kind: "pluck" });
  run(plant, 5);
  expectWithin(plant.forceN, 750, 0.5);
});

test("the safe state during a pluck eases the chain back instead of letting it fly", () => {
  const plant = new LinkPlant();
  plant.obey({ kind: "pluck" });
  run(plant, 0.4);
  plant.obey({ kind: "safe" });
  const { displacementM } = samplePlant(plant, [], { restS: 1 }).noiseFree;
  // A free swing would reach 4 m/s. The finger moves at 0.1 m/s.
  const speeds = displacementM.slice(1).map((to, index) => Math.abs(to - displacementM[index]) / STEP_S);
  expect(Math.max(...speeds)).toBeLessThan(0.4);
});

test.each([
  ...catalogueNames().chains.map((name) => [name, 12, 3000]),
  ["PR-12.7-1820-1", 12, 10],
  ["16B-1", 120, 1000],
])(
  "%s with %i joints at %i N survives the hardest plucks, a new tension and the safe state",
  (name, joints, tensionN) => {
    const plant = new LinkPlant({ span: { ...catalogueEntry(name), joints }, tensionN });
    // No link can carry much more than the triangle's stretch does, on top of the highest set-point.
    const drawnStrain = Math.hypot(1, 0.03 / (plant.spanM * (0.5 - 0.5 / (joints - 1)))) - 1;
    let peakN = 0;
    const watch = () => (peakN = Math.max(peakN, plant.forceN));
    const pluck = { kind: "pluck", amplitudeUm: 30_000 };
    for (const [motion, seconds] of [
      [pluck, 0.46],
      [pluck, 0.46],
      [{ kind: "set", forceN: 3000 }, 0.02],
      [{ kind: "safe" }, 20],
    ]) {
      expect(plant.obey(motion)).toBeUndefined();
      run(plant, seconds, watch);
    }
    expect(plant.atRest).toBe(true);
    expect(peakN).toBeLessThan(3000 + 5.6e5 * drawnStrain);
  },
);

test("another specimen hangs at rest, even if the last was being plucked", () => {
  const plant = new LinkPlant();
  plant.obey({ kind: "pluck" });
  run(plant, 0.2);
  plant.changeSpecimen({ joints: 25, massKgPerM: 1.3 });
  expect([plant.atRest, plant.displacementM]).toEqual([true, 0]);
  expectWithin(plant.chain.sagM, sagM(1000) / 2, 0.01);
});

test.each([
  { pluckPosition: 0 },
  { sensorPosition: 1.5 },
  { sensorPosition: NaN },
  { bits: 17 },
  { elasticSlipRad: 0 },
])("it refuses %o", (options) => expect(() => new LinkPlant(options)).toThrow(Object.keys(options)[0]));

test("as a device it is marked as simulated, and can carry a 10-bit accelerometer", async () => {
  const options = { mode: "links", sensor: "acceleration", bits: 10, span: { joints: 25 } };
  const device = simulateChain({
    ...options,
    speed: Infinity,
    hostSilenceMs: Infinity,
    automatic: { restS: 0.1 },
    sampleLimit: 1400,
  });
  onTestFinished(() => device.close());
  let text = "";
  const stream = device.connect().on("data", (bytes) => (text += bytes.toString("latin1")));
  const messages = () =>
    text
      .split("\n")
      .slice(0, -1)
      .map((line) => decodeDeviceLine(Buffer.from(line, "latin1")));
  const counts = () =>
    messages().flatMap((message) => (message.kind === "samples" ? [...message.counts] : []));
  stream.write(encodeCommand({ commandId: 1, command: { kind: "identify" } }));
  stream.write(encodeCommand({ commandId: 2, command: { kind: "start" } }));
  await expect.poll(() => counts().length, { interval: 5, timeout: 10_000 }).toBe(2800);

  expect(messages().find(({ kind }) => kind === "identity").identity).toMatchObject({
    simulated: true,
    channels: [{ name: "acceleration" }, { name: "tension" }],
  });
  expect(counts().every((count) => count % 64 === 0 || count === 32767)).toBe(true);
  // 6 mm at 70 Hz is over 1000 m/s², which no displacement in µm of this pluck would read.
  expect(Math.max(...counts().filter((_, index) => index % 2 === 0))).toBeGreaterThan(10_000);
});

test("small swings have the taut string's frequency, and the rig's loss gives the textbook decrement", () => {
  const span = { friction: 0, rigLossNsPerM: 0.8 };
  const [first] = linkPluck({ span, relativeAmplitude: 1e-4, maxSwingS: 0.1 }).firstMode.cycles;
  const frequencyHz = Math.sqrt(1000 / 0.65) / (2 * SPAN_M);
  // Turning points are timed to 0.1 ms, in a period of 31 ms.
  expectWithin(first.frequencyHz, frequencyHz, 0.4);
  // ψ = 2δ = c/(m·f), with the modal mass μ·a/2.
  expectWithin(first.absorption, 0.8 / (((0.65 * SPAN_M) / 2) * frequencyHz), 0.4);
});
