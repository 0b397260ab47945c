/** Every line of the protocol, for the host and for a device. README.md in this folder is the specification. */
export { decodeCommand, encodeCommand } from "./command-lines.ts";
export { decodeDeviceLine, encodeDeviceLine } from "./device-lines.ts";
export { MAX_LINE_BYTES } from "./frame.ts";
export { MAX_CHANNELS, maxBlockSamples } from "./sample-lines.ts";

/** A device that has heard no sound line for this long goes to its safe state. */
export const HOST_SILENCE_MS = 2000;
