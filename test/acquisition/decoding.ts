import { encodeDeviceLine } from "../../firmware-protocol/codec.ts";
import { StreamDecoder } from "../../src/acquisition/decoding/stream-decoder.ts";

/** Stands between two pieces of a stream for a lost connection. */
export const UNPLUG = Symbol("unplug");

/** What decoded items add up to, with one row of channels a sample. */
export function summarise(decoded) {
  const of = (kind) => decoded.filter((item) => item.kind === kind);
  const samples = of("samples");
  return {
    of,
    timeS: samples.flatMap(({ timeS }) => [...timeS]),
    rows: samples.flatMap(({ timeS, raw }) => Array.from(timeS, (_, i) => raw.map((values) => values[i]))),
    gaps: of("gap"),
    missing: of("gap").reduce((sum, { missingSamples = 0 }) => sum + missingSamples, 0),
    skipped: of("skipped").map(({ cause }) => cause),
  };
}

export function decodeAll(pieces, timing = {}) {
  const decoder = new StreamDecoder(timing);
  const decoded = pieces.flatMap((piece) =>
    piece === UNPLUG ? decoder.disconnected() : decoder.push(Buffer.from(piece)),
  );
  return summarise([...decoded, ...decoder.end()]);
}

export const IDENTITY = {
  deviceId: "bench",
  firmware: "test",
  simulated: false,
  rateHz: 1000,
  capabilities: [],
  channels: ["x", "y"].map((name) => ({ name, minCount: -1e9, maxCount: 1e9 })),
};
export const INFO = encodeDeviceLine({ kind: "identity", identity: IDENTITY });
export const BOOT = encodeDeviceLine({ kind: "boot" });
export const at = (sequence) => encodeDeviceLine({ kind: "position", sequence });

/** Each sample's counts follow from its number, so a wrong one shows. */
export const countsOf = (sequence) => [sequence % 1e6, -7 - 3 * (sequence % 1e6)];

/** `count` samples at 1 kHz in one line. `zeroUs` is the clock at sample 0. */
export function sampleLine(sequence, { count = 1, zeroUs = 5000 } = {}) {
  const counts = Int32Array.from(Array.from({ length: count }, (_, i) => countsOf(sequence + i)).flat());
  const clockUs = zeroUs + sequence * 1000;
  const lastClockUs = clockUs + (count - 1) * 1000;
  return encodeDeviceLine({ kind: "samples", sequence, clockUs, lastClockUs, channelCount: 2, counts });
}

export const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
export const sampleLines = (from, to, options?) =>
  range(from, to).map((sequence) => sampleLine(sequence, options));
