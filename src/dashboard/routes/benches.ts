import { z } from "zod";
import { commandedRun, heldForce } from "../../bench/awaited-commands.ts";
import type { Bench } from "../../bench/bench-types.ts";
import { STOP_BY_HAND } from "../../bench/stopping.ts";
import { codeOf, messageOf, RigError } from "../../core/rig-error.ts";
import { decimal, label } from "../../core/yaml-text.ts";
import { samplesCsv, samplesJson } from "../../formats/export/samples.ts";
import { identificationChanges } from "../../rig/identification-schema.ts";
import { HISTORY_S } from "../../pipeline/pipeline.ts";
import { summariseLab } from "../live/lab-feed.ts";
import { inTurns, listAnswer } from "../requests/json-answers.ts";
import { Download, findBench, route } from "../requests/route.ts";
import { tableInput } from "../requests/table-input.ts";
import type { NotStopped } from "../shared/messages.ts";

/** Answers with the outcome, and not as soon as the rig has taken the command. */
const wait = z.boolean().optional();

const commandSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("arm"), armed: z.boolean() }),
  z.object({ kind: z.literal("pluck"), amplitudeMm: decimal(z.number().positive()).optional(), wait }),
  z.object({ kind: z.literal("set"), forceN: decimal(z.number().min(0)), wait }),
  z.object({ kind: z.literal("ramp"), forceN: decimal(z.number().positive()), wait }),
  z.object({ kind: z.literal("tare"), channel: label.optional() }),
  z.object({ kind: z.literal("stop") }),
  z.object({ kind: z.literal("confirm") }),
  z.object({
    kind: z.literal("new-session"),
    operator: label.or(z.literal("")).optional(),
    ...identificationChanges,
  }),
]);

export type BenchCommand = z.output<typeof commandSchema>;

/** On a rig that rigscope cannot move, Stop still ends a plan, so it is no refusal. */
function notStopped(error: unknown): NotStopped {
  if (codeOf(error) !== STOP_BY_HAND) throw error;
  return { stopped: false, code: STOP_BY_HAND, message: messageOf(error) };
}

function carryOut(command: BenchCommand, bench: Bench, signal: AbortSignal): Promise<object | void> | void {
  switch (command.kind) {
    case "arm":
      return bench.arm(command.armed);
    case "pluck":
      return command.wait ? commandedRun(bench, command, signal) : bench.pluck(command.amplitudeMm);
    case "set":
      return command.wait ? heldForce(bench, command.forceN, signal) : bench.setForce(command.forceN);
    case "ramp":
      return command.wait ? commandedRun(bench, command, signal) : bench.ramp(command.forceN);
    case "tare":
      return bench.tare(command.channel);
    case "stop":
      return bench.stop().catch(notStopped);
    case "confirm":
      return bench.confirm();
    case "new-session":
      return bench.newSession({
        operator: command.operator,
        serial: command.serial,
        factors: command.factors,
      });
  }
}

const benchSchema = z.object({ bench: z.string() });

const recentSchema = benchSchema.extend({
  seconds: decimal(z.number().positive().max(HISTORY_S)).default(10),
  ...tableInput,
});

function recentSamples(bench: Bench, { seconds, format, dialect }: z.output<typeof recentSchema>): Download {
  const samples = bench.recent(seconds);
  if (samples.timeS.length === 0)
    throw new RigError("no-samples", "This session has no samples yet. Check the link, and try again.");
  const about = { session: { name: bench.status().session.name } };
  const parts = format === "json" ? samplesJson([samples], about) : samplesCsv([samples], dialect);
  return new Download(`${bench.id}_samples.${format}`, inTurns(parts));
}

export const routes = [
  route({ method: "GET", path: "/lab", handle: ({ lab, role }) => ({ role, ...summariseLab(lab) }) }),
  route({
    method: "GET",
    path: "/benches/:bench/results",
    input: benchSchema,
    handle: ({ lab, input }) => listAnswer(findBench(lab, input.bench).results()),
  }),
  route({
    method: "GET",
    path: "/benches/:bench/samples",
    input: recentSchema,
    handle: ({ lab, input }) => recentSamples(findBench(lab, input.bench), input),
  }),
  route({
    method: "POST",
    path: "/benches/:bench/commands",
    input: benchSchema.and(commandSchema),
    handle: ({ lab, input, signal }) => carryOut(input, findBench(lab, input.bench), signal),
  }),
];
