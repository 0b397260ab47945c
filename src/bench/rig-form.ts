/** What the "Connect a rig" page asks for, and the rig that it makes of it. */
import { zeroOf } from "../acquisition/calibrating.ts";
import { z } from "zod";
import type { PortSurvey } from "../acquisition/doctor/survey-port.ts";
import type { PortInfo } from "../acquisition/serial/port-list.ts";
import { formatNumber } from "../core/number-text.ts";
import { relativeU } from "../core/schema-parts.ts";
import { decimal, label, parseValue } from "../core/yaml-text.ts";
import { catalogueEntry } from "../rig/catalogue.ts";
import { channelSchema } from "../rig/channel-schema.ts";
import { deviceSettings, lineSettings, type Device } from "../rig/device-schema.ts";
import type { RigEdit } from "../rig/rig-file.ts";
import { rigSchema, type Rig, type RigChannel } from "../rig/rig-schema.ts";
import { checkSpecimen, mountingSchema, type Mounting } from "../rig/specimen-schema.ts";
import { BARE_RIG } from "../runs/kinds.ts";
import type { BenchStatus } from "./bench-types.ts";
import { calibrationIn, formerNames, triggerAfter, withSources } from "./carrying-over.ts";

export const portPath = z.string().trim().min(1).max(260);

export const portFormSchema = z.object({
  /** Only a rig that is found by its USB identity has none. */
  path: portPath.optional(),
  baudRate: decimal(z.int().min(50).max(2e7)).default(115200),
  ...lineSettings,
});

const { binary, numbers, poll, start, rateHz, clock } = deviceSettings;

/** What must be known of a device before it can be heard. */
export const speechSettings = { binary, numbers, poll, start };

const deviceFormSchema = z.object({
  port: portFormSchema,
  ...speechSettings,
  rateHz,
  /** The rate is the firmware's own, even where it equals the one that was measured. */
  rateIsKnown: z.boolean().optional(),
  clock,
  clockRelativeU: relativeU.unwrap().optional(),
});

/** In an edit, the name that a channel or a device had. By default, the one that it has. */
const was = label.optional();

const { device, source, unit, delayMs, delayUMs, formula, filters } = channelSchema.shape;

export const channelFormSchema = z.object({
  name: label,
  was,
  role: z.string(),
  ...{ device, source, unit, delayMs, delayUMs, formula, filters },
  unitsPerCount: decimal().optional(),
  discardsCalibration: z.boolean().optional(),
});

/** The rig file's own rules are applied once it is put together. */
export const rigFormSchema = deviceFormSchema.extend({
  name: label,
  devices: z
    .array(deviceFormSchema.extend({ name: label, was }))
    .max(7)
    .default([]),
  /** The rig is to take whichever device answers next for its own. */
  hasNewDevice: z.boolean().optional(),
  /** A catalogue entry, with how it is mounted. With none, the rig is a generic one. A rig that has one keeps it. */
  specimen: mountingSchema.extend({ catalogue: label }).optional(),
  frame: rigSchema.shape.frame,
  channels: z.array(channelFormSchema).max(64),
});

export type DeviceForm = z.output<typeof deviceFormSchema>;
export type ChannelForm = z.output<typeof channelFormSchema>;
export type RigForm = z.output<typeof rigFormSchema> & { specimen?: Mounting; limits?: Rig["limits"] };

/** The system's ports, and what was last heard on each. */
export interface PortsSeen {
  ports: PortInfo[];
  surveys: Map<string | undefined, PortSurvey>;
}

/** A rate that was only measured, and perhaps rounded, is as uncertain as that measurement. */
function measuredRateU({ rateHz, rateIsKnown }: DeviceForm, survey: PortSurvey | undefined) {
  const { measuredRateHz, measuredRateRelativeU = 0 } = survey ?? {};
  if (rateIsKnown || rateHz === undefined || measuredRateHz === undefined) return undefined;
  const isAsMeasured = [measuredRateHz, Number(formatNumber(measuredRateHz, 3))].includes(rateHz);
  const relativeU = Math.hypot(measuredRateRelativeU, rateHz / measuredRateHz - 1);
  return isAsMeasured ? Number(relativeU.toPrecision(2)) : undefined;
}

function deviceOf(form: DeviceForm, { ports, surveys }: PortsSeen, before?: Device): Device {
  const { port, binary, numbers, poll, start, rateHz, clock } = form;
  const staysPut = before !== undefined && before.port.path === port.path;
  const usb = staysPut ? before.port.usb : ports.find(({ path }) => path === port.path)?.usb;
  const measuredU = rateHz === before?.rateHz ? undefined : measuredRateU(form, surveys.get(port.path));
  const clockRelativeU = measuredU ?? form.clockRelativeU ?? before?.clockRelativeU ?? 0;
  return { port: { ...port, usb }, binary, numbers, poll, start, rateHz, clock, clockRelativeU };
}

function calibrationOf(form: ChannelForm, before?: RigChannel) {
  const { unitsPerCount, discardsCalibration, formula } = form;
  if (unitsPerCount !== undefined) {
    // At one unit a count the device sends the quantity itself, and has its own zero.
    const zero =
      unitsPerCount === 1 ? {} : zeroOf(form.unit, discardsCalibration ? undefined : before?.calibration);
    return { type: "linear", unitsPerCount, ...zero };
  }
  return before && !discardsCalibration && formula === undefined ? calibrationIn(form, before) : undefined;
}

function channelOf(form: ChannelForm, before?: RigChannel) {
  const { name, role, device, unit, delayMs, delayUMs, formula, filters } = form;
  const source = formula === undefined ? (form.source ?? before?.source) : undefined;
  const shown = { name, role, device, source, unit, delayMs, delayUMs, formula, filters };
  return { ...before, ...shown, calibration: calibrationOf(form, before) };
}

function specimenOf({ specimen }: RigForm) {
  return {
    kind: (specimen && catalogueEntry(specimen.catalogue)?.kind) ?? BARE_RIG,
    specimen: specimen && Object.fromEntries(Object.entries(specimen).filter(([, value]) => value !== null)),
  };
}

/** It is plain JSON, with no key left undefined. */
function checked(settings: object): Rig {
  const rig = parseValue(JSON.parse(JSON.stringify(settings)), rigSchema, "The rig is not complete");
  checkSpecimen(rig.specimen);
  return rig;
}

function settingsOf(form: RigForm, seen: PortsSeen, edit?: Omit<RigEdit, "after">) {
  const { before, was } = edit ?? {};
  const devices = form.devices.map((each, index) => {
    const former = before?.devices?.find(({ name }) => name === was?.devices[index]);
    return { ...former, name: each.name, ...deviceOf(each, seen, former) };
  });
  const channels = form.channels.map((each, index) => {
    const former = before?.channels.find(({ name }) => name === was?.channels[index]);
    return channelOf(each, former);
  });
  return {
    name: form.name,
    ...deviceOf(form, seen, before),
    ...(before?.specimen ? {} : specimenOf(form)),
    devices: devices.length > 0 ? devices : undefined,
    channels,
    frame: form.frame,
  };
}

export function rigOf(form: RigForm, seen: PortsSeen): Rig {
  return checked({ ...settingsOf(form, seen), limits: form.limits });
}

/** What the form does not show stays as `before` has it. `inUse` are the channels of its bench. */
export function editOf(
  before: Rig,
  form: RigForm,
  seen: PortsSeen,
  inUse?: BenchStatus["channels"],
): RigEdit {
  const was = {
    channels: formerNames(form.channels, before.channels),
    devices: formerNames(form.devices, before.devices ?? []),
  };
  const keepsList =
    form.channels.length === before.channels.length &&
    before.channels.every(
      ({ name }, index) => was.channels[index] === name && form.channels[index].name === name,
    );
  const channels = keepsList ? before.channels : withSources(before.channels, inUse);
  const settings = settingsOf(form, seen, { before: { ...before, channels }, was });
  const deviceId = form.hasNewDevice ? undefined : before.deviceId;
  const edited = checked({ ...before, ...settings, deviceId, trigger: {} });
  const trigger = triggerAfter({ before, was, after: edited });
  return { before, was, after: checked({ ...edited, trigger }) };
}
