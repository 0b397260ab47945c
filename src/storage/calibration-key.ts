import { createHash } from "node:crypto";
import type { Rig } from "../rig/rig-schema.ts";

/** Equal for sessions that were measured with the same sensitivities on one rig, and so share their error. */
export function calibrationKey(host: string, { name, channels }: Rig): string {
  const sensitivities = channels.map(({ calibration }) => ({ ...calibration, zero: 0 }));
  return createHash("sha256")
    .update(JSON.stringify([host, name, sensitivities]))
    .digest("hex")
    .slice(0, 16);
}
