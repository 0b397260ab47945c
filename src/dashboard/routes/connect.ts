import { z } from "zod";
import {
  addNewRig,
  connectChoices,
  editRig,
  listeningSchema,
  listenToPort,
  removeRig,
} from "../../bench/connecting.ts";
import { rigFormSchema } from "../../bench/rig-form.ts";
import { positive } from "../../core/schema-parts.ts";
import { derivedChannels } from "../../rig/derived-channels.ts";
import { route } from "../requests/route.ts";

const limit = positive.optional();
const limitsSchema = z.object({ forceN: limit, amplitudeMm: limit });

/** A channel while it is being typed. */
const draftSchema = z.object({
  name: z.string().max(120),
  unit: z.string().max(120).optional(),
  formula: z.string().max(500).optional(),
});

export const routes = [
  route({ method: "GET", path: "/connect/choices", handle: ({ lab }) => connectChoices(lab) }),
  route({
    method: "POST",
    path: "/connect/listen",
    input: listeningSchema,
    handle: ({ lab, input, signal }) => listenToPort(lab, input, signal),
  }),
  route({
    method: "POST",
    path: "/connect/formulas",
    readOnly: true,
    input: z.object({ channels: z.array(draftSchema).max(64) }),
    handle: ({ input }) => {
      const { faults } = derivedChannels(input.channels);
      return input.channels.map(({ name }) => (faults.has(name) ? `The formula ${faults.get(name)}.` : null));
    },
  }),
  route({
    method: "POST",
    path: "/connect/rigs",
    input: rigFormSchema.extend({
      limits: limitsSchema.optional(),
      channels: rigFormSchema.shape.channels.min(1, "must include one to record"),
    }),
    handle: ({ lab, input }) => addNewRig(lab, input),
  }),
  route({
    method: "POST",
    path: "/connect/rigs/:rig",
    input: rigFormSchema.extend({ rig: z.string() }),
    handle: ({ lab, input }) => editRig(lab, input.rig, input),
  }),
  route({
    method: "POST",
    path: "/connect/rigs/:rig/remove",
    input: z.object({ rig: z.string() }),
    handle: ({ lab, input }) => removeRig(lab, input.rig),
  }),
];
