import type { Shortfall } from "../core/shortfall.ts";

/** How the copy in InfluxDB stands. It never holds a credential. */
export type DatabaseStatus =
  | { kind: "off" }
  | (Shortfall & {
      kind: "connecting" | "connected" | "failing";
      url: string;
      serverVersion?: string;
      /** Why it is failing, and the next step. */
      reason?: string;
    });
