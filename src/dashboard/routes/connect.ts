import { z } from "zod";
import {
  addNewRig,
  connectChoices,
  listenToPort,
  newRigSchema,
  portChoiceSchema,
} from "../../bench/connecting.ts";
import { positive } from "../../core/schema-parts.ts";
import { route } from "../requests/route.ts";

const limit = positive.optional();
const limitsSchema = z.object({ forceN: limit, amplitudeMm: limit });

export const routes = [
  route({ method: "GET", path: "/connect/choices", handle: ({ lab }) => connectChoices(lab) }),
  route({
    method: "POST",
    path: "/connect/listen",
    input: portChoiceSchema,
    handle: ({ lab, input, signal }) => listenToPort(lab, input, signal),
  }),
  route({
    method: "POST",
    path: "/connect/rigs",
    input: newRigSchema.extend({ limits: limitsSchema.optional() }),
    handle: ({ lab, input }) => addNewRig(lab, input),
  }),
];
