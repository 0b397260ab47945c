import { encodeDeviceLine } from "../../firmware-protocol/codec.ts";
import type { SampleLine } from "../../firmware-protocol/messages.ts";

/** `samples` and `blocks` are the protocol's. `plain` is an existing sketch: it prints numbers and obeys nothing. */
export const LINE_STYLES = ["samples", "blocks", "plain"] as const;
export type LineStyle = (typeof LINE_STYLES)[number];

/** One sample as `name:value` pairs. Plain lines have no identity, so the names carry the mark. */
function plainLine({ counts }: SampleLine, names: string[]): string {
  return `${names.map((name, channel) => `simulated_${name}:${counts[channel]}`).join()}\r\n`;
}

export function sampleText(samples: SampleLine, style: LineStyle, names: string[]): string {
  return style === "plain" ? plainLine(samples, names) : encodeDeviceLine(samples);
}
