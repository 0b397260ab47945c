// The journal is a row of frames, each whole in itself, so that reading can resume after any damage:
// marker (4 bytes), CRC-32 of all that follows (4), kind (1), payload length (2), hostMs (8), payload. Little-endian.
import { crc32 } from "node:zlib";
import { parseJson } from "./files.ts";
import type { JournalEvent, JournalRecord } from "./session-types.ts";

/** 0xF5 occurs in no UTF-8 text, so the marker is not met by chance in what a rig prints. */
export const MARKER = Buffer.from([0xf5, 0x52, 0x53, 0x31]);
const MARKER_WORD = MARKER.readUInt32LE();
const AT = { crc: 4, kind: 8, length: 9, hostMs: 11, payload: 19 } as const;
/** The kind of a further device's bytes is `deviceBytes` plus its number. */
const KIND = { bytes: 1, event: 2, deviceBytes: 16 } as const;
const MAX_PAYLOAD_BYTES = 0xffff;

export const MAX_FRAME_BYTES = AT.payload + MAX_PAYLOAD_BYTES;

function frameOf(kind: number, hostMs: number, payload: Uint8Array): Buffer {
  const frame = Buffer.allocUnsafe(AT.payload + payload.length);
  frame.writeUInt32LE(MARKER_WORD);
  frame.writeUInt8(kind, AT.kind);
  frame.writeUInt16LE(payload.length, AT.length);
  frame.writeDoubleLE(hostMs, AT.hostMs);
  frame.set(payload, AT.payload);
  frame.writeUInt32LE(crc32(frame.subarray(AT.kind)), AT.crc);
  return frame;
}

/** Bytes that do not fit in one frame are spread over several. */
export function encodeFrames(record: JournalRecord): Buffer[] {
  if (record.kind !== "bytes") {
    const { hostMs, ...event } = record;
    return [frameOf(KIND.event, hostMs, Buffer.from(JSON.stringify(event)).subarray(0, MAX_PAYLOAD_BYTES))];
  }
  const frames: Buffer[] = [];
  const kind = record.device ? KIND.deviceBytes + record.device : KIND.bytes;
  for (let start = 0; start < record.bytes.length; start += MAX_PAYLOAD_BYTES) {
    frames.push(frameOf(kind, record.hostMs, record.bytes.subarray(start, start + MAX_PAYLOAD_BYTES)));
  }
  return frames;
}

/** The frame that starts at `offset`, if it is whole and its checksum holds. Its bytes share memory with `buffer`. */
export function decodeFrame(
  buffer: Buffer,
  offset: number,
): { record: JournalRecord; end: number } | undefined {
  if (offset + AT.payload > buffer.length || buffer.readUInt32LE(offset) !== MARKER_WORD) return undefined;
  const end = offset + AT.payload + buffer.readUInt16LE(offset + AT.length);
  if (end > buffer.length) return undefined;
  if (crc32(buffer.subarray(offset + AT.kind, end)) !== buffer.readUInt32LE(offset + AT.crc))
    return undefined;

  const hostMs = buffer.readDoubleLE(offset + AT.hostMs);
  const payload = buffer.subarray(offset + AT.payload, end);
  const kind = buffer[offset + AT.kind];
  if (kind === KIND.bytes) return { record: { kind: "bytes", hostMs, bytes: payload }, end };
  if (kind > KIND.deviceBytes)
    return { record: { kind: "bytes", hostMs, bytes: payload, device: kind - KIND.deviceBytes }, end };
  const event = parseJson(payload.toString());
  if (typeof event !== "object" || event === null || !("kind" in event)) return undefined;
  return { record: { ...(event as JournalEvent), hostMs }, end };
}
