import { z } from "zod";
import { notNegative, positive, relativeU } from "../core/schema-parts.ts";
import { decimal, label } from "../core/yaml-text.ts";
import { BARE_RIG, RIG_KINDS, specimenKind } from "../runs/kinds.ts";
import type { calibrationSchema } from "./calibration-schema.ts";
import { channelSchema } from "./channel-schema.ts";
import { derivedChannels } from "./derived-channels.ts";
import { deviceSchema, deviceSettings, type Device } from "./device-schema.ts";
import { identificationFields } from "./identification-schema.ts";
import { specimenSchema } from "./specimen-schema.ts";

const triggerSchema = z.strictObject({
  channel: label.optional(),
  /** Departure from rest that starts a run, in the channel's unit. By default it follows the noise. */
  level: positive.optional(),
  preS: decimal(z.number().min(0).max(60)).default(0.2),
  /** Stillness that ends a run. By default it follows the period of the swings. */
  quietS: positive.optional(),
  maxS: decimal(z.number().positive().max(3600)).default(120),
});

export const rigSchema = z
  .strictObject({
    version: z.literal(1, "must be 1; a later version needs a newer rigscope").default(1),
    name: label,
    /** A generic rig has no specimen or model: its decays are analysed in the channel's own unit. */
    kind: z.enum(RIG_KINDS),
    ...deviceSettings,
    /** Of the device that belongs to this rig, as its handshake gives it. The bench commands no other. */
    deviceId: label.optional(),
    /** Further devices, whose samples are put on the first one's time base. */
    devices: z.array(deviceSchema).max(7).optional(),
    /** What of the recording is kept. By default, everything. */
    keep: z.enum(["everything", "runs"]).optional(),
    /** With none listed, every channel of the device is recorded as it comes. */
    channels: z.array(channelSchema).max(64).default([]),
    specimen: specimenSchema.optional(),
    ...identificationFields,
    trigger: triggerSchema.prefault({}),
    limits: z.strictObject({ forceN: positive.optional(), amplitudeMm: positive.optional() }).prefault({}),
    /** The bearing rig's own give, which is taken out of the displacement. */
    frame: z.strictObject({ complianceUmPerKn: notNegative, relativeU }).optional(),
  })
  .superRefine(({ kind, port, devices = [], channels, specimen, trigger }, context) => {
    const complain = (message: string, ...path: PropertyKey[]) =>
      context.addIssue({ code: "custom", path, message });
    const has = (role: string) => channels.some((channel) => channel.role === role);
    channels.forEach(({ name, role }, index) => {
      const earlier = channels.slice(0, index);
      if (earlier.some((other) => other.name === name)) complain("is used twice", "channels", index, "name");
      if (role !== "other" && earlier.some((other) => other.role === role)) {
        complain("is taken by an earlier channel", "channels", index, "role");
      }
    });
    for (const [name, fault] of derivedChannels(channels).faults) {
      const index = channels.findIndex((channel) => channel.name === name);
      complain(fault, "channels", index, "formula");
    }
    devices.forEach(({ name, port: { path, usb } }, index) => {
      const earlier = devices.slice(0, index);
      if (earlier.some((other) => other.name === name)) complain("is used twice", "devices", index, "name");
      if (path === undefined && !usb) complain("needs a path or a usb identity", "devices", index, "port");
      if (path !== undefined && [{ port }, ...earlier].some((other) => other.port.path === path))
        complain("is another device's too", "devices", index, "port", "path");
      if (!channels.some(({ device }) => device === name))
        complain(`has no channel; give one "device: ${name}"`, "devices", index);
    });
    channels.forEach(({ device }, index) => {
      if (device !== undefined && !devices.some(({ name }) => name === device))
        complain(
          "must be the name of one of the devices, or left out for the first",
          "channels",
          index,
          "device",
        );
    });
    if (trigger.channel !== undefined && !channels.some(({ name }) => name === trigger.channel)) {
      complain("must be the name of a channel", "trigger", "channel");
    }
    const { settings, roles } = specimenKind(kind);
    if (settings && specimen?.kind !== kind) complain(`must describe a ${kind}`, "specimen");
    if (!roles.every((oneOf) => oneOf.some(has))) {
      complain(
        `need ${roles.map((oneOf) => `one with the role ${oneOf.join(" or ")}`).join(" and ")}`,
        "channels",
      );
    }
  });

/** A rig file with its defaults filled in. It is plain JSON, and passes `rigSchema` again unchanged. */
export type Rig = z.output<typeof rigSchema>;
export type RigChannel = Rig["channels"][number];
export type Calibration = z.output<typeof calibrationSchema>;

/** A rig with no specimen, whose channels are recorded as they come. */
export const bareRig = (name: string): Rig => rigSchema.parse({ name, kind: BARE_RIG });

/** The first device, which the top level describes, and then the further ones. */
export const devicesOf = (rig: Rig): Device[] => [{ ...rig, name: undefined }, ...(rig.devices ?? [])];
