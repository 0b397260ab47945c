import type { PortSurvey } from "../../../../acquisition/doctor/survey-port.ts";
import type { DeviceForm } from "../../../../bench/rig-form.ts";
import { formatNumber } from "../../../../core/number-text.ts";
import type { Device } from "../../../../rig/device-schema.ts";
import type { Rig } from "../../../../rig/rig-schema.ts";

/** A device as the form has it. Its clock is among the columns. */
export interface DeviceDraft extends Omit<DeviceForm, "port" | "poll" | "clock"> {
  /** The first device's is 0. */
  key: number;
  /** The first device has none. */
  name?: string;
  was?: string;
  port: Partial<DeviceForm["port"]>;
  poll?: { send: string; everyMs?: number };
  heard?: PortSurvey;
  /** Its rig file says how it is timed. */
  wasTimed?: boolean;
}

export type ChangeDevice = (changes: Partial<DeviceDraft>) => void;

export const devicesIn = (rig: Rig): Device[] => [{ ...rig, name: undefined }, ...(rig.devices ?? [])];

export function deviceDraftOf(device: Device, key: number): DeviceDraft {
  const { name, port, binary, numbers, poll, start, rateHz, clockRelativeU } = device;
  const rate = { rateHz, rateIsKnown: rateHz !== undefined, clockRelativeU: clockRelativeU || undefined };
  const wasTimed = (rateHz ?? device.clock ?? poll) !== undefined;
  return { key, name, was: name, port, binary, numbers, poll, start, wasTimed, ...rate };
}

export const speechOf = ({ binary, numbers, poll, start }: DeviceDraft) => ({ binary, numbers, poll, start });

/** A time in its lines times a device, and this computer times one that is polled. A rate that was given is still shown. */
export const hasRate = ({ poll, rateIsKnown }: DeviceDraft, clock: DeviceForm["clock"]) =>
  rateIsKnown === true || !(clock ?? poll);

export function deviceFormOf(device: DeviceDraft, clock: DeviceForm["clock"]) {
  const { name, was, port, rateIsKnown, clockRelativeU } = device;
  const rateHz = hasRate(device, clock) ? device.rateHz : undefined;
  return { name, was, port, ...speechOf(device), rateHz, rateIsKnown, clock, clockRelativeU };
}

/** What listening settles. A rate that was saved or typed is not overruled by a measured one. */
export function settledBy(
  heard: PortSurvey,
  { port, rateHz, rateIsKnown }: DeviceDraft,
): Partial<DeviceDraft> {
  if (heard.problem !== undefined) return { heard };
  const { identity, measuredRateHz, baudRate } = heard;
  const foundHz = identity?.rateHz ?? (measuredRateHz && Number(formatNumber(measuredRateHz, 3)));
  const isFixed = identity && !identity.capabilities.includes("rate");
  return { heard, port: { ...port, baudRate }, rateHz: rateIsKnown && !isFixed ? rateHz : foundHz };
}

/** As an instrument's manual gives it: 7E1. */
export function framingText({ dataBits = 8, parity = "none", stopBits = 1 }: DeviceDraft["port"]): string {
  return `${dataBits}${parity[0].toUpperCase()}${stopBits}`;
}
