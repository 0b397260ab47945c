import { frame, readCommandId, readCounter, textField, unframe, type LineFault } from "./frame.ts";
import { decodeIdentity, encodeIdentity } from "./identity-line.ts";
import type { DeviceMessage } from "./messages.ts";
import { decodeBlock, decodeSample, encodeSamples } from "./sample-lines.ts";

export function encodeDeviceLine(message: DeviceMessage): string {
  switch (message.kind) {
    case "samples":
      return encodeSamples(message);
    case "boot":
      return frame("BOOT");
    case "identity":
      return encodeIdentity(message.identity);
    case "position":
      return frame("AT", message.sequence >>> 0);
    case "safe":
      return frame("ALARM", textField(message.reason));
    case "reply":
      return message.refusal === undefined
        ? frame("OK", message.commandId)
        : frame("ERR", message.commandId, textField(message.refusal));
  }
}

const freeText = (fields: string[]) => textField(fields.join(" "));

function messageOf(fields: string[]): DeviceMessage | undefined {
  switch (fields[0]) {
    case "S":
      return decodeSample(fields);
    case "B":
      return decodeBlock(fields);
    case "BOOT":
      return { kind: "boot" };
    case "INFO": {
      const identity = decodeIdentity(fields);
      return identity && { kind: "identity", identity };
    }
    case "AT": {
      const sequence = readCounter(fields[1]);
      return sequence === undefined ? undefined : { kind: "position", sequence };
    }
    case "ALARM":
      return { kind: "safe", reason: freeText(fields.slice(1)) };
    case "OK":
    case "ERR": {
      const commandId = readCommandId(fields[1]);
      if (commandId === undefined) return undefined;
      return { kind: "reply", commandId, ...(fields[0] === "ERR" && { refusal: freeText(fields.slice(2)) }) };
    }
    default:
      return undefined;
  }
}

/** The host's side. The line end may be there or not. */
export function decodeDeviceLine(line: Buffer): DeviceMessage | LineFault {
  const fields = unframe(line);
  return typeof fields === "string" ? fields : (messageOf(fields) ?? "not-data");
}
