import { z } from "zod";
import type { Bench } from "../../bench/bench-types.ts";
import { STOP_BY_HAND } from "../../bench/stopping.ts";
import { codeOf, messageOf } from "../../core/rig-error.ts";
import { decimal, label } from "../../core/yaml-text.ts";
import { identificationChanges } from "../../rig/identification-schema.ts";
import { summariseLab } from "../live/lab-feed.ts";
import { listAnswer } from "../requests/json-answers.ts";
import { findBench, route } from "../requests/route.ts";
import type { NotStopped } from "../shared/messages.ts";

const commandSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("arm"), armed: z.boolean() }),
  z.object({ kind: z.literal("pluck"), amplitudeMm: decimal(z.number().positive()).optional() }),
  z.object({ kind: z.literal("set"), forceN: decimal(z.number().min(0)) }),
  z.object({ kind: z.literal("ramp"), forceN: decimal(z.number().positive()) }),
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

function carryOut(command: BenchCommand, bench: Bench): Promise<NotStopped | void> | void {
  switch (command.kind) {
    case "arm":
      return bench.arm(command.armed);
    case "pluck":
      return bench.pluck(command.amplitudeMm);
    case "set":
      return bench.setForce(command.forceN);
    case "ramp":
      return bench.ramp(command.forceN);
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

export const routes = [
  route({ method: "GET", path: "/lab", handle: ({ lab, role }) => ({ role, ...summariseLab(lab) }) }),
  route({
    method: "GET",
    path: "/benches/:bench/results",
    input: benchSchema,
    handle: ({ lab, input }) => listAnswer(findBench(lab, input.bench).results()),
  }),
  route({
    method: "POST",
    path: "/benches/:bench/commands",
    input: benchSchema.and(commandSchema),
    handle: ({ lab, input }) => carryOut(input, findBench(lab, input.bench)),
  }),
];
