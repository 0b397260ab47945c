import type { Measured } from "../core/measured.ts";
import { RigError } from "../core/rig-error.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { READING_S } from "./raw-readings.ts";

interface Tared {
  /** That of the present session, which may change during the reading. */
  pipeline(): Pipeline;
  readRaw(channel: string): Promise<Measured>;
}

/** The raw readings at rest: of the named channel, or else of every channel but the force. */
export async function readZeros(bench: Tared, channel?: string): Promise<Record<string, number>> {
  const refuseMotion = () => {
    if (!bench.pipeline().hasMovedWithin(READING_S)) return;
    throw new RigError(
      "moving",
      "The rig is moving, so its present reading is no zero. Let it come to rest, then tare.",
    );
  };
  const { channels } = bench.pipeline().stream.calibrator;
  const names = channel ? [channel] : channels.filter(({ role }) => role !== "force").map(({ name }) => name);
  refuseMotion();
  const zeros = await Promise.all(
    names.map(async (name) => [name, (await bench.readRaw(name)).value] as const),
  );
  refuseMotion();
  return Object.fromEntries(zeros);
}
