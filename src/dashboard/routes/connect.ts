import {
  addNewRig,
  connectChoices,
  listenToPort,
  newRigSchema,
  portChoiceSchema,
} from "../../bench/connecting.ts";
import { rigSchema } from "../../rig/rig-schema.ts";
import { route } from "../route.ts";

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
    input: newRigSchema.extend({ limits: rigSchema.shape.limits }),
    handle: ({ lab, input }) => addNewRig(lab, input),
  }),
];
