import { createHash } from "node:crypto";
import type { Rig } from "../rig/rig-schema.ts";

const anyZero = { zero: 0, zeroTaken: undefined, overridesTares: undefined };

/** Equal for sessions that were measured with the same sensitivities on one rig, and so share their error. */
export function calibrationKey(host: string, { name, channels }: Rig): string {
  const sensitivities = channels.map(({ calibration }) => ({ ...calibration, ...anyZero }));
  return createHash("sha256")
    .update(JSON.stringify([host, name, sensitivities]))
    .digest("hex")
    .slice(0, 16);
}
