import { z } from "zod";
import {
  channelNamed,
  proposeCalibration,
  summariseCalibration,
  today,
  zeroOf,
} from "../../acquisition/calibrating.ts";
import { checkShunt } from "../../acquisition/calibration-fit.ts";
import type { Lab } from "../../bench/bench-types.ts";
import { measureLagOn } from "../../bench/lag-cycle.ts";
import { RigError } from "../../core/rig-error.ts";
import { decimal, label } from "../../core/yaml-text.ts";
import { inWorker } from "../../workers/in-worker.ts";
import { dataPath } from "../requests/data-path.ts";
import { findBench, route } from "../requests/route.ts";

const calibrationWork = inWorker<typeof import("../../results/archive/correct-session.ts")>(
  new URL("../../results/archive/correct-session.ts", import.meta.url),
);

const atLeast = (least: number) => decimal(z.number().min(least).max(1e12));
const number = atLeast(-1e12);
const share = decimal(z.number().min(0).max(1));
const reading = z.object({ value: number, u: atLeast(0) });
const ofChannel = z.object({ bench: z.string(), channel: label });
const references = ofChannel.extend({
  points: z.array(z.object({ raw: number, rawU: atLeast(0).optional(), reference: number })).max(100),
  referenceRelativeU: share,
  validDays: decimal(z.int().min(1).max(36_500)),
});
/** The bench applies the rig file's own rules to these. */
const dataSheetFigures = z.discriminatedUnion("type", [
  z.object({ type: z.literal("linear"), unitsPerCount: number }),
  z.object({
    type: z.literal("bridge"),
    bridge: z.enum(["quarter", "half-poisson", "half", "full-poisson", "full"]),
    gaugeFactor: number,
    excitationV: number,
    gain: number,
    voltsPerCount: number,
    poisson: number.default(0.3),
    newtonsPerStrain: number.optional(),
  }),
]);

const delay = z.object({ name: label, delayMs: atLeast(0).optional(), delayUMs: atLeast(0).optional() });
const correction = delay.extend({
  unit: label.optional(),
  unitsPerCount: number.optional(),
  relativeU: share.optional(),
  zero: number.optional(),
  overridesTares: z.boolean().optional(),
});

function channelOf(lab: Lab, { bench, channel }: z.output<typeof ofChannel>) {
  return channelNamed(findBench(lab, bench).rig, channel);
}

export const routes = [
  route({
    method: "GET",
    path: "/benches/:bench/calibration",
    input: z.object({ bench: z.string() }),
    handle: ({ lab, input }) => {
      const bench = findBench(lab, input.bench);
      return bench.status().channels.map(({ name }) => summariseCalibration(channelNamed(bench.rig, name)));
    },
  }),
  route({
    method: "POST",
    path: "/benches/:bench/calibration/reading",
    input: ofChannel,
    handle: ({ lab, input }) => findBench(lab, input.bench).readRaw(input.channel),
  }),
  route({
    method: "POST",
    path: "/benches/:bench/calibration/fit",
    readOnly: true,
    input: references,
    handle: ({ lab, input }) => proposeCalibration(channelOf(lab, input), input),
  }),
  route({
    method: "POST",
    path: "/benches/:bench/calibration",
    input: references.extend({ unit: label }),
    handle: async ({ lab, input }) => {
      const { calibration } = proposeCalibration({ ...channelOf(lab, input), unit: input.unit }, input);
      return { rigFile: await findBench(lab, input.bench).calibrate(input.channel, calibration, input.unit) };
    },
  }),
  route({
    method: "POST",
    path: "/benches/:bench/calibration/data-sheet",
    input: ofChannel.extend({
      figures: dataSheetFigures,
      relativeU: share,
      unit: label.optional(),
      zero: number.optional(),
    }),
    handle: async ({ lab, input }) => {
      const bench = findBench(lab, input.bench);
      const { unit, calibration: old } = channelOf(lab, input);
      const { tare } = bench.status().channels.find(({ name }) => name === input.channel) ?? {};
      const zero = zeroOf(input.unit ?? unit, old, input.zero ?? tare);
      const dated = { relativeU: input.relativeU, validDays: old?.validDays ?? 365, date: today() };
      return {
        rigFile: await bench.calibrate(input.channel, { ...input.figures, ...zero, ...dated }, input.unit),
      };
    },
  }),
  route({
    method: "POST",
    path: "/benches/:bench/calibration/zero",
    input: ofChannel,
    handle: async ({ lab, input }) => ({ rigFile: await findBench(lab, input.bench).setZero(input.channel) }),
  }),
  route({
    method: "POST",
    path: "/benches/:bench/calibration/shunt",
    readOnly: true,
    input: ofChannel.extend({
      gaugeOhms: atLeast(1),
      shuntOhms: atLeast(1),
      open: reading,
      shunted: reading,
    }),
    handle: ({ lab, input }) => {
      const { calibration } = channelOf(lab, input);
      if (calibration?.type === "bridge") return checkShunt(calibration, input);
      throw new RigError(
        "no-bridge",
        "A shunt check needs a bridge calibration. Describe the bridge under “From the data sheet”.",
      );
    },
  }),
  route({
    method: "POST",
    path: "/benches/:bench/calibration/lag",
    // The bench remembers what happened in its last minute.
    input: z.object({
      bench: z.string(),
      forceN: atLeast(0).optional(),
      seconds: decimal(z.number().min(1).max(45)),
    }),
    handle: ({ lab, input }) => measureLagOn(findBench(lab, input.bench), input),
  }),
  route({
    method: "POST",
    path: "/benches/:bench/calibration/delays",
    input: z.object({ bench: z.string(), delays: z.array(delay).max(64) }),
    handle: async ({ lab, input }) => ({
      rigFile: await findBench(lab, input.bench).setDelays(input.delays),
    }),
  }),
  route({
    method: "GET",
    path: "/calibration/session",
    input: z.object({ session: z.string() }),
    handle: ({ lab, input }) => calibrationWork("sessionCalibration", dataPath(lab.dataDir, input.session)),
  }),
  route({
    method: "POST",
    path: "/calibration/session",
    input: z.object({
      session: z.string(),
      reason: label,
      corrections: z.array(correction).max(64),
    }),
    handle: ({ lab, input }) =>
      calibrationWork(
        "correctSession",
        dataPath(lab.dataDir, input.session),
        input.corrections,
        input.reason,
      ),
  }),
];
