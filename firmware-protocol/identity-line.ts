import { decimalField, frame, readCount, readDecimal, textField } from "./frame.ts";
import type { Capability, DeviceChannel, Identity } from "./messages.ts";
import { MAX_CHANNELS } from "./sample-lines.ts";

const PROTOCOL_VERSION = "1";
const CAPABILITIES: Capability[] = ["rate", "tare", "set", "ramp", "pluck"];

export function encodeIdentity(identity: Identity): string {
  return frame(
    "INFO",
    PROTOCOL_VERSION,
    textField(identity.deviceId),
    textField(identity.firmware),
    identity.simulated ? "simulated" : "real",
    decimalField(identity.rateHz),
    identity.capabilities.join(" "),
    ...identity.channels.map(({ name, minCount, maxCount }) => `${textField(name)}:${minCount}:${maxCount}`),
  );
}

function decodeChannel(field: string): DeviceChannel | undefined {
  const parts = field.split(":");
  const name = parts.slice(0, -2).join(":").trim();
  const minCount = readCount(parts.at(-2));
  const maxCount = readCount(parts.at(-1));
  if (!name || minCount === undefined || maxCount === undefined || minCount >= maxCount) return undefined;
  return { name, minCount, maxCount };
}

/** `INFO,version,id,firmware,real|simulated,rate,capabilities,name:min:max…`. Unknown capabilities are ignored. */
export function decodeIdentity(fields: string[]): Identity | undefined {
  const [, version, deviceId, firmware, origin, rate, offered, ...channelFields] = fields.map(textField);
  const rateHz = readDecimal(rate) ?? 0;
  const channels = channelFields.flatMap((field) => decodeChannel(field) ?? []);
  const distinctNames = new Set(channels.map(({ name }) => name)).size;
  if (version !== PROTOCOL_VERSION || rateHz <= 0 || !["real", "simulated"].includes(origin))
    return undefined;
  if (distinctNames !== channelFields.length || distinctNames < 1 || distinctNames > MAX_CHANNELS)
    return undefined;
  const capabilities = CAPABILITIES.filter((capability) => offered.split(" ").includes(capability));
  return { deviceId, firmware, simulated: origin === "simulated", rateHz, capabilities, channels };
}
